"""Networks and statistics for other programs."""

import csv

import igraph
import numpy as np
import pandas as pd
import pytest
from studies import AWKWARD, draw

import ccmnet_py as ccm


@pytest.fixture(scope="module", params=[10, (4, 6)], ids=["one mode", "two modes"])
def sample(request):
    population = ccm.Population(request.param, names=AWKWARD, groups=["=a", "b"] * 5)
    return ccm.CCM(population, {ccm.Edges(): ccm.Poisson(7)}).sample(12, seed=1)


def assert_alike(read, network):
    assert read == network
    assert list(read.nodes.index) == AWKWARD
    assert list(read.nodes.group) == list(network.nodes.group)


def test_a_network_comes_back_from_csv(sample, tmp_path):
    edges, nodes = tmp_path / "edges.csv", tmp_path / "nodes.csv"
    sample.networks[0].to_csv(edges, nodes)
    assert_alike(ccm.read_network(edges, nodes), sample.networks[0])


def test_csv_has_every_edge_and_no_formula(sample, tmp_path):
    edges, nodes = tmp_path / "edges.csv", tmp_path / "nodes.csv"
    sample.to_csv(edges, nodes)
    for path in (edges, nodes):
        with open(path, encoding="utf-8", newline="") as file:
            cells = [cell for row in csv.reader(file) for cell in row]
        assert not [cell for cell in cells if cell.startswith(("=", "+", "-", "@"))]
    names = pd.Index(pd.read_csv(nodes, dtype=str).id)
    assert list(names.str.removeprefix("'")) == AWKWARD
    rows = pd.read_csv(edges, dtype={"source": str, "target": str})
    for number, network in enumerate(sample.networks):
        own = rows[rows.draw == number]
        ends = np.column_stack([names.get_indexer(own.source), names.get_indexer(own.target)])
        assert np.array_equal(ends, network.edges)


def test_graphml_opens_here_and_in_igraph(sample, tmp_path):
    sample.to_graphml(tmp_path)
    for path, network in zip(sorted(tmp_path.iterdir()), sample.networks, strict=True):
        assert_alike(ccm.read_network(path), network)
        assert igraph.Graph.Read_GraphML(str(path)).degree() == network.degrees.tolist()


def test_nothing_is_replaced_unasked(sample, tmp_path):
    mine = tmp_path / "11.graphml"
    mine.write_text("mine")
    for export in [
        lambda: sample.to_csv(mine, tmp_path / "nodes.csv"),
        lambda: sample.to_csv(tmp_path / "edges.csv", mine),
        lambda: sample.to_graphml(tmp_path),
        lambda: sample.networks[0].to_csv(mine),
        lambda: sample.networks[0].to_graphml(mine),
    ]:
        with pytest.raises(FileExistsError, match="overwrite=True"):
            export()
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
    sample.to_graphml(tmp_path, overwrite=True)
    assert ccm.read_network(mine) == sample.networks[11]


def test_arviz_gets_the_chains_apart():
    sample = draw("mcmc", 31)
    values = sample.to_arviz().posterior["deg1"]
    assert values.dims == ("chain", "draw")
    assert np.array_equal(values.values.T.ravel(), sample.stats.deg1[:30])


def test_a_sample_without_its_networks_is_not_exported_in_part(tmp_path):
    fit = ccm.sample_ccm(["edges"], ["poisson"], [[9]], 10, sample_size=5, seed=1)
    with pytest.raises(ValueError, match="stats_only=False"):
        fit.to_csv(tmp_path / "edges.csv")


def test_a_folder_never_mixes_two_samples(sample, tmp_path):
    sample.to_graphml(tmp_path)
    with pytest.raises(FileExistsError):
        draw("table", 3).to_graphml(tmp_path)
    draw("table", 3).to_graphml(tmp_path, overwrite=True)
    assert len(list(tmp_path.iterdir())) == 3


def test_many_networks_are_not_read_as_one(sample, tmp_path):
    sample.to_csv(tmp_path / "edges.csv")
    with pytest.raises(ValueError, match=f"holds {(sample.stats.edges > 0).sum()} draws"):
        ccm.read_network(tmp_path / "edges.csv")
