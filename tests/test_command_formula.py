"""`ccmnet sample --formula`, and what is written when an ERGM fails."""

import networkx as nx
import pandas as pd
import pytest
from shared_data import PACKAGED

import ccmnet_py as ccm
from ccmnet_py._cli import main

FILES = ["--edges", "edges.csv", "--nodes", "people.csv"]
SURVEY = ["--degrees", PACKAGED / "goyal2014_table1.csv", "--population", 100]
MATCHES = "edges + nodematch('club')"
CCM_FILES = {"sample.ccm", "statistics.csv", "networks.csv", "nodes.csv", "plot.png", "summary.txt"}


@pytest.fixture(autouse=True)
def club(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    graph = nx.karate_club_graph()
    pd.DataFrame(list(graph.edges), columns=["from", "to"]).to_csv("edges.csv", index=False)
    people = pd.DataFrame(list(graph.nodes(data="club")), columns=["id", "club"])
    people.to_csv("people.csv", index=False)
    return ccm.read_network("edges.csv", "people.csv")


def sample(*arguments):
    return main(["sample", "--out", "out", "--seed", "1", "--size", "6", *map(str, arguments)])


def written(folder):
    return {path.name for path in (folder / "out").iterdir()}


def test_it_draws_what_python_does(club, tmp_path):
    formula = f"{MATCHES} + gwesp(0.25, fixed = TRUE)"
    assert sample(*FILES, "--formula", formula, "--resolution", 4, "--effort", 0.5) == 0
    assert written(tmp_path) == CCM_FILES | {"gof.csv"}
    expected = ccm.CCM.from_network(club, formula, resolution=4).sample(6, seed=1, effort=0.5)
    for found, network in zip(ccm.load("out/sample.ccm").networks, expected.networks, strict=True):
        assert found.edges.tolist() == network.edges.tolist()
    table = pd.read_csv("out/gof.csv", index_col=["model", "panel", "statistic"])
    assert table.to_numpy() == pytest.approx(ccm.gof(expected, club).table.to_numpy())


def test_the_ergm_beside_it_and_then_no_trace_of_either(club, tmp_path, capsys):
    assert sample(*FILES, "--formula", MATCHES, "--ergm") == 0
    assert "\nERGM: degree " in capsys.readouterr().out
    assert written(tmp_path) == CCM_FILES | {"gof.csv", "ergm.ccm", "ergm_statistics.csv"}
    assert pd.read_csv("out/gof.csv").model.unique().tolist() == ["CCM", "ERGM"]
    held = pd.read_csv("out/statistics.csv", index_col="draw")
    assert (held == ccm.summary_stats(club, MATCHES)).all(axis=None)
    assert sample(*FILES, "--overwrite") == 0
    assert written(tmp_path) == CCM_FILES


def test_a_fit_that_did_not_converge_is_labelled(monkeypatch):
    draw = ccm.ERGM.sample

    def draw_unconverged(fit, *arguments, **options):
        fit.converged = False
        return draw(fit, *arguments, **options)

    monkeypatch.setattr(ccm.ERGM, "sample", draw_unconverged)
    assert sample(*FILES, "--formula", MATCHES, "--ergm") == 0
    assert "ERGM (not converged)" in set(pd.read_csv("out/gof.csv").model)


@pytest.mark.parametrize("source", [SURVEY, [*FILES, "--formula", MATCHES]])
def test_a_failed_ergm_leaves_the_ccm_s_results(source, tmp_path, monkeypatch, capsys):
    def fail(*_, path, **__):
        path.with_name("ergm.ccm.unfinished").mkdir()
        raise RuntimeError("it filled up")

    monkeypatch.setattr(ccm.ERGM, "sample", fail)
    assert sample(*source, "--ergm") == 2
    assert "only the CCM's results were written" in capsys.readouterr().err
    assert written(tmp_path) - {"gof.csv"} == CCM_FILES
    assert "The ERGM failed: it filled up" in (tmp_path / "out/summary.txt").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--degrees", "edges.csv", "--formula", "edges"], "needs --edges"),
        (["model.toml", "--formula", "edges"], "needs --edges"),
        ([*FILES, "--resolution", 2], "--resolution goes with --formula"),
        ([*FILES, "--effort", 2], "--effort goes with --formula"),
        ([*FILES, "--formula", "edges", "--population", 50], "--population is for"),
        ([*FILES, "--formula", "edges", "--method", "direct"], "leave --method direct out"),
        ([*FILES, "--formula", "edges", "--resolution", 0], "--resolution"),
        ([*FILES, "--formula", "edges", "--effort", "nan"], "--effort"),
        ([*FILES, "--formula", "edges", "--size", 1], "--size"),
        ([*FILES, "--formula", "nodematch('Club')"], "the nearest is 'club'"),
        ([*FILES, "--formula", ""], "formula"),
    ],
)
def test_bad_input_writes_nothing(arguments, message, tmp_path, capsys):
    assert sample(*arguments) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()
