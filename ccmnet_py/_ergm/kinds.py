"""Dyads by the kinds of their ends. A dyad-independent term treats those of one kind alike."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from .._base.arrays import Ints
from .._graph.space import Space


class KindPairs:
    """Every two kinds that an edge could join. A kind lies within one mode."""

    def __init__(self, space: Space, kind: Ints) -> None:
        self.size = int(kind.max(initial=-1)) + 1
        self._nodes = np.bincount(kind, minlength=self.size)
        order, ends = np.argsort(kind, kind="stable"), np.cumsum(self._nodes)
        self._first, self._last = order[ends - self._nodes], order[ends - 1]
        self._mode = space.mode[self._first] if space.two_mode else None

    def chunks(self, most: int) -> Iterator[tuple[Ints, Ints, Ints]]:
        """About `most` pairs at a time: their kinds, a dyad of each, and their numbers of dyads."""
        step = max(most // max(self.size, 1), 1)
        for start in range(0, self.size, step):
            rows = np.arange(start, min(start + step, self.size))
            s, t = np.nonzero(rows[:, None] <= np.arange(self.size))
            s += start
            dyads = self._nodes[s] * (self._nodes[t] - (s == t)) // np.where(s == t, 2, 1)
            possible = dyads > 0 if self._mode is None else self._mode[s] != self._mode[t]
            s, t = s[possible], t[possible]
            examples = np.column_stack([self._first[s], self._last[t]])
            yield np.column_stack([s, t]), examples, dyads[possible]
