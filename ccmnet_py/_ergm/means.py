"""Checks an ERGM's mean values before it is fitted: redundant, contradictory and boundary ones."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._base.arrays import Floats
from .._base.errors import UnrealisableError
from .sums import SummedTerms

# A mean of exactly 0 has no finite coefficient, so it is raised to this. The same goes for any
# count that the means imply, and for a mean at its largest value.
MARGIN = 0.02
# The shares of it that are tried in turn.
_SHRINKING = np.array([1, 1e-1, 1e-2, 1e-4])


@dataclass(frozen=True)
class Means:
    values: Floats
    # The terms that get a coefficient.
    kept: NDArray[np.bool_]
    # Unknowns inside the boundary that give these means.
    unknowns: Floats
    notes: list[str]


def _independent(terms: SummedTerms, values: Floats) -> NDArray[np.bool_]:
    """Drops each term that earlier ones fix, if its mean agrees. Degree 0 is the first to go."""
    from scipy.linalg import orth

    kept = np.zeros(len(values), dtype=bool)
    rows, sides = [*terms.identities], [*-terms.totals]
    basis = orth(terms.identities.T).T if rows else terms.identities
    for k in sorted(range(len(values)), key=lambda k: terms.names[k].startswith("deg0")):
        row = terms.matrix[k]
        beyond = row - basis.T @ (basis @ row)
        if np.linalg.norm(beyond) > 1e-7:
            kept[k] = True
            rows.append(row)
            sides.append(values[k] - terms.constant[k])
            basis = np.vstack([basis, beyond / np.linalg.norm(beyond)])
            continue
        implied = terms.constant[k] + (row @ np.linalg.lstsq(rows, sides)[0] if rows else 0)
        if abs(implied - values[k]) > 0.01 + 1e-4 * abs(implied):
            raise UnrealisableError(
                f"the mean of {terms.names[k]} is {values[k]:.6g}, but the population and the "
                f"other means make it {implied:.6g}; mend one, or leave it out"
            )
    return kept


def _bounds(terms: SummedTerms, margin: float) -> list[tuple[float, float | None]]:
    bounds: list[tuple[float, float | None]] = []
    # Unknowns that are only ever counted together share one margin: the edges of several pairs of
    # blocks, or the nodes of one degree in several blocks.
    groups = [
        (key[0], key[2] if key[0] == "nodes" else None, column.tobytes())
        for key, column in zip(terms.keys, terms.matrix.T, strict=True)
    ]
    alike = Counter(groups)
    for (kind, *place), column, group in zip(terms.keys, terms.matrix.T, groups, strict=True):
        share = margin / alike[group]
        if kind == "edges" and terms.space.fixed:
            bounds.append((share if len(terms.space.pairs()) > 1 else 0, None))
        elif kind == "edges":
            bounds.append((share, terms.space.capacity(*place) - share))
        elif kind == "free":
            k = int(np.flatnonzero(column)[0])
            term = next(t for t in terms.columns.terms if terms.names[k] in t.columns)
            bounds.append((term.lower + margin, max(term.upper[0] - margin, term.lower + margin)))
        elif kind == "joint":
            bounds.append((margin if column.any() else 0, None))
        else:
            bounds.append((share if place[1] <= terms.last_degree + 2 else 0, None))
    return bounds


def _nearest(
    terms: SummedTerms, values: Floats, kept: NDArray[np.bool_], margin: float
) -> Floats | None:
    """The unknowns, at least `margin` inside the boundary, whose means are nearest to these."""
    from scipy.optimize import linprog

    size, width = int(kept.sum()), len(terms.keys)
    spread = np.sqrt(abs(values) + 0.25)
    moves = np.hstack([-np.eye(size), np.eye(size)])
    edges = np.append(terms.kinds == "edges", np.zeros(2 * size))
    found = linprog(
        np.concatenate([np.zeros(width), *[1 / spread[kept]] * 2]),
        A_ub=[edges, -edges],
        b_ub=[terms.most, -terms.least],
        A_eq=np.block(
            [
                [terms.identities, np.zeros((len(terms.totals), 2 * size))],
                [terms.matrix[kept], moves],
            ]
        ),
        b_eq=np.append(-terms.totals, (values - terms.constant)[kept]),
        bounds=[*_bounds(terms, margin), *[(0, None)] * (2 * size)],
    )
    return None if found.x is None or not size else found.x[:width]


def check_means(terms: SummedTerms, values: Floats) -> Means:
    """Moves means on or just past the boundary inside it, by as little as it can."""
    kept = _independent(terms, values)
    notes = [
        f"{terms.names[k]} follows from the other terms, and has no coefficient"
        for k in np.flatnonzero(~kept)
    ]
    # Many margins can add up to a large move, which says nothing against the means themselves.
    for margin in MARGIN * _SHRINKING:
        unknowns = _nearest(terms, values, kept, margin)
        if unknowns is not None:
            inside = terms.matrix @ unknowns + terms.constant
            # Rounding can leave means this far outside.
            distance = abs(inside - values) / (0.5 + 1e-3 * abs(values))
            if distance.max() <= 1:
                break
    if unknowns is None:
        raise UnrealisableError(
            "the population leaves these statistics no room to vary", proven=False
        )
    if distance.max() > 1:
        k = distance.argmax()
        # The unknowns stop short of the highest degrees, which may yet give these means.
        raise UnrealisableError(
            f"no distribution of networks has these means: the nearest has {terms.names[k]} = "
            f"{round(inside[k], 2):.6g}, not {values[k]:.6g}",
            proven="nodes" not in terms.kinds or terms.near.limits == terms.space.limits,
        )
    moved = kept & (abs(inside - values) > 1e-6)
    notes += [
        f"the means lay on the boundary, so {terms.names[k]} was moved from {values[k]:.6g} to "
        f"{inside[k]:.6g}"
        for k in np.flatnonzero(moved)
    ]
    return Means(inside, kept, unknowns, notes)
