"""The weights of geometrically weighted terms (Hunter 2007)."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._base.arrays import Floats
from .base import ArgumentError, flag, number

# Past this decay the weights are 0, 1, 2, ... to every digit of a double.
_LARGEST_DECAY = 100


def fixed_decay(name: str, decay: Any, fixed: Any) -> None:
    """Refuses a decay that is missing, or that is to be estimated."""
    if not flag("fixed", fixed):
        raise ArgumentError(
            "fixed",
            f"{name} without fixed = TRUE is a curved term, whose decay is estimated; add "
            'fixed = TRUE, or fit it in R with backend="r"',
        )
    number("decay", decay, 0, _LARGEST_DECAY)


def geometric_weights(decay: float, most: int) -> Floats:
    """exp(decay) (1 - (1 - exp(-decay))^k), for k from 0 until it reaches `most` or stops rising.

    That is the sum of the first k powers of 1 - exp(-decay), which keeps its digits at any decay.
    """
    ratio = -np.expm1(-float(decay))
    powers = ratio ** np.arange(max(most, 1))
    return np.append(0, np.cumsum(powers[powers > np.finfo(float).eps]))
