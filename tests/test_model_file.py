"""Models written as TOML."""

import re
import shutil
from pathlib import Path

import pytest
from scipy import stats
from shared_data import PACKAGED

import ccmnet_py as ccm
from ccmnet_py._cli import main
from ccmnet_py._cli.model_ergm import Unfitted
from ccmnet_py._cli.model_file import read_model

EDGES = """[population]
n = 30
[[target]]
statistic = "Edges"
distribution = { name = "Poisson", mean = 40 }
"""
GROUPED = """
[population]
nodes = "people.csv"
groups = "sex"
[[target]]
statistic = { name = "DegreeDistribution", group = "f" }
distribution = { name = "dirichlet_multinomial", alpha = [1, 2, 1] }
[[target]]
statistic = { name = "Mixing", between = [["m", "m"]] }
distribution = { name = "scipy.stats.binom", n = 3, p = 0.5 }
[[record]]
statistic = "Triangles"
"""


def grouped():
    population = ccm.Population(6, names=list("abcdeé"), groups=list("fmfmfm"))
    targets = {
        ccm.DegreeDistribution("f"): ccm.DirichletMultinomial([1, 2, 1]),
        ccm.Mixing([("m", "m")]): stats.binom(3, 0.5),
    }
    return ccm.CCM(population, targets, record=[ccm.Triangles()])


SAME = {
    "edges": (EDGES, lambda: ccm.CCM(30, {ccm.Edges(): ccm.Poisson(40)})),
    "a table of nodes": (GROUPED, grouped),
    "two modes": (
        EDGES.replace("30", "[10, 20]\nmax_degree = 6"),
        lambda: ccm.CCM(ccm.Population((10, 20), max_degree=6), {ccm.Edges(): ccm.Poisson(40)}),
    ),
    "a posterior": (
        '[population]\nn = 90\n[[target]]\ndistribution = { name = "posterior.from_sample", '
        'data = "goyal2014_table1.csv" }',
        lambda: ccm.CCM(90, ccm.posterior.from_sample(PACKAGED / "goyal2014_table1.csv")),
    ),
    "a joint target": (
        '[population]\nn = 9\n[[target]]\nstatistic = ["Edges", "Isolates"]\n'
        'distribution = { name = "Empirical", values = "rows.csv" }',
        lambda: ccm.CCM(9, {(ccm.Edges(), ccm.Isolates()): ccm.Empirical([[8, 1], [9, 0]])}),
    ),
    "a mechanism": (
        '[mechanism]\nname = "KretzschmarMorris"\nn1 = 20\nn2 = 30\nmonogamy = 1',
        lambda: ccm.KretzschmarMorris(20, 30, monogamy=1),
    ),
}


@pytest.fixture
def path(tmp_path):
    shutil.copy(PACKAGED / "goyal2014_table1.csv", tmp_path)
    (tmp_path / "people.csv").write_text("ID;Sex\na;f\nb;m\nc;f\nd;m\ne;f\né;m\n", "cp1252")
    (tmp_path / "rows.csv").write_text("edges,isolates\n8,1\n9,0\n")
    return tmp_path / "model.toml"


@pytest.mark.parametrize("name", SAME)
def test_it_is_the_model_that_python_gives(name, path):
    text, model = SAME[name]
    path.write_text(text)
    read, written = read_model(path)[0].sample(9, seed=1), model().sample(9, seed=1)
    assert read.stats.equals(written.stats)
    assert list(read.networks) == list(written.networks)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_as_notepad_saves_it(path, encoding):
    path.write_text("# Modèle\n" + EDGES, encoding, newline="\r\n")
    assert repr(read_model(path)[0]) == repr(SAME["edges"][1]())


def test_flags_outrank_the_file(path):
    path.write_text(EDGES + '[sample]\nsize = 7\nseed = 3\nmethod = "mcmc"\nchains = 2')
    assert main(["sample", str(path), "--seed", "4", "--out", str(path.parent / "out")]) == 0
    sample = ccm.load(path.parent / "out/sample.ccm")
    assert (len(sample), sample.seed, sample.method, sample.chains) == (7, 4, "mcmc", 2)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[population]", "[population", "not valid TOML.*line 1"),
        ("[[target]]", "[[targets]]", "'targets'"),
        ('"Edges"', '"Edgs"', r"\[\[target\]\] 1.*'Edgs'"),
        ("mean =", "rate =", "Poisson has no 'rate'; it takes mean"),
        ("40", "-4", r"\[\[target\]\] 1.*mean"),
        ("n = 30", "", r"\[population\].*needs 'n'"),
        ("n = 30", 'nodes = "absent.csv"', "absent.csv"),
        ('"Poisson"', '"LogDensity"', "'LogDensity'"),
        ("mean = 40", 'formula = "x"', "a formula is code"),
        ("n = 30", r'nodes = "C:\Users"', "write paths with /"),
        ("n = 30", r'nodes = "data\new.csv"', "write paths with /"),
        ('"Poisson", mean', '"scipy.stats.nbinom", size', "are n, p, loc"),
        (EDGES[EDGES.index("[[") :], "", r"needs a \[\[target"),
        ('statistic = "Edges"', "", "needs a statistic"),
    ],
)
def test_a_mistake_is_named_with_its_place(path, old, new, message):
    path.write_text(EDGES.replace(old, new))
    with pytest.raises(ValueError, match=rf"model\.toml: .*{message}"):
        read_model(path)


def test_the_manual_s_files(path):
    page = (Path(__file__).parents[1] / "docs/command.md").read_text("utf-8")
    blocks = re.findall(r"```toml\n(.*?)```", page, re.DOTALL)
    assert blocks
    for block in blocks:
        path.write_text(block)
        model = read_model(path)[0]
        model = model.fit(workers=1) if isinstance(model, Unfitted) else model
        assert len(model.sample(2, seed=1)) == 2


def test_an_input_is_never_replaced(path, capsys):
    (path.parent / "people.csv").rename(path.parent / "nodes.csv")
    path.write_text(GROUPED.replace("people", "nodes"))
    assert main(["sample", str(path), "--out", str(path.parent), "--overwrite"]) == 2
    assert "nodes.csv is an input" in capsys.readouterr().err
