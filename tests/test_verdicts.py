"""A CCM is called unrealisable only with a proof, and classes at a boundary are reached."""

import pickle
import runpy
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from enumeration import LEVEL, world
from scipy import stats
from scipy.special import gammaln, softmax

import ccmnet_py as ccm
from ccmnet_py import Components, Concurrent, Edges, LargestComponent, Triangles
from ccmnet_py._base.run import Run
from ccmnet_py._ccm.conditions import Conditions
from ccmnet_py._ccm.plan import Plan

BENCHMARK = Path(__file__).parents[1] / "benchmarks" / "witnesses.py"
witnesses = SimpleNamespace(**runpy.run_path(str(BENCHMARK)))


def verdict(population, targets):
    with pytest.raises(ccm.UnrealisableError) as caught:
        ccm.CCM(population, targets).sample(5, seed=1, workers=1)
    return caught.value


@pytest.mark.parametrize("proven", [True, False])
def test_proven_survives_pickling(proven):
    error = pickle.loads(pickle.dumps(ccm.UnrealisableError("why", proven=proven)))
    assert (error.proven, str(error)) == (proven, "why")
    assert ccm.UnrealisableError("why").proven


def test_a_failed_condition_is_a_proof():
    error = verdict(4, {ccm.DegreeDistribution(): ccm.Fixed([0, 2, 0, 2])})
    assert error.proven
    assert "Erdős-Gallai" in str(error)


def test_a_failed_search_is_no_proof():
    # Two triangles need five edges, and any five that make them have a four-cycle.
    fixed = {ccm.Edges(): 5, ccm.Triangles(): 2, ccm.FourCycles(): 0}
    error = verdict(6, {statistic: ccm.Fixed(value) for statistic, value in fixed.items()})
    assert not error.proven
    assert "gave up" in str(error)


def test_a_search_that_gives_up_names_remedies_that_work():
    case = witnesses.witnessed(557)
    error = verdict(case.population, case.targets)
    assert not error.proven
    assert all(
        word in str(error) for word in ("may still be", "Fixed", "Empirical", "from_network")
    )
    values = {key: witnesses.value_of(key, case.witness) for key in case.targets}
    row = np.concatenate(list(values.values()))
    for model in (
        ccm.CCM(case.population, fixed(values)),
        ccm.CCM(case.population, {tuple(values): ccm.Empirical([row])}),
        ccm.CCM.from_network(case.witness, list(values)),
    ):
        assert (model.sample(2, seed=1).stats.to_numpy() == row).all()


@pytest.mark.parametrize("sizes", [1, 4, (2, 3)])
def test_degree_mixing_of_a_network_with_no_edges(sizes):
    found = ccm.DegreeMixing().of(ccm.Network.from_edges([], sizes))
    assert found.to_dict() == {"degree_mixing[1,1]": 0}


def fixed(values):
    return {key: ccm.Fixed(value) for key, value in values.items()}


@pytest.mark.parametrize(
    ("n", "values", "reason"),
    [
        (1000, {Edges(): 3000, Triangles(): 100_000}, "triangles is at most 75,851"),
        (20, {"edges": 101, "triangle": 0}, "triangles is at least 7"),
        (100, {Edges(): 51, Concurrent(): 0}, "edges is at most 50"),
        (100, {"edges": 49, "isolates": 0}, "isolates is at least 2"),
        (100, {Edges(): 98, Components(): 1}, "components is at least 2"),
        (100, {Components(): 10, LargestComponent(): 9}, "largest_component is at least 10"),
    ],
)
def test_a_hopeless_model_is_refused_before_any_search(n, values, reason):
    with pytest.raises(ccm.UnrealisableError, match=reason) as caught:
        ccm.CCM(n, fixed(values))
    assert caught.value.proven


@pytest.mark.parametrize("sizes", [(2,), (3,), (5,), (6,), (3, 4)])
def test_the_conditions_rule_out_no_network(sizes):
    w = world(*sizes)
    values = {
        Edges(): w.edges,
        ccm.Isolates(): (w.degrees == 0).sum(axis=1),
        Concurrent(): (w.degrees > 1).sum(axis=1),
        Components(): w.components,
        LargestComponent(): w.largest_component,
    }
    if len(sizes) == 1 and w.n > 2:
        values[Triangles()] = w.triangles
    population = ccm.Population(sizes if len(sizes) == 2 else w.n)
    plan = Plan(population, [((key,), ccm.Uniform()) for key in values], ())
    assert Conditions(plan).allow(np.column_stack(list(values.values()))).all()


@pytest.mark.parametrize("keys", [(Edges(), Concurrent()), ("edges", "concurrent")])
def test_perfect_matchings_are_uniform(keys):
    sample = ccm.CCM(100, fixed(dict(zip(keys, (50, 0), strict=True)))).sample(40, seed=1)
    edges = np.concatenate([network.edges for network in sample.networks])
    assert (np.bincount(edges.ravel()) == 40).all()
    # Every dyad is as likely as any other, and 100 - k of them join nodes k apart.
    apart = np.bincount(abs(edges[:, 0] - edges[:, 1]) // 10)
    expected = np.bincount(np.arange(1, 100) // 10, 100 - np.arange(1, 100)) / 4950 * len(edges)
    assert stats.chisquare(apart, expected).pvalue > LEVEL


def test_a_class_near_the_matchings_is_uniform():
    """With one concurrent node of degree d, the other edges are a matching of the rest."""
    n, m, d = 60, 30, np.arange(2, 31)
    logs = -gammaln(d + 1) - gammaln(m - d + 1) - (m - d) * np.log(2) - gammaln(n - 2 * m + d)
    law = softmax(logs)
    sample = ccm.CCM(n, fixed({Edges(): m, Concurrent(): 1})).sample(100, seed=1)
    found = np.mean([network.degrees.max() for network in sample.networks])
    assert abs(found - law @ d) < 4 * np.sqrt((law @ d**2 - (law @ d) ** 2) / 100)


@pytest.mark.parametrize(
    ("n", "values"),
    [
        (100, {Edges(): 50, ccm.Isolates(): 0}),
        (100, {Edges(): 70, Components(): 30}),
        (100, {"edges": 200, "kstar(2)": 600}),
    ],
)
def test_a_boundary_class_that_the_chain_can_move_in_does_not_warn(n, values):
    sample = ccm.CCM(n, fixed(values)).sample(3, seed=1)
    assert (sample.stats == list(values.values())).all(axis=None)


@pytest.mark.parametrize(
    ("n", "values"),
    [
        (100, {Edges(): 45, Triangles(): 120}),
        (20, {Edges(): 100, Triangles(): 0}),
        (40, {Edges(): 39, ccm.ThreePaths(): 0, Components(): 1}),
    ],
)
def test_a_rigid_class_is_reached_and_warns(n, values):
    with pytest.warns(ccm.SamplingWarning, match="may not be uniform"):
        sample = ccm.CCM(n, fixed(values)).sample(3, seed=1)
    assert (sample.stats == list(values.values())).all(axis=None)


def test_degrees_fix_the_terms_that_sum_over_them():
    targets = {"degreedist": ccm.Poisson([1, 2, 2, 1]), "kstar(2)": ccm.Poisson(4)}
    w = world(6)

    def density(*counts):
        return stats.poisson.pmf(counts, [1, 2, 2, 1, 4]).prod()

    sample = ccm.CCM(6, targets).sample(4000, seed=1)
    assert sample.diagnostics["unreached"] == 0
    w.law([w.degree_counts(3), w.two_stars], density, w.at_most(3)).check(sample)


@pytest.mark.parametrize("seed", range(25))
def test_a_model_with_a_witness_is_drawn(seed):
    assert witnesses.outcome(witnesses.witnessed(seed, [(4, 20)])).startswith("drawn")


def exact_law(case):
    w, nodes = world(*case.witness.sizes), case.population._node_table
    networks = [ccm.Network._of(w.dyads[bits == 1], w.sizes, nodes) for bits in w.bits]
    space, columns = np.ones(len(networks), dtype=bool), []
    for key in case.targets:
        width = len(witnesses.value_of(key, case.witness))
        rows = [np.floor(witnesses.value_of(key, network) + 0.5) for network in networks]
        # A target on degrees rules out any that are past its last entry.
        space &= [not row[width:].any() for row in rows]
        columns.append(np.array([np.pad(row, (0, width))[:width] for row in rows], dtype=int))
    ends = np.cumsum([column.shape[1] for column in columns])[:-1]

    def density(*row):
        parts = zip(case.densities, np.split(np.array(row), ends), strict=True)
        return np.prod([own(values) for own, values in parts])

    return w.law(columns, density, space)


# On so few nodes, many values that pass every quick test have no network.
@pytest.mark.filterwarnings("ignore:.*(were redrawn|move it to):ccmnet_py.SamplingWarning")
@pytest.mark.parametrize("seed", range(4))
def test_a_small_model_with_a_witness_follows_its_exact_law(seed):
    case = witnesses.witnessed(seed, [(4, 4)])
    exact_law(case).check(ccm.CCM(case.population, case.targets).sample(1000, seed=1))


def test_a_slow_run_says_how_slow(monkeypatch, capsys):
    now = [0.0]
    monkeypatch.setattr("ccmnet_py._base.run.time.monotonic", lambda: now[0])
    with Run(progress=True, total=101) as run:
        now[0] = 6
        run.advance(1)
        run.advance(1)
    assert capsys.readouterr().err.count("101 networks will take 10 minutes more") == 1


def test_a_fruitless_search_says_when_it_will_end(monkeypatch, capsys):
    monkeypatch.setattr("ccmnet_py._base.run._LONG_WAIT", 0)
    model = ccm.CCM(6, fixed({Edges(): 5, Triangles(): 2, ccm.FourCycles(): 0}))
    with pytest.raises(ccm.UnrealisableError):
        model.sample(5, seed=1, progress=True)
    assert "will give up in about" in capsys.readouterr().err
