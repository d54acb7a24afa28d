"""A kernel estimate of the joint distribution of several counts.

A normal kernel would break the sums that tie counts together, and distort those that are rarely
above zero. This one is made of differences between near observations, which keep every such sum.
"""

from __future__ import annotations

import numpy as np

from .._base.arrays import Floats, Ints

_NEIGHBOURS, _ATOMS = 8, 60_000


def smoothed(values: Ints, rng: np.random.Generator) -> tuple[Ints, Floats]:
    """Rows around the observed ones, with weights that give the same means and covariances."""
    from scipy.spatial import KDTree

    distinct, varying = np.unique(values, axis=0), np.ptp(values, axis=0) > 0
    if len(distinct) < 3:
        return values, np.ones(len(values))
    centre, spread = values.mean(axis=0)[varying], values.std(axis=0)[varying]

    def standardised(rows: Ints) -> Floats:
        return (rows[:, varying] - centre) / spread

    ranks = np.arange(2, min(_NEIGHBOURS + 1, len(distinct)) + 1)
    near = KDTree(standardised(distinct)).query(standardised(values), ranks)[1]
    steps = (distinct[near] - values[:, None]).reshape(-1, values.shape[1])
    centres = np.repeat(values, max(_ATOMS // len(values), 4), axis=0)
    moved = centres + rng.choice([-1, 1], (len(centres), 1)) * rng.choice(steps, len(centres))
    # A step to below every observation and below zero is not taken.
    moved = np.where((moved < values.min(axis=0).clip(max=0)).any(axis=1)[:, None], centres, moved)
    atoms, counts = np.unique(np.vstack([values, moved]), axis=0, return_counts=True)
    return atoms, _tilted(standardised(atoms), counts.astype(float), standardised(values))


def _tilted(atoms: Floats, weights: Floats, values: Floats) -> Floats:
    """The nearest weights, in relative entropy, that have the values' first two moments."""
    from scipy.optimize import minimize
    from scipy.special import logsumexp, softmax

    size, moments = atoms.shape[1], values.T @ values / len(values)

    def logs(x: Floats) -> Floats:
        return np.log(weights) + ((atoms @ x[size:].reshape(size, size) + x[:size]) * atoms).sum(1)

    def dual(x: Floats) -> tuple[float, Floats]:
        own = logs(x)
        weighted = softmax(own)[:, None] * atoms
        slope = np.append(weighted.sum(axis=0), weighted.T @ atoms - moments)
        return logsumexp(own) - x[size:] @ moments.ravel(), slope

    start = np.zeros(size + size**2)
    return softmax(logs(minimize(dual, start, jac=True, method="L-BFGS-B", tol=1e-7).x))
