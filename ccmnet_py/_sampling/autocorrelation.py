"""How much a chain's successive draws have in common. A trace is by draw, chain and column."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.arrays import Floats


def lag_one(trace: NDArray[Any], least_variance: float) -> float:
    """The largest correlation between successive draws. Chains that are stuck apart give 1.

    A column with less variance is all but constant, and gives no estimate worth having.
    """
    from scipy.stats import pearsonr

    # The rounding of very large counts would pass for variance.
    trace = trace - trace[:1, :1]
    before, after = (part.reshape(-1, trace.shape[2]) for part in (trace[:-1], trace[1:]))
    varying = np.minimum(before.var(axis=0), after.var(axis=0)) > least_variance
    if not varying.any():
        return 0.0
    before, after = (part[:, varying] for part in (before, after))
    return float(pearsonr(before.astype(float), after.astype(float)).statistic.max(initial=0))


def variance_of_mean(trace: Floats) -> Floats:
    """For each column, by overlapping batch means (Meketon and Schmeiser 1984).

    Batches are centred on the mean of all the chains, so chains that disagree show as error.
    """
    draws, chains = trace.shape[:2]
    # Longer batches would be less biased, and fewer.
    length = max(draws // 8, 1)
    sums = np.cumsum(trace - trace.mean(axis=(0, 1)), axis=0)
    sums = np.concatenate([np.zeros_like(sums[:1]), sums])
    batch_means = (sums[length:] - sums[:-length]) / length
    return (batch_means**2).mean(axis=(0, 1)) * length / (draws * chains - length)
