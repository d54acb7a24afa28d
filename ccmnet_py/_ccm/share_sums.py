"""The sum of a density on shares over the values that each total allows."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._base.arrays import Floats, Ints
from .._targets.base import Guide
from .plan import Part
from .share_values import Allowed

# All of these are judgements of time and accuracy.
# A sum with up to this many terms is exact. A longer one is estimated from this many points, or
# fewer where each calls the user's own code.
_MOST_TERMS, _POINTS, _POINTS_FOR_USERS = 1500, 1024, 256
# Where the density is this many counts wide in every direction, its sum is smooth in the total, and
# is interpolated between totals that are this far apart on a log scale.
_WIDE, _WIDE_FOR_USERS, _KNOT_SPACING = 10, 2, 0.02
# An estimate whose weights are worth fewer points than this is not trusted.
_LEAST_EFFECTIVE = 8
# Points come from a logistic distribution, whose scale is this multiple of the density's sd. In
# counts, that sd is taken to be at least _LEAST_SD. As a share it is at most _WIDEST.
_LOGISTIC_SCALE, _LEAST_SD, _WIDEST = 0.6, 0.2, 0.5
# Keeps the precision of a share finite.
_LEAST_SPREAD = 1e-7


class Piece(NamedTuple):
    """The log of the sum, as a line over the totals from `first` up to but not including `end`."""

    first: int
    end: int
    value: float
    slope: float = 0.0


class ShareSums:
    """Long sums are by importance sampling, with the same quasi-random points for every total.

    Most of their error is thus a common factor, which does not change the law.
    """

    def __init__(self, allowed: Allowed, parts: Sequence[Part], guides: Sequence[Guide]) -> None:
        from scipy.linalg import block_diag

        self._allowed, self._parts = allowed, parts
        self._users = any(part.target._is_users for part in parts)
        self._centre = np.concatenate([guide.centre for guide in guides])
        roots = [
            np.diag(1 / np.maximum(g.spread, _LEAST_SPREAD)) if g.root is None else g.root
            for g in guides
        ]
        root = np.vstack([block_diag(*roots), np.eye(len(self._centre)) / _WIDEST])
        # A normal approximation to the multiples of the moves, for a total of 1.
        inverse = np.linalg.pinv(root @ allowed.moves[:, allowed.shares].T)
        self._fit, self._factor = inverse @ root, np.linalg.qr(inverse.T)[1].T
        self._narrowest = abs(np.diag(self._factor)).min(initial=np.inf)
        self._known: dict[int, float] = {}
        self.doubtful: set[int] = set()

    def piece(self, total: int) -> Piece:
        wide = _WIDE_FOR_USERS if self._users else _WIDE
        knot = math.floor(math.log(total + 0.5) / _KNOT_SPACING)
        while self._knot(knot + 1) <= total:
            knot += 1
        low, high = self._knot(knot), self._knot(knot + 1)
        if low * self._narrowest > wide and low <= total and low + 1 < high:
            first, last = self._at(low), self._at(high)
            if math.isfinite(first + last) and not {low, high} & self.doubtful:
                return Piece(low, high, first, (last - first) / (high - low))
        return Piece(total, total + 1, self._at(total))

    def _knot(self, number: int) -> int:
        return self._allowed.below(int(math.exp(number * _KNOT_SPACING)))

    def _at(self, total: int) -> float:
        if total not in self._known:
            self._known[total] = self._sum(total)
        return self._known[total]

    def _sum(self, total: int) -> float:
        points = self._allowed.every(total, _POINTS_FOR_USERS if self._users else _MOST_TERMS)
        if points is not None:
            points = points[self._allowed.realisable(points)]
            return float(np.logaddexp.reduce(self._log_density(points), initial=-np.inf))
        points, logs = self._scatter(total)
        logs += self._log_density(points)
        kept = logs[self._allowed.realisable(points) & np.isfinite(logs)]
        if len(kept):
            weights = np.exp(kept - kept.max())
            if weights.sum() ** 2 >= _LEAST_EFFECTIVE * (weights @ weights):
                return float(kept.max() + np.log(weights.sum()))
        # Too small a sum would draw the chain to this total, so unrealisable values count too.
        self.doubtful.add(total)
        return float(np.logaddexp.reduce(logs, initial=-np.inf))

    def _log_density(self, points: Ints) -> Floats:
        values, logs = points[:, self._allowed.shares] / points[:, :1], np.zeros(len(points))
        for part in self._parts:
            own, values = np.hsplit(values, [part.grid.size])
            logs += part.target._log_shares(own, part.grid)
        return logs

    @cached_property
    def _uniforms(self) -> Floats:
        from scipy.stats import qmc

        size = _POINTS_FOR_USERS if self._users else _POINTS
        return qmc.Sobol(len(self._allowed.basis), seed=0).random(size).T

    def _scatter(self, total: int) -> tuple[Ints, Floats]:
        """Points within bounds, and the log of how many values each stands for."""
        from scipy.special import expit, logit

        allowed, factor, size = self._allowed, self._factor, self._uniforms.shape[1]
        start, (lower, upper) = allowed.start(total), allowed.bounds(total)
        means = self._fit @ (self._centre * total - start[allowed.shares])
        points, logs = np.repeat(start[None], size, axis=0), np.full(size, -np.log(size))
        errors, inside = np.zeros((len(means), size)), np.ones(size, dtype=bool)
        for i, (vector, move) in enumerate(zip(allowed.basis, allowed.moves, strict=True)):
            # The counts that no later move changes must now be within their bounds.
            last = np.flatnonzero((move != 0) & ~allowed.moves[i + 1 :].any(axis=0))
            ends = (np.array([lower[last], upper[last]])[:, None] - points[:, last]) / move[last]
            low, high = np.ceil(ends.min(axis=0).max(axis=1)), ends.max(axis=0).min(axis=1) // 1
            inside &= low <= high
            high = np.maximum(low, high)
            mean = means[i] + factor[i, :i] @ errors[:i]
            centre = np.clip(mean, low, high)
            scale = _LOGISTIC_SCALE * max(abs(factor[i, i]) * total, _LEAST_SD)
            least, most = expit((np.array([low - 0.5, high + 0.5]) - centre) / scale)
            drawn = centre + scale * logit(least + self._uniforms[i] * (most - least))
            times = np.clip(np.round(drawn), low, high)
            away = abs(times - centre)
            chance = expit((0.5 - away) / scale) - expit((-0.5 - away) / scale)
            logs -= np.log(chance / (most - least))
            errors[i] = (times - mean) / factor[i, i]
            points[:, vector.entries] += times.astype(np.int64)[:, None] * vector.changes
        inside &= ((lower <= points) & (points <= upper)).all(axis=1)
        return points[inside], logs[inside]
