"""What every way of fitting an ERGM returns."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.arrays import Floats

EXACT, MATCHED, MONTE_CARLO = "exact", "matched means", "Monte Carlo"
FREEZES = (
    "no ERGM was found with this degree mixing: on the way to its means, the networks froze or ran "
    "away, as a degenerate model's do. Use degreedist in its place, drop other dependent terms, or "
    "use a CCM"
)


@dataclass
class Fit:
    # One for each column: 0 for those that have none, and infinite for some at their bounds.
    coef: Floats
    # Of the statistics. By MONTE_CARLO, the mean is from before the coefficients' last change.
    mean: Floats
    covariance: Floats
    converged: bool
    # Where chains start, and the steps between their draws, if a chain has shown that.
    start: NDArray[Any]
    interval: int | None
    notes: list[str] = field(default_factory=list)
    method: str = MATCHED
    # The columns whose coefficient was estimated, and for those the Fisher information. Without
    # them, they are all that have a coefficient, and it is their covariance.
    estimated: NDArray[np.bool_] | None = None
    information: Floats | None = None
    # The Monte Carlo variance of each estimate, if it is known.
    noise: Floats | None = None
    # Or else the effective number of draws behind the means.
    effective: float = np.nan


def spread(covariance: Floats, mean: Floats, values: Floats) -> Floats:
    """Standard deviations. A count that hardly moved must still vary enough to have its target."""
    fraction = values % 1
    least = np.maximum(fraction * (1 - fraction), np.minimum(abs(values - mean), 1)) / 2
    return np.sqrt(np.maximum(np.diag(covariance), least + 1e-9))
