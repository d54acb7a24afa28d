"""ERGMs of degree distributions with long tails and gaps."""

import pickle

import numpy as np
import pytest
from enumeration import world

import ccmnet_py as ccm
from ccmnet_py._ergm.phases import splits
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


def school_with_hubs():
    """200 nodes in two grades. Three have degree 17, and none has 14 to 16."""
    rng = np.random.default_rng(1)
    grade = np.arange(200) % 2
    popularity = rng.gamma(1.5, size=200)
    chance = np.outer(popularity, popularity) * np.where(grade[:, None] == grade, 0.01, 0.003)
    ties = np.triu(rng.random((200, 200)) < chance, 1)
    ties[:3] = False
    for hub in range(3):
        ties[hub, 10 + 17 * hub : 27 + 17 * hub] = True
    return ccm.Network.from_edges(np.argwhere(ties), 200, nodes={"grade": grade})


def test_an_observed_network_with_hubs_beyond_a_wide_gap_is_fitted():
    school, formula = school_with_hubs(), 'degreedist + nodemix("grade") + gwesp(0.25, TRUE)'
    model = ccm.CCM.from_network(school, formula, resolution=0.001)
    observed, fit = model.sample_target(1).iloc[0], model.fit_ergm()
    assert observed["deg14":"deg17"].tolist() == [0, 0, 0, 3]
    assert fit.converged
    assert np.isfinite(fit.coef).all()
    stats = fit.sample(1000, seed=1).stats
    assert (abs(stats.mean() - observed.clip(0.02)) < 0.25 * stats.std()).all()
