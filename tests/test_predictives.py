"""The hierarchical predictive, and the check that leaves each network out."""

import pickle
from importlib.resources import files

import igraph
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import ccmnet_py as ccm
from ccmnet_py import posterior
from ccmnet_py.posterior._community import NewCommunity

TABLE = pd.read_csv(files("ccmnet_py") / "data" / "add_health_summaries.csv", comment="#")
SCHOOLS = TABLE.query("females >= 10")
MEAN_DEGREES = 2 * SCHOOLS.edges / (SCHOOLS.males + SCHOOLS.females)
TARGETS = posterior.from_networks(SCHOOLS, predictive="hierarchical")


def school(boys, girls):
    return ccm.Population(boys + girls, groups={"male": boys, "female": girls})


def mean_degree(draws):
    """With equal groups."""
    shares = draws.filter(regex="^deg")
    degrees = shares.columns.str.extract(r"deg(\d+)")[0].astype(int).to_numpy()
    return shares @ degrees / shares.sum(axis=1)


def communities(sizes, rng, means):
    """Binomial degrees, around each community's own mean."""
    counts = [
        rng.multinomial(n, stats.binom.pmf(range(9), 8, m / 8))
        for n, m in zip(sizes, means, strict=True)
    ]
    return pd.DataFrame(counts).add_prefix("deg")


def test_it_has_the_schools_centre_and_spread_at_any_size():
    drawn = [
        mean_degree(ccm.CCM(school(n, n), TARGETS).sample_target(3000, seed=1)) for n in (50, 1000)
    ]
    for means in drawn:
        assert means.mean() == pytest.approx(MEAN_DEGREES.mean(), rel=0.03)
        assert means.std() == pytest.approx(MEAN_DEGREES.std(), rel=0.12)
    assert drawn[0].mean() == pytest.approx(drawn[1].mean(), rel=0.03)


def test_the_sexes_move_together_and_the_share_follows_their_numbers():
    draws = ccm.CCM(school(500, 500), TARGETS).sample_target(1000, seed=1)
    boys, girls = (mean_degree(draws.filter(regex=f"_{sex}$")) for sex in ("male", "female"))
    assert np.corrcoef(boys, girls)[0, 1] > 0.85
    # A tenth of the ends are girls', so chance gives 0.18, and the schools have 0.86 of chance.
    uneven = ccm.CCM(school(900, 100), TARGETS).sample_target(300, seed=1)
    assert 0.12 < uneven.cross_group_share.mean() < 0.18


def test_classes_follow_the_stated_law():
    """With no uncertainty, they are multinomial, less those that no network has."""
    key = ccm.DegreeDistribution(proportions=True)
    chances = np.array([0.2, 0.5, 0.3])
    known = NewCommunity(np.sqrt([*chances, 1.1]), np.zeros((4, 0)), 5.0, [3], None, [0])
    drawn = (ccm.CCM(5, {key: known}).sample(4000, seed=1).stats * 5).round().value_counts()
    # Degrees must sum to an even number, and nodes of degree 2 need a cycle or two ends.
    classes = [
        (5 - ones - twos, ones, twos)
        for ones in (0, 2, 4)
        for twos in range(6 - ones)
        if ones or twos not in (1, 2)
    ]
    expected = stats.multinomial.pmf(classes, 5, chances)
    counts = [drawn.get(values, 0) for values in classes]
    assert sum(counts) == 4000
    assert stats.chisquare(counts, 4000 * expected / expected.sum()).pvalue > 1e-4


def test_both_predictives_have_the_same_columns_and_the_paper_s_warns():
    with pytest.warns(ccm.SamplingWarning, match='predictive="hierarchical"'):
        paper = ccm.CCM(school(100, 100), posterior.from_networks(SCHOOLS)).sample(2, seed=1)
    sample = ccm.CCM(school(100, 100), TARGETS).sample(20, seed=1)
    assert list(sample.stats) == list(paper.stats)
    assert sample.diagnostics["independent"] and not sample.summary().warnings


def test_a_small_network_s_noise_is_not_taken_for_a_difference_between_communities():
    table = communities([30] * 200, np.random.default_rng(1), [3] * 200)
    observed = table @ np.arange(9) / 30
    targets = posterior.from_networks(table, predictive="hierarchical")
    means = mean_degree(ccm.CCM(10_000, targets).sample_target(1000, seed=1))
    assert means.std() < observed.std() / 2
    assert means.mean() == pytest.approx(3, abs=0.1)


def test_small_networks_count_for_less():
    table = communities([2000] * 10 + [10] * 10, np.random.default_rng(1), [3] * 10 + [3.6] * 10)
    targets = posterior.from_networks(table, predictive="hierarchical")
    assert mean_degree(ccm.CCM(1000, targets).sample_target(1000, seed=1)).mean() < 3.2


def test_a_regression_predicts_at_the_covariates():
    x = np.linspace(0, 1, 30)
    table = communities([500] * 30, np.random.default_rng(1), 2 + 2 * x).assign(x=x)
    targets = posterior.from_networks(table, at={"x": 0.9}, predictive="hierarchical")
    means = mean_degree(ccm.CCM(1000, targets).sample_target(500, seed=1))
    assert means.mean() == pytest.approx(3.8, abs=0.1) and means.std() < 0.2
    check = posterior.leave_one_out(table, predictive="hierarchical", formula="x", seed=1)
    own = check.table.loc["mean degree"]
    assert np.corrcoef(own.observed, own["50%"])[0, 1] > 0.95


def test_the_schools_are_covered_as_often_as_claimed():
    check = posterior.leave_one_out(SCHOOLS[::3], predictive="hierarchical", seed=1)
    assert list(check.summary.index) == ["mean degree", "share of isolates", "share between groups"]
    # Within three standard errors, for 27 schools.
    assert (check.summary["95%"] >= 0.82).all() and check.summary["50%"].between(0.21, 0.79).all()
    assert np.allclose(check.table.loc["mean degree"].observed, MEAN_DEGREES[::3])
    assert len(check.plot().axes) == 3 and "95%" in repr(check)


def test_any_statistic_can_be_checked_and_a_wrong_model_is_shown_up():
    rings = [igraph.Graph.Lattice([n], nei=2) for n in (30, 40, 50)]
    for ring, cut in zip(rings, (3, 8, 6), strict=True):
        ring.delete_edges(range(0, 5 * cut, 5))
    options = {"predictive": "hierarchical", "size": 40, "seed": 1}
    assert posterior.leave_one_out(rings, "triangle", **options).summary["95%"].tolist() == [0]
    own = posterior.leave_one_out(rings, {"fours": lambda draws: draws.deg4}, **options)
    assert own.table.observed.tolist() == [np.mean(np.array(g.degree()) == 4) for g in rings]


def test_two_modes():
    rng = np.random.default_rng(1)
    networks = [
        ccm.Network.from_edges(np.argwhere(rng.random((40, 60)) < p) + np.array([0, 40]), (40, 60))
        for p in np.linspace(0.03, 0.06, 8)
    ]
    targets = posterior.from_networks(networks, predictive="hierarchical")
    edges = [len(g.edges) for g in ccm.CCM((40, 60), targets).sample(200, seed=1).networks]
    assert np.mean(edges) == pytest.approx(108, rel=0.12) and np.std(edges) > 15


def test_it_is_saved_and_pickled(tmp_path):
    model = ccm.CCM(school(40, 40), TARGETS)
    sample = model.sample(3, seed=1, path=tmp_path / "schools.ccm")
    for again in (ccm.load(tmp_path / "schools.ccm").model, pickle.loads(pickle.dumps(model))):
        assert again.sample(3, seed=1).stats.equals(sample.stats)


def test_what_it_cannot_do_is_named():
    with pytest.raises(ValueError, match="can only be drawn from"):
        ccm.CCM(school(40, 40), TARGETS).sample(2, method="mcmc")
    with pytest.raises(ValueError, match="can only be drawn from"):
        ccm.CCM(school(40, 40), TARGETS | {ccm.Triangles(): ccm.LogDensity(lambda x: -x.sum())})
    with pytest.raises(ValueError, match="hierarchical"):
        posterior.from_networks(SCHOOLS, predictive="hierarchic")
    with pytest.raises(ValueError, match="data is a table"):
        posterior.leave_one_out(SCHOOLS, "triangle")
    with pytest.raises(ValueError, match="three networks"):
        posterior.leave_one_out(SCHOOLS[:2])


def test_a_limit_on_degrees_that_changes_the_target_is_reported():
    table = pd.DataFrame({"deg0": 0, "deg1": 0, "deg2": [20, 30, 25], "deg3": [20, 30, 25]})
    targets = posterior.from_networks(table, predictive="hierarchical")
    with pytest.warns(ccm.DataWarning, match="from about 2.5 to 2$"):
        drawn = ccm.CCM(ccm.Population(50, max_degree=2), targets).sample_target(5, seed=1)
    assert (drawn.deg2 == 1).all()
    with pytest.raises(ValueError, match="allows no degree that was observed"):
        ccm.CCM(ccm.Population(50, max_degree=1), targets).sample_target(5, seed=1)


def test_a_formula_knows_the_groups_by_their_name_and_counts_absent_degrees_as_zero():
    rng, pairs = np.random.default_rng(1), np.column_stack(np.triu_indices(60, 1))
    nodes = pd.DataFrame({"sex": ["f", "m"] * 30})
    networks = [
        ccm.Network.from_edges(pairs[rng.random(len(pairs)) < p], 60, nodes=nodes)
        for p in (0.04, 0.05, 0.06)
    ]
    table = posterior.leave_one_out(
        networks,
        "nodematch('sex') + degreedist",
        groups="sex",
        predictive="hierarchical",
        size=40,
        seed=1,
    ).table
    assert not table.isna().any(axis=None)
    within = [(g.edges.sum(axis=1) % 2 == 0).sum() for g in networks]
    assert table.observed["nodematch.sex"].tolist() == within


def test_the_mean_degree_keeps_a_spread_that_is_wide_beside_the_degrees_own():
    table = communities([500] * 40, np.random.default_rng(1), np.linspace(1, 7, 40))
    targets = posterior.from_networks(table, predictive="hierarchical")
    means = mean_degree(ccm.CCM(500, targets).sample_target(2000, seed=1))
    assert means.std() == pytest.approx((table @ np.arange(9) / 500).std(), rel=0.08)
