"""A kernel estimate of the joint distribution of several counts.

A normal kernel would break the sums that tie counts together, and distort those that are rarely
above zero. This one is made of differences between near observations, which keep every such sum.
"""

from __future__ import annotations

import numpy as np

from .._base.arrays import Floats, Ints

# All of these are judgements.
# The kernel's steps lead from each observation to this many of its nearest neighbours.
_NEIGHBOURS = 8
# About how many new rows are made, and the fewest that are made from each observation.
_ATOMS, _LEAST_COPIES = 60_000, 4
# Fewer distinct observations than this are returned as they are.
_LEAST_DISTINCT = 3
# The optimiser's tolerance in matching the moments.
_TOLERANCE = 1e-7


def smoothed(values: Ints, rng: np.random.Generator) -> tuple[Ints, Floats]:
    """Rows around the observed ones, with weights that give the same means and covariances."""
    from scipy.spatial import KDTree

    distinct, varying = np.unique(values, axis=0), np.ptp(values, axis=0) > 0
    if len(distinct) < _LEAST_DISTINCT:
        return values, np.ones(len(values))
    centre, spread = values.mean(axis=0)[varying], values.std(axis=0)[varying]

    def standardised(rows: Ints) -> Floats:
        return (rows[:, varying] - centre) / spread

    ranks = np.arange(2, min(_NEIGHBOURS + 1, len(distinct)) + 1)
    near = KDTree(standardised(distinct)).query(standardised(values), ranks)[1]
    steps = (distinct[near] - values[:, None]).reshape(-1, values.shape[1])
    centres = np.repeat(values, max(_ATOMS // len(values), _LEAST_COPIES), axis=0)
    moved = centres + rng.choice([-1, 1], (len(centres), 1)) * rng.choice(steps, len(centres))
    # A step is not taken if it makes an entry negative and lower than any that was observed.
    moved = np.where((moved < values.min(axis=0).clip(max=0)).any(axis=1)[:, None], centres, moved)
    atoms, counts = np.unique(np.vstack([values, moved]), axis=0, return_counts=True)
    return atoms, _tilted(standardised(atoms), counts.astype(float), standardised(values))


def _tilted(atoms: Floats, weights: Floats, values: Floats) -> Floats:
    """Reweights the atoms by exponential tilting, to match the values' first two moments.

    Of all weights that match them, these are the nearest to `weights` in relative entropy.
    """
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
    return softmax(logs(minimize(dual, start, jac=True, method="L-BFGS-B", tol=_TOLERANCE).x))
