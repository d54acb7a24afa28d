"""Networks that come from rules follow those rules' exact laws."""

import itertools
import random

import igraph
import networkx as nx
import numpy as np
import pytest
from enumeration import LEVEL, _chi_squared, world
from scipy import stats

import ccmnet_py as ccm
from ccmnet_py import KretzschmarMorris


def one_step(model):
    """The transition matrix between all networks, from the paper's own wording."""
    every = world(model.n1, model.n2)
    size, dyads = every.bits.shape
    forming = np.zeros((size, size))
    for g in range(size):
        ends = every.degrees[g][every.dyads].max(axis=1)
        accepted = np.where(ends == 0, 1, (1 - model.monogamy) * (ends < model.max_degree))
        weights = accepted * (1 - every.bits[g])
        if weights.any():
            forming[g, g | 1 << np.arange(dyads)] = weights / weights.sum()
        else:
            forming[g, g] = 1
    trials = np.maximum((model.n1 + model.n2) // 2 - every.edges, 0)
    formed = sum(
        stats.binom.pmf(k, trials, model.formation)[:, None] * np.linalg.matrix_power(forming, k)
        for k in range(trials.max() + 1)
    )
    separating = np.ones((1, 1))
    for _ in range(dyads):
        separating = np.kron(separating, [[1, 0], [model.separation, 1 - model.separation]])
    return formed @ separating


def by_network(every, probability):
    return every.law(np.arange(len(probability)), lambda g: probability[g])


SMALL = [
    KretzschmarMorris(3, 3, 0.3, 0.1),
    KretzschmarMorris(3, 3, 0.05, 0.02, monogamy=0.8),
    KretzschmarMorris(3, 3, 0.9, 0.6, monogamy=0.4, max_degree=2),
    KretzschmarMorris(3, 3, 0.4, 0.1, monogamy=1),
    KretzschmarMorris(2, 4, 0.4, 0.1, monogamy=1),
    KretzschmarMorris(1, 7, 1, 0.2, monogamy=0.5, max_degree=2),
    KretzschmarMorris(2, 3, 0.2, 0.05, max_degree=1),
]


@pytest.mark.parametrize("model", SMALL, ids=repr)
def test_stationary_networks_against_enumeration(model):
    stationary = np.linalg.matrix_power(one_step(model), 2**14)[0]
    by_network(world(model.n1, model.n2), stationary).check(model.sample(30_000, seed=1))


def test_the_enumeration_rejects_a_run_that_is_too_short():
    law = by_network(world(3, 3), np.linalg.matrix_power(one_step(SMALL[1]), 2**14)[0])
    hasty = KretzschmarMorris(3, 3, 0.05, 0.02, monogamy=0.8, burnin=0)
    assert law.p_value(law.numbers(hasty.sample(30_000, seed=1).networks)) < LEVEL


def test_a_trajectory_takes_the_rules_steps():
    model, every = SMALL[2], world(3, 3)
    sample = model.trajectory(80_000, interval=2, seed=1)
    steps = np.linalg.matrix_power(one_step(model), 2)
    numbers = by_network(every, steps[0]).numbers(sample.networks)
    for state in np.argsort(-np.bincount(numbers))[:3]:
        assert _chi_squared(numbers[1:][numbers[:-1] == state], steps[state]) > LEVEL
    assert sample.stats["time"].iloc[[0, -1]].tolist() == [0, 80_000]


def test_a_trajectory_begins_at_its_start():
    start = ccm.Network.from_edges([(0, 3), (0, 4), (1, 3), (2, 5)], (3, 3))
    assert SMALL[0].trajectory(5, start=start, seed=1).networks[0] == start
    with pytest.raises(ValueError, match="degree of 2, and the rules allow 1"):
        SMALL[3].trajectory(5, start=start)


@pytest.mark.parametrize(
    ("n1", "n2", "formation", "separation", "monogamy"),
    [(1000, 1000, 0.01, 0.005, 0), (300, 300, 0.01, 0.005, 1), (150, 451, 0.6, 0.3, 0.5)],
)
def test_stationary_edges_are_binomial(n1, n2, formation, separation, monogamy):
    model = KretzschmarMorris(n1, n2, formation, separation, monogamy=monogamy)
    slots, lasting = (n1 + n2) // 2, formation * (1 - separation)
    law = stats.binom.pmf(np.arange(slots + 1), slots, lasting / (lasting + separation))
    assert _chi_squared(model.sample(3000, seed=1).stats["edges"], law) > LEVEL


@pytest.mark.parametrize("m", [1, 2])
def test_preferential_attachment_against_enumeration(m):
    every = world(5)
    chances = {every.bit[: m + 1, : m + 1].sum(): 1.0}
    for new in range(m + 1, 5):
        grown = {}
        for (g, chance), picks in itertools.product(
            chances.items(), itertools.permutations(range(new), m)
        ):
            degrees = every.degrees[g][list(picks)].astype(int)
            left = 2 * every.edges[g] - np.cumsum(degrees) + degrees
            after = g + every.bit[list(picks), new].sum()
            grown[after] = grown.get(after, 0) + chance * (degrees / left).prod()
        chances = grown
    law = by_network(every, [chances.get(g, 0) for g in range(2**10)])
    law.check(ccm.BarabasiAlbert(5, m).sample(6000, seed=1))


@pytest.mark.parametrize(
    "model",
    [
        KretzschmarMorris(40, 50, monogamy=0.5, record=[ccm.Concurrent()]),
        ccm.BarabasiAlbert(40, 2),
        ccm.Mechanism(lambda rng: nx.gnp_random_graph(20, 0.2, seed=rng)),
    ],
    ids=repr,
)
def test_a_seed_fixes_the_draws_whatever_the_workers(model):
    first = model.sample(9, seed=3, workers=1)
    assert list(first.networks[:5]) == list(model.sample(5, seed=3, workers=3).networks)
    assert first.networks[0] != model.sample(1, seed=4).networks[0]
    assert first.stats["edges"].tolist() == [len(network.edges) for network in first.networks]
    assert not first.summary().warnings


def test_igraph_keeps_its_own_generator():
    random.seed(1)
    before = igraph.Graph.Erdos_Renyi(20, 0.3).get_edgelist()
    ccm.BarabasiAlbert(10).sample(1)
    random.seed(1)
    assert igraph.Graph.Erdos_Renyi(20, 0.3).get_edgelist() == before


def test_a_function_s_nodes_are_matched_by_name():
    def star(rng):
        graph = nx.Graph()
        graph.add_nodes_from(rng.permutation(["hub", "b", "c", "d"]).tolist())
        graph.add_edges_from(("hub", name) for name in "bcd")
        return graph

    for network in ccm.Mechanism(star).sample(10, seed=1).networks:
        assert network.nodes.index[network.degrees.argmax()] == "hub"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: KretzschmarMorris(0, 5), "n1 must be"),
        (lambda: KretzschmarMorris(5, 5, 1.5), "formation must be a share from 0 to 1"),
        (lambda: KretzschmarMorris(5, 5, 0.1, 0), "no state is stationary"),
        (lambda: KretzschmarMorris(5, 5, 0.1, 1e-300), "longer unit of time"),
        (lambda: ccm.BarabasiAlbert(2, 2), "n must be a whole number, at least 3"),
        (lambda: ccm.Mechanism(lambda rng: 5), "what the function returns must be a Network"),
        (lambda: ccm.Mechanism(lambda: nx.path_graph(4), 5), "isolates included"),
        (lambda: ccm.Mechanism(lambda: nx.path_graph(4), ccm.Population(4, max_degree=1)), "allow"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
