"""The ccmnet command."""

import numpy as np
import pandas as pd
import pytest
from shared_data import PACKAGED, shared

import ccmnet_py as ccm
from ccmnet_py._cli import main

TABLE_1 = PACKAGED / "goyal2014_table1.csv"


def sample(folder, *arguments):
    return main(
        ["sample", "--out", str(folder), "--seed", "1", "--size", "20", *map(str, arguments)]
    )


@pytest.mark.parametrize("method", ["direct", "mcmc"])
def test_table_1(tmp_path, capsys, method):
    assert sample(tmp_path, "--degrees", TABLE_1, "--population", "1,000", "--method", method) == 0
    assert "alpha=[3, 11, 20, 28, 21, 9, 7, 1, 2]" in " ".join(capsys.readouterr().out.split())
    statistics = pd.read_csv(tmp_path / "statistics.csv", index_col="draw")
    edges = pd.read_csv(tmp_path / "networks.csv")
    assert edges.draw.nunique() == len(statistics) == 20
    for draw, own in edges.groupby("draw"):
        network = ccm.Network.from_edges(own[["source", "target"]], 1000)
        assert (np.bincount(network.degrees, minlength=9) == statistics.loc[draw]).all()
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")
    assert len(list(tmp_path.iterdir())) == 4


def test_the_ergm_beside_it(tmp_path, capsys):
    assert sample(tmp_path, "--degrees", TABLE_1, "--population", 200, "--ergm") == 0
    assert "built-in backend: converged" in capsys.readouterr().out
    assert pd.read_csv(tmp_path / "ergm_statistics.csv", index_col="draw").shape == (20, 9)


def test_a_school(tmp_path, capsys):
    assert sample(tmp_path, "--edges", shared("add_health/edgelist10.dat")) == 0
    assert (pd.read_csv(tmp_path / "statistics.csv", index_col="draw").sum(axis=1) == 685).all()
    assert "go both ways" in capsys.readouterr().err


def test_earlier_results_are_kept_unless_asked(tmp_path, capsys):
    (tmp_path / "networks.csv").write_text("mine")
    assert sample(tmp_path, "--degrees", TABLE_1, "--population", 50) == 2
    assert "--overwrite" in capsys.readouterr().err
    assert sample(tmp_path, "--degrees", TABLE_1, "--population", -5, "--overwrite") == 2
    assert (tmp_path / "networks.csv").read_text() == "mine"
    assert sample(tmp_path, "--degrees", TABLE_1, "--population", 50, "--overwrite") == 0


@pytest.mark.parametrize(
    ("text", "message"),
    [("degree\n1\nx\n2\n", "line 3"), ("1\n-2\n", "line 2"), ("", "empty"), (None, "no file")],
)
def test_a_bad_file_is_one_line_of_error(tmp_path, capsys, text, message):
    if text is not None:
        (tmp_path / "d.csv").write_text(text)
    assert sample(tmp_path / "out", "--degrees", tmp_path / "d.csv", "--population", 50) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert not (tmp_path / "out").exists()
