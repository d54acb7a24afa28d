"""A sample that may not follow its target says so."""

import numpy as np
import pytest
from scipy import stats

import ccmnet_py as ccm
from ccmnet_py import CCM, Edges, Population, SamplingWarning


def test_a_target_that_the_population_displaces_warns():
    with pytest.warns(ccm.SamplingWarning, match="puts deg. near 10.*move it"):
        CCM(300, {ccm.DegreeDistribution(): ccm.Poisson([10, 10, 10])}).sample(5, seed=1)


def test_values_never_reached_are_counted_and_warn():
    model = CCM(4, {ccm.Triangles(): ccm.Uniform()})
    with pytest.warns(ccm.SamplingWarning, match="redrawn because no network was found"):
        sample = model.sample(400, seed=1)
    assert set(sample.stats.triangles) == {0, 1, 2, 4}
    assert sample.diagnostics["unreached"] == pytest.approx(100, abs=40)
    assert not sample.diagnostics["exact"]


def test_a_share_given_for_a_count():
    with pytest.warns(SamplingWarning, match="looks like a share"):
        CCM(50, {Edges(): ccm.Normal(0.3, sd=0.03)}).sample(1)


def test_a_frozen_chain():
    with pytest.warns(SamplingWarning, match="may be stuck"):
        CCM(50, {Edges(): ccm.Normal(60, sd=0.1)}).sample(20, method="mcmc", seed=1)


def test_a_dense_group_in_a_sparse_network():
    population = Population(208, groups={"a": 8, "b": 200}, degrees=[30] * 8 + [2] * 200)
    model = CCM(population, {ccm.Mixing([("a", "a")]): ccm.Normal(14, sd=3)})
    with pytest.warns(SamplingWarning, match="small or dense"):
        model.sample(4, method="mcmc", seed=1)


def test_a_support_in_pieces_is_tabulated_or_else_warns():
    pieces = ccm.LogDensity(
        lambda m: 0 if 100 <= m <= 120 or 400 <= m <= 420 else -np.inf, start=110
    )
    assert CCM(300, {Edges(): pieces}).sample_target(4000, seed=1).edges.mean() == pytest.approx(
        260, abs=10
    )
    with pytest.warns(SamplingWarning, match="separate pieces"):
        CCM(3000, {Edges(): pieces}).sample(1)


def test_gaps_in_a_share_are_not_left_to_a_chain():
    share = ccm.CrossGroupEdges(proportions=True)
    targets = {Edges(): stats.nbinom(5, 0.001), share: ccm.Empirical([0.25, 0.5])}
    population = Population(200, groups={"a": 100, "b": 100})
    with pytest.raises(ValueError, match="deep valleys"):
        CCM(population, targets, shares="joint")
    assert CCM(population, targets)._source.exact
