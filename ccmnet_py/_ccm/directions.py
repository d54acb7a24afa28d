"""Where the value chain starts, and the directions in which it steps."""

from __future__ import annotations

import numpy as np

from .._base.arrays import Floats, Ints
from .plan import Plan

_LEAST_SPREAD = 0.2  # In counts. Anything narrower is one value, however narrow.


def distance_to_target(plan: Plan, anchor: Ints) -> tuple[Floats, Floats]:
    """A and b such that the length of A @ counts - b is about the standardised distance.

    Counts that no target locates are drawn weakly to `anchor`.
    """
    columns = plan.columns
    weak = np.diag(1e-3 / np.clip(plan.bounds[1] - plan.bounds[0], 1, 1e4))
    guess = anchor.astype(float)
    # A share's spread in counts grows with its denominator, which each pass locates better.
    for _ in range(3 if (columns.denominator >= 0).any() else 1):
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
        times[i] = np.clip(np.round((left[i] - r[i] @ times) / r[i, i]), -(2**40), 2**40)
    return origin + times @ basis


def distinct(directions: Ints) -> Ints:
    """Without zeros, repeats or opposites."""
    directions = directions[directions.any(axis=1)]
    leading = directions[np.arange(len(directions)), (directions != 0).argmax(axis=1)]
    directions = directions * np.sign(leading)[:, None]
    return directions[list({row.tobytes(): i for i, row in enumerate(directions)}.values())]


def short_directions(basis: Ints) -> Ints:
    """A reduced basis, and the shortest sums of its vectors that are no longer than the longest.

    A basis alone can strand the chain where many counts are zero.
    """
    basis = distinct(basis)
    longest, most = abs(basis).sum(axis=1).max(), 12 * len(basis) + 40
    # A fixed shuffle breaks ties, so that the directions kept are spread over all the counts.
    rng, directions = np.random.default_rng(0), basis
    for _ in range(4):
        tries = int(np.clip(3e6 // basis.shape[1], most, 20 * most))
        first, second = directions[rng.integers(len(directions), size=(2, tries))]
        overlap = ((first != 0) & (second != 0)).any(axis=1)
        first, second = first[overlap], second[overlap]
        sums = np.vstack([directions, first + second, first - second])
        sums = rng.permutation(distinct(sums[abs(sums).sum(axis=1) <= longest]))
        directions = sums[np.argsort(abs(sums).sum(axis=1), kind="stable")[:most]]
    return distinct(np.vstack([basis, directions]))
