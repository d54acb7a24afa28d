"""Means and spreads on networks too large to enumerate."""

import numpy as np
import pytest
from scipy import stats

import ccmnet_py as ccm

ALPHA = np.array([3, 11, 20, 28, 21, 9, 7, 1, 2])
MEAN = np.array([23, 66, 44, 20, 120, 80])
COVARIANCE = np.array(
    [
        [22, -3, -2, -5, -6, -4],
        [-3, 58, -7, -14, -18, -12],
        [-2, -7, 41, -9, -12, -8],
        [-5, -14, -9, 75, -25, -17],
        [-6, -18, -12, -25, 89, -22],
        [-4, -12, -8, -17, -22, 68],
    ]
)


def check(table, mean, sd, mean_tolerance, sd_tolerance):
    assert (abs(table.mean().to_numpy() - mean) / sd).max() < mean_tolerance
    assert abs(table.std().to_numpy() / sd - 1).max() < sd_tolerance


@pytest.mark.parametrize(
    ("method", "size", "tolerances"),
    [("direct", 15_000, (0.05, 0.05)), ("mcmc", 4000, (0.15, 0.1))],
)
def test_the_posterior_predictive_of_table_1(method, size, tolerances):
    model = ccm.CCM(1000, {ccm.DegreeDistribution(): ccm.DirichletMultinomial(ALPHA)})
    law = stats.dirichlet_multinomial(ALPHA, 1000)
    sample = model.sample(size, method=method, seed=1)
    check(sample.stats, law.mean(), np.sqrt(law.var()), *tolerances)


def restricted_normal(size=1_000_000):
    """Independent draws of the degree mixing normal on its lattice, by importance weights."""
    rng = np.random.default_rng(1)
    wider = stats.multivariate_normal(MEAN, COVARIANCE)
    points = np.round(wider.rvs(size, random_state=rng))
    twos, threes = points @ [0, 1, 2, 0, 1, 0], points @ [0, 0, 0, 1, 1, 2]
    nodes = points @ [2, 1, 0, 1, 0, 0] + twos / 2 + threes / 3
    points = points[
        (twos % 2 == 0) & (threes % 3 == 0) & (nodes <= 500) & (points >= 0).all(axis=1)
    ]
    # Rounding adds a variance of 1/12 to each entry.
    weights = wider.pdf(points) / stats.multivariate_normal(MEAN, COVARIANCE + np.eye(6) / 12).pdf(
        points
    )
    mean = np.average(points, axis=0, weights=weights)
    return mean, np.sqrt(np.average((points - mean) ** 2, axis=0, weights=weights))


DEGREE_MIXING = {ccm.DegreeMixing(): ccm.MultivariateNormal(MEAN, COVARIANCE)}
TRIANGLES = {ccm.Triangles(): ccm.Normal(10, variance=3)}


@pytest.mark.parametrize(
    ("method", "tolerances"), [("direct", (0.05, 0.05)), ("mcmc", (0.15, 0.1))]
)
def test_degree_mixing(method, tolerances):
    sample = ccm.CCM(500, DEGREE_MIXING).sample(10_000, method=method, seed=1)
    check(sample.stats, *restricted_normal(), *tolerances)


def test_degree_mixing_with_triangles():
    sample = ccm.CCM(500, DEGREE_MIXING | TRIANGLES).sample(6000, seed=1)
    mean, sd = restricted_normal()
    check(sample.stats, np.append(mean, 10), np.append(sd, 3**0.5), 0.05, 0.05)


def test_the_papers_triangle_ratio_errs_as_it_does_in_ccmnet_and_says_so():
    """CCMnet 0.1.6 gives means of 16.2 and 10.84 here, for targets of 20 and 10."""
    with pytest.warns(ccm.SamplingWarning, match="rough at any size"):
        sample = ccm.CCM(500, DEGREE_MIXING | TRIANGLES).sample(
            4000, method="mcmc", interval=10_000, seed=1
        )
    assert sample.stats["degree_mixing[1,3]"].mean() == pytest.approx(16.2, abs=0.8)
    assert sample.stats["triangles"].mean() == pytest.approx(10.84, abs=0.25)


def bcpp_population():
    """A stand-in for the Likoma degrees, the same in each sex and arm (Goyal et al. 2013)."""
    degrees = np.repeat([0, 1, 2, 3, 4, 5, 6, 8], [25, 140, 90, 45, 20, 9, 4, 2])
    arms = np.tile(np.repeat(["SOC", "CP"], 335), 2)
    return ccm.Population((670, 670), groups=arms, degrees=np.tile(degrees, 4))


@pytest.mark.parametrize("method", ["direct", "mcmc"])
@pytest.mark.parametrize(
    ("mean", "margin"),
    [(0.1, 0.02), (0.2, 0.02), (0.3, 0.02), (0.4, 0.02), (0.5, 0.02), (0.2, 0.05)],
)
def test_equations_5_and_6_of_the_bipartite_paper(method, mean, margin):
    share = ccm.CrossGroupEdges(proportions=True)
    model = ccm.CCM(bcpp_population(), {share: ccm.Normal(mean, sd=margin / 1.96)})
    check(model.sample(2000, method=method, seed=1).stats, mean, margin / 1.96, 0.1, 0.07)


def test_a_density_with_two_distant_modes():
    def log_density(counts):
        return np.logaddexp(
            -((counts - [40, 300, 40]) ** 2).sum() / 50,
            np.log(3) - ((counts - [300, 40, 100]) ** 2).sum() / 50,
        )

    population = ccm.Population(100, groups={"a": 50, "b": 50})
    drawn = ccm.CCM(population, {ccm.Mixing(): ccm.LogDensity(log_density)}).sample_target(
        300, seed=1
    )
    assert (drawn["mixing[a,a]"] > 170).mean() == pytest.approx(0.75, abs=0.1)


def test_a_narrow_ridge():
    covariance = 400 * np.full((3, 3), 1.0) + 0.5 * np.eye(3)
    population = ccm.Population(400, groups={"a": 200, "b": 200})
    model = ccm.CCM(population, {ccm.Mixing(): ccm.MultivariateNormal([300, 500, 400], covariance)})
    drawn = model.sample_target(8000, seed=1)
    check(drawn, [300, 500, 400], 400.5**0.5, 0.05, 0.05)
    assert drawn.diff(axis=1).iloc[:, 1].var() == pytest.approx(1, abs=0.07)


def test_a_sparse_network_is_held_connected():
    model = ccm.CCM(200, {ccm.Edges(): ccm.Poisson(260), ccm.Components(): ccm.Fixed(1)})
    assert all(graph.is_connected() for graph in model.sample(10, seed=1).g)


@pytest.mark.parametrize(
    ("n", "targets", "edges"),
    [
        (100, {ccm.Edges(): ccm.Fixed(400), ccm.Isolates(): ccm.Fixed(10)}, 400),
        (30, {ccm.Isolates(): ccm.Fixed(1)}, 29 * 28 / 4),
        (30, {ccm.Components(): ccm.Fixed(4)}, 27 * 26 / 4),
    ],
)
def test_well_joined_networks_with_nodes_left_out(n, targets, edges):
    """Nearly all such networks are a uniform one beside isolates."""
    sample = ccm.CCM(n, targets).sample(20, seed=1)
    assert np.mean([len(network.edges) for network in sample.networks]) == pytest.approx(
        edges, abs=9
    )
