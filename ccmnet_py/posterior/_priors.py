"""The prior that keeps the observed mean, and the warning that the default one does not.

Both work on counts of the values 0, 1, 2 and so on: degrees, or a dyad's absence and presence.
"""

from __future__ import annotations

import warnings
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from .._base.arrays import Floats
from .._base.checks import show
from .._base.errors import DataWarning

# A bias of half a standard error takes a 95% interval's coverage down to 92%.
_MOST_STANDARD_ERRORS = 0.5
# A mean at either end of the range leaves no mass for other values, so the prior's is this far
# inside. For a density that is Jeffreys's prior.
_INSIDE = 0.5
# Keeps a far tail from rounding to zero, and is too small to move the mean at any length.
_LEAST_MASS = 1e-30
# The log of the ratio of successive masses lies within this, for any mean that a float can hold.
_STEEPEST = 750.0
# Means that differ by less than this differ by rounding.
_ROUNDING = 1e-12


class _Default(int):
    """A number that can be told from the same number chosen by the user."""


DEFAULT = _Default(1)


def is_auto(prior: Any) -> bool:
    if isinstance(prior, str) and prior != "auto":
        raise ValueError(f'prior must be "auto" or numbers, not {show(prior)}')
    return isinstance(prior, str)


def _mean(counts: Floats) -> float:
    return float(counts @ np.arange(len(counts)) / counts.sum())


def keeping_the_mean(counts: Floats) -> Floats:
    """One observation, spread as evenly as the observed mean allows.

    The law of greatest entropy with a given mean is geometric (Jaynes 1957), here cut off at the
    last value. The posterior's mean is a weighted average of the prior's and the data's.
    """
    from scipy.optimize import brentq
    from scipy.special import softmax

    values, largest = np.arange(len(counts)), len(counts) - 1
    if largest == 0 or not counts.any():
        return np.full(len(counts), 1 / len(counts))
    if not counts[1:].any():
        mean = _INSIDE
    elif not counts[:-1].any():
        mean = largest - _INSIDE
    else:
        mean = min(_mean(counts), largest)
    slope = brentq(lambda s: softmax(s * values) @ values - mean, -_STEEPEST, _STEEPEST)
    return np.maximum(softmax(slope * values), _LEAST_MASS)


def warn_if_moved(quantity: str, samples: Mapping[Hashable, Floats]) -> None:
    """Warns once if the default prior moves any group's mean too far, or the mean of them all."""
    rows = {}
    for label, counts in samples.items():
        if counts.any():
            size, mean = counts.sum(), _mean(counts)
            variance = counts @ (np.arange(len(counts)) - mean) ** 2 / size
            whose = "" if label is None else f" of group {label!r}"
            rows[whose] = (size, mean, _mean(counts + DEFAULT), np.sqrt(variance / size))
    if len(rows) > 1:
        # The groups' shifts add up, where their errors partly cancel.
        sizes, means, moved, errors = np.array(list(rows.values())).T
        shares = sizes / sizes.sum()
        pooled = sizes.sum(), shares @ means, shares @ moved, np.linalg.norm(shares * errors)
        rows[" of all groups together"] = pooled
    shifts = [
        f"the {quantity}{whose} from {before:.4g} to {after:.4g} (standard error {error:.2g})"
        for whose, (_, before, after, error) in rows.items()
        if abs(after - before) > _MOST_STANDARD_ERRORS * error + _ROUNDING
    ]
    if shifts:
        warnings.warn(
            f'the default prior moves {", and ".join(shifts)}. Use prior="auto" (in the command, '
            "--prior auto) to stay with the data, or prior=1 to accept this",
            DataWarning,
            stacklevel=3,
        )
