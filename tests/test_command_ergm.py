"""ccmnet ergm."""

import numpy as np
import pandas as pd
import pytest
from real_ergm import need_ergm
from shared_data import shared

import ccmnet_py as ccm
from ccmnet_py._cli import main
from ccmnet_py._cli.covariate_file import read_covariate

NAMES = [f"p{k}" for k in range(20)]
FILES = ["--edges", "edges.csv", "--nodes", "people.csv"]
SEX = "edges + nodematch('sex')"


@pytest.fixture(autouse=True)
def network(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pairs = np.argwhere(np.triu(np.random.default_rng(1).random((20, 20)) < 0.2, 1))
    pd.DataFrame(np.array(NAMES)[pairs], columns=["from", "to"]).to_csv("edges.csv", index=False)
    people = {"id": NAMES, "sex": list("FM") * 10, "group": list("aabb") * 5}
    pd.DataFrame(people).to_csv("people.csv", index=False)
    return ccm.read_network("edges.csv", "people.csv")


def ergm(*arguments):
    return main(["ergm", *map(str, arguments)])


@pytest.mark.parametrize(
    ("formula", "flags", "options"),
    [
        (SEX, "", {}),
        (SEX, "--target-stats 30 20", {"target_stats": [30, 20]}),
        (SEX, "--target-stats nodematch.sex=20 edges=30", {"target_stats": [30, 20]}),
        (
            "edges",
            "--constraints blocks('sex',levels2=2)",
            {"constraints": "blocks('sex',levels2=2)"},
        ),
        (
            "edges + offset(nodematch('sex', TRUE))",
            "--offset-coef -1e-1 -2",
            {"offset_coef": [-0.1, -2]},
        ),
        ("edges + gwesp(0.25, TRUE)", "--seed 3 --workers 1", {"seed": 3}),
    ],
)
def test_it_prints_the_fit_that_python_gives(formula, flags, options, network, tmp_path, capsys):
    assert ergm(formula, *FILES, *flags.split()) == 0
    assert capsys.readouterr().out == f"{ccm.ergm(network, formula, **options)!r}\n"
    assert len(list(tmp_path.iterdir())) == 2


def test_nodes_and_target_stats_need_no_network(capsys):
    assert ergm("edges", "--nodes", 20, "--target-stats", 38) == 0
    assert f"{np.log(38 / 152):.5f}" in capsys.readouterr().out
    assert ergm("nodematch('group')", "--nodes", "people.csv", "--target-stats", 30) == 0
    assert f"{np.log(30 / 60):.5f}" in capsys.readouterr().out


def test_an_offset_of_minus_infinity(capsys):
    flags = ["--nodes", "people.csv", "--offset-coef", "-Inf", "--target-stats", 30]
    assert ergm("edges + offset(nodematch('sex'))", *flags) == 0
    assert f"{np.log(30 / 70):.5f}" in capsys.readouterr().out


def test_it_writes_the_table_and_draws(network, tmp_path, capsys):
    formula = "edges + gwesp(0.25, TRUE)"
    assert ergm(formula, *FILES, "--out", "fit", "--size", 12, "--loglik") == 0
    assert capsys.readouterr().out.count("AIC") == 1
    fit = ccm.ergm(network, formula)
    table = pd.read_csv("fit/coefficients.csv", index_col="term")
    assert table[["coef", "se"]].to_numpy() == pytest.approx(np.column_stack([fit.coef, fit.se]))
    assert pd.read_csv("fit/covariance.csv", index_col=0).to_numpy() == pytest.approx(fit.cov)
    assert ccm.load("fit/sample.ccm").stats.equals(fit.sample(12, seed=0).stats)
    assert pd.read_csv("fit/networks.csv").draw.nunique() == 12
    assert ergm(SEX, *FILES, "--out", "fit") == 2
    assert ergm(SEX, *FILES, "--out", "fit", "--overwrite") == 0
    left = sorted(path.name for path in (tmp_path / "fit").iterdir())
    assert left == ["coefficients.csv", "covariance.csv", "summary.txt"]


def test_a_fit_with_no_maximum_is_kept_and_has_status_1(tmp_path, capsys):
    (tmp_path / "edges.csv").write_text("from,to\n4,6\n5,6\n3,6\n4,5\n")
    (tmp_path / "people.csv").write_text("id,x\n" + "".join(f"{k},{k}\n" for k in range(1, 7)))
    assert ergm("edges + nodecov('x')", *FILES, "--out", "fit") == 1
    printed = capsys.readouterr()
    assert "NOT converged" in printed.out
    assert "did not converge" in printed.err
    assert (tmp_path / "fit/coefficients.csv").exists()


@pytest.mark.parametrize("out", ["edges.csv", "edges.csv/fit"])
def test_a_bad_folder_is_refused_before_the_fit(out, capsys):
    assert ergm(SEX, *FILES, "--out", out) == 2
    printed = capsys.readouterr()
    assert not printed.out
    assert "edges.csv" in printed.err


def test_an_input_is_never_replaced(tmp_path, capsys):
    (tmp_path / "people.csv").rename("nodes.csv")
    assert ergm(SEX, "--edges", "edges.csv", "--nodes", "nodes.csv", "--out=.", "--overwrite") == 2
    assert "is an input" in capsys.readouterr().err


def test_the_fit_is_printed_even_if_drawing_stops(monkeypatch, capsys):
    def stop(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(ccm.Sample, "to_csv", stop)
    assert ergm(SEX, *FILES, "--out", "fit", "--size", 3) == 130
    assert "nodematch.sex" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["edges"], "--edges, or else --nodes and --target-stats"),
        (["edges", "--edges", "absent.csv"], "absent.csv"),
        (["nodematch('Sex')", *FILES], "the nearest is 'sex'"),
        (["mutual", *FILES], "need --backend r"),
        (["edgecov(far)", *FILES], "--covariate NAME=FILE"),
        (["offset(edges)", *FILES], "--offset-coef must have a number"),
        ([SEX, *FILES, "--target-stats", "30"], "--target-stats must have a number for each"),
        ([SEX, *FILES, "--target-stats", "30,20"], "spaces between"),
        ([SEX, *FILES, "--target-stats", "edges=30", "20"], "every column once"),
        ([SEX, *FILES, "--target-stats", "30", "20", "--loglik"], "observed network"),
        ([SEX, *FILES, "--covariate", "far.csv"], "NAME=FILE"),
        ([SEX, *FILES, "--max-seconds", "0"], "--max-seconds"),
        ([SEX, *FILES, "--size", "5"], "needs --out"),
        ([SEX, *FILES, "--size", "0", "--out", "fit"], "--size"),
        ([SEX, *FILES, "--constraints", "bd(maxout = 1)", "--out", "fit"], "maxout rules out"),
    ],
)
def test_a_mistake_is_named(arguments, message, tmp_path, capsys):
    assert ergm(*arguments) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "fit").exists()


def distances():
    places = np.random.default_rng(2).random(20)
    return pd.DataFrame(abs(np.subtract.outer(places, places)).round(3), NAMES, NAMES)


def as_dyads(matrix):
    return matrix.rename_axis(index="from", columns="to").stack().rename("km")


FORMS = {
    "named": lambda far: far.iloc[::-1].to_csv(),
    "bare": lambda far: far.to_csv(index=False, header=False),
    "numbered": lambda far: pd.DataFrame(far.to_numpy(), range(1, 21)).to_csv(),
    "named columns": lambda far: far.iloc[::-1, ::-1].to_csv(index=False),
    "dyads": lambda far: as_dyads(far).to_csv(),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_covariate_s_file(form, network, tmp_path, capsys):
    (tmp_path / "far.csv").write_text(FORMS[form](distances()))
    assert ergm("edges + edgecov(far)", *FILES, "--covariate", "far=far.csv") == 0
    fit = ccm.ergm(network, "edges + edgecov(far)", covariates={"far": distances()})
    assert capsys.readouterr().out == f"{fit!r}\n"


def test_a_covariate_that_is_a_network(network, tmp_path):
    network.to_graphml("old.graphml")
    old = read_covariate(tmp_path / "old.graphml", ccm.Population.from_network(network))
    assert ccm.terms.edgecov(old).of(network).item() == len(network.edges)


@pytest.mark.parametrize("write", [FORMS["named"], FORMS["bare"], FORMS["dyads"]])
def test_a_covariate_for_two_modes(write, tmp_path):
    far, nodes = distances().iloc[:8, 8:], pd.DataFrame(index=NAMES)
    network = ccm.Network.from_edges([(0, 9), (7, 19)], (8, 12), nodes=nodes)
    (tmp_path / "far.csv").write_text(write(far))
    read = read_covariate(tmp_path / "far.csv", ccm.Population.from_network(network))
    expected = far.loc["p0", "p9"] + far.loc["p7", "p19"]
    assert ccm.terms.edgecov(read).of(network).item() == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "nodes", "message"),
    [
        ("from,to,km\np1,q,3\n", "people.csv", "line 2: there is no node q"),
        ("from,to,km\np1,p2,3\np2,p1,4\n", "people.csv", "line 3: p2 and p1 already have"),
        ("from,to,km,h\np1,p2,3,1\n", "people.csv", "2 columns of values"),
        ("0,1\n1,0\n", "people.csv", "20 rows and 20 columns"),
        (distances().rename(index={"p3": "q"}).to_csv(), "people.csv", "for the node p3"),
        (FORMS["bare"](distances()), "20", "does not name its nodes"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_covariate_is_named(text, nodes, message, tmp_path, capsys):
    (tmp_path / "far.csv").write_text(text)
    flags = ["--edges", "edges.csv", "--nodes", nodes, "--covariate", "far=far.csv"]
    assert ergm("edges + edgecov(far)", *flags) == 2
    assert message in capsys.readouterr().err


def test_a_fit_in_r_is_written_as_a_built_in_one_is(network, capsys):
    need_ergm()
    assert ergm(SEX, *FILES, "--backend", "r", "--out", "fit", "--size", 5) == 0
    assert capsys.readouterr().out.count("The same in R") == 1
    table = pd.read_csv("fit/coefficients.csv", index_col="term")
    assert table.coef.to_dict() == pytest.approx(ccm.ergm(network, SEX).coef.to_dict(), abs=1e-6)
    assert len(ccm.load("fit/sample.ccm").networks) == 5
    assert ergm("edges + gwesp(0.25, TRUE)", *FILES, "--backend", "r", "--max-seconds", 0.01) == 2
    assert "raise --max-seconds" in capsys.readouterr().err


def test_samplike_from_its_files(tmp_path):
    need_ergm()
    edges, nodes = (shared(f"statnet/samplike_{part}.csv") for part in ("edges", "nodes"))
    flags = ["--edges", edges, "--nodes", nodes, "--directed", "--backend", "r"]
    assert ergm('edges + mutual + nodematch("group")', *flags, "--out", "fit", "--size", 5) == 0
    table = pd.read_csv("fit/coefficients.csv")
    assert table.target.tolist() == [88, 28, 63]
    assert (abs(table.coef - [-2.275, 1.425, 2.058]) < 0.25 * table.se).all()
    assert len(pd.read_csv("fit/networks.csv")) == pd.read_csv("fit/statistics.csv").edges.sum()
    assert not (tmp_path / "fit" / "sample.ccm").exists()


def test_a_covariate_keeps_its_directions(network, tmp_path, capsys):
    need_ergm()
    # Every tie of edges.csv runs from an earlier node to a later one.
    upward = pd.DataFrame(np.triu(np.ones((20, 20)), 1), NAMES, NAMES)
    upward.iloc[::-1, ::-1].to_csv("up.csv")
    flags = [*FILES, "--directed", "--backend", "r", "--covariate", "up=up.csv"]
    assert ergm("edgecov(up)", *flags) == 0
    ties = len(network.edges)
    assert f"{np.log(ties / (190 - ties)):.5f}" in capsys.readouterr().out
    (tmp_path / "up.csv").write_text("from,to\np1,p2\n")
    assert ergm("edgecov(up)", *flags) == 2
    assert "give a matrix or a network" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (FILES, "needs --edges and --backend r"),
        (["--nodes", 20, "--target-stats", 9, "--backend", "r"], "needs --edges"),
        ([*FILES, "--backend", "r", "--no-edges"], "would lose directed networks"),
    ],
)
def test_what_directed_cannot_go_with(flags, message, capsys):
    assert ergm("edges", "--directed", *flags) == 2
    assert message in capsys.readouterr().err
