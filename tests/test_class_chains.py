"""The flow chain and the jumps across gaps, against enumeration and at size."""

import cases_one_mode
import cases_two_mode  # noqa: F401
import numpy as np
import pytest
from cases import CASES, Case, dirmult, poisson, product
from enumeration import LEVEL, world
from scipy import stats

import ccmnet_py as ccm
from ccmnet_py import CCM, Population
from ccmnet_py._ccm import classes
from ccmnet_py._ccm.flow_chain import FlowChain
from ccmnet_py._ccm.gap_chain import GapChain, across_gaps

# On so few nodes, many values that pass every quick test have no network.
pytestmark = pytest.mark.filterwarnings("ignore:.*were redrawn:ccmnet_py.SamplingWarning")

GROUPS = list("aabbcc")
PAIRS = ["aa", "ab", "bb", "ac", "bc", "cc"]
MEANS = [0.5, 1.5, 0.3, 1, 2, 0.7]


def three_groups(targets, values, density):
    """The targets come before Poisson mixing between three groups."""
    w = world(6)
    model = CCM(
        Population(6, groups=GROUPS, max_degree=2), {**targets, ccm.Mixing(): ccm.Poisson(MEANS)}
    )
    both = product(density, np.column_stack(values).shape[1], poisson(*MEANS))
    return Case(model, w.law([*values, w.mixing(GROUPS, PAIRS)], both, w.at_most(2)))


def pooled_degrees():
    targets = {ccm.DegreeDistribution(): ccm.DirichletMultinomial([1, 2, 3])}
    return three_groups(targets, [world(6).degree_counts(2)], dirmult([1, 2, 3]))


def degrees_by_group():
    alphas = {"a": [1, 2, 3], "b": [0.5, 1, 1], "c": [2, 1, 4]}
    targets = {ccm.DegreeDistribution(g): ccm.DirichletMultinomial(a) for g, a in alphas.items()}
    values = [world(6).degree_counts(2, np.array(GROUPS) == g) for g in alphas]
    a, b, c = map(dirmult, alphas.values())
    return three_groups(targets, values, product(a, 3, product(b, 3, c)))


def degree_mixing_with_a_fixed_sum():
    w, shares = world(6), np.array([1, 2, 2, 2, 3, 1]) / 11
    covariance = 5 * (np.diag(shares) - np.outer(shares, shares))
    normal = stats.multivariate_normal(5 * shares, covariance, allow_singular=True)
    model = CCM(6, {ccm.DegreeMixing(): ccm.MultivariateNormal(5 * shares, covariance)})
    return Case(model, w.law(w.degree_mixing(3), lambda *x: normal.pdf(x), w.at_most(3)))


@pytest.mark.parametrize(
    "build",
    [
        pooled_degrees,
        degrees_by_group,
        degree_mixing_with_a_fixed_sum,
        cases_one_mode.degree_mixing,
        CASES["degrees_dirmult"],
        CASES["two_mode_degrees"],
        CASES["two_mode_degree_mixing"],
    ],
)
def test_the_flow_chain(build):
    case = build()
    case.model._source = FlowChain(case.model._plan)
    case.model._source.interval *= 5  # The harness takes the draws to be independent.
    case.law.check(case.model.sample(4000, seed=1))


def gaps_in_edges():
    weights = {1: 1, 3: 2, 6: 5}
    targets = {ccm.Edges(): ccm.Empirical(list(weights), list(weights.values()))}
    return three_groups(targets, [world(6).edges], lambda m: weights.get(m, 0))


def gaps_in_degrees():
    rows = {(0, 2, 4): 3, (2, 2, 2): 1, (4, 2, 0): 1, (1, 1, 4): 2}
    targets = {ccm.DegreeDistribution(): ccm.Empirical(list(rows), list(rows.values()))}
    return three_groups(targets, [world(6).degree_counts(2)], lambda *x: rows.get(x, 0))


@pytest.mark.parametrize("build", [gaps_in_edges, gaps_in_degrees])
def test_jumps_across_gaps(build):
    case = build()
    plan = case.model._plan
    case.model._source = across_gaps(plan, plan.parts[:1], classes._anchor(plan))
    assert isinstance(case.model._source, GapChain)
    case.model._source.interval *= 2
    case.law.check(case.model.sample(600, seed=1))


def test_distant_modes_with_a_share_keep_their_weights():
    modes = [stats.Normal(mu=100, sigma=3), stats.Normal(mu=400, sigma=3)]
    targets = {
        ccm.Edges(): stats.Mixture(modes, weights=[0.3, 0.7]),
        ccm.CrossGroupEdges(proportions=True): ccm.Normal(0.5, sd=0.05),
    }
    model = CCM(Population(200, groups={"a": 100, "b": 100}), targets)
    assert isinstance(model._source, GapChain)
    assert not model._source.warnings
    # The targets multiply, so each number of edges is weighted by its sum over shares.
    edges = np.arange(50, 450)
    mass = [stats.norm(0.5, 0.05).pdf(np.arange(m + 1) / m).sum() for m in edges]
    mass *= 0.3 * modes[0].pdf(edges) + 0.7 * modes[1].pdf(edges)
    low = int((model.sample_target(500, seed=1)["edges"] < 250).sum())
    assert stats.binomtest(low, 500, mass[edges < 250].sum() / mass.sum()).pvalue > LEVEL


def test_more_than_a_thousand_free_entries():
    groups, cells = 45, 45 * 46 // 2
    population = Population(20 * groups, groups=np.repeat(range(groups), 20))
    targets = {
        ccm.Mixing(): ccm.Poisson(np.full(cells, 2.0)),
        ccm.Edges(): ccm.MultivariateNormal([2 * cells], [[25]]),
    }
    model = CCM(population, targets)
    assert isinstance(model._source, FlowChain)
    assert not model._source.warnings
    # Given their sum, the cells are multinomial, and so all but Poisson.
    drawn = model.sample_target(20, seed=1).to_numpy()[:, :cells].ravel()
    expected = np.append(stats.poisson(2).pmf(range(7)), stats.poisson(2).sf(6)) * len(drawn)
    assert stats.chisquare(np.bincount(drawn.clip(max=7)), expected).pvalue > LEVEL
