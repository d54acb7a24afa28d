"""The prior that keeps the observed mean, and the default's warning."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from shared_data import statnet

import ccmnet_py as ccm
from ccmnet_py import posterior
from ccmnet_py._cli import main

TAILED = [60, 25, 10, 4, 0, 0, 0, 0, 0, 1]
ADVICE = 'prior="auto"'


def mean(counts):
    return np.average(np.arange(len(counts)), weights=counts)


@pytest.mark.parametrize("counts", [TAILED, TAILED[::-1], [0, 7, 0], [10**9, 1], [0.2, 0.3]])
@pytest.mark.parametrize("max_degree", [None, 12, 5000])
def test_auto_keeps_the_mean_and_allows_every_degree(counts, max_degree):
    alpha = posterior.dirichlet_multinomial(counts, "auto", max_degree=max_degree).alpha
    assert mean(alpha) == pytest.approx(mean(counts), rel=1e-9)
    assert alpha.sum() == pytest.approx(sum(counts) + 1)
    assert alpha.min() > 0


@pytest.mark.parametrize(
    ("counts", "expected"), [([9], 0), ([9, 0, 0], 0.05), ([0, 0, 9], 1.95), ([0, 0, 0], 1)]
)
def test_auto_with_a_mean_at_the_end_of_its_range_or_no_data(counts, expected):
    alpha = posterior.dirichlet_multinomial(counts, "auto").alpha
    assert mean(alpha) == pytest.approx(expected)
    assert alpha.min() > 0


def test_auto_keeps_each_group_s_weighted_mean():
    table = pd.DataFrame(
        {"degree": [0, 1, 1, 2, 1, 9], "sex": list("fffmmm"), "weight": [1, 1, 2, 5, 4, 1]}
    )
    targets = posterior.from_sample(table, group="sex", prior="auto", max_degree=20)
    assert [mean(target.alpha) for target in targets.values()] == pytest.approx([0.75, 2.3])


@pytest.mark.parametrize("predictive", [posterior.beta, posterior.beta_binomial])
def test_density(predictive):
    for edges, shapes in {2: (2.02, 98.98), 0: (0.5, 100.5), 100: (100.5, 0.5)}.items():
        target = predictive(edges, 100, "auto")
        assert (target.a, target.b) == pytest.approx(shapes)
    # One more edge is 1 / sqrt(edges) standard errors.
    with pytest.warns(ccm.DataWarning, match=f"density from 0.0003 to 0.0003999.*{ADVICE}"):
        predictive(3, 10_000)
    assert predictive(5, 10_000).a == 6


def test_only_the_default_warns():
    with pytest.warns(ccm.DataWarning, match=f"from 0.66 to 1.009.*{ADVICE}") as caught:
        default = posterior.dirichlet_multinomial(TAILED)
    assert caught[0].filename == __file__
    assert default.alpha.tolist() == posterior.dirichlet_multinomial(TAILED, 1).alpha.tolist()
    with pytest.raises(ValueError, match='"auto" or numbers'):
        posterior.dirichlet_multinomial(TAILED, "flat")


def test_small_shifts_in_several_groups_add_up():
    one = pd.DataFrame({"degree": [0, 1, 2], "count": [20, 8, 2]})
    posterior.from_sample(one)
    table = pd.concat([one.assign(grade=grade) for grade in range(4)])
    with pytest.warns(ccm.DataWarning, match="moves the mean degree of all groups together"):
        posterior.from_sample(table, group="grade")


@pytest.mark.parametrize(
    "make",
    [lambda: statnet("faux.mesa.high"), lambda: nx.barabasi_albert_graph(2000, 2, seed=1)],
    ids=["school", "preferential attachment"],
)
def test_sampled_classes_keep_the_edges(make):
    network = make()
    degrees = ccm.DegreeDistribution()
    observed = ccm.summary_stats(network, "edges")["edges"]
    n = network.n if isinstance(network, ccm.Network) else len(network)
    model = ccm.CCM(n, {degrees: posterior.dirichlet_multinomial(network, "auto")})
    counts = model.sample_target(1000, seed=1).to_numpy()
    assert n * mean(counts.sum(axis=0)) / 2 == pytest.approx(observed, rel=0.02)


def test_the_command(tmp_path, capsys):
    pd.DataFrame({"degree": range(10), "count": TAILED}).to_csv(tmp_path / "d.csv", index=False)
    command = ["sample", f"--degrees={tmp_path / 'd.csv'}", "--population=100", "--size=5"]
    assert main([*command, "--prior=auto", f"--out={tmp_path / 'auto'}"]) == 0
    assert "prior" not in capsys.readouterr().err
    (target,) = ccm.load(tmp_path / "auto" / "sample.ccm").model.targets.values()
    assert mean(target.alpha) == pytest.approx(mean(TAILED))
