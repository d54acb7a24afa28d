"""A start near the maximum, by stochastic approximation (Robbins and Monro 1951; Snijders 2002).

A Newton step needs a run long enough to show the covariance of every column. Where limits on edges
bind, the means are far from linear in the coefficients, and many such runs are needed. Here the
coefficients move a little after each short leg of the chains, and all legs share one covariance.
It suits models whose networks cannot run away. It gives only a start, so its thresholds affect how
long a fit takes, and not what "converged" means.
"""

from __future__ import annotations

import time

import numpy as np
from numpy.typing import NDArray

from ..._base.arrays import Floats
from ..terms import Terms
from .simulator import OutOfTime, Simulator
from .tails import edges_by_column

# The share of a Newton step that is taken, and the longest step in standard deviations.
_GAIN, _LONGEST_STEP = 0.3, 3.0
# The covariance is that of this many of the latest legs. No step is taken before the first few.
_WINDOW, _FIRST_LEGS = 20, 4
# A rare count's own variance says little, so its target is added to it, within these bounds.
_LEAST_RIDGE, _RIDGE = 0.05, 0.25
# A leg is near if its squared Mahalanobis distance is under 1, and this much for each column: about
# what its noise gives. So many more legs follow, and the result is their mean coefficients.
_NEAR, _AVERAGED = 0.15, 30
_MOST_LEGS = 200
# It leaves the rest of the time to the search that follows.
_SHARE_OF_TIME = 0.4


def _off_the_limits(covariance: Floats, miss: Floats, terms: Terms) -> Floats:
    """A count that presses on a limit hardly varies, so a Newton step would throw it to the other.

    Its distance from the limit is about exponential, so the step that frees it is one over its
    standard deviation. It gets the variance that gives that step, and others keep their regression.
    """
    cells = np.eye(len(miss))[terms.mixing_cells & (terms.count_limits is not None)]
    for weights in [edges_by_column(terms), *cells]:
        shared = covariance @ weights
        own = weights @ shared + _RIDGE
        more = max(abs(weights @ miss) * np.sqrt(own) - own, 0)
        covariance = covariance + more * np.outer(shared, shared) / own**2
    return covariance


def approach(
    simulator: Simulator, start: Floats, target: Floats, estimated: NDArray[np.bool_], unit: Floats
) -> Floats:
    """Coefficients whose means are near the target. `unit` is each column's typical change."""
    now = time.monotonic()
    deadline = now + _SHARE_OF_TIME * (simulator.work.deadline - now)
    coef, ridge = start.copy(), np.diag(abs(target).clip(_LEAST_RIDGE, _RIDGE) * unit**2)
    covariances: list[Floats] = []
    settled: list[Floats] = []
    while len(settled) < _AVERAGED and len(covariances) < _MOST_LEGS:
        if time.monotonic() > deadline:
            break
        try:
            draws = simulator.leg(coef)
        except OutOfTime:
            break
        covariances.append(np.atleast_2d(np.cov(draws.T)))
        if len(covariances) < _FIRST_LEGS:
            continue
        miss = target - draws.mean(axis=0)
        whole = _off_the_limits(np.mean(covariances[-_WINDOW:], axis=0), miss, simulator.terms)
        step = np.linalg.solve((whole + ridge)[np.ix_(estimated, estimated)], miss[estimated])
        distance = step @ miss[estimated]
        coef[estimated] += step / max(np.sqrt(distance) / _LONGEST_STEP, 1 / _GAIN)
        if settled or distance < 1 + _NEAR * len(step):
            settled.append(coef[estimated])
    if settled:
        # The first of them are still on their way.
        coef[estimated] = np.mean(settled[len(settled) // 3 :], axis=0)
    return coef
