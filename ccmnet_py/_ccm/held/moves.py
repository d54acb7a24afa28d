"""Chooses moves that keep as many of the held terms as they can. The chain watches the rest."""

from __future__ import annotations

from enum import IntEnum
from functools import reduce
from typing import Any

import numpy as np

from ..._base.arrays import Floats, Ints
from ..._graph.mask import joint_kinds
from ..._statistics.base import Statistic
from ..._statistics.term import Term
from .layout import Layout

# The engine's statistics that count closed two-paths.
_CLUSTERING = ("triangles", "matched_triangles", "edgewise_partners", "cycles")
# Loose moves may change any term, and so join all the networks of the class. They have this share
# of the steps on a few nodes, which falls to the least share on many.
_LOOSE, _FEW_NODES, _LEAST_LOOSE = 0.5, 10, 0.005
# A trade swaps a degree with one of this many next lower ones that occur.
_NEAR_DEGREES = 2


class Way(IntEnum):
    """As in cpp/samplers/held_chain.cpp."""

    TOGGLE = 0
    EXCHANGE = 1
    PIVOT = 2
    SWITCH = 3
    PIVOT_AT_PATH = 4
    SWITCH_AT_PATH = 5
    TRADE = 6
    SPARE_TRADE = 7


def _joint(*kinds: Ints) -> Ints:
    return reduce(lambda first, second: joint_kinds(first, second)[0], kinds)


class Moves:
    """`hard` marks the counts that only a loose move changes."""

    def __init__(self, layout: Layout) -> None:
        self._terms, self._space = layout.terms, layout.terms.space
        self._degrees = np.bincount(layout.witness.ravel(), minlength=self._space.population.n)
        self._pairs = list(zip(self._terms.statistics, self._terms.columns.terms, strict=True))
        self._mode = self._space.mode.astype(np.int64)

        # A pool has the nodes that every degree distribution counts together.
        counted = [self._members(term) for term in self._of("degree_distribution")]
        joint = self._of("degree_mixing")
        sides = [np.asarray(term.spec.integers["side"], np.int64) for term in joint]
        self._pool = _joint(0 * self._mode, *counted, *sides)
        self._keeps_joint_degrees = bool(joint)
        self._keeps_degrees = bool(joint) or bool(np.any(counted, axis=0).all())
        cells = [term.kinds for term in self._of("mixing") if term.kinds is not None]
        self.cell = _joint(self._mode, self._pool, *cells)
        # Whether the moves keep a mixing matrix, across whose groups the held degrees may move.
        is_finer = self.cell.max() > _joint(self._mode, self._pool).max()
        self.shares_degrees = self._keeps_degrees and bool(is_finer)
        self._keeps_edges = self._keeps_degrees or bool(self._of("edges") or self._full_mixing())
        self.clustered = bool(self._of(*_CLUSTERING)) and not self._space.two_mode

        kept = ["edges", "mixing"] if self._keeps_edges else []
        kept += ["degree_distribution", "degree_mixing"] if self._keeps_degrees else []
        self.hard = self._terms.each_column([term.spec.kind in kept for _, term in self._pairs])
        self._levels = [self._mode]
        self._rows: list[tuple[Way, int, bool, float]] = []
        self._add_moves()
        # Nodes of one such kind are the same to every term.
        self.finest = _joint(self.cell, *(self._told_apart(*pair) for pair in self._pairs))
        self._levels.append(self.finest)

    def _of(self, *kinds: str) -> list[Term]:
        return [term for _, term in self._pairs if term.spec.kind in kinds]

    def _members(self, term: Term) -> Ints:
        member = np.asarray(term.spec.integers["member"], np.int64)
        return member if len(member) else 1 + 0 * self._mode

    def _full_mixing(self) -> bool:
        """Whether some mixing matrix counts every edge."""
        for term in self._of("mixing"):
            group, cell = term.spec.integers["group"], term.spec.integers["cell"]
            modes = np.split(group, self._space.sizes[:-1])
            if (cell[np.ix_(np.unique(modes[0]), np.unique(modes[-1]))] >= 0).all():
                return True
        return False

    def _told_apart(self, statistic: Statistic, term: Term) -> Ints:
        """A code that is the same for any two nodes that the term cannot tell apart."""
        if statistic._is_users or term.dyads is not None:
            return np.arange(len(self._mode))
        if term.kinds is not None:
            return term.kinds
        table = self._space.population._node_table
        known = [] if table is None else table.items()
        columns = [column for name, column in known if str(name) in statistic._attributes]
        return _joint(self._space.block.astype(np.int64), *(c.factorize()[0] + 1 for c in columns))

    def _add(self, way: Way, kinds: Ints, share: float, by_degree: bool = False) -> None:
        if not any(np.array_equal(kinds, level) for level in self._levels):
            self._levels.append(kinds)
        level = [np.array_equal(kinds, level) for level in self._levels].index(True)
        self._rows.append((way, level, by_degree, share))

    def _likenesses(self) -> list[tuple[Ints, float]]:
        """Kinds of node to rewire within, and their shares: coarse, by each attribute, and fine."""
        watched = [
            _joint(self.cell, term.kinds)
            for statistic, term in self._pairs
            if statistic._dyad_independent and term.kinds is not None
        ]
        watched = [kinds for kinds in watched if not np.array_equal(kinds, self.cell)]
        # Kinds with hardly any members offer no moves.
        useful = [kinds for kinds in watched if 4 * kinds.max() < len(kinds)]
        if not useful:
            return [(self.cell, 1)]
        return [(self.cell, 0.5), *((kinds, 0.5 / len(useful)) for kinds in useful)]

    def _add_moves(self) -> None:
        nodes, by_degree = len(self._mode), self._keeps_joint_degrees
        plain, at_path = Way.SWITCH, Way.SWITCH_AT_PATH
        for kinds, share in self._likenesses():
            self._add(plain, kinds, share * (0.3 if self.clustered else 1), by_degree)
            if self.clustered:
                self._add(at_path, kinds, share * 0.7, by_degree)
            if not self._keeps_degrees:
                self._add(Way.PIVOT, kinds, share)
                if self.clustered:
                    self._add(Way.PIVOT_AT_PATH, kinds, share)
        if self._keeps_degrees and not by_degree:
            self._add(Way.TRADE, self.cell, 0.05 if self.clustered else 0.3)
            if self.clustered:
                self._add(Way.SPARE_TRADE, self.cell, 0.25)
        if not self._keeps_edges:
            self._add(Way.TOGGLE, self._mode, 1)

        # A dependent term that reads attributes is counted afresh at each exchange, which is slow.
        is_slow = any(
            (s._attributes or s._by_group or s._is_users) and not s._dyad_independent
            for s in self._terms.statistics
        )
        self._add(Way.EXCHANGE, self.cell, min(0.1, 2 / nodes) if is_slow else 0.1)
        loose = max(_LOOSE * min(_FEW_NODES / nodes, 1) ** 2, _LEAST_LOOSE)
        for way in (Way.TOGGLE, Way.PIVOT, Way.SWITCH):
            self._add(way, self._mode, loose)

    def _swaps(self) -> list[tuple[int, int, int]]:
        swaps = []
        for pool in np.unique(self._pool):
            degrees = np.unique(self._degrees[self._pool == pool]).tolist()
            for place, degree in enumerate(degrees):
                lower = degrees[max(place - _NEAR_DEGREES, 0) : place]
                swaps += [(pool, degree, other) for other in lower]
        return swaps

    def integers(self) -> dict[str, Any]:
        return {
            "kinds": np.array(self._levels),
            "pool": self._pool,
            "swaps": np.array(self._swaps(), np.int64),
            "moves": np.array([row[:3] for row in self._rows], np.int64),
        }

    @property
    def shares(self) -> Floats:
        return np.array([row[3] for row in self._rows])
