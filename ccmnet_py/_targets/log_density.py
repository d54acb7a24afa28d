"""A target that the user writes."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from .._base.arrays import Floats, Ints
from .._base.checks import parameter, show
from .._engine.spec import Spec
from .base import Grid, Guide, Target


class LogDensity(Target):
    """A distribution given by its log-density, which need not be normalised.

    Parameters
    ----------
    function : callable
        Takes the statistic's value, a number or an array of them, and returns a number. Minus
        infinity rules the value out.
    start : number or sequence, optional
        A value of high density, near which the search for typical values begins.

    Examples
    --------
    >>> laplace = LogDensity(lambda edges: -abs(edges - 12))
    >>> len(ccm.CCM(ccm.Population(10), {ccm.Edges(): laplace}).sample(5, seed=1))
    5
    """

    _is_users = True

    def __init__(self, function: Callable[[Any], float], *, start: Any = None) -> None:
        if not callable(function):
            raise TypeError(f"function must be callable, not {show(function)}")
        self.function = function
        self.start = None if start is None else parameter("start", start)
        self._size = None if self.start is None else len(self.start)

    def _spec(self, grid: Grid) -> Spec:
        size, are_counts = grid.size, bool((grid.scale == 1).all())

        def evaluate(key: Ints) -> float:
            # The engine passes the counts, and then their divisors.
            return self._at(key[:size] if are_counts else key[:size] / key[size:])

        return Spec("callback", callback=evaluate)

    def _at(self, values: Ints | Floats) -> float:
        result = self.function(values if len(values) > 1 else values.item())
        try:
            log = float(np.asarray(result).item())
        except (TypeError, ValueError):
            raise TypeError(f"the log-density must return one number, not {show(result)}") from None
        if math.isnan(log) or log == math.inf:
            raise ValueError(
                f"the log-density is {log} at {show(values)}; return -inf for a value that "
                "cannot occur"
            )
        return log

    def _log_shares(self, values: Floats, grid: Grid) -> Floats:
        return np.array([self._at(row) for row in values])

    def _guide(self, grid: Grid) -> Guide | None:
        if self.start is None:
            return None
        # The spread is unknown. The guess is a tenth of the start, and no less than one count
        # or a hundredth of the range, whichever is smaller.
        return Guide(
            self.start, np.maximum(abs(self.start) / 10, np.minimum(grid.largest / 100, 1))
        )
