"""From mechanisms to CCMs, and the questions that comparing them answers."""

import networkx as nx
import numpy as np
import pytest
from scipy import stats

import ccmnet_py as ccm
from ccmnet_py import Edges, KretzschmarMorris, convert_to_ccm
from ccmnet_py._mechanisms.smoothing import smoothed

QUICK = {"measures": ["assortativity", "betweenness", "stars"], "max_networks": 40, "seed": 1}


def test_random_mixing_needs_edges_alone_and_is_neither_ergm():
    means = {Edges(): 665.6}
    candidates = {
        "ERGM": ccm.ERGM.fit((1000, 1000), means),
        "ERGM up to 1,000 edges": ccm.ERGM.fit((1000, 1000), means, max_edges=1000),
        "edges": Edges(),
        "never tried": ccm.Isolates(),
    }
    result = convert_to_ccm(KretzschmarMorris(1000, 1000), candidates, size=500, **QUICK)
    assert result.table.accepted.tolist() == [False, False, True]
    assert "edges" in result.comparisons["ERGM"].differing()
    assert "edges" not in result.comparisons["edges"].tests.index.unique("statistic")
    assert result.model.sample(2000, seed=2).stats["edges"].std() == pytest.approx(14.9, rel=0.1)


def test_serial_monogamy_needs_isolates_alone():
    model = KretzschmarMorris(1000, 1000, monogamy=1)
    result = convert_to_ccm(model, [ccm.Isolates()], size=300, **QUICK)
    assert result.model.sample(1).networks[0].degrees.max() == 1


def test_preferential_attachment_is_not_edges_alone():
    result = convert_to_ccm(ccm.BarabasiAlbert(100, 2), [Edges()], size=100, **QUICK)
    assert result.model is None
    assert "Rejected Edges()" in repr(result)
    assert "by the mechanism" in result.table.reason.item()


@pytest.mark.parametrize("smooth", [False, True])
def test_a_function_with_groups(smooth):
    def blocks(rng):
        within = rng.uniform(0.1, 0.3)
        graph = nx.stochastic_block_model([12, 12], [[within, 0.02], [0.02, within]], seed=rng)
        nx.set_node_attributes(graph, nx.get_node_attributes(graph, "block"), "group")
        return graph

    candidates = [ccm.Density(), ccm.Mixing()]
    result = convert_to_ccm(blocks, candidates, size=400, smooth=smooth, **QUICK)
    assert result.table.accepted.tolist() == [False, True]


def test_a_true_model_is_rejected_no_more_often_than_the_level():
    model, runs, level = KretzschmarMorris(12, 12, 0.2, 0.1), 40, 0.2
    options = {"size": 60, "level": level, "measures": []}
    rejected = sum(
        convert_to_ccm(model, Edges(), seed=s, **options).model is None for s in range(runs)
    )
    assert rejected <= stats.binom.ppf(0.99, runs, level)


def test_smoothing_fills_in_and_keeps_sums_and_moments():
    model = KretzschmarMorris(100, 100, max_degree=5, record=[ccm.DegreeDistribution()])
    values = model.sample(300, seed=1).stats.to_numpy()
    atoms, weights = smoothed(values, np.random.default_rng(1))
    assert 1 / (weights @ weights) > 5 * len(values)
    assert atoms.min() >= 0
    assert (atoms[:, 1:].sum(axis=1) == 200).all()
    assert (atoms[:, 1:] @ np.arange(6) == 2 * atoms[:, 0]).all()
    assert weights @ atoms == pytest.approx(values.mean(axis=0), abs=0.01)
    spread = np.cov(atoms.T, aweights=weights, ddof=0)
    assert spread == pytest.approx(np.cov(values.T, ddof=0), abs=0.03)


def test_over_representation_against_a_reference():
    rings = ccm.Mechanism(lambda rng: nx.watts_strogatz_graph(40, 4, 0.1, seed=rng))
    samples = {
        "rings": rings.sample(100, seed=1),
        "random": ccm.CCM(40, {Edges(): ccm.Fixed(80)}).sample(100, seed=1),
    }
    comparison = ccm.compare(samples, statistics=[ccm.Triangles()], measures=["stars"])
    found = comparison.against("random").represented.droplevel("sample")
    assert found.to_dict() == {"triangles": "over", "2_stars": "under", "3_stars": "under"}


@pytest.mark.parametrize(("monogamy", "same"), [(0, True), (0.5, False)])
def test_whether_two_mechanisms_give_the_same_networks(monogamy, same):
    # The second turns over faster, and has the same stationary number of pairs.
    slow = KretzschmarMorris(80, 80, 0.02 / 0.99, 0.01)
    fast = KretzschmarMorris(80, 80, 0.4 / 0.8, 0.2, monogamy=monogamy)
    samples = [slow.sample(300, seed=1), fast.sample(300, seed=2)]
    comparison = ccm.compare(samples, statistics=[ccm.DegreeDistribution()], measures=["stars"])
    assert (comparison.differing() == []) == same


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((5, [Edges()]), {}, "mechanism must be a model"),
        ((ccm.BarabasiAlbert(9), [Edges]), {}, "with their brackets"),
        ((ccm.BarabasiAlbert(9), []), {}, "candidates is empty"),
        ((ccm.BarabasiAlbert(9), [Edges()]), {"level": 5}, "level must be"),
        ((ccm.BarabasiAlbert(9), [Edges()]), {"population": 8, "size": 20}, "population is"),
    ],
)
def test_bad_input(arguments, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        convert_to_ccm(*arguments, **options)
