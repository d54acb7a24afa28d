"""Targets from egocentric surveys."""

import numpy as np
import pandas as pd
import pytest

import ccmnet_py as ccm
from ccmnet_py._cli import main
from ccmnet_py.posterior import from_egos

FORMULA = 'degreedist + nodemix("sex") + nodematch("race") + absdiff("age")'


def community(n, two_mode=False):
    rng = np.random.default_rng(n)
    nodes = pd.DataFrame(
        {
            "sex": np.repeat(["F", "M"], n // 2),
            "race": rng.choice(list("abc"), n),
            "age": rng.integers(36, 60, n) / 2,
        }
    )
    if two_mode:
        pairs = rng.integers(n // 2, size=(n * 2 // 3, 2)) + np.array([0, n // 2])
    else:
        pairs = np.sort(rng.integers(n, size=(n * 2 // 3, 2)), axis=1)
    edges = np.unique(pairs[pairs[:, 0] != pairs[:, 1]], axis=0)
    return ccm.Network.from_edges(edges, (n // 2, n // 2) if two_mode else n, nodes=nodes)


def census(network):
    ego, partner = np.vstack([network.edges, network.edges[:, ::-1]]).T
    nodes = network.nodes.reset_index(drop=True)
    alters = nodes.iloc[partner].assign(ego=ego).reset_index(drop=True)
    return nodes.assign(id=range(network.n)), alters


def values(egos, alters, formula, population):
    """The replicates, which must all be values that the model can take."""
    targets = from_egos(egos, alters, formula, population)
    model, (target,) = ccm.CCM(population, targets), targets.values()
    assert model._source.rejection_rate == 0
    return pd.DataFrame(target.values, columns=model._plan.columns.names)


def warned(match, *arguments):
    with pytest.warns(ccm.DataWarning, match=match) as caught:
        drawn = values(*arguments)
    assert len(caught) == 1
    return drawn


def assert_centred(drawn, truth):
    """Rounding and the ratio of two bootstrapped totals move a mean by a little of its spread."""
    assert (abs(drawn.mean().to_numpy() - truth) <= 0.15 * drawn.std().to_numpy() + 0.1).all()


ONE, TWO = community(300), community(300, two_mode=True)
NODES, MODES = map(ccm.Population.from_network, (ONE, TWO))
EGOS, ALTERS = census(ONE)


@pytest.mark.parametrize(
    ("network", "formula"),
    [
        (ONE, FORMULA),
        (ONE, 'edges + nodefactor("race") + nodematch("race", diff = TRUE) + concurrent("sex")'),
        (ONE, 'degreedist + degree(0:2, by = "race") + nodemix("race") + nodemix("sex")'),
        (ONE, 'edges + isolates + degrange(3) + absdiff("age", pow = 0.5)'),
        (TWO, 'degreedist(mode = 1) + degreedist(mode = 2) + nodemix("race") + absdiff("age")'),
        (
            TWO,
            'edges + b1degree(0:1) + b2concurrent("race") + b1factor("race") + nodematch("race")',
        ),
    ],
)
def test_a_census_is_centred_on_the_network(network, formula):
    drawn = values(*census(network), formula, ccm.Population.from_network(network))
    held = ccm.CCM.from_network(network, formula, resolution=0.5).sample_target(1)
    assert list(drawn) == list(held)
    assert_centred(drawn, held.to_numpy()[0])


def test_the_spread_is_the_standard_error_at_any_size():
    degrees = ONE.degrees[:40]
    for n in (1000, 100_000):
        edges = values(EGOS[:40], ALTERS.query("ego < 40"), "edges", n).edges
        assert edges.mean() == pytest.approx(n * degrees.mean() / 2, rel=0.01)
        assert edges.std() == pytest.approx(n * degrees.std(ddof=1) / 40**0.5 / 2, rel=0.05)


def test_weights_and_the_population_s_composition_both_count():
    # Women have 1 partner or, at three times the weight, 3. Men have none.
    egos = pd.DataFrame({"id": range(300), "sex": ["F", "F", "M"] * 100, "weight": [1, 3, 9] * 100})
    egos["degree"] = [1, 3, 0] * 100
    alters = pd.DataFrame({"ego": np.repeat(egos.id, egos.degree), "sex": "F"})
    population = ccm.Population(1000, attributes={"sex": ["F"] * 200 + ["M"] * 800})
    assert_centred(values(egos, alters, 'nodemix("sex")', population), [200 * 2.5 / 2, 0, 0])


def test_the_bootstrap_keeps_the_weighted_mean_of_small_levels():
    # In each of 10 levels, 9 egos have 2 partners, and 3 at three times the weight have none.
    egos = pd.DataFrame({"id": range(120), "area": np.repeat(range(10), 12)})
    egos = egos.assign(degree=[2, 2, 2, 0] * 30, weight=[1, 1, 1, 3] * 30)
    alters = egos.loc[egos.index.repeat(egos.degree), ["id", "area"]].rename(columns={"id": "ego"})
    population = ccm.Population(2000, attributes={"area": np.repeat(range(10), 200)})
    assert_centred(values(egos, alters, 'nodematch("area")', population), 1000)


def test_two_sides_that_disagree_meet_in_the_middle():
    egos = pd.DataFrame({"id": range(200), "mode": np.repeat([1, 2], 100)})
    alters = pd.DataFrame({"ego": np.repeat(range(200), [0, 1] * 50 + [0, 1, 2, 3] * 25)})
    drawn = warned("beyond chance", egos, alters, "edges + degreedist", (500, 500))
    assert drawn.edges.mean() == pytest.approx(500, rel=0.01)
    for mode in "12":
        counts = drawn.filter(like=f"mode{mode}")
        assert (counts @ np.arange(counts.shape[1]) == drawn.edges).all()


def test_one_side_s_reports_count_in_full():
    egos, alters = census(TWO)
    tables = egos.query("sex == 'F'"), alters.query("sex == 'M'")
    formula = 'edges + nodematch("race") + b1degree(0:1)'
    drawn = warned("no ego is of mode 2", *tables, formula, MODES)
    assert_centred(drawn, ccm.summary_stats(TWO, formula).to_numpy())
    one_mode = ccm.Population(300, attributes=TWO.nodes)
    drawn = warned("no ego is of sex M", *tables, 'nodemix("sex")', one_mode)
    assert_centred(drawn, [0, len(TWO.edges), 0])
    with pytest.raises(ValueError, match="needs the degrees of mode 2"):
        from_egos(*tables, "degreedist", MODES)


def test_a_cap_on_partners():
    listed = ALTERS.groupby("ego").head(2)
    egos = EGOS.assign(degree=ONE.degrees)
    drawn = warned("more partners than they list", egos, listed, "edges + degrange(3)", NODES)
    assert_centred(drawn, ccm.summary_stats(ONE, "edges + degrange(3)").to_numpy())
    assert_centred(warned("looks like a cap", EGOS, listed, "edges", NODES), len(listed) / 2)


def test_a_partner_with_a_missing_attribute_is_like_the_others():
    alike = ALTERS.assign(race=EGOS.race[ALTERS.ego].to_numpy())
    alike.loc[::3, "race"] = None
    drawn = warned("partners with no race", EGOS, alike, 'edges + nodematch("race")', NODES)
    assert (drawn["nodematch.race"] == drawn.edges).all()
    assert_centred(drawn, len(ONE.edges))


def test_an_ego_with_a_missing_attribute_is_left_out():
    egos, formula = EGOS.assign(age=EGOS.age.mask(EGOS.id < 9)), 'edges + absdiff("age")'
    drawn = warned("9 egos with no age", egos, ALTERS, formula, NODES)
    assert drawn.equals(values(EGOS[9:], ALTERS.query("ego >= 9"), formula, NODES))


def test_blanks_are_a_level_if_the_population_has_them():
    nodes = ONE.nodes.assign(race=ONE.nodes.race.replace("c", None))
    network, formula = ccm.Network.from_edges(ONE.edges, 300, nodes=nodes), "edges + match('race')"
    with pytest.warns(ccm.DataWarning) as caught:
        drawn = values(*census(network), formula, ccm.Population.from_network(network))
        assert_centred(drawn, ccm.summary_stats(network, formula).to_numpy())
    assert any("as the population's nodes are" in str(one.message) for one in caught)


def test_partners_outside_the_population_are_left_out():
    more = pd.concat([ALTERS, ALTERS[:20].assign(race="z")], ignore_index=True)
    drawn = warned("20 partners have race", EGOS, more, FORMULA, NODES)
    assert drawn.equals(values(EGOS, ALTERS, FORMULA, NODES))


def test_unlisted_partners_are_outside_as_often_as_listed_ones():
    # Each ego has 3 partners and lists 2, of whom one is outside.
    egos = pd.DataFrame({"id": range(100), "sex": "F", "degree": 3})
    alters = pd.DataFrame({"ego": np.repeat(range(100), 2), "sex": ["F", "M"] * 100})
    population = ccm.Population(1000, attributes={"sex": ["F"] * 1000})
    with pytest.warns(ccm.DataWarning):
        assert_centred(values(egos, alters, 'nodematch("sex")', population), 750)


def test_the_tables_are_joined_by_the_column_that_they_share():
    egos = EGOS.assign(ego_id=EGOS.id, id=EGOS.id.to_numpy()[::-1])
    drawn = values(egos, ALTERS.rename(columns={"ego": "ego_id"}), FORMULA, NODES)
    assert drawn.equals(values(EGOS, ALTERS, FORMULA, NODES))


def test_likely_slips_in_the_tables_warn():
    warned("If 'survey_wt' is", EGOS.assign(survey_wt=2), ALTERS, "edges", NODES)
    joined = pd.DataFrame({"ego": EGOS.id}).merge(ALTERS, how="left")
    warned(f"for {(ONE.degrees == 0).sum()} it is one blank row", EGOS, joined, "edges", NODES)
    coded = ALTERS.assign(age=ALTERS.age.mask(ALTERS.index < 5, 99))
    nodes = ccm.Population(300, attributes=ONE.nodes.astype({"age": "category"}))
    warned("5 egos and partners .* as far as 99", EGOS, coded, 'edges + absdiff("age")', nodes)


def test_a_level_that_describes_no_partner_is_refused():
    alters = ALTERS.assign(age=ALTERS.age.mask(ALTERS.ego < 150))
    with pytest.raises(ValueError, match="egos of sex F have partners, and describe none"):
        from_egos(EGOS, alters, FORMULA, NODES)


def test_a_small_survey_warns():
    warned("too few", EGOS[:12], ALTERS.query("ego < 12"), "edges", 500)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"formula": "edges + triangle"}, "cannot estimate triangle"),
        ({"formula": "degree(1, by = 'sex', homophily = TRUE)"}, "cannot estimate"),
        ({"formula": "concurrent('sex') + degree(0, by = 'race')"}, "by one attribute"),
        ({"formula": "degreedist(max_degree = 2)"}, "raise max_degree"),
        ({"formula": "edges + edges"}, "edges twice"),
        ({"egos": EGOS.assign(id=0)}, "comes twice"),
        ({"egos": EGOS[1:], "alters": ALTERS.assign(ego=0)}, "has the id 0"),
        ({"egos": EGOS.assign(weight=-1)}, "zero or more"),
        ({"egos": EGOS.assign(weight=0)}, "no ego with a weight"),
        ({"egos": EGOS.assign(degree=1)}, "partners are listed"),
        ({"egos": EGOS.assign(sex="female")}, "which no node has"),
        ({"alters": ALTERS.assign(sex="female")}, "which no node has"),
        ({"alters": ALTERS.drop(columns="age")}, "needs a column named 'age'"),
        ({"alters": ALTERS[:0]}, "no rows"),
        ({"population": (9, 9), "formula": "edges"}, "needs a column 'mode'"),
        ({"population": ccm.Population(99, max_degree=2), "formula": "edges"}, "more than a node"),
    ],
)
def test_bad_input(change, message):
    usual = {"egos": EGOS, "alters": ALTERS, "formula": FORMULA, "population": NODES}
    with pytest.raises(ValueError, match=message):
        from_egos(**usual | change)


def test_the_ergm_has_the_survey_s_means():
    formula = 'edges + nodematch("race") + absdiff("age")'
    fit = ccm.CCM(NODES, from_egos(EGOS, ALTERS, formula, NODES)).fit_ergm(workers=1)
    observed = ccm.ergm(ONE, formula)
    assert (abs(fit.coef - observed.coef) < 0.2 * observed.se).all()


def test_the_command_draws_what_the_function_does(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, table in {"egos": EGOS, "alters": ALTERS, "nodes": ONE.nodes}.items():
        table.to_csv(f"{name}.csv", index=False)
    formula = 'edges + nodematch("race") + absdiff("age")'
    call = ["sample", "--egos", "egos.csv", "--formula", formula, "--out", "out"]
    assert main(call) == 2
    assert "go together" in capsys.readouterr().err
    call += ["--alters", "alters.csv", "--size", "2", "--seed", "1", "--workers", "1"]
    assert main(call) == 2
    assert "needs either --nodes" in capsys.readouterr().err
    assert main([*call, "--nodes", "nodes.csv"]) == 0
    saved = ccm.load("out/sample.ccm")
    model = ccm.CCM(NODES, from_egos(EGOS, ALTERS, formula, NODES))
    assert saved.stats.equals(model.sample(2, seed=1, workers=1).stats)
    for network, age in zip(saved.networks, saved.stats["absdiff.age"], strict=True):
        assert ccm.summary_stats(network, 'absdiff("age")').item() == age


def test_a_level_with_few_egos_is_named():
    kept = EGOS[(EGOS.race != "c") | (EGOS.groupby("race").cumcount() < 5)]
    alters = ALTERS[ALTERS.ego.isin(kept.id)]
    warned("under 10 egos are of .*c.*join small levels", kept, alters, 'nodematch("race")', NODES)
