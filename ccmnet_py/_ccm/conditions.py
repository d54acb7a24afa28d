"""Inequalities between counts that every network meets, and that would else be left to a search."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.arrays import Floats, Ints
from .._base.errors import UnrealisableError
from .plan import Plan

# The counts that the conditions speak of, by the engine's kind of statistic and its column.
_KNOWN = {
    ("triangles", "triangles"): "triangles",
    ("triangles", "triangle"): "triangles",
    ("components", "components"): "components",
    ("largest_component", "largest_component"): "largest_component",
    **{
        (kind, name): name
        for name in ("isolates", "concurrent")
        for kind in (name, "degree_weights")
    },
}
# Keeps floating-point error from ruling out a count that lies exactly on a bound. A judgement.
_ROUNDING = 1e-12


def _pairs(nodes: Floats) -> Floats:
    return nodes * (nodes - 1) / 2


def _most_triangles(n: int, edges: Floats) -> Floats:
    """Those of a clique, and of one more node with the edges that are left."""
    clique = np.floor((1 + np.sqrt(1 + 8 * edges)) / 2)
    return _pairs(clique) * (clique - 2) / 3 + _pairs(edges - _pairs(clique))


def _most_edges_with_concurrent(n: int, concurrent: Floats) -> Floats:
    return np.where(concurrent == 0, n // 2, _pairs(concurrent) + n - concurrent)


@dataclass(frozen=True)
class _Condition:
    """One count is at most, or at least, a function of the number of nodes and of another count.

    The function only rises or only falls, so over a range it is greatest and least at the ends.
    """

    count: str
    at_most: bool
    given: str
    bound: Callable[[int, Floats], Floats]
    source: str = ""


_CONDITIONS = [
    _Condition("triangles", True, "edges", _most_triangles, " (the Kruskal-Katona theorem)"),
    _Condition(
        "triangles",
        False,
        "edges",
        lambda n, m: np.maximum(m * (4 * m - n * n) / (3 * n), 0),
        " (the Moon-Moser bound)",
    ),
    _Condition("components", False, "edges", lambda n, m: n - m),
    _Condition("isolates", False, "edges", lambda n, m: n - 2 * m),
    _Condition("concurrent", True, "edges", lambda n, m: m),
    _Condition("largest_component", True, "edges", lambda n, m: m + 1),
    _Condition("edges", True, "components", lambda n, c: _pairs(n - c + 1)),
    _Condition("edges", True, "isolates", lambda n, i: _pairs(n - i)),
    _Condition("edges", True, "concurrent", _most_edges_with_concurrent),
    _Condition("edges", True, "largest_component", lambda n, size: n * (size - 1) / 2),
    _Condition("largest_component", True, "components", lambda n, c: n - c + 1),
    _Condition("largest_component", False, "components", lambda n, c: n / c),
    _Condition("isolates", True, "components", lambda n, c: c),
    _Condition("concurrent", True, "isolates", lambda n, i: n - i),
]


class Conditions:
    """Those that apply to a model's counts."""

    def __init__(self, plan: Plan) -> None:
        self._nodes, self._bounds = plan.space.population.n, plan.bounds
        self._entries = {} if plan.edges_entry is None else {"edges": plan.edges_entry}
        for term, offset in zip(plan.columns.terms, plan.columns.offsets, strict=True):
            if term.size == 1 and (name := _KNOWN.get((term.spec.kind, term.columns[0]))):
                self._entries[name] = offset
        self._applying = [
            condition
            for condition in _CONDITIONS
            if self._nodes > 1 and {condition.count, condition.given} <= self._entries.keys()
        ]
        if not plan.lattice.basis:
            self._bounds = np.array([plan.lattice.origin] * 2)

    def _failures(self, lower: Ints, upper: Ints) -> Iterator[tuple[_Condition, Floats, Any]]:
        """Each condition, its bound on each row of ranges, and whether the whole range fails."""
        for condition in self._applying:
            count, given = self._entries[condition.count], self._entries[condition.given]
            ends = np.array([lower[:, given], upper[:, given]], dtype=float)
            bounds = condition.bound(self._nodes, ends)
            if condition.at_most:
                most = np.floor(bounds.max(axis=0) + _ROUNDING * abs(bounds).max(axis=0))
                yield condition, most, lower[:, count] > most
            else:
                least = np.ceil(bounds.min(axis=0) - _ROUNDING * abs(bounds).max(axis=0))
                yield condition, least, upper[:, count] < least

    def allow(self, classes: Ints) -> NDArray[np.bool_]:
        """False for each class that is proven to have no network."""
        allowed = np.ones(len(classes), dtype=bool)
        for _, _, fails in self._failures(classes, classes):
            allowed &= ~fails
        return allowed

    def reason(self, lower: Ints, upper: Ints) -> str | None:
        """A condition that fails for all the counts within these bounds, if there is one."""
        for condition, bound, fails in self._failures(lower[None], upper[None]):
            if not fails[0]:
                continue
            count, given = self._entries[condition.count], self._entries[condition.given]
            values = f"{lower[given]:,}"
            if lower[given] < upper[given]:
                values += f" to {upper[given]:,}"
            side, nearest = ("most", lower) if condition.at_most else ("least", upper)
            return (
                f"with {self._nodes:,} nodes and {condition.given} = {values}, {condition.count} "
                f"is at {side} {bound[0]:,.0f}{condition.source}, and not {nearest[count]:,}"
            )
        return None

    def check(self) -> None:
        """Refuses targets whose every value fails one condition."""
        if reason := self.reason(self._bounds[0], self._bounds[1]):
            raise UnrealisableError(f"no network meets the targets: {reason}")
