"""The whole-number solutions of linear equalities, by sparse elimination."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ._checks import Ints
from ._realisable import UnrealisableError

# A whole-number combination of unknowns. The key None holds its constant.
Form = dict[Hashable, int]


def combine(parts: Iterable[tuple[int, Form]]) -> Form:
    total: Form = {}
    for times, form in parts:
        for key, value in form.items():
            total[key] = total.get(key, 0) + times * value
    return {key: value for key, value in total.items() if value}


def total(forms: Iterable[Form]) -> Form:
    return combine((1, form) for form in forms)


@dataclass(frozen=True)
class Equality:
    """The form is zero. `meaning` says so in words."""

    form: Form
    meaning: str


@dataclass(frozen=True)
class Vector:
    """A basis vector by its nonzero entries. Later ones are zero at its pivot."""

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
        """The points whose leading entries, which hold the pivots, are these; and which exist."""
        points = np.repeat(self.origin[:, None], len(given), axis=1)
        for vector in self.basis:
            times = (given[:, vector.pivot] - points[vector.pivot]) // vector.step
            points[vector.entries] += vector.changes[:, None] * times
        return points.T, (points[: given.shape[1]] == given.T).all(axis=0)

    def points(self, lower: Ints, upper: Ints, most: int) -> Ints | None:
        """Every point within the bounds, or None if the search would pass `most` points."""
        last = np.full(len(self.origin), -1)
        for i, vector in enumerate(self.basis):
            last[vector.entries] = i
        points = self.origin[None]
        points = points[((lower <= points) & (points <= upper))[:, last < 0].all(axis=1)]
        for i, vector in enumerate(self.basis):
            final = last[vector.entries] == i
            entries, changes = vector.entries[final], vector.changes[final]
            below = np.where(changes > 0, lower[entries], upper[entries]) - points[:, entries]
            above = np.where(changes > 0, upper[entries], lower[entries]) - points[:, entries]
            first = (-(-below // changes)).max(axis=1)
            lengths = np.maximum((above // changes).min(axis=1) - first + 1, 0)
            if lengths.sum(dtype=float) > most:
                return None
            starts = np.cumsum(lengths) - lengths
            times = np.repeat(first - starts, lengths) + np.arange(lengths.sum())
            points = np.repeat(points, lengths, axis=0)
            points[:, vector.entries] += times[:, None] * vector.changes
        return points


class Elimination:
    """The values that forms can take under equalities, with the first `given` of them leading."""

    def __init__(self, forms: Sequence[Form], given: int, equalities: Sequence[Equality]) -> None:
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
        self._basis = [(row, pivot) for row, pivot in self._pivots(range(given)) if pivot]

    @property
    def rank(self) -> int:
        return len(self._basis)

    def determines(self, rows: Iterable[int]) -> bool:
        """Whether the given forms fix these."""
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
        """Euclid's algorithm leaves one vector that touches the row, and takes that one out."""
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
