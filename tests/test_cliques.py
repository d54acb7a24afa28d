"""Targets of many triangles, whose networks are mostly cliques."""

import igraph
import numpy as np
import pytest
from scipy.special import comb
from shared_data import statnet

import ccmnet_py as ccm
from ccmnet_py._base.run import Run
from ccmnet_py._ccm.condensation import triangle_overlap

CUBIC = ccm.CCM(ccm.Population(1000, degrees=[3] * 1000), {ccm.Triangles(): ccm.Fixed(200)})


def four_cliques(sample):
    return np.array([len(g.to_igraph().cliques(4, 4)) for g in sample.networks])


def with_its_triangles(network):
    statistics = ccm.DegreeDistribution(), ccm.Triangles()
    return ccm.CCM(network.n, {s: ccm.Fixed(s.of(network)) for s in statistics})


def test_both_chains_find_the_four_cliques_of_a_cubic_network():
    """The uniform law has about 18.1. A chain with no tilt on the triangles stops near 6."""
    direct = CUBIC.sample(20, seed=1)
    held = ccm.CCM.from_network(direct.networks[0], "degreedist + triangle").sample(20, seed=1)
    for sample in (direct, held):
        counts = four_cliques(sample)
        assert abs(counts.mean() - 18.1) < 4 * counts.std() / np.sqrt(20)
        assert "gwesp" in sample.guarantee


def test_free_degrees_give_one_large_clique():
    """K11 has 165 triangles and K12 220, so 200 leave a clique of about that size."""
    model = ccm.CCM(200, {ccm.Edges(): ccm.Fixed(300), ccm.Triangles(): ccm.Fixed(200)})
    assert all(g.to_igraph().clique_number() >= 9 for g in model.sample(3, seed=1).networks)


def test_a_single_draw_warns_if_the_cliques_do_not_settle():
    magnolia = statnet("faux.magnolia.high")
    for model in (
        with_its_triangles(magnolia),
        ccm.CCM.from_network(magnolia, "degreedist + triangle"),
    ):
        with pytest.warns(ccm.SamplingWarning, match="few cliques.*use gwesp"):
            model.sample(1, seed=1)


def test_a_small_school_settles():
    assert four_cliques(with_its_triangles(statnet("faux.mesa.high")).sample(8, seed=1)).min() > 30


def test_few_triangles_need_no_word_of_cliques():
    model = ccm.CCM(ccm.Population(1000, degrees=[3] * 1000), {ccm.Triangles(): ccm.Fixed(8)})
    assert "cliques" not in model.sample(2, seed=1).guarantee


@pytest.mark.parametrize(("free", "size"), [(False, 4), (True, 11)])
def test_a_condensed_start_has_the_largest_cliques_that_its_degrees_allow(free, size):
    random = ccm.CCM(CUBIC.population, {}).sample(1, seed=1).networks[0]
    loose = ccm.CCM(1000, {ccm.Edges(): ccm.Fixed(1500), ccm.Triangles(): ccm.Fixed(200)})
    edges = loose._plan.engine.condensed(random.edges, 200, free, Run())
    graph = igraph.Graph(1000, edges.tolist())
    assert graph.is_simple() and len(edges) == 1500
    assert graph.clique_number() == size
    assert 200 <= len(graph.list_triangles()) <= 215
    assert free or set(graph.degree()) == {3}


def test_overlap_counts_pairs_of_triangles_on_an_edge():
    edges = np.array(igraph.Graph.Full(6).get_edgelist())
    assert triangle_overlap(edges) == comb(6, 2) * comb(4, 2)


def test_other_short_cycles_far_above_chance_are_doubted():
    grid = ccm.Network.from_igraph(igraph.Graph.Lattice([12, 12]))
    with pytest.warns(ccm.SamplingWarning) as caught:
        ccm.CCM.from_network(grid, "degreedist + cycle(4)").sample(1, seed=1)
    assert any("dense clumps" in str(warning.message) for warning in caught)


def test_a_start_that_degree_mixing_keeps_from_condensing_proves_nothing():
    mesa = statnet("faux.mesa.high")
    targets = {s: ccm.Fixed(s.of(mesa)) for s in (ccm.DegreeMixing(), ccm.Triangles())}
    with pytest.warns(ccm.SamplingWarning, match="few cliques"):
        ccm.CCM(mesa.n, targets).sample(1, seed=1)
