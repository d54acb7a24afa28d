"""A target on a share is a law given its total, and leaves the total's own target as it was."""

import itertools
import pickle
from pathlib import Path

import numpy as np
import pytest
from enumeration import LEVEL, world
from scipy import stats

import ccmnet_py as ccm
from ccmnet_py._ccm import shares
from ccmnet_py._ccm.share_sums import ShareSums
from ccmnet_py._ccm.share_values import Allowed
from ccmnet_py._cli.model_file import read_model

CROSS, MIXING = ccm.CrossGroupEdges(proportions=True), ccm.Mixing(proportions=True)
GROUPS, PAIRS = list("aaabb"), [("a", "a"), ("a", "b"), ("b", "b")]
FIVE = ccm.Population(5, groups=GROUPS)
HALVES = ccm.Population(200, groups={"a": 100, "b": 100})
NEAR = ccm.Normal(0.3, sd=0.05)


def conditional(w, total, counts, own, density, space=True):
    """The total has the weights `own`, and the counts' shares have `density` given the total."""
    space = space & (total > 0)
    rows = np.unique(np.column_stack([total, counts])[space], axis=0)
    sums = np.bincount(rows[:, 0], [density(row[1:] / row[0]) for row in rows])

    def weight(m, *x):
        return own(m) * density(np.array(x) / m) / sums[m] if sums[m] else 0

    return w.law([total, counts], weight, space)


def normal(mean, sd):
    return lambda x: stats.norm.pdf(x, mean, sd).prod()


T = ccm.MultivariateT([0.4], [[0.04]], df=3)
SMALL = {
    "normal": (CROSS, ccm.Normal(0.4, sd=0.2), normal(0.4, 0.2)),
    "t": (CROSS, T, lambda x: stats.t.pdf(x[0], 3, 0.4, 0.2)),
    "own": (CROSS, ccm.LogDensity(lambda x: -3 * x), lambda x: np.exp(-3 * x[0])),
    "range": (CROSS, ccm.Uniform(0.2, 0.7), lambda x: 0.2 <= x[0] <= 0.7),
    "three": (MIXING, ccm.Normal([0.2, 0.5, 0.3], sd=0.3), normal([0.2, 0.5, 0.3], 0.3)),
}


@pytest.mark.parametrize("listed", [True, False], ids=["all classes", "each total"])
@pytest.mark.parametrize("name", SMALL)
def test_the_law_is_exact(name, listed, monkeypatch):
    if not listed:
        monkeypatch.setattr(shares, "every_class", lambda plan: None)
    w, (share, target, density) = world(5), SMALL[name]
    counts = w.mixing(GROUPS, PAIRS if share is MIXING else [("a", "b")])
    law = conditional(w, w.edges, counts, stats.poisson(4).pmf, density)
    model = ccm.CCM(FIVE, {ccm.Edges(): ccm.Poisson(4), share: target})
    law.check(model.sample(10_000, seed=1))
    if name in ("normal", "three"):
        law.check(model.sample(5000, method="mcmc", interval=300, seed=1))


def test_shares_of_degree_mixing():
    w, mean = world(6), [0.2, 0.4, 0.4]
    share = ccm.DegreeMixing(proportions=True)
    model = ccm.CCM(6, {share: ccm.Normal(mean, sd=0.4), ccm.Edges(): ccm.Poisson(4)})
    own = stats.poisson(4).pmf
    law = conditional(w, w.edges, w.degree_mixing(2), own, normal(mean, 0.4), w.at_most(2))
    law.check(model.sample(10_000, seed=1))


def test_edges_keep_the_law_that_the_degrees_give_them():
    degrees = {ccm.DegreeDistribution(label, max_degree=3): ccm.Uniform() for label in "ab"}
    model = ccm.CCM(FIVE, {**degrees, CROSS: ccm.Normal(0.4, sd=0.3)})
    w = world(5)
    values = np.column_stack([w.edges, *(w.degree_counts(3, n) for n in (slice(3), slice(3, 5)))])
    own = np.bincount(np.unique(values[w.at_most(3)], axis=0)[:, 0])[1:]
    classes, weights = model._reference_classes
    law = np.bincount(classes[:, model._plan.edges_entry], weights)[1:]
    assert law == pytest.approx(own / own.sum())


def test_clustering_is_normalised_over_whole_triangles():
    w, density = world(5), stats.norm(0.3, 0.3).pdf
    targets = {ccm.DegreeDistribution(max_degree=3): ccm.Uniform()}
    model = ccm.CCM(5, {**targets, ccm.Clustering(): ccm.Normal(0.3, sd=0.3)})
    law = w.law(
        [w.two_stars, w.triangles, w.degree_counts(3)],
        lambda m, t, *_: density(3 * t / m) / density(np.arange(0, m + 1, 3) / m).sum(),
        w.at_most(3) & (w.two_stars > 0),
    )
    with pytest.warns(ccm.SamplingWarning, match="redrawn"):
        law.check(model.sample(3000, seed=1))


@pytest.mark.parametrize("target", [ccm.Normal(0.1, sd=0.03), ccm.Fixed(0.1)], ids=repr)
def test_clustering_leaves_the_degrees_alone(target):
    degrees = {ccm.DegreeDistribution(): ccm.DirichletMultinomial([1, 2, 2, 1])}
    stars = []
    for targets in (degrees, {**degrees, ccm.Clustering(): target}):
        model = ccm.CCM(300, targets)
        counts = model._source.take(10_000, 1, model._plan.run())
        stars.append(counts[:, 2] + 3 * counts[:, 3])
    assert abs(stars[1].mean() - stars[0].mean()) < 0.05 * stars[0].std()
    if isinstance(target, ccm.Fixed):
        assert abs(counts[:, 4] - 0.1 * stars[1]).max() <= 1.5


def test_listed_shares_are_the_nearest_counts():
    w, values, weights = world(5), [0.37, 0.58], [1, 3]
    model = ccm.CCM(FIVE, {ccm.Edges(): ccm.Poisson(4), CROSS: ccm.Empirical(values, weights)})
    law = w.law(
        [w.edges, w.mixing(GROUPS, [("a", "b")])],
        lambda m, x: (
            stats.poisson.pmf(m, 4) * np.dot(np.round(np.multiply(values, m)) == x, weights)
        ),
        w.edges > 0,
    )
    law.check(model.sample(10_000, seed=1))


@pytest.mark.parametrize(
    ("own", "share", "target"),
    [
        (stats.lognorm(0.67, scale=251), CROSS, NEAR),
        (stats.norm(300, 80), CROSS, NEAR),
        (stats.poisson(330), CROSS, ccm.Fixed(0.37)),
        (stats.norm(300, 80), MIXING, ccm.Normal([0.3, 0.3, 0.4], sd=0.05)),
    ],
)
def test_edges_keep_their_own_target(own, share, target):
    model = ccm.CCM(HALVES, {ccm.Edges(): own, share: target})
    edges = model.sample_target(10_000, seed=1)["edges"]
    assert abs(edges.mean() - own.mean()) < 0.05 * own.std()
    assert edges.std() == pytest.approx(own.std(), rel=0.08)


def test_the_chain_the_summary_and_the_ergm_have_the_same_law():
    model = ccm.CCM(HALVES, {ccm.Edges(): ccm.Normal(60, sd=15), CROSS: NEAR})
    sample = model.sample(6000, method="mcmc", interval=1000, seed=1)
    # The joint law has a mean of 63.75.
    assert sample.stats["edges"].mean() == pytest.approx(60, abs=0.75)
    assert sample.summary()["target_mean"]["edges"] == pytest.approx(60, abs=0.75)
    assert model.fit_ergm().sample(2000, seed=1).stats["edges"].mean() == pytest.approx(
        60, abs=0.75
    )


@pytest.mark.parametrize("edges", [ccm.Poisson(330), ccm.MultivariateNormal([330], [[330]])])
def test_fixed_shares_are_the_nearest_counts(edges):
    wanted = np.array([0.313, 0.371, 0.316])
    model = ccm.CCM(HALVES, {ccm.Edges(): edges, MIXING: ccm.Fixed(wanted)})
    drawn = model.sample(400, seed=1).stats
    assert drawn["edges"].std() == pytest.approx(330**0.5, rel=0.15)
    for total, *values in drawn.drop_duplicates().to_numpy():
        around = np.floor(wanted * total) + list(itertools.product([-1, 0, 1], repeat=3))
        best = ((around[around.sum(axis=1) == total] - wanted * total) ** 2).sum(axis=1).min()
        assert (((values - wanted) * total) ** 2).sum() == pytest.approx(best)


@pytest.mark.parametrize("values", [[0.3, 0.3, 0.3], [1.2, -0.1, -0.1]])
def test_impossible_shares_are_not_rounded_to_possible_ones(values):
    with pytest.raises(ccm.UnrealisableError, match="sum to 1"):
        ccm.CCM(HALVES, {ccm.Edges(): ccm.Poisson(330), MIXING: ccm.Fixed(values)})


WITHIN = {ccm.Edges(): ccm.Poisson(100), ccm.Mixing([("a", "a"), ("b", "b")]): ccm.Fixed([30, 30])}


def test_a_fixed_share_that_implies_the_total_is_met():
    """With 60 edges within groups, only 99 to 101 edges have a share that rounds to 0.4."""
    drawn = ccm.CCM(HALVES, {**WITHIN, CROSS: ccm.Fixed(0.4)}).sample_target(200, seed=1)
    assert set(drawn["edges"]) == {99, 100, 101}


def test_a_density_on_a_share_that_implies_the_total_multiplies_its_target():
    model = ccm.CCM(HALVES, {**WITHIN, CROSS: ccm.Normal(0.4, sd=0.01)})
    classes, weights = model._reference_classes
    edges = classes[:, 0]
    law = stats.poisson.pmf(edges, 100) * stats.norm.pdf(1 - 60 / edges, 0.4, 0.01)
    assert weights == pytest.approx(law / law.sum())


@pytest.mark.parametrize(
    "target", [ccm.Fixed([0.3, 0.4, 0.3]), ccm.Normal([0.3, 0.4, 0.3], sd=0.01)], ids=repr
)
def test_shares_are_met_beside_one_groups_fixed_degrees(target):
    degrees = {ccm.Edges(): ccm.Poisson(200), ccm.DegreeDistribution("a"): ccm.Fixed([0, 0, 100])}
    drawn = ccm.CCM(HALVES, {**degrees, MIXING: target}).sample_target(500, seed=1).iloc[:, -3:]
    assert drawn.mean().tolist() == pytest.approx([0.3, 0.4, 0.3], abs=0.005)
    assert drawn.std().max() < 0.01


@pytest.mark.parametrize("sd", [0.002, 0.05])
def test_long_sums_are_near_the_exact_ones(sd):
    mean = [0.02, 0.38, 0.6]
    plan = ccm.CCM(HALVES, {ccm.Edges(): ccm.Poisson(99), MIXING: ccm.Normal(mean, sd=sd)})._plan
    part = plan.parts[1]
    sums = ShareSums(Allowed(plan, 0, [1, 2, 3]), [part], [part.target._guide(part.grid)])
    for total in (60, 151, 407, 900):
        a, b = np.indices((total + 1, total + 1)).reshape(2, -1)
        counts = np.column_stack([a, b, total - a - b])[a + b <= total]
        exact = stats.norm.pdf(counts / total, mean, sd).prod(axis=1).sum()
        first, _, value, slope = sums.piece(total)
        assert value + slope * (total - first) == pytest.approx(np.log(exact), abs=0.02)


@pytest.mark.parametrize("law", [stats.beta(30, 70), stats.uniform(0.3, 0.1)])
def test_a_large_total(law):
    population = ccm.Population(100_000, groups={"a": 50_000, "b": 50_000})
    own = stats.norm(150_000, 30_000)
    drawn = ccm.CCM(population, {ccm.Edges(): own, CROSS: law}).sample_target(3000, seed=1)
    assert stats.kstest(drawn["edges"], own.cdf).pvalue > LEVEL
    assert stats.kstest(drawn["cross_group_share"], law.cdf).pvalue > LEVEL


@pytest.mark.parametrize("law", ["conditional", "joint"])
def test_the_law_is_saved(law, tmp_path):
    model = ccm.CCM(HALVES, {ccm.Edges(): ccm.Poisson(330), CROSS: ccm.Fixed(0.37)}, shares=law)
    model.sample(2, seed=1).save(tmp_path / "a.ccm")
    (tmp_path / "a.toml").write_text(
        f'shares = "{law}"\n[population]\nn = 200\ngroups = {{a = 100, b = 100}}\n'
        '[[target]]\nstatistic = "Edges"\ndistribution = {name = "Poisson", mean = 330}\n'
        '[[target]]\nstatistic = {name = "CrossGroupEdges", proportions = true}\n'
        'distribution = {name = "Fixed", value = 0.37}\n'
    )
    for again in (
        ccm.load(tmp_path / "a.ccm").model,
        pickle.loads(pickle.dumps(model)),
        read_model(tmp_path / "a.toml").model,
    ):
        assert again.shares == law
        assert ('shares="joint"' in repr(again)) == (law == "joint")
        assert (again.sample_target(50, seed=1)["edges"] % 100 == 0).all() == (law == "joint")


def test_older_files_and_pickles_have_the_joint_law():
    here = Path(__file__).parent
    assert 'shares="joint"' in repr(ccm.load(here / "saved" / "version1_ccm.ccm").model)
    rebuild, arguments = ccm.CCM(FIVE, {ccm.Edges(): ccm.Poisson(4), CROSS: NEAR}).__reduce__()
    assert rebuild(*arguments[:3]).shares == "joint"


def test_an_unknown_law_is_refused():
    with pytest.raises(ValueError, match="conditional"):
        ccm.CCM(5, {ccm.Edges(): ccm.Poisson(4)}, shares="given")
