"""The counts that most statistics are sums of, and the identities between them.

Writing each statistic in these shows which values can occur together, and which other statistics
those values fix.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator

from .._graph.space import Space
from .forms import Equality, Form, combine, total


class Unknowns:
    def __init__(self, space: Space) -> None:
        self._space = space
        # The blocks whose degrees are counted. With degrees of 0 and 1 alone, edges fix them.
        self.counted = {b for b, limit in enumerate(space.limits) if space.fixed or limit <= 1}
        self.joint_counted = False

    def edges(self, b: int, c: int) -> Form:
        """The number of edges between two blocks."""
        return {("edges", min(b, c), max(b, c)): 1} if self._space.capacity(b, c) else {}

    def nodes(self, b: int, degree: int) -> Form:
        """The number of nodes of a degree in a block."""
        self.counted.add(b)
        if not self._occurs(b, degree):
            return {}
        if self._space.fixed:
            return {None: int(self._space.fixed_tallies[b][degree])}
        return {("nodes", b, degree): 1}

    def joint(self, b: int, k: int, c: int, j: int) -> Form:
        """The number of edges between degree k in block b and degree j in block c."""
        self.joint_counted = True
        self.counted.update(range(len(self._space.blocks)))
        if not (self._occurs(b, k) and self._occurs(c, j)):
            return {}
        return {("joint", min((b, k), (c, j)), max((b, k), (c, j))): 1}

    @staticmethod
    def free(name: Hashable, times: int = 1) -> Form:
        """A count with no linear tie to any other."""
        return {("free", name): times}

    def _occurs(self, b: int, degree: int) -> bool:
        return self._space.most_nodes(b, degree) > 0

    def _degrees(self, b: int) -> list[int]:
        return [k for k in range(1, self._space.limits[b] + 1) if self._occurs(b, k)]

    def identities(self) -> Iterator[Equality]:
        space = self._space
        partners: list[list[int]] = [[] for _ in space.blocks]
        for b, c in space.pairs():
            partners[b].append(c)
            if b != c:
                partners[c].append(b)
        for b in sorted(self.counted):
            whom, size = space.describe(b), space.blocks[b].size
            nodes = [(k, self.nodes(b, k)) for k in (0, *self._degrees(b))]
            yield Equality(
                total([*(form for _, form in nodes), {None: -size}]),
                f"the degree counts of the {whom} must sum to their number, {size:,}",
            )
            yield Equality(
                combine([*nodes, *((-2 if b == c else -1, self.edges(b, c)) for c in partners[b])]),
                f"the degrees of the {whom} must sum to their number of edge ends"
                + ("" if len(space.blocks) > 1 else ", which is even"),
            )
            if self.joint_counted:
                yield from self._joint_identities(b, partners[b])

    def _joint_identities(self, b: int, partners: list[int]) -> Iterator[Equality]:
        whom = self._space.describe(b)
        others = [(c, j) for c in partners for j in self._degrees(c)]
        for k in self._degrees(b):
            ends = ((2 if (b, k) == other else 1, self.joint(b, k, *other)) for other in others)
            yield Equality(
                combine([*ends, (-k, self.nodes(b, k))]),
                f"the edge ends at {whom} of degree {k} must be {k} times the number of such nodes",
            )
        for c in (c for c in partners if c <= b):
            cells = [(k, j) for k in self._degrees(b) for j in self._degrees(c) if b != c or j <= k]
            yield Equality(
                combine([*((1, self.joint(b, k, c, j)) for k, j in cells), (-1, self.edges(b, c))]),
                f"degree mixing must sum to the number of edges at the {whom}",
            )
