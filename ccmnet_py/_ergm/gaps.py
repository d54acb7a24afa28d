"""Finds degrees that next to no node has, which chains need help to cross."""

from __future__ import annotations

from itertools import product

import numpy as np

from .._base.arrays import Floats, Ints

# A degree is a gap if it is this many times rarer than degrees on both sides of it suggest, and
# those are at most this far away. A wrong guess costs time, and leaves a chain's law as it is.
_DEPTH, _REACH = 10, 8


def gaps(weights: Floats) -> Ints:
    """1 for each gap and otherwise 0, given the finite log-weight of a node of each degree."""
    from scipy.special import gammaln

    degrees = np.arange(len(weights))
    # Up to a straight line, these are the logs of the numbers of nodes.
    logs = weights - gammaln(degrees + 1)
    padded, places = np.pad(logs, _REACH, constant_values=-np.inf), degrees + _REACH
    found = np.zeros(len(weights), np.int64)
    for down, up in product(range(1, _REACH + 1), repeat=2):
        line = (up * padded[places - down] + down * padded[places + up]) / (up + down)
        found |= line - logs > np.log(_DEPTH)
    return found
