"""Where the value chain starts, and the directions in which it steps."""

from __future__ import annotations

import numpy as np

from .._base.arrays import Floats, Ints
from .plan import Plan

# All of these are judgements, and a seed's draws depend on them.
# In counts. A narrower target is in effect a single value, so it is treated as this wide.
_LEAST_SPREAD = 0.2
# The pull of each count towards the anchor is _WEAK_PULL over its range, taken as at most _WIDEST.
_WEAK_PULL, _WIDEST = 1e-3, 1e4
# A share's spread in counts depends on its denominator, so that is estimated in several passes.
_SHARE_PASSES = 3
# Keeps the multiples of basis vectors well within 64-bit integers.
_LARGEST_MULTIPLE = 2**40
# The short directions kept: so many for each basis vector, and some more.
_KEPT_PER_VECTOR, _KEPT_EXTRA = 12, 40
# The rounds of the search for them. Each tries as many pairs as make _ENTRIES_PER_ROUND counts, but
# from 1 to _TRIES_PER_KEPT times the number kept.
_ROUNDS, _ENTRIES_PER_ROUND, _TRIES_PER_KEPT = 4, 3e6, 20


def distance_to_target(plan: Plan, anchor: Ints) -> tuple[Floats, Floats]:
    """A matrix A and a vector b that measure how far counts are from the targets' centres.

    The length of A @ counts - b is roughly that distance in standard deviations. Every count is
    also pulled weakly towards `anchor`, which decides those that no target locates.
    """
    columns = plan.columns
    weak = np.diag(_WEAK_PULL / np.clip(plan.bounds[1] - plan.bounds[0], 1, _WIDEST))
    guess = anchor.astype(float)
    has_shares = (columns.denominator >= 0).any()
    for _ in range(_SHARE_PASSES if has_shares else 1):
        rows, sides = [weak], [weak @ anchor]
        for part in plan.parts:
            guide = part.target._guide(part.grid)
            if guide is None:
                continue
            own, below = np.arange(part.grid.size), columns.denominator[part.entries]
            divisor = np.where(below < 0, part.grid.scale, np.maximum(guess[below], 1))
            deviation = np.zeros((len(own), columns.size))
            deviation[own, part.entries.start + own] = 1 / divisor
            deviation[own, below] -= np.where(below < 0, 0, guide.centre / divisor)
            spread = np.maximum(guide.spread, _LEAST_SPREAD / divisor)
            root = np.diag(1 / spread) if guide.root is None else guide.root
            rows.append(root @ deviation)
            sides.append(root @ np.where(below < 0, guide.centre, 0))
        matrix, side = np.vstack(rows), np.concatenate(sides)
        basis, origin = plan.lattice.dense(), plan.lattice.origin
        guess = origin + np.linalg.lstsq(matrix @ basis.T, side - matrix @ origin)[0] @ basis
    return matrix, side


def nearest_point(origin: Ints, basis: Ints, matrix: Floats, side: Floats) -> Ints:
    """A lattice point at which matrix @ point is near `side` (Babai 1986)."""
    q, r = np.linalg.qr(matrix @ basis.T)
    left = q.T @ (side - matrix @ origin)
    times = np.zeros(len(basis), dtype=np.int64)
    for i in reversed(range(len(basis))):
        nearest = np.round((left[i] - r[i] @ times) / r[i, i])
        times[i] = np.clip(nearest, -_LARGEST_MULTIPLE, _LARGEST_MULTIPLE)
    return origin + times @ basis


def distinct(directions: Ints) -> Ints:
    """The directions that are not zero, each once. A direction and its opposite count as one."""
    directions = directions[directions.any(axis=1)]
    leading = directions[np.arange(len(directions)), (directions != 0).argmax(axis=1)]
    directions = directions * np.sign(leading)[:, None]
    return directions[list({row.tobytes(): i for i, row in enumerate(directions)}.values())]


def short_directions(basis: Ints) -> Ints:
    """The vectors of a reduced basis, and the shortest sums and differences of them.

    None is longer than the longest basis vector. The extra directions are needed where many counts
    are zero, since every step along the basis alone may then make some count negative.
    """
    basis = distinct(basis)
    longest = abs(basis).sum(axis=1).max()
    most = _KEPT_PER_VECTOR * len(basis) + _KEPT_EXTRA
    # A fixed shuffle breaks ties, so that the directions kept are spread over all the counts.
    rng, directions = np.random.default_rng(0), basis
    for _ in range(_ROUNDS):
        tries = int(np.clip(_ENTRIES_PER_ROUND // basis.shape[1], most, _TRIES_PER_KEPT * most))
        first, second = directions[rng.integers(len(directions), size=(2, tries))]
        overlap = ((first != 0) & (second != 0)).any(axis=1)
        first, second = first[overlap], second[overlap]
        sums = np.vstack([directions, first + second, first - second])
        sums = rng.permutation(distinct(sums[abs(sums).sum(axis=1) <= longest]))
        directions = sums[np.argsort(abs(sums).sum(axis=1), kind="stable")[:most]]
    return distinct(np.vstack([basis, directions]))
