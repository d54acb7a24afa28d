"""The bridge, against real R."""

import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from importlib.util import find_spec

import numpy as np
import pandas as pd
import pytest
from signals import RECEIVE_CTRL_C

import ccmnet_py as ccm
from ccmnet_py import r_bridge as r
from ccmnet_py._ergm.means import Means
from ccmnet_py._ergm.model import _layout
from ccmnet_py.r_bridge._backend import Backend
from ccmnet_py.r_bridge._session import call

HOSTILE = '"); stop("é'


def need(*packages):
    if shutil.which("R") is None or find_spec("rpy2") is None:
        pytest.skip("R or rpy2 is not installed")
    for package in packages:
        if not call("has_package", package=package)[0]:
            pytest.skip(f"R's {package} package is not installed")


def example(n):
    nodes = pd.DataFrame(
        {
            "count": pd.array([1, None, 3, 4, 5], dtype="Int64"),
            "age": [1.5, 2, np.nan, 4, 5],
            HOSTILE: ["NA", None, HOSTILE, "10", "2"],
            "flag": [True, False, True, True, False],
        },
        index=["a", "b", HOSTILE, "d", "isolate"],
    )
    return ccm.Network.from_edges(
        [(0, 2), (1, 3), (0, 3)], n, nodes=nodes, edge_attributes={"w": [1.0, 2, 3]}
    )


def check_same(back, network):
    assert back == network
    pd.testing.assert_frame_equal(back.nodes, network.nodes, check_like=True)
    pd.testing.assert_frame_equal(back.edge_attributes, network.edge_attributes)


@pytest.mark.parametrize("n", [5, (2, 3)])
@pytest.mark.parametrize("kind", ["network", "igraph"])
@pytest.mark.parametrize("suffix", [".rds", ".RData"])
def test_round_trips_keep_everything_and_missing_integers_stay_missing(n, kind, suffix, tmp_path):
    need(kind)
    check_same(r.from_r(r.to_r(example(n), kind)), example(n))
    r.save_r(example(n), tmp_path / f"it's{suffix}", kind)
    check_same(r.read_r(tmp_path / f"it's{suffix}"), example(n))


def test_interleaved_modes_and_attributes_of_one_mode(tmp_path):
    need("network", "igraph")
    script = """
    g <- igraph::make_bipartite_graph(c(TRUE, FALSE, TRUE, FALSE), c(1, 2, 3, 2))
    nw <- network::network.initialize(3, directed = FALSE, bipartite = 1)
    nw <- network::set.vertex.attribute(nw, "grade", c(7L, 8L), v = 2:3)
    save(g, nw, file = "both.RData")"""
    subprocess.run(["Rscript", "-e", script], cwd=tmp_path, check=True)
    graph = r.read_r(tmp_path / "both.RData", "g")
    assert (graph.sizes, graph.edges.tolist()) == ((2, 2), [[0, 2], [0, 3]])
    assert r.read_r(tmp_path / "both.RData", "nw").nodes.grade.tolist() == [pd.NA, 7, 8]
    with pytest.raises(ValueError, match="holds 2 networks"):
        r.read_r(tmp_path / "both.RData")


def test_calls_from_threads():
    need("network")
    with ThreadPoolExecutor(3) as pool:
        for back in pool.map(lambda _: r.from_r(r.to_r(example(5))), range(6)):
            check_same(back, example(5))


def test_errors_arrive_as_python_s(tmp_path):
    need("network")
    with pytest.raises(r.RError, match="not a network"):
        r.from_r([1, 2])
    with pytest.warns(r.RWarning, match="cannot open"), pytest.raises(r.RError):
        call("save_graph", x=1, path=str(tmp_path / "absent" / "x.rds"), name=None)


def test_an_r_file_is_not_replaced_unasked(tmp_path):
    need("network")
    r.save_r(example(5), tmp_path / "x.rds")
    with pytest.raises(FileExistsError, match="overwrite=True"):
        r.save_r(example((2, 3)), tmp_path / "x.rds")
    r.save_r(example((2, 3)), tmp_path / "x.rds", overwrite=True)
    assert r.read_r(tmp_path / "x.rds").sizes == (2, 3)


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_importing_starts_no_r_and_r_leaves_ctrl_c_to_the_program():
    """The handler is the program's own, since rpy2 by itself would put back Python's usual one."""
    need("network")
    script = """
import os, signal, sys, threading, ccmnet_py as ccm, ccmnet_py.r_bridge as r
assert "rpy2" not in sys.modules
signal.signal(signal.SIGINT, lambda *_: sys.exit(7))
r.to_r(ccm.Network.from_edges([], 2))
model = ccm.CCM(50, {ccm.Edges(): ccm.Poisson(60)})
threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
model.sample(1, method="mcmc", burnin=10**15)
"""
    command = [sys.executable, "-c", RECEIVE_CTRL_C + script]
    assert subprocess.run(command, timeout=100).returncode == 7


def test_sample_ccm_from_r():
    need("reticulate", "igraph")
    script = """
    source(reticulate::import("ccmnet_py.r_bridge")$SCRIPT)
    set.seed(1)
    fit <- sample_ccm(list("mixing"), list("mvn"), list(list(c(10, 5, 20), diag(3))), 40,
                      cov_pattern = rep(0:1, 20), sample_size = 30, stats_only = FALSE)
    stopifnot(is.data.frame(fit$mcmc_stats), names(fit$mcmc_stats) == c("M11", "M21", "M22"),
              sapply(fit$g, igraph::ecount) == rowSums(fit$mcmc_stats))
    cat(length(fit$g))"""
    environment = {**os.environ, "RETICULATE_PYTHON": sys.executable}
    run = subprocess.run(["Rscript", "-e", script], env=environment, capture_output=True, text=True)
    assert run.stdout == "30", run.stderr


LEVELS = ["10", "2", "b", "B", HOSTILE]


@pytest.mark.parametrize("sizes", [60, (25, 35)])
def test_every_term_counts_as_ergm_s_does_whatever_the_labels(sizes):
    need("ergm")
    groups = np.concatenate([np.resize(LEVELS[:3], 25), np.resize(LEVELS[1:], 35)])
    population = ccm.Population(sizes, groups=groups)
    network = ccm.CCM(population, {ccm.Edges(): ccm.Fixed(75)}).sample(1, seed=1).networks[0]
    statistics = [
        ccm.Edges(),
        ccm.Mixing(),
        ccm.Mixing([("10", "B"), ("2", "2")]),
        ccm.CrossGroupEdges(),
    ]
    statistics += [ccm.ThreePaths(), ccm.FourCycles(), *([ccm.Triangles()] if sizes == 60 else [])]
    for group, mode in [
        (None, None),
        ("2", None),
        *([] if sizes == 60 else [(None, 2), ("10", 1), ("B", 2)]),
    ]:
        statistics += [ccm.DegreeDistribution(group, mode=mode, max_degree=3)]
        statistics += [ccm.Isolates(group, mode=mode), ccm.Concurrent(group, mode=mode)]
    for statistic in statistics:
        terms, values = _layout(
            population, {statistic: statistic.of(network)}, "means", (None, None)
        )
        means = Means(values, np.ones(len(values), dtype=bool), np.zeros(len(terms.keys)), [])
        assert Backend(terms, means).probe(network.edges) is None


def test_a_miscount_is_caught_before_fitting():
    need("ergm")
    terms, values = _layout(5, {ccm.Isolates(): 1}, "means", (None, None))
    backend = Backend(terms, Means(values, np.ones(1, dtype=bool), np.zeros(len(terms.keys)), []))
    backend._formula = "degree(1)"
    with pytest.raises(r.RError, match="counts 2 for isolates, on a network that has 3"):
        backend.probe(np.array([[0, 1]]))


SMALL = ccm.Population(100, groups={HOSTILE: 40, "b": 60}, max_degree=4)
MEANS = {ccm.Mixing(): [20.5, 15, 40], ccm.DegreeDistribution(): [25, 30]}
# ergm 4.4.0's coefficients for that model, from the script that the fit shows.
RECORDED = [-2.9666, -4.4131, -3.1306, 0.9237, 0.3482]


def test_the_built_in_fit_agrees_with_ergm_s_recorded_one():
    fit = ccm.ERGM.fit(SMALL, MEANS).summary()
    assert (abs(fit.coef - RECORDED) < 0.25 * fit.se).all()


def test_the_backends_agree():
    need("ergm")
    ours, theirs = ccm.ERGM.fit(SMALL, MEANS).summary(), ccm.ERGM.fit(SMALL, MEANS, "r")
    assert (abs(ours.coef - theirs.coef) < 0.25 * ours.se).all()
    assert theirs.converged
    assert "target.stats" in repr(theirs)
    assert HOSTILE not in theirs.r_code
    sample = theirs.sample(300, seed=1)
    assert (abs(sample.stats.mean() - ours.target) < 0.3 * ours.sd).all()
    assert max(network.degrees.max() for network in sample.networks) == 4


def test_a_hundred_thousand_nodes():
    need("ergm")
    terms, values = _layout(
        100_000, {ccm.Edges(): 2, ccm.Isolates(): 99_996}, "means", (None, None)
    )
    backend = Backend(terms, Means(values, np.ones(2, dtype=bool), np.zeros(len(terms.keys)), []))
    assert backend.probe(np.array([[0, 99_999], [70_000, 80_000]])) is None


def test_any_formula_on_an_observed_network():
    need("ergm")
    network = (
        ccm.CCM(
            ccm.Population(30, groups={"a": 15, "b": 15}), {ccm.Mixing(): ccm.Fixed([21, 9, 21])}
        )
        .sample(1, seed=1)
        .networks[0]
    )
    fit = r.ergm(network, 'edges + nodematch("group")', control={"MCMC.samplesize": 500})
    assert fit.coef.tolist() == pytest.approx(
        [np.log(9 / 216), np.log(42 / 168 * 216 / 9)], abs=1e-4
    )
    assert fit.se["edges"] == pytest.approx((1 / 9 + 1 / 216) ** 0.5, rel=0.01)
    sample = fit.sample(20, seed=1)
    assert sample.stats["edges"].tolist() == [len(g.edges) for g in sample.networks]
    assert fit.goodness_of_fit(20, seed=1).loc[("model", "edges"), "observed"] == 51
    with pytest.raises(r.RError, match="nonesuch"):
        r.ergm(network, "nonesuch")
