"""Missing dyads survive every conversion and file."""

import networkx
import numpy as np
import pandas as pd
import pytest

import ccmnet_py as ccm
from ccmnet_py import Network

NA = np.nan


@pytest.fixture(params=[5, (2, 3)], ids=["one mode", "two modes"])
def sizes(request):
    return request.param


@pytest.fixture(params=[None, ["a&b", 'c"', "é", "d", "e"]], ids=["unnamed", "named"])
def network(request, sizes):
    nodes = pd.DataFrame({"age": [1, 2, 3, 4, 5]}, index=request.param)
    return Network.from_edges(
        [(0, 2), (1, 3)],
        sizes,
        nodes=nodes,
        edge_attributes={"kin": [True, False]},
        missing=[(4, 1), (0, 3)],
    )


def check_same(back, network):
    assert back == network
    assert back.missing.tolist() == network.missing.tolist() == [[0, 3], [1, 4]]


def read(*arguments, **options):
    with pytest.warns(ccm.DataWarning, match="dyads are missing"):
        return ccm.read_network(*arguments, **options)


def test_conversions(network):
    check_same(Network.from_scipy(network.to_scipy()), network)
    for back in (
        Network.from_igraph(network.to_igraph()),
        Network.from_networkx(network.to_networkx()),
        Network.from_pandas(*network.to_pandas()),
    ):
        check_same(back, network)
        pd.testing.assert_frame_equal(back.edge_attributes, network.edge_attributes)
        assert back.nodes.index.tolist() == network.nodes.index.tolist()
    assert repr(network).endswith("2 edges, 2 missing dyads>")


def test_files(network, tmp_path):
    network.to_csv(tmp_path / "e.csv", tmp_path / "n.csv")
    check_same(read(tmp_path / "e.csv", tmp_path / "n.csv"), network)
    network.to_graphml(tmp_path / "g.graphml")
    check_same(read(tmp_path / "g.graphml"), network)
    check_same(Network.from_networkx(networkx.read_graphml(tmp_path / "g.graphml")), network)


def test_graphs_do_not_count_them_as_edges_and_subgraphs_keep_their_own(network):
    graph = network.to_igraph()
    assert graph.ecount() == network.to_networkx().number_of_edges() == 2
    assert Network.from_igraph(graph.subgraph([1, 2, 3, 4])).missing.tolist() == [[0, 3]]
    graph["missing_dyads"] = 7
    with pytest.raises(ValueError, match="missing_dyads must be pairs"):
        Network.from_igraph(graph)


def test_an_edge_list_as_r_writes_it(tmp_path):
    rows = ['"",".tail",".head","na"', '"1",1,2,FALSE', '"2",2,3,TRUE', '"3",3,4,FALSE']
    (tmp_path / "e.csv").write_text("\n".join(rows))
    network = read(tmp_path / "e.csv", n=4)
    assert (network.edges.tolist(), network.missing.tolist()) == ([[0, 1], [2, 3]], [[1, 2]])


@pytest.mark.parametrize(
    ("directed", "edges", "missing"),
    [("either", [[0, 1], [1, 2]], [[0, 2], [0, 3]]), ("both", [[1, 2]], [[0, 1], [0, 3]])],
)
def test_a_dyad_is_missing_if_its_unknown_ties_would_decide_it(directed, edges, missing):
    cells = [[NA, NA, NA, NA], [1, 0, 1, 0], [0, 1, 0, 0], [NA, 0, 0, 0]]
    network = read(pd.DataFrame(cells, list("abcd"), list("abcd")), directed=directed)
    assert (network.edges.tolist(), network.missing.tolist()) == (edges, missing)


def test_an_empty_triangle_or_diagonal_is_not_missing():
    cells = [[NA, 1, 0, NA], [NA, NA, 1, 0], [NA, NA, NA, 0], [NA, NA, NA, NA]]
    network = read(pd.DataFrame(cells, list("abcd"), list("abcd")))
    assert (network.edges.tolist(), network.missing.tolist()) == ([[0, 1], [1, 2]], [[0, 3]])
    assert not len(Network.from_scipy(np.array([[NA, 1], [1, NA]])).missing)


def test_a_matrix_of_two_modes():
    network = read(pd.DataFrame([[1, NA, 0], [0, 0, 1]], list("ab"), list("xyz")), format="matrix")
    assert (network.edges.tolist(), network.missing.tolist()) == ([[0, 2], [1, 4]], [[0, 3]])


def test_missing_cells_must_be_symmetric_too():
    with pytest.raises(ValueError, match="not symmetric"):
        Network.from_scipy(np.array([[0, NA], [0, 0]]))
