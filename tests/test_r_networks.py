"""Directed networks, missing dyads and whole samples, to and from real R."""

import igraph
import networkx
import numpy as np
import pandas as pd
import pytest
from real_ergm import need_ergm
from shared_data import shared

import ccmnet_py as ccm
from ccmnet_py import r_bridge as r
from ccmnet_py.r_bridge._session import call

ARCS = [(0, 1), (1, 0), (2, 1), (3, 0)]


def run_r(code):
    need_ergm()
    return call("run_script", code=f"fit <- {{ {code} }}", seconds=100)


def need(kind):
    need_ergm()
    if not call("has_package", package=kind)[0]:
        pytest.skip(f"R's {kind} package is not installed")


def directed():
    graph = igraph.Graph(4, ARCS, directed=True)
    graph.vs["name"], graph.vs["age"], graph.es["w"] = list("abcd"), [1, 2, 3, 4], [5, 6, 7, 8]
    graph["missing_dyads"] = [("d", "c"), ("b", "c")]
    return graph


def test_files_keep_directions_only_when_asked(tmp_path):
    table = pd.DataFrame(ARCS, columns=["from", "to"])
    assert ccm.read_network(table, n=4, directed="keep").get_edgelist() == ARCS
    with pytest.warns(ccm.DataWarning, match="each became one edge"):
        assert len(ccm.read_network(table, n=4).edges) == 3
    matrix = pd.DataFrame(igraph.Graph(4, ARCS, directed=True).get_adjacency().data, dtype=float)
    matrix.iloc[3, 2] = np.nan
    with pytest.warns(ccm.DataWarning, match="1 dyads are missing"):
        graph = ccm.read_network(
            matrix.set_axis(list("abcd")).set_axis(list("abcd"), axis=1), directed="keep"
        )
    assert (graph.get_edgelist(), graph["missing_dyads"]) == (ARCS, [("d", "c")])
    ccm.Network.from_edges([(0, 1)], 3).to_graphml(tmp_path / "plain.graphml")
    assert isinstance(ccm.read_network(tmp_path / "plain.graphml", directed="keep"), ccm.Network)


@pytest.mark.parametrize("graph", [directed(), networkx.DiGraph(ARCS)], ids=["igraph", "networkx"])
@pytest.mark.parametrize(
    "use",
    [
        lambda g: ccm.ergm(g, "edges"),
        lambda g: ccm.summary_stats(g, "edges"),
        lambda g: ccm.ERGM.from_network(g, [ccm.Edges()], "r"),
        lambda g: ccm.Edges().of(g),
        ccm.Population.from_network,
        ccm.posterior.dirichlet_multinomial,
    ],
)
def test_everything_else_refuses_a_directed_graph(graph, use):
    with pytest.raises(ValueError, match=r'is directed.*backend="r"'):
        use(graph)


@pytest.mark.parametrize("kind", ["network", "igraph"])
def test_a_directed_round_trip(kind, tmp_path):
    need(kind)
    r.save_r(directed(), tmp_path / "g.rds", kind)
    back = r.read_r(tmp_path / "g.rds")
    assert back.is_directed()
    assert (back.get_edgelist(), back.es["w"]) == (ARCS, [5, 6, 7, 8])
    assert (back.vs["name"], back.vs["age"]) == (list("abcd"), [1, 2, 3, 4])
    assert back["missing_dyads"] == [("d", "c"), ("b", "c")]


@pytest.mark.parametrize(("arcs", "fault"), [([(0, 0)], "is a loop"), ([(0, 1)] * 2, "twice")])
def test_a_directed_network_must_be_simple(arcs, fault):
    with pytest.raises(ValueError, match=fault):
        r.to_r(igraph.Graph(2, arcs, directed=True))


@pytest.mark.parametrize("kind", ["network", "igraph"])
@pytest.mark.parametrize("sizes", [5, (2, 3)])
def test_missing_dyads_cross_both_ways(kind, sizes):
    need(kind)
    network = ccm.Network.from_edges(
        [(0, 2), (1, 3)], sizes, edge_attributes={"w": [1, 2]}, missing=[(0, 3), (1, 4)]
    )
    back = r.from_r(r.to_r(network, kind))
    assert back == network
    assert back.missing.tolist() == [[0, 3], [1, 4]]
    assert back.edge_attributes.to_dict("list") == {"w": [1, 2]}


def test_the_example_of_missing_data_in_ergm_s_vignette(tmp_path):
    path = (tmp_path / "edges.csv").as_posix()
    network = r.from_r(
        run_r(f"""nw <- network.initialize(10, directed = FALSE)
        nw[1, 2] <- nw[2, 7] <- nw[3, 6] <- 1
        nw[4, 6] <- nw[4, 9] <- nw[5, 6] <- NA
        write.csv(as.data.frame(nw, na.rm = FALSE, attrs_to_ignore = NULL), "{path}")
        nw""")
    )
    with pytest.warns(ccm.DataWarning, match="3 dyads are missing"):
        from_file = ccm.read_network(path, n=10)
    fits = [ccm.ergm(g, "edges") for g in (network, from_file)]
    fits += [ccm.ergm(network, "edges", backend="r"), r.ergm(network, "edges")]
    assert [fit.coef["edges"] for fit in fits] == pytest.approx([np.log(3 / 39)] * 4, abs=1e-5)
    ours, theirs = fits[0], fits[2]
    assert (theirs.loglik, theirs.bic) == pytest.approx((ours.loglik, ours.bic), abs=1e-5)
    # Each missing dyad is an edge with chance 1/14, and the target is a mean of 200 draws.
    error = (3 * 13 / 14**2 / 200) ** 0.5
    assert theirs.summary().target["edges"] == pytest.approx(3 + 3 / 14, abs=4 * error)
    assert not any(len(g.missing) for g in theirs.sample(3, seed=1).networks)


def test_samplike_from_r_is_that_of_the_files():
    paths = (shared(f"statnet/samplike_{part}.csv") for part in ("edges", "nodes"))
    ours = ccm.read_network(*paths, directed="keep")
    theirs = r.from_r(run_r("data(sampson, envir = environment()); samplike"))
    assert sorted(theirs.get_edgelist()) == ours.get_edgelist()
    assert theirs.vs["group"] == ours.vs["group"]


@pytest.mark.parametrize("size", [1, 4])
def test_a_sample_is_saved_as_a_network_list(size, tmp_path):
    need_ergm()
    sample = ccm.CCM(12, {ccm.Edges(): ccm.Poisson(9)}).sample(size, seed=1)
    r.save_r(sample, tmp_path / "s.rds")
    kind, counts, stats = run_r(
        f"""x <- readRDS("{(tmp_path / "s.rds").as_posix()}")
        capture.output(summary(x))
        list(class(x), as.numeric(summary(x ~ edges)), attr(x, "stats")[, "edges"])"""
    )
    assert kind.tolist() == ["network.list"]
    assert counts.tolist() == stats.tolist() == sample.stats["edges"].tolist()
