"""The whole-number solutions of linear equalities, by sparse elimination."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._base.arrays import Floats, Ints
from .._base.errors import UnrealisableError
from .._statistics.forms import Equality, Form

# Keeps floating-point error from cutting off a point that lies exactly on a bound. A judgement.
_ROUNDING = 1e-6


@dataclass(frozen=True)
class Vector:
    """A sparse basis vector: it adds `changes` to the counts at `entries`.

    It adds `step` to the count at `pivot`, which no later vector of the basis changes. The basis is
    thus in echelon form.
    """

    pivot: int
    step: int
    entries: Ints
    changes: Ints


@dataclass(frozen=True)
class Lattice:
    """The origin plus whole multiples of the basis."""

    origin: Ints
    basis: list[Vector]

    def dense(self) -> Ints:
        matrix = np.zeros((len(self.basis), len(self.origin)), dtype=np.int64)
        for row, vector in zip(matrix, self.basis, strict=True):
            row[vector.entries] = vector.changes
        return matrix

    def complete(self, given: Ints) -> tuple[Ints, NDArray[np.bool_]]:
        """Extends each row of `given` to a whole point, and says which rows are on the lattice.

        A row holds a point's first entries, which must include every pivot.
        """
        points = np.repeat(self.origin[:, None], len(given), axis=1)
        for vector in self.basis:
            times = (given[:, vector.pivot] - points[vector.pivot]) // vector.step
            points[vector.entries] += vector.changes[:, None] * times
        return points.T, (points[: given.shape[1]] == given.T).all(axis=0)

    def led_by(self, entries: Sequence[int]) -> Lattice:
        """The same lattice, with its first pivots among these entries."""
        forms: list[Form] = [{None: value} for value in self.origin.tolist()]
        for i, vector in enumerate(self.basis):
            for entry, change in zip(vector.entries, vector.changes.tolist(), strict=True):
                forms[entry][i] = change
        rows = range(len(forms))
        return Elimination(forms, [entries, rows], []).lattice(rows)

    def _reach(self, lower: Ints, upper: Ints) -> Floats:
        """For each vector, the least and the most that later ones can add to each entry."""
        reach = np.zeros((len(self.basis) + 1, 2, len(self.origin)))
        for i, vector in enumerate(self.basis):
            earlier = self.origin[vector.pivot] + reach[:i, :, vector.pivot].sum(axis=0)
            times = (np.array([lower, upper])[:, vector.pivot] - earlier[::-1]) / vector.step
            reach[i][:, vector.entries] = np.sort(times[:, None] * vector.changes, axis=0)
        return np.cumsum(reach[::-1], axis=0)[::-1][1:]

    def points(self, lower: Ints, upper: Ints, most: int) -> Ints | None:
        """Every point within the bounds, or None if the search would pass `most` points."""
        points = self.origin[None]
        for vector, later in zip(self.basis, self._reach(lower, upper), strict=True):
            entries, changes = vector.entries, vector.changes
            low, high = (lower - later[1])[entries], (upper - later[0])[entries]
            below = (np.where(changes > 0, low, high) - points[:, entries]) / changes
            above = (np.where(changes > 0, high, low) - points[:, entries]) / changes
            first = np.ceil(below.max(axis=1) - _ROUNDING)
            widths = np.maximum(np.floor(above.min(axis=1) + _ROUNDING) - first + 1, 0)
            if widths.sum() > most:
                return None
            lengths = widths.astype(np.int64)
            times = np.repeat(first - (np.cumsum(lengths) - lengths), lengths).astype(np.int64)
            points = np.repeat(points, lengths, axis=0)
            points[:, entries] += (times + np.arange(len(times)))[:, None] * changes
        return points[((lower <= points) & (points <= upper)).all(axis=1)]


class Elimination:
    """Gaussian elimination in whole numbers: the values that linear forms can take together.

    Each form is a combination of unknowns, which must satisfy the equalities. `given` lists sets of
    forms, by index, whose values are to be chosen. Pivots are taken from each set in turn.
    """

    def __init__(
        self, forms: Sequence[Form], given: Sequence[Sequence[int]], equalities: Sequence[Equality]
    ) -> None:
        rows = [*forms, *(equality.form for equality in equalities)]
        self._origin = [form.get(None, 0) for form in rows]
        # Each unknown's effect on every row, and for each row the unknowns that touch it.
        self._vectors: defaultdict[int, dict[int, int]] = defaultdict(dict)
        self._touching: list[set[int]] = [set() for _ in rows]
        numbers: dict[Hashable, int] = {}
        for row, form in enumerate(rows):
            for key, value in form.items():
                if key is not None:
                    number = numbers.setdefault(key, len(numbers))
                    self._vectors[number][row] = value
                    self._touching[row].add(number)

        for row, pivot in self._pivots(range(len(forms), len(rows))):
            times, left = divmod(self._origin[row], pivot[row]) if pivot else (0, self._origin[row])
            if left:
                meaning = equalities[row - len(forms)].meaning
                raise UnrealisableError(f"no network meets the targets: {meaning}")
            for other, value in pivot.items():
                self._origin[other] -= times * value
        self._basis = [(row, pivot) for some in given for row, pivot in self._pivots(some) if pivot]

    @property
    def rank(self) -> int:
        return len(self._basis)

    def determines(self, rows: Iterable[int]) -> bool:
        """Whether the values of the given forms fix the values of these rows."""
        return not any(self._touching[row] for row in rows)

    def lattice(self, rows: Sequence[int]) -> Lattice:
        """The joint values of these rows: the given ones first, then any that they determine."""
        place = {row: i for i, row in enumerate(rows)}
        basis = []
        for row, pivot in self._basis:
            kept = np.array([(place[r], value) for r, value in pivot.items() if r in place])
            basis.append(Vector(row, pivot[row], kept[:, 0], kept[:, 1]))
        return Lattice(np.array([self._origin[row] for row in rows], dtype=np.int64), basis)

    def _pivots(self, rows: Iterable[int]) -> Iterator[tuple[int, dict[int, int]]]:
        """Takes the sparsest rows first, which keeps the vectors short."""
        waiting = list(rows)
        while waiting:
            fewest = max(min(len(self._touching[row]) for row in waiting), 1)
            later = []
            for row in waiting:
                if len(self._touching[row]) <= fewest:
                    yield row, self._eliminate(row)
                else:
                    later.append(row)
            waiting = later

    def _eliminate(self, row: int) -> dict[int, int]:
        """Combines vectors by Euclid's algorithm until only one changes this row.

        That vector is removed and returned. The result is empty if none changes the row.
        """
        vectors, touching = self._vectors, self._touching[row]
        while len(touching) > 1:
            best = min(touching, key=lambda i: (abs(vectors[i][row]), len(vectors[i]), i))
            for i in touching - {best}:
                times = round(vectors[i][row] / vectors[best][row])
                for other, value in vectors[best].items():
                    vectors[i][other] = vectors[i].get(other, 0) - times * value
                    self._touching[other].add(i)
                    if not vectors[i][other]:
                        del vectors[i][other]
                        self._touching[other].remove(i)
        if not touching:
            return {}
        (number,) = touching
        for other in vectors[number]:
            self._touching[other].remove(number)
        return vectors.pop(number)
