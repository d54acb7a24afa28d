"""Coefficients without simulation: exact where dyads are independent, and near for sparse networks.

In a sparse network, the degrees of block b are Poisson(λ_b) tilted by their terms' weights, and
blocks b and c share exp(ν_bc) (S_b / λ_b) (S_c / λ_c) edges, where S is a block's edge ends.
"""

from __future__ import annotations

import numpy as np

from .._base.arrays import Floats
from .fit import EXACT, Fit, spread
from .means import MARGIN, Means
from .sums import SummedTerms

# The solver's means must be within this many standard deviations of their targets.
_EXACTLY = 1e-4


def is_exact(terms: SummedTerms) -> bool:
    limited = terms.limits_edges or terms.space.limited
    return terms.local and "nodes" not in terms.kinds and not limited


def _expected(terms: SummedTerms, coef: Floats, log_rates: Floats) -> tuple[Floats, Floats]:
    """The unknowns' means, and how far each block's two counts of its edge ends differ."""
    from scipy.special import expit, gammaln, softmax

    nodes, pairs = terms.tables(coef)
    sizes = np.array([block.size for block in terms.space.blocks])
    joined = np.zeros(pairs.shape)
    for b, c in terms.space.pairs():
        joined[b, c] = joined[c, b] = 1
    if "nodes" in terms.kinds:
        k = np.arange(nodes.shape[1])
        logs = np.where(
            k <= np.c_[terms.near.limits], nodes + np.outer(log_rates, k) - gammaln(k + 1), -np.inf
        )
        nodes = sizes[:, None] * softmax(logs, axis=1)
        stubs = nodes @ k + 1e-300
        reach = np.log(stubs) - log_rates
        ends = joined * np.exp((pairs + reach + reach[:, None]).clip(max=200))
        gaps = np.log(ends.sum(axis=1) + 1e-300) - np.log(stubs)
    else:
        ends, gaps = joined * expit(pairs) * (np.outer(sizes, sizes) - np.diag(sizes)), log_rates
    tables = {"nodes": nodes, "edges": ends / (1 + np.eye(len(ends)))}
    return np.array([tables[kind][*at] if kind in tables else 0 for kind, *at in terms.keys]), gaps


def exact_fit(terms: SummedTerms, means: Means, coef: Floats) -> Fit | None:
    """The fit with these coefficients, if dyads are independent and its means are the targets."""
    if not is_exact(terms):
        return None
    edges, _ = _expected(terms, coef, np.zeros(len(terms.space.blocks)))
    dyads = np.array([max(terms.space.capacity(*at), 1) for _, *at in terms.keys])
    mean = terms.matrix @ edges + terms.constant
    covariance = (terms.matrix * edges * (1 - edges / dyads)) @ terms.matrix.T
    if (abs(mean - means.values) > _EXACTLY * spread(covariance, mean, means.values)).any():
        return None
    fit = Fit(coef, mean, covariance, True, terms.space.any_network(), None, [], EXACT)
    fit.estimated, fit.information = means.kept, covariance[np.ix_(means.kept, means.kept)]
    fit.effective = np.inf
    return fit


def _entropy_slope(terms: SummedTerms, means: Means) -> Floats:
    """Coefficients that cancel the slope of the number of stub pairings, at given unknowns."""
    from scipy.special import gammaln

    slope = np.zeros(len(terms.keys))
    for i, ((kind, *at), count) in enumerate(
        zip(terms.keys, means.unknowns.clip(MARGIN), strict=True)
    ):
        if kind == "joint":
            slope[i] = np.log(2 * count if at[0] == at[1] else count)
        elif kind == "nodes":
            slope[i] = np.log(count) + gammaln(at[1] + 1) - at[1] * np.log(max(at[1], 1) * count)
    rows = np.vstack([terms.matrix[means.kept], terms.identities])
    return np.linalg.lstsq(rows.T, slope)[0][: means.kept.sum()]


def closed_form(terms: SummedTerms, means: Means) -> Floats:
    """Terms that it has no form for, such as cycles, start at zero."""
    from scipy.optimize import least_squares

    coef = np.zeros(len(terms.names))
    if "joint" in terms.kinds:
        coef[means.kept] = _entropy_slope(terms, means)
        return coef
    solved = means.kept & ~terms.matrix[:, terms.kinds == "free"].any(axis=1)
    if terms.space.fixed or not solved.any():
        return coef
    size = int(solved.sum())

    def misses(x: Floats) -> Floats:
        coef[solved] = x[:size]
        unknowns, gaps = _expected(terms, coef, x[size:])
        return np.append(
            np.log((terms.matrix[solved] @ unknowns + 1e-300) / means.values[solved]), gaps
        )

    # From a uniform density, with as many edges as the means imply.
    edges = means.unknowns[terms.kinds == "edges"].sum()
    density = np.where(terms.kinds == "edges", np.log(edges / terms.space.dyads), 0)
    rows = np.vstack([terms.matrix[solved], terms.identities])
    start = np.linalg.lstsq(rows.T, density)[0][:size]
    rates = np.full(len(terms.space.blocks), np.log(2 * edges / terms.space.population.n))
    misses(least_squares(misses, np.append(start, rates), xtol=1e-12, ftol=1e-12, max_nfev=300).x)
    return coef
