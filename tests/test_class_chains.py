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
from ccmnet_py._ccm.gap_chain import GapChain, across_gaps, list_values
from ccmnet_py._ccm.gap_flows import BridgedChain, JumpingChain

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
    case.model._source = across_gaps(plan, list_values(plan, plan.parts[:1]), classes._anchor(plan))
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
    edges = np.arange(50, 450)
    mass = 0.3 * modes[0].pdf(edges) + 0.7 * modes[1].pdf(edges)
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


def with_source(build, make, thinning=5):
    case = build()
    case.model._source = make(case.model._plan)
    case.model._source.interval *= thinning
    return case


def test_bridges_across_gaps():
    case = with_source(gaps_in_edges, lambda plan: BridgedChain(plan, plan.parts[:1]))
    case.law.check(case.model.sample(3000, seed=1))


@pytest.mark.parametrize("build", [gaps_in_edges, gaps_in_degrees])
def test_flows_with_jumps(build):
    case = with_source(build, lambda plan: JumpingChain(plan, list_values(plan, plan.parts[:1])), 2)
    case.law.check(case.model.sample(600, seed=1))


def users_density_on_edges():
    targets = {ccm.Edges(): ccm.LogDensity(lambda edges: -abs(edges - 3))}
    return three_groups(targets, [world(6).edges], lambda edges: np.exp(-abs(edges - 3)))


def test_the_flow_chain_with_a_users_density():
    case = with_source(users_density_on_edges, FlowChain)
    case.law.check(case.model.sample(3000, seed=1))


def test_gaps_that_rejection_never_meets_are_not_called_unrealisable():
    # Poisson cells all but never sum to so few edges, though networks have them.
    population = Population(120, groups=np.repeat(range(4), 30))
    targets = {ccm.Edges(): ccm.Empirical([20, 22], [25, 1]), ccm.Mixing(): ccm.Poisson([10] * 10)}
    drawn = CCM(population, targets).sample_target(400, seed=1)["edges"]
    mass = np.array([25, 1]) * stats.poisson(100).pmf([20, 22])
    assert set(drawn) == {20, 22}
    assert stats.binomtest(int((drawn == 20).sum()), 400, mass[0] / mass.sum()).pvalue > LEVEL


def many_cells(on_edges, groups):
    """Poisson cells of mean 2, whose sum is Poisson too, with a second target on that sum."""
    cells = groups * (groups + 1) // 2
    population = Population(20 * groups, groups=np.repeat(range(groups), 20))
    return CCM(population, {ccm.Edges(): on_edges, ccm.Mixing(): ccm.Poisson(np.full(cells, 2.0))})


def equally_likely(values, mean):
    return ccm.Empirical(values, 1 / stats.poisson(mean).pmf(values))


def test_gaps_beside_many_entries():
    model = many_cells(equally_likely([270, 280, 295], 210), 14)
    assert isinstance(model._source, BridgedChain)
    counts = model.sample_target(300, seed=1)["edges"].value_counts()
    assert set(counts.index) == {270, 280, 295}
    assert stats.chisquare(counts).pvalue > LEVEL


def test_jumps_that_are_never_made_are_given_up(monkeypatch):
    monkeypatch.setattr(classes, "_MOST_DIRECTIONS", 100)
    with pytest.raises(ValueError, match="no wide gaps"):
        many_cells(equally_likely([60, 450], 210), 14)


def test_a_users_density_with_more_than_a_thousand_free_entries():
    model = many_cells(ccm.LogDensity(lambda edges: -abs(edges - 2200) / 5), 45)
    assert not model._source.warnings
    edges = np.arange(2000, 2400)
    mass = stats.poisson(2070).pmf(edges) * np.exp(-abs(edges - 2200) / 5)
    drawn = model.sample_target(100, seed=1)["edges"]
    assert stats.ttest_1samp(drawn, np.average(edges, weights=mass)).pvalue > LEVEL


def test_the_flow_chain_warns_of_a_users_distant_modes(monkeypatch):
    monkeypatch.setattr(classes, "_FEW_DIRECTIONS_FOR_USERS", 80)
    monkeypatch.setattr(FlowChain, "_longest_pilot_interval", 20_000)
    two_modes = ccm.LogDensity(lambda edges: -((abs(edges - 210) - 40) ** 2) / 18)
    source = many_cells(two_modes, 14)._source
    assert isinstance(source, FlowChain)
    assert "mixes slowly" in source.warnings[0]


def test_two_mixing_matrices():
    w, sexes, means = world(5), list("fmfmm"), ([0.5, 2, 1], [0.7, 2, 1.5])
    population = Population(5, attributes={"class": list("aabbb"), "sex": sexes})
    keys = ['nodemix("class")', 'nodemix("sex")']
    model = CCM(population, dict(zip(keys, map(ccm.Poisson, means), strict=True)))
    values = [w.mixing(list("aabbb"), ["aa", "ab", "bb"]), w.mixing(sexes, ["ff", "fm", "mm"])]
    law = w.law(values, product(poisson(*means[0]), 3, poisson(*means[1])))
    law.check(model.sample(1500, seed=1))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("sizes", [120, (60, 60)])
def test_two_mixing_matrices_have_one_total(sizes):
    population = Population(sizes, attributes={"class": [1, 2] * 60, "sex": [1, 1, 2, 2] * 30})
    cells = 3 if sizes == 120 else 4
    targets = {f'nodemix("{name}")': ccm.Poisson([30] * cells) for name in ("class", "sex")}
    drawn = CCM(population, targets).sample(20, seed=1)
    assert drawn.diagnostics["unreached"] == 0


def test_a_search_keeps_the_edges_of_small_cells():
    races = np.repeat(range(4), [190, 3, 3, 4])
    population = Population(200, attributes={"race": races, "sex": [0, 1] * 100})
    targets = {
        'nodemix("race")': ccm.Fixed([180, 4, 2, 4, 1, 2, 4, 1, 1, 1]),
        'nodemix("sex")': ccm.Fixed([80, 60, 60]),
    }
    assert CCM(population, targets).sample(10, seed=1).diagnostics["unreached"] == 0
