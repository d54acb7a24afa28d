"""Fits from formulas, against the likelihood that comes from listing every network."""

import numpy as np
import pytest
from enumeration import world
from scipy.optimize import minimize
from scipy.special import logsumexp, softmax
from term_cases import geometric, nodes_for, over_edges, same

import ccmnet_py as ccm

ONE_MODE = [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (0, 3)]
TWO_MODES = [(0, 3), (0, 4), (1, 3), (1, 5), (2, 4)]
UNKNOWN = [(1, 4), (3, 5)]
SEX, AGE = (nodes_for(7)[name].to_numpy() for name in ("sex", "age"))

# Each term's value on every network of a world.
VALUES = {
    "edges": lambda w: w.edges,
    "triangle": lambda w: w.triangles,
    "isolates": lambda w: (w.degrees == 0).sum(axis=1),
    "degree(2)": lambda w: (w.degrees == 2).sum(axis=1),
    "degrange(4)": lambda w: (w.degrees >= 4).sum(axis=1),
    "b2degree(1)": lambda w: (w.degrees[:, 3:] == 1).sum(axis=1),
    "nodematch('sex')": lambda w: over_edges(w.matrices, same(SEX[: w.n])),
    "nodecov('age')": lambda w: w.degrees @ AGE[: w.n],
    "absdiff('age')": lambda w: over_edges(w.matrices, abs(AGE[: w.n, None] - AGE[: w.n])),
    "gwesp(0.5, TRUE)": lambda w: over_edges(w.matrices, geometric(w.matrices @ w.matrices, 0.5)),
}
# Whether each network keeps to a constraint, given the observed network's number.
KEEPS = {
    None: lambda w, g: w.edges >= 0,
    "edges": lambda w, g: w.edges == w.edges[g],
    "degrees": lambda w, g: w.with_degrees(w.degrees[g]),
    "bd(maxout = 3)": lambda w, g: w.at_most(3),
    "bd(minout = c(1, 1, 2, 1, 1, 0))": lambda w, g: (w.degrees >= [1, 1, 2, 1, 1, 0]).all(axis=1),
    "edges + bd(maxout = 3)": lambda w, g: w.at_most(3) & (w.edges == w.edges[g]),
    "blocks('sex', levels2 = 1)": lambda w, g: agree(w, g, [(0, 2), (0, 3), (2, 3)]),
}


def agree(w, g, dyads):
    bits = sum(w.bit[dyad] for dyad in dyads)
    return np.arange(len(w.edges)) & bits == g & bits


class Exact:
    """The maximum likelihood fit, by summing over every network."""

    def __init__(self, network, terms, constraints=None, offset=None, target=None):
        w = self.world = world(*network.sizes)
        g = w.bit[tuple(network.edges.T)].sum()
        self.values = np.column_stack([VALUES[term](w) for term in terms]).astype(float)
        self.base = np.where(KEEPS[constraints](w, g), 0, -np.inf)
        if offset is not None:
            counts = VALUES[offset[0]](w)
            self.base[counts > 0] += offset[1] * counts[counts > 0]
        unknown = set(map(tuple, network.missing))
        self.seen = agree(w, g, [dyad for dyad in map(tuple, w.dyads) if dyad not in unknown])
        self.target = target
        self.coef = minimize(lambda coef: -self.loglik(coef), np.zeros(len(terms)), tol=1e-9).x
        information = self.covariance(self.base > -np.inf) - self.covariance(self.seen)
        self.se = np.sqrt(np.diag(np.linalg.inv(information)))

    def logs(self, coef):
        return self.base + self.values @ coef

    def loglik(self, coef):
        logs = self.logs(coef)
        own = logsumexp(logs[self.seen]) if self.target is None else coef @ self.target
        return own - logsumexp(logs)

    def covariance(self, among):
        weights = softmax(self.logs(self.coef)[among])
        centred = self.values[among] - weights @ self.values[among]
        return centred.T @ (centred * weights[:, None])

    def check(self, fit):
        estimated = fit.se.dropna().index
        assert fit.converged
        # Four times the Monte Carlo error that the stopping rule allows.
        assert (abs(fit.coef[estimated] - self.coef) < 0.2 * self.se).all()
        assert fit.se[estimated].to_numpy() == pytest.approx(self.se, rel=0.1)


def small(edges=ONE_MODE, sizes=6, missing=None):
    return ccm.Network.from_edges(edges, sizes, nodes=nodes_for(np.sum(sizes)), missing=missing)


@pytest.mark.parametrize("missing", [None, UNKNOWN], ids=["complete", "missing"])
@pytest.mark.parametrize(
    ("terms", "constraints"),
    [
        (["edges", "triangle"], None),
        (["edges", "nodematch('sex')", "gwesp(0.5, TRUE)"], None),
        (["edges", "nodecov('age')", "degree(2)"], None),
        (["edges", "triangle"], "bd(maxout = 3)"),
        (["edges", "nodematch('sex')"], "bd(maxout = 3)"),
        (["edges", "absdiff('age')"], "bd(minout = c(1, 1, 2, 1, 1, 0))"),
        (["edges", "triangle"], "blocks('sex', levels2 = 1)"),
    ],
    ids=str,
)
def test_estimates_errors_and_likelihood_are_the_exact_ones(terms, constraints, missing):
    network = small(missing=missing)
    fit = ccm.ergm(network, " + ".join(terms), constraints=constraints)
    exact = Exact(network, terms, constraints)
    exact.check(fit)
    found = fit._fitted.log_likelihood
    null = exact.loglik(np.zeros(len(terms))) if found.relative else 0
    expected = exact.loglik(fit.coef.to_numpy()) - null
    assert fit.loglik == pytest.approx(expected, abs=4 * found.error)
    assert fit.aic == pytest.approx(2 * len(terms) - 2 * fit.loglik)


@pytest.mark.parametrize(
    ("terms", "constraints"),
    [
        (["triangle", "nodecov('age')"], "edges"),
        (["nodematch('sex')"], "edges + bd(maxout = 3)"),
        (["absdiff('age')"], "degrees"),
    ],
    ids=str,
)
def test_with_edges_or_degrees_held(terms, constraints):
    network = small([(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (0, 5)])
    fit = ccm.ergm(network, " + ".join(terms), constraints=constraints)
    exact = Exact(network, terms, constraints)
    exact.check(fit)
    coef = fit.coef.to_numpy()
    gain = exact.loglik(coef) - exact.loglik(0 * coef)
    assert fit.loglik == pytest.approx(gain, abs=4 * fit._fitted.log_likelihood.error)
    law = exact.world.weighted(exact.values @ coef, exact.base == 0)
    law.check(fit.sample(5000, seed=1, interval=200))


@pytest.mark.parametrize("constraints", [name for name in KEEPS if name and "b" in name[:1]])
def test_samples_keep_to_the_constraints(constraints):
    terms = ["edges", "triangle"]
    fit = ccm.ergm(small(), " + ".join(terms), constraints=constraints)
    exact = Exact(small(), terms, constraints)
    law = exact.world.weighted(exact.values @ fit.coef.to_numpy(), exact.base == 0)
    law.check(fit.sample(10_000, seed=1, interval=200))


@pytest.mark.parametrize("missing", [None, UNKNOWN], ids=["complete", "missing"])
@pytest.mark.parametrize("constraints", [None, "blocks('sex', levels2 = 1)"])
def test_a_dyad_independent_fit_is_exact(constraints, missing):
    network, terms = small(missing=missing), ["edges", "absdiff('age')", "nodecov('age')"]
    fit = ccm.ergm(network, " + ".join(terms), constraints=constraints)
    exact = Exact(network, terms, constraints)
    assert fit.coef.to_numpy() == pytest.approx(exact.coef, abs=1e-5)
    assert fit.se.to_numpy() == pytest.approx(exact.se, rel=1e-5)
    assert fit.loglik == pytest.approx(exact.loglik(exact.coef), abs=1e-8)
    assert (fit.summary().mcmc_percent == 0).all()


@pytest.mark.parametrize(
    "offset",
    [("triangle", 0.7), ("nodematch('sex')", -1.5), ("degrange(4)", -np.inf), ("isolates", 1.0)],
    ids=str,
)
def test_an_offset_keeps_its_coefficient(offset):
    terms = ["edges", "nodecov('age')"]
    fit = ccm.ergm(small(), [*terms, f"offset({offset[0]})"], offset_coef=offset[1])
    exact = Exact(small(), terms, offset=offset)
    exact.check(fit)
    assert fit.coef.iloc[-1] == offset[1]
    error = fit._fitted.log_likelihood.error
    assert fit.loglik == pytest.approx(exact.loglik(fit.coef.to_numpy()[:2]), abs=4 * error + 1e-8)
    assert fit.aic == pytest.approx(4 - 2 * fit.loglik)


@pytest.mark.parametrize("constraints", [None, "bd(maxout = 3)"])
def test_target_statistics_need_no_network(constraints):
    terms, target = ["edges", "nodematch('sex')", "triangle"], [5.5, 3.1, 0.8]
    population = ccm.Population.from_network(small())
    fit = ccm.ergm(population, " + ".join(terms), target_stats=target, constraints=constraints)
    Exact(small(), terms, constraints, target=target).check(fit)
    with pytest.raises(ValueError, match="needs an observed network"):
        _ = fit.loglik


@pytest.mark.parametrize("missing", [None, [(2, 6)]], ids=["complete", "missing"])
def test_two_modes(missing):
    network, terms = small(TWO_MODES, (3, 4), missing), ["edges", "b2degree(1)"]
    fit, exact = ccm.ergm(network, " + ".join(terms)), Exact(network, terms)
    exact.check(fit)
    error = fit._fitted.log_likelihood.error
    assert fit.loglik == pytest.approx(exact.loglik(fit.coef.to_numpy()), abs=4 * error)
    assert fit.bic == pytest.approx(2 * np.log(12 - len(network.missing)) - 2 * fit.loglik)


def test_the_stated_monte_carlo_errors_are_the_real_ones():
    terms = ["edges", "gwesp(0.5, TRUE)"]
    exact, misses = Exact(small(), terms), []
    for seed in range(16):
        fit = ccm.ergm(small(), " + ".join(terms), seed=seed)
        found = fit._fitted.log_likelihood
        miss = (found.value - exact.loglik(fit.coef.to_numpy())) / found.error
        misses.append([*(fit.coef - exact.coef) / np.sqrt(fit._fitted.noise), miss])
    # The root of a mean of 16 squared normals is outside these about once in ten thousand times.
    spread = np.sqrt(np.mean(np.square(misses), axis=0))
    assert ((spread > 0.38) & (spread < 1.73)).all()


def test_statistics_on_the_edge_of_what_is_possible_have_no_estimate():
    """No network with three nodes of degree 1 in its second mode has more than these six edges."""
    network = small([(0, 3), (0, 4), (1, 3), (1, 5), (2, 3), (0, 6)], (3, 4))
    with pytest.warns(ccm.SamplingWarning, match="no peak"):
        assert not ccm.ergm(network, "edges + b2degree(1)").converged
