"""Real numbers as whole multiples of a small unit.

A chain adds and removes the same amounts billions of times, and a class is a set of networks with
equal values, so sums must be exact.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from .._base.arrays import Floats, Ints

# Sums stay below this, which leaves a 64-bit count room for their differences.
_LARGEST_SUM = 2.0**61
# No network in memory has more edges.
MOST_EDGES = 2**30
# A double has no finer digits to offer.
_LARGEST_WEIGHT = 2.0**50


class Weights(NamedTuple):
    """The real numbers are `counts / scale`: exactly, unless they were `rounded`."""

    counts: Ints
    scale: float
    rounded: bool


def finest_scale(largest: float, summands: float) -> float:
    """The largest power of two at which so many values of this size cannot overflow."""
    room = min(_LARGEST_SUM / max(summands, 1), _LARGEST_WEIGHT)
    return 2.0 ** math.floor(math.log2(room / max(largest, 1e-200)))


def in_units(values: Floats, summands: float) -> Weights:
    """For sums of up to `summands` of these values.

    Decimals are kept exactly, in the coarsest power of ten that holds them. Anything else gets
    the finest power of two at which no sum can overflow.
    """
    finest = finest_scale(float(abs(values).max(initial=0)), summands)
    for scale in (10**digits for digits in range(7) if 10**digits <= finest):
        counts = np.round(values * scale)
        if np.array_equal(counts / scale, values):
            return Weights(counts.astype(np.int64), scale, False)
    return Weights(np.round(values * finest).astype(np.int64), finest, True)
