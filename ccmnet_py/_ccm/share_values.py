"""The counts that a total allows its shares, and the nearest of them to given shares."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .._base.arrays import Floats, Ints
from .._base.errors import UnrealisableError
from .._base.run import Run
from .._engine.engine import reduced
from .._engine.spec import Spec
from .._statistics.forms import Form
from .._targets.base import pick
from .._targets.listed import Empirical, Fixed
from .directions import nearest_point, short_directions
from .lattice import Elimination, Lattice
from .plan import Part, Plan

# Shares typed to two decimals may each miss a sum that they must have by this much.
_TYPED_ERROR = 0.005 + 1e-9
# In squared counts: the cost of each count out of bounds, and the least gain that is not a tie.
_OUT_OF_BOUNDS, _TIE = 1e6, 1e-6
# No class has this count, so it rules out a total at which the shares cannot be as listed.
_NO_COUNT = -1


class Allowed:
    """The values of some shares of one total. A point has the total first, and then their counts.

    If they fix the whole class, its other counts follow, and a point must be realisable too.
    """

    def __init__(self, plan: Plan, total: int, entries: Sequence[int]) -> None:
        self.shares = slice(1, 1 + len(entries))
        own = [total, *entries]
        rows = own + [k for k in range(plan.columns.size) if k not in own]
        forms: list[Form] = [{None: value} for value in plan.lattice.origin.tolist()]
        for i, vector in enumerate(plan.lattice.basis):
            for entry, change in zip(vector.entries, vector.changes.tolist(), strict=True):
                forms[entry][i] = change
        found = Elimination([forms[k] for k in rows], [[0], range(1, len(own))], [])
        whole = found.determines(range(len(rows)))
        rows = rows if whole else own
        lattice = found.lattice(range(len(rows)))
        self._engine = plan.engine if whole else None
        self._as_class = [rows.index(k) for k in range(plan.columns.size)] if whole else []
        self._bounds, self._origin = plan.bounds[:, rows], lattice.origin
        self._growth = np.zeros(len(rows), dtype=np.int64)
        self.basis = lattice.basis
        if self.basis and self.basis[0].pivot == 0:
            self._growth = lattice.dense()[0] * np.sign(self.basis[0].step)
            self.basis = self.basis[1:]
        # The distance between possible totals, or 0 if there is only one.
        self.stride = int(self._growth[0])
        self.moves = Lattice(self._origin, self.basis).dense()

    def start(self, total: int) -> Ints:
        """A point of the lattice with this total, or else the next total below."""
        return self._origin + (total - self._origin[0]) // max(self.stride, 1) * self._growth

    def below(self, total: int) -> int:
        """The largest possible total that is not above this one."""
        return total - (total - int(self._origin[0])) % max(self.stride, 1)

    def bounds(self, total: int) -> tuple[Ints, Ints]:
        lower, upper = self._bounds.copy()
        upper[self.shares] = np.minimum(upper[self.shares], total)
        return lower, upper

    def every(self, total: int, most: int) -> Ints | None:
        """Every point within bounds, or None if they are too many."""
        return Lattice(self.start(total), self.basis).points(*self.bounds(total), most)

    def realisable(self, points: Ints) -> NDArray[np.bool_]:
        """Which of these points, all within bounds, are not proven unrealisable."""
        if self._engine is None or not len(points):
            return np.ones(len(points), dtype=bool)
        return self._engine.realisable(points[:, self._as_class], Run(inline=True))

    @cached_property
    def _offset(self) -> Ints:
        """The counts are (growth * total + offset) / stride, and any multiples of the moves."""
        return (self._origin * max(self.stride, 1) - self._origin[0] * self._growth)[self.shares]

    @property
    def tell_total(self) -> bool:
        """Whether the shares imply the total, as they do if another target fixes some counts."""
        moves = self.moves[:, self.shares]
        return bool(np.linalg.matrix_rank(np.vstack([moves, self._offset])) > len(moves))

    def misfit(self, shares: Floats, total: int | None = None) -> float:
        """How far these shares are from obeying their linear ties, at this total or at the best."""
        stride, moves = max(self.stride, 1), self.moves[:, self.shares]
        gap, rounding = shares - self._growth[self.shares] / stride, 0.0
        if total is None and self.stride:
            moves = np.vstack([moves, self._offset])
        else:
            total = max(total or int(self._origin[0]), 1)
            gap, rounding = gap - self._offset / stride / total, 0.5 / total
        if moves.size:
            gap = gap - moves.T @ np.linalg.lstsq(moves.T, gap)[0]
        return float(abs(gap).max() - rounding)

    @cached_property
    def _short(self) -> tuple[Ints, Ints]:
        """A reduced basis of the shares' moves, and short steps in both directions."""
        moves = self.moves[:, self.shares]
        basis = reduced(moves, moves.astype(float))
        steps = short_directions(basis)
        return basis, np.vstack([steps, -steps])

    def nearest(self, shares: Floats, total: int) -> Ints:
        """The counts nearest to these shares of the total.

        That is exact where the only tie between them is their sum. With further ties, as in degree
        mixing, no short step from the result is nearer.
        """
        start, wanted = self.start(total)[self.shares], shares * total
        if not self.basis:
            return start
        basis, steps = self._short
        # The largest remainders are rounded up.
        counts = np.floor(wanted).astype(np.int64)
        short = int(np.floor(wanted.sum() + 0.5)) - counts.sum()
        counts[np.argsort(counts - wanted, kind="stable")[:short]] += 1
        identity = np.eye(len(start))
        if (nearest_point(start, basis, identity, counts.astype(float)) != counts).any():
            counts = nearest_point(start, basis, identity, wanted)
        while True:
            tried = np.vstack([counts, counts + steps])
            outside = abs(tried - tried.clip(0, total)).sum(axis=1)
            cost = ((tried - wanted) ** 2).sum(axis=1) + _OUT_OF_BOUNDS * outside
            if cost.min() > cost[0] - _TIE:
                return counts
            counts = tried[cost.argmin()]


class Nearest:
    """A target that lists its values, with each share taken to the nearest count."""

    def __init__(self, plan: Plan, part: Part) -> None:
        target, self._entries = part.target, part.entries
        assert isinstance(target, Fixed | Empirical)
        if isinstance(target, Fixed):
            self._atoms, self._mass = target.value[None], np.ones(1)
        else:
            self._atoms, self._mass = target._atoms, target._mass
        self._scale, self._below = part.grid.scale, plan.columns.denominator[part.entries]
        self._known: dict[tuple[int, ...], Ints] = {}
        self._groups: list[tuple[Ints, Allowed]] = []
        for total in np.unique(self._below[self._below >= 0]).tolist():
            own = np.flatnonzero(self._below == total)
            allowed = Allowed(plan, total, (part.entries.start + own).tolist())
            self._groups.append((own, allowed))
            shares = self._atoms[:, own]
            possible = ((shares >= 0) & (shares <= 1)).all(axis=1)
            possible &= np.array([allowed.misfit(row) <= _TYPED_ERROR for row in shares])
            if not possible.any():
                raise UnrealisableError(
                    f"no network meets the targets: {part.grid.columns[own[0]]} cannot be as in "
                    f"{target!r}, since shares lie between 0 and 1, all of them sum to 1, and "
                    "they must agree with the counts that the other targets fix"
                )
            self._atoms, self._mass = self._atoms[possible], self._mass[possible]

    def _counts(self, atom: int, divisors: Ints) -> Ints:
        key = (atom, *(int(divisors[own[0]]) for own, _ in self._groups))
        if key not in self._known:
            counts = np.round(self._atoms[atom] * self._scale).astype(np.int64)
            for (own, allowed), total in zip(self._groups, key[1:], strict=True):
                shares = self._atoms[atom, own]
                fits = allowed.misfit(shares, total) <= _TYPED_ERROR
                counts[own] = allowed.nearest(shares, total) if fits else _NO_COUNT
            self._known[key] = counts
        return self._known[key]

    def _log_density(self, key: Ints) -> float:
        counts, divisors = key.reshape(2, -1)
        # Rounding moves no count further than this, so most values need not be rounded.
        reach = len(counts) + max(abs(a.moves).max(initial=0) for _, a in self._groups)
        slack = reach + _TYPED_ERROR * divisors
        near = np.flatnonzero((abs(self._atoms * divisors - counts) <= slack).all(axis=1))
        mass = self._mass[near] @ [(self._counts(int(i), divisors) == counts).all() for i in near]
        return float(np.log(mass)) if mass else -np.inf

    def spec(self) -> Spec:
        return Spec("callback", callback=self._log_density)

    def draw(self, rng: np.random.Generator, size: int) -> Ints:
        """Which of the values each draw takes."""
        return pick(np.cumsum(self._mass), rng, size)

    def put(self, atoms: Ints, classes: Ints) -> None:
        """Writes those values' counts into classes, for the totals that the classes have."""
        divisors = np.where(self._below < 0, self._scale, classes[:, self._below].clip(1))
        rows, back = np.unique(np.column_stack([atoms, divisors]), axis=0, return_inverse=True)
        counts = np.array([self._counts(int(row[0]), row[1:]) for row in rows])
        classes[:, self._entries] = counts[back.ravel()]
