"""Every term in term_cases.py: against its definition, against enumeration, and against ergm."""

import itertools
import os
import pickle

import numpy as np
import pytest
from enumeration import world
from hypothesis import given, settings
from hypothesis import strategies as st
from real_ergm import summary_in_r
from shared_data import statnet
from term_cases import ONE_MODE, TWO_MODES, nodes_for

import ccmnet_py as ccm
from ccmnet_py import terms as t
from ccmnet_py._base.run import Run

CASES = [(term, False) for term in ONE_MODE] + [(term, True) for term in TWO_MODES]
every_case = pytest.mark.parametrize(("term", "two_mode"), CASES, ids=str)
DRAWS = max(int(6000 * float(os.environ.get("CCMNET_TEST_SCALE", "1"))), 30)


def by_definition(term, matrices, sizes):
    """A row for each matrix."""
    nodes = nodes_for(sum(sizes))
    if len(sizes) == 1:
        return np.column_stack(ONE_MODE[term](matrices, nodes))
    return np.column_stack(TWO_MODES[term](matrices, nodes, np.arange(len(nodes)) < sizes[0]))


def matrices_of(networks):
    matrices = np.zeros((len(networks), networks[0].n, networks[0].n), dtype=np.int64)
    for matrix, network in zip(matrices, networks, strict=True):
        matrix[tuple(network.edges.T)] = 1
    return matrices + matrices.transpose(0, 2, 1)


def random_network(two_mode, seed, density):
    rng = np.random.default_rng(seed)
    sizes = tuple(rng.integers(6, 10, 2).tolist()) if two_mode else (int(rng.integers(7, 20)),)
    pairs = itertools.combinations(range(sum(sizes)), 2)
    dyads = np.array([(u, v) for u, v in pairs if not two_mode or u < sizes[0] <= v])
    edges = dyads[rng.random(len(dyads)) < density]
    return ccm.Network.from_edges(edges, sizes, nodes=nodes_for(sum(sizes)))


def networks(examples):
    quick = settings(max_examples=examples, deadline=None, derandomize=True, database=None)
    drawn = given(seed=st.integers(0, 10**6), density=st.sampled_from([0.1, 0.3, 0.6, 0.9]))
    return lambda test: quick(drawn(test))


def test_every_term_has_a_case():
    """edgecov needs a matrix of the network's size, and offset wraps a term. Both are below."""
    assert {type(term).__name__ for term, _ in CASES} | {"edgecov", "offset"} == set(t.__all__)


@every_case
@networks(8)
def test_its_value_follows_its_definition(term, two_mode, seed, density):
    network = random_network(two_mode, seed, density)
    expected = by_definition(term, matrices_of([network]), network.sizes)[0]
    assert term.of(network).tolist() == pytest.approx(expected, rel=1e-10, abs=1e-10)


@every_case
def test_an_ergm_with_it_has_the_exact_law(term, two_mode):
    w = world(3, 3) if two_mode else world(5)
    values = by_definition(term, w.matrices, w.sizes)
    # Each column gets a pull of about one standard deviation, up and down by turns.
    coef = np.resize([0.9, -0.7], values.shape[1]) / np.maximum(values.std(axis=0), 0.5)
    population = ccm.Population(w.sizes, attributes=nodes_for(w.n))
    sample = ccm.ERGM(population, {ccm.Edges(): -0.2, term: coef}).sample(
        DRAWS, seed=1, interval=150
    )
    law = w.weighted(values @ coef - 0.2 * w.edges)
    law.check(sample)
    assert sample.stats.to_numpy()[:, 1:] == pytest.approx(values[law.numbers(sample.networks)])


@every_case
@pytest.mark.parametrize("held", ["nothing", "edges", "degrees"])
def test_its_running_sum_stays_exact_under_every_kind_of_move(term, two_mode, held):
    network = random_network(two_mode, 1, 0.4)
    degrees = network.degrees if held == "degrees" else None
    population = ccm.Population(network.sizes, degrees=degrees, attributes=network.nodes)
    terms = ccm.ERGM(population, {term: np.zeros(len(term.of(network)))})._terms
    if held == "edges":
        terms.least = terms.most = len(network.edges)
    chain = terms.chains(np.zeros(len(terms.names)), [network.edges], 1, Run())
    batch = chain.draw(5, 0, 2000, 0, Run())
    assert chain.accepted() > 100
    for i in range(5):
        assert batch.counts[i].tolist() == terms.counter.count(batch.edges_of(i), Run()).tolist()


@pytest.mark.parametrize("two_mode", [False, True])
@networks(6)
def test_names_and_values_are_ergm_s(two_mode, seed, density):
    terms = [term for term in (TWO_MODES if two_mode else ONE_MODE) if not can_crash_r(term)]
    check_against_ergm(random_network(two_mode, seed, density), terms)


def can_crash_r(term):
    """ergm 4.12 corrupts R's memory when a weighted degree leaves a level out."""
    return isinstance(term, t.gwdegree) and term.levels is not None


def check_against_ergm(network, terms):
    theirs = summary_in_r(network, " + ".join(term._formula() for term in terms))
    ours = [item for term in terms for item in term.of(network).items()]
    assert [name for name, _ in ours] == list(theirs.index)
    assert dict(enumerate(ours)) == {
        k: (name, pytest.approx(value, rel=1e-9, abs=1e-9))
        for k, (name, value) in enumerate(theirs.items())
    }


def test_on_faux_mesa_high():
    terms = [t.nodematch("Grade"), t.nodematch("Race", diff=True), t.nodecov("Grade")]
    check_against_ergm(statnet("faux.mesa.high"), [*terms, t.gwesp(0.25, fixed=True)])


def test_levels_have_r_s_names_and_order():
    nodes = {
        "text": ["b", "A", "a", "B", "_z", "10", "2", "é", 'x"\\'],
        "real": [0.5, 1e5, 2.25, 1 / 3, -1, 1e-5, 123456, 0.5, 1e15],
        "flag": [True, False, True] * 3,
    }
    network = ccm.Network.from_edges([(0, 7), (1, 2), (0, 2)], 9, nodes=nodes)
    levels = [name.split(".")[2] for name in t.nodematch("text", diff=True).of(network).index]
    assert levels == ["_z", "10", "2", "a", "A", "b", "B", "é", 'x"\\']
    check_against_ergm(network, [t.nodematch(name, diff=True) for name in ("real", "flag")])


@every_case
def test_it_can_be_recorded_saved_and_pickled(term, two_mode, tmp_path):
    like = random_network(two_mode, 2, 0.3)
    model = ccm.CCM(
        ccm.Population.from_network(like), {ccm.Edges(): ccm.Poisson(20)}, record=[term]
    )
    model.sample(3, seed=1).save(tmp_path / "study.ccm")
    sample = pickle.loads(pickle.dumps(ccm.load(tmp_path / "study.ccm").model)).sample(3, seed=1)
    expected = by_definition(term, matrices_of(sample.networks), like.sizes)
    assert sample.stats[term.of(like).index].to_numpy() == pytest.approx(expected)


@pytest.mark.parametrize("size", [1e-12, 1, 1e15])
def test_real_values_keep_ten_digits_at_any_size(size):
    values = np.random.default_rng(1).random(50) * size
    network = ccm.Network.from_edges([(0, k) for k in range(1, 50)], 50, nodes={"x": values})
    assert t.nodecov("x").of(network).item() == pytest.approx(
        values @ network.degrees, rel=1e-10, abs=0
    )


@pytest.mark.parametrize(
    ("term", "message"),
    [
        (t.nodematch("Sex"), "unknown node attribute 'Sex'; the nearest is 'sex'"),
        (t.nodematch("sex", levels="f"), "unknown level 'f'; the nearest is 'F'"),
        (t.nodematch("grade", levels=9), 'no place 9 among .*; for the level itself, write "9"'),
        (t.nodematch("grade", levels=[1, -2]), "mixes places"),
        (t.nodecov("gap"), "1 nodes have no gap"),
        (t.nodecov("sex"), "sex must be finite numbers"),
    ],
    ids=str,
)
def test_a_bad_argument_is_named(term, message):
    nodes = nodes_for(6).assign(gap=[1, None, 1, 2, 2, 1])
    with pytest.raises(ValueError, match=message):
        term.of(ccm.Network.from_edges([], 6, nodes=nodes))


def test_a_curved_term_points_to_r():
    with pytest.raises(ValueError, match=r'curved term.*backend="r"'):
        t.gwesp(0.5)
