"""ERGMs of degree distributions with long tails and gaps."""

import pickle

import numpy as np
import pytest
from enumeration import world

import ccmnet_py as ccm
from ccmnet_py._ergm.phases.limits import splits
from ccmnet_py._ergm.sums import SummedTerms
from ccmnet_py._ergm.terms import Terms

GROUPS = list("abbab")
LONG_TAIL = np.array([57, 51, 30, 28, 18, 10, 2, 4, 1, 2, 1, 0, 0, 1])


@pytest.mark.parametrize("kind", [SummedTerms, Terms])
@pytest.mark.parametrize("limits_mixing", [False, True])
def test_chains_that_cross_a_gap_against_enumeration(kind, limits_mixing):
    w, coef = world(5), np.array([0, 0, -3.5, 0.8, 1, 0.3, -0.4, 0.2])
    model = ccm.ERGM(
        ccm.Population(5, groups=GROUPS),
        {ccm.DegreeDistribution(): coef[:5], ccm.Mixing(): coef[5:]},
    )
    mixing = w.mixing(GROUPS, [("a", "a"), ("a", "b"), ("b", "b")])
    counts, space = None, True
    if limits_mixing:
        counts = np.array([[0, 0, 0, 0, 0, 0, 1, 0], [5, 5, 5, 5, 5, 1, 4, 2]])
        space = ((mixing >= counts[0, 5:]) & (mixing <= counts[1, 5:])).all(axis=1)
    terms = kind(model._terms.space, model._terms.sized).within(0, 10, counts)
    model._set(terms, coef)
    assert terms._gap_columns(coef).tolist() == [0, 0, 1, 0, 0, 0, 0, 0]
    weights = np.exp(np.column_stack([w.degree_counts(4), mixing]) @ coef)
    law = w.law(np.arange(len(weights)), lambda g: weights[g], space)
    law.check(model.sample(20_000, seed=1, interval=300))


def test_only_varied_degrees_split():
    assert splits(LONG_TAIL)
    assert not splits(np.array([524, 403, 271, 128, 85, 30, 13, 5, 2]))


def test_a_long_tail_with_a_gap_is_fitted_within_limits_that_are_saved():
    fit = ccm.CCM(205, {ccm.DegreeDistribution(): ccm.Fixed(LONG_TAIL)}).fit_ergm()
    assert fit.converged
    assert any("conditional on having 188 to 218 edges" in note for note in fit.notes)
    stats = fit.sample(4000, seed=1).stats
    assert (abs(stats.mean() - LONG_TAIL.clip(0.02)) < 0.15 * stats.std()).all()
    again = pickle.loads(pickle.dumps(fit))
    assert again.sample(20, seed=1).stats.equals(fit.sample(20, seed=1).stats)


@pytest.fixture(scope="module")
def school():
    """Three nodes lie beyond a degree that none has."""
    nodes = np.array([56, 52, 30, 28, 18, 10, 4, 4, 2, 2, 1, 0, 3])
    edges = ccm.CCM(210, {ccm.DegreeDistribution(): ccm.Fixed(nodes)}).sample(1, seed=1)
    return ccm.Network.from_edges(edges.networks[0].edges, 210, nodes={"grade": np.arange(210) % 2})


def test_an_observed_network_with_hubs_beyond_a_gap_is_fitted(school):
    formula = 'degreedist + nodemix("grade") + gwesp(0.25, fixed = TRUE)'
    model = ccm.CCM.from_network(school, formula, resolution=0.001)
    observed, fit = model.sample_target(1).iloc[0], model.fit_ergm()
    assert fit.converged
    assert any("conditional on having" in note for note in fit.notes)
    assert np.isfinite(fit.coef).all()
    stats = fit.sample(1000, seed=1).stats
    assert (abs(stats.mean() - observed.clip(0.02)) < 0.25 * stats.std()).all()


def test_degree_mixing_that_freezes_the_networks_is_named(school):
    model = ccm.CCM.from_network(school, 'degmixing + nodematch("grade")')
    with (
        pytest.warns(ccm.SamplingWarning, match="No chain can cross it.*use degreedist"),
        pytest.raises(ccm.DegeneracyError, match="Use degreedist"),
    ):
        model.fit_ergm(max_seconds=30)


def test_means_with_a_tail_beyond_a_gap_are_fitted_beside_a_term_of_ergm():
    population = ccm.Population(205, attributes={"grade": np.arange(205) % 2})
    targets = {ccm.DegreeDistribution(): LONG_TAIL, 'nodemix("grade")': [80, 43, 80]}
    fit = ccm.CCM(population, {key: ccm.Fixed(value) for key, value in targets.items()}).fit_ergm()
    assert fit.converged
    stats = fit.sample(1000, seed=1).stats
    assert (abs(stats.mean() - np.r_[LONG_TAIL.clip(0.02), 80, 43, 80]) < 0.25 * stats.std()).all()
