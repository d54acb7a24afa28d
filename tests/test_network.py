import igraph
import networkx
import numpy as np
import pandas as pd
import pytest

from ccmnet_py import CCM, Edges, Fixed, Network, Population


def example(n):
    nodes = pd.DataFrame(
        {"age": [30, 41, 19, 25, 60], "job": list("xyxzy")}, index=["ann", "bo", "cy", "di", "=1+1"]
    )
    weights = pd.DataFrame({"weight": [0.5, 2.0, 1.0]})
    return Network.from_edges([(3, 1), (0, 2), (0, 3)], n, nodes=nodes, edge_attributes=weights)


@pytest.mark.parametrize("n", [5, (2, 3)])
@pytest.mark.parametrize("library", ["igraph", "networkx", "pandas"])
def test_round_trips_keep_names_attributes_modes_and_isolates(n, library):
    network = example(n)
    converted = getattr(network, f"to_{library}")()
    back = getattr(Network, f"from_{library}")(*(converted if library == "pandas" else [converted]))
    assert back == network
    pd.testing.assert_frame_equal(back.nodes, network.nodes)
    assert back.edge_attributes["weight"].tolist() == [2.0, 1.0, 0.5]


@pytest.mark.parametrize(("n", "shape"), [(5, (5, 5)), ((2, 3), (2, 3))])
def test_scipy_round_trip(n, shape):
    network = example(n)
    assert network.to_scipy().shape == shape
    assert Network.from_scipy(network.to_scipy()) == network
    assert Network.from_scipy(network.to_scipy().toarray(), nodes=network.nodes).nodes.equals(
        network.nodes
    )


def test_interleaved_modes_are_put_in_order():
    graph = igraph.Graph.Bipartite([True, False, True, False], [(0, 1), (2, 1)])
    network = Network.from_igraph(graph)
    assert network.nodes.index.tolist() == [1, 3, 0, 2]
    assert (network.sizes, network.edges.tolist()) == ((2, 2), [[0, 2], [0, 3]])


def test_sampled_networks_carry_the_population_s_names_and_groups():
    population = Population(3, groups=["a", "b", "a"], names=["x", "y", "z"])
    sample = CCM(population, {Edges(): Fixed(3)}).sample(2, seed=1)
    nodes = sample.networks[0].nodes
    nodes["group"] = "changed"
    assert dict(sample.networks[-1].to_networkx().nodes(data="group")) == {
        "x": "a",
        "y": "b",
        "z": "a",
    }
    assert sample.networks[0].edges.dtype == np.int64


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Network.from_edges([(1, 1)], 3), r"\(1, 1\) is a loop"),
        (lambda: Network.from_edges([(0, 1), (1, 0)], 3), "twice"),
        (lambda: Network.from_edges([(1, 3)], 3), "from 0 to 2"),
        (lambda: Network.from_edges([(0, 1.5)], 3), "whole numbers"),
        (lambda: Network.from_edges([(0, 1)], (2, 2)), "within one mode"),
        (lambda: Network.from_networkx(networkx.DiGraph([(0, 1)])), "directed"),
        (lambda: Network.from_scipy([[0, 1], [0, 0]]), "not symmetric"),
        (lambda: Network.from_scipy([[0, 2], [2, 0]]), "not 0 or 1"),
        (lambda: Network.from_pandas(pd.DataFrame([["a", "b"]]), pd.DataFrame(index=["a"])), "'b'"),
    ],
)
def test_what_is_not_a_simple_network_is_refused(make, message):
    with pytest.raises(ValueError, match=message):
        make()
