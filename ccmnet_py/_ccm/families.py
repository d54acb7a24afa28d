"""Families of classes that the engine can fill, and whose size ratios it knows.

A model uses the richest family whose counts its own statistics fix. The watched chain sees to
whatever else they fix.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from .._base.arrays import Ints
from .._engine.spec import Spec, degrees_filler
from .._graph.realisable import check_degrees, check_joint_degrees
from .._graph.space import Space
from .._statistics.degree_mixing import degree_mixing_term
from .._statistics.degrees import degrees_term, suffix
from .._statistics.edges import edges_term
from .._statistics.mixing import Cells, cells_spec, cells_term, mixing_term
from .._statistics.term import Columns, Term
from .._statistics.unknowns import Unknowns


class Family:
    terms: list[Term]
    # Whether `ratio` is exact.
    exact = True
    # Whether its moves leave each node's degree among the nodes of one mode, whatever their group.
    pools_groups = False
    # Whether its filler has to search, and so may find no network for a class that passes its test.
    searches = False

    def filler(self, columns: Columns, closing: bool, exchanging: bool) -> Spec:
        """The watched chain may need moves that close two-paths, or that exchange two nodes."""
        raise NotImplementedError

    def ratio(self, columns: Columns, triangles: Term | None) -> Spec | None:
        """For a class that fixes these counts, and the triangles too if given."""
        raise NotImplementedError

    def explain(self, columns: Columns, counts: Ints) -> None:
        """Raises an error that says why a class fails its test, if it can."""


class Blocks(Family):
    """Edges in cells of dyads. The cells that are not `fixed` are left free."""

    def __init__(self, space: Space, cells: Cells, fixed: Sequence[int]) -> None:
        self._space, self._cells, self._fixed = space, cells, list(fixed)
        self._count = max(cells.values(), default=-1) + 1
        entry = {cell: k for k, cell in enumerate(fixed)}
        counted = {pair: entry[cell] for pair, cell in cells.items() if cell in entry}
        if self._count == len(fixed) == 1:
            self.terms = [edges_term(space)]
        else:
            names = ["the edges between some groups"] * len(fixed)
            self.terms = [cells_term(space, counted, names)] if fixed else []

    def _cells_and_entries(self, columns: Columns) -> dict[str, Any]:
        entry = np.full(self._count, -1)
        for term in self.terms:
            entry[self._fixed] = columns.place(term) + np.arange(term.size)
        return {**cells_spec(self._space, self._cells).integers, "entry": entry}

    def filler(self, columns: Columns, closing: bool, exchanging: bool) -> Spec:
        spec = Spec("blocks", self._cells_and_entries(columns))
        return spec.adding(limited=self._space.limited, closing=closing)

    def ratio(self, columns: Columns, triangles: Term | None) -> Spec | None:
        if self._space.limited or triangles:
            return None
        return Spec("blocks", self._cells_and_entries(columns))


def finest_cells(space: Space, terms: Sequence[Term]) -> Cells:
    """The coarsest cells of pairs of blocks that no entry of any term cuts across."""
    numbers: dict[tuple[int, ...], int] = {}
    return {
        pair: numbers.setdefault(tuple(term.cells.get(pair, -1) for term in terms), len(numbers))
        for pair in space.pairs()
    }


class _Pooled(Family):
    """Degree distributions of pools of nodes: the blocks, or the modes."""

    def __init__(self, space: Space, by_group: bool, modes: Sequence[int]) -> None:
        self._space, self.pools_groups = space, not by_group
        self._pool = space.block if by_group else space.mode
        self._pools: list[Term | None] = []
        for blocks in [] if space.fixed else space.sides(by_group):
            block = space.blocks[blocks[0]]
            ending = suffix(
                block.label if by_group else None, block.mode + 1 if space.two_mode else None
            )
            self._pools.append(
                degrees_term(space, blocks, None, ending) if block.mode in modes else None
            )
        self.terms = [term for term in self._pools if term]

    def _bases(self, columns: Columns) -> Ints:
        return np.array(
            [columns.place(term) if term else -1 for term in self._pools], dtype=np.int64
        )

    def _dealing(self, columns: Columns) -> dict[str, Any]:
        return {
            "pool": self._pool if self._pools else [],
            "base": self._bases(columns),
            "width": [term.size if term else 0 for term in self._pools],
        }


class OneSided(_Pooled):
    """The degree distributions of one mode of two."""

    def __init__(self, space: Space, by_group: bool, mode: int) -> None:
        super().__init__(space, by_group, [mode])
        others = space.sides(False)[1 - mode]
        self._limited = any(space.limits[b] < space.partners[1 - mode] for b in others)

    def filler(self, columns: Columns, closing: bool, exchanging: bool) -> Spec:
        cells = cells_spec(self._space, dict.fromkeys(self._space.pairs(), 0)).integers
        return Spec("one_sided", {**cells, **self._dealing(columns), "limited": self._limited})

    def ratio(self, columns: Columns, triangles: Term | None) -> Spec | None:
        return (
            None if self._limited else Spec("one_sided", {"base": self._bases(columns)[self._pool]})
        )


class Degrees(_Pooled):
    """All degrees, fixed or as distributions, and optionally a matrix of edges between types."""

    def __init__(self, space: Space, by_group: bool, matrix: Term | None = None) -> None:
        super().__init__(space, by_group, range(len(space.sizes)))
        self._matrix = matrix
        self.terms += [matrix] if matrix else []
        self.exact = space.fixed and matrix is None
        given = matrix.spec.integers if matrix else {}
        self._side = given.get("side", given.get("group", space.mode))
        self._sides = given.get("sides", given.get("groups", len(space.sizes)))
        self._stride = given.get("stride", 0)
        self._cell = given.get("cell", np.empty((0, 0), dtype=np.int64))

    def filler(self, columns: Columns, closing: bool, exchanging: bool) -> Spec:
        first, second = np.nonzero(np.triu(self._cell >= 0))
        entry = self._cell[first, second] + (columns.place(self._matrix) if self._matrix else 0)
        types = {"side": self._side, "sides": self._sides, "stride": self._stride}
        blocks = {"first": first, "second": second, "entry": entry}
        moves = {"closing": closing, "exchanging": exchanging}
        return degrees_filler(**self._dealing(columns), **types, **blocks, **moves)

    def ratio(self, columns: Columns, triangles: Term | None) -> Spec | None:
        degrees = self._space.population.degrees
        if degrees is not None:
            keys = self._side * self._stride + degrees if self._stride else self._side
            present, types = np.unique(keys, return_inverse=True)
            return None if triangles else Spec("switches", {"type": types, "types": len(present)})
        base = self._bases(columns)[self._pool]
        if self._matrix is None or not self._stride:
            sides = {"side": self._side, "sides": self._sides}
            return None if triangles else Spec("degrees", {"base": base, **sides})
        if self._sides != len(self._pools):
            return None
        return Spec("joint_degrees", self._matrix.spec.integers).adding(
            base=base,
            bases=self._bases(columns),
            width=self._dealing(columns)["width"],
            offset=columns.place(self._matrix),
            triangles=columns.place(triangles) if triangles else -1,
            times=triangles.spec.integers["times"] if triangles else 1,
        )

    def explain(self, columns: Columns, counts: Ints) -> None:
        space = self._space
        if self._matrix and self._stride and self._sides == len(space.sizes):
            cell = self._cell[1 : self._stride, len(self._cell) - self._stride + 1 :]
            matrix = np.where(cell < 0, 0, counts[columns.place(self._matrix) + cell])
            check_joint_degrees(matrix, two_mode=space.two_mode, n=space.sizes)
        elif self._pools:
            degrees = np.zeros(len(self._pool), dtype=np.int64)
            for p, (base, term) in enumerate(zip(self._bases(columns), self.terms, strict=False)):
                degrees[self._pool == p] = np.repeat(
                    range(term.size), counts[base : base + term.size]
                )
            check_degrees(*np.split(degrees, space.sizes[:-1]))


class DegreesWithMixing(Degrees):
    """All degrees, of each group or of each mode, and the edges between each two groups."""

    def __init__(self, space: Space, by_group: bool) -> None:
        super().__init__(space, by_group, mixing_term(space, space.pairs()))
        self.searches = len(space.pairs()) > 1

    def ratio(self, columns: Columns, triangles: Term | None) -> Spec | None:
        return None if self.pools_groups else super().ratio(columns, triangles)


def degree_families(space: Space, unknowns: Unknowns) -> Iterator[Family]:
    """Those whose counts the model's terms could fix, the richest first."""
    counted = [set(blocks) <= unknowns.counted for blocks in space.sides(False)]
    poolings = [True, False] if space.by_group else [False]
    if all(counted):
        if unknowns.joint_counted and min(space.mode_limits) > 0:
            if space.by_group:
                yield Degrees(space, True, degree_mixing_term(space, True, space.mode_limits))
            matrix = degree_mixing_term(space, False, space.mode_limits)
            yield from (Degrees(space, by_group, matrix) for by_group in poolings)
        if space.by_group:
            yield from (DegreesWithMixing(space, by_group) for by_group in poolings)
        yield from (Degrees(space, by_group) for by_group in poolings)
    for mode in (0, 1) if space.two_mode else ():
        if counted[mode]:
            yield from (OneSided(space, by_group, mode) for by_group in poolings)
