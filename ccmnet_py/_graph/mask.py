"""What a network may be, apart from how likely it is."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.arrays import Ints


def dyad_keys(pairs: NDArray[Any]) -> Ints:
    """A number for each dyad, whichever way round its ends are."""
    first, second = pairs.astype(np.int64).T
    return np.minimum(first, second) << 32 | np.maximum(first, second)


def dyads_of(keys: Ints) -> Ints:
    return np.column_stack([keys >> 32, keys & (2**32 - 1)])


def joint_kinds(first: Ints, second: Ints) -> tuple[Ints, Ints]:
    """Each node's kind by both codes together, and one node of each such kind."""
    both = first.astype(np.int64) * (int(second.max(initial=0)) + 1) + second
    _, examples, kind = np.unique(both, return_index=True, return_inverse=True)
    return kind, examples


@dataclass(frozen=True, eq=False)
class Mask:
    """The dyads that a chain may change, and how far each node's degree may go.

    Every other dyad stays as it is in the chain's starting network. The default allows all.
    """

    # A kind for each node, and for each two kinds whether their dyads may change.
    kind: Ints | None = None
    open: NDArray[np.bool_] | None = None
    # Among those, the listed dyads are ruled out, or else are the only ones allowed.
    listed: Ints = field(default_factory=lambda: np.empty((0, 2), np.int64))
    only_listed: bool = False
    # The smallest and the largest degree of each node.
    least: Ints | None = None
    most: Ints | None = None

    @property
    def holds_dyads(self) -> bool:
        return self.kind is not None or self.only_listed or len(self.listed) > 0

    @property
    def bounds_degrees(self) -> bool:
        return self.least is not None or self.most is not None

    def allows(self, pairs: NDArray[Any]) -> NDArray[np.bool_]:
        """Which of these dyads may change."""
        is_listed = np.isin(dyad_keys(pairs), dyad_keys(self.listed))
        return self.opens(pairs) & (is_listed == self.only_listed)

    def opens(self, pairs: NDArray[Any]) -> NDArray[np.bool_]:
        """Which of these dyads the kinds alone allow."""
        if self.kind is None or self.open is None:
            return np.ones(len(pairs), dtype=bool)
        return self.open[self.kind[pairs[:, 0]], self.kind[pairs[:, 1]]]

    def __and__(self, other: Mask) -> Mask:
        """What both allow."""
        return Mask(
            *self._both_kinds(other),
            *self._both_lists(other),
            _tighter(np.maximum, self.least, other.least),
            _tighter(np.minimum, self.most, other.most),
        )

    def _both_kinds(self, other: Mask) -> tuple[Ints | None, NDArray[np.bool_] | None]:
        if self.kind is None or self.open is None:
            return other.kind, other.open
        if other.kind is None or other.open is None:
            return self.kind, self.open
        kind, examples = joint_kinds(self.kind, other.kind)
        ours, theirs = self.kind[examples], other.kind[examples]
        return kind, self.open[np.ix_(ours, ours)] & other.open[np.ix_(theirs, theirs)]

    def _both_lists(self, other: Mask) -> tuple[Ints, bool]:
        if self.only_listed:
            return self.listed[other.allows(self.listed)], True
        if other.only_listed:
            return other.listed[self.allows(other.listed)], True
        return dyads_of(np.union1d(dyad_keys(self.listed), dyad_keys(other.listed))), False

    def for_engine(self) -> dict[str, Any]:
        """All but `most`, which the space joins with its own limits."""
        return {
            "kind": () if self.kind is None else self.kind,
            "kinds": 0 if self.open is None else len(self.open),
            "open": () if self.open is None else self.open,
            "listed": self.listed,
            "only_listed": self.only_listed,
            "least": () if self.least is None else self.least,
        }


def _tighter(choose: np.ufunc, first: Ints | None, second: Ints | None) -> Ints | None:
    if first is None or second is None:
        return second if first is None else first
    return choose(first, second)
