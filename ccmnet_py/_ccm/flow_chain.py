"""Draws classes of many entries by Metropolis, with sparse moves that need no lattice reduction."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._base.arrays import Floats, Ints
from .._base.run import Run
from .._engine.spec import Spec
from .flows import Flows
from .plan import Plan
from .value_chain import ClassChain

# All of these are judgements, and a seed's draws depend on them.
# In counts. A narrower target is treated as this wide, and a count with none as at most that wide.
_LEAST_SPREAD, _WIDEST = 0.3, 1e3
# A move's longest multiple, in standard deviations of the target along it.
_REACH = 2.5
# The passes that pull the start's counts within their bounds, and how hard each pulls.
_PASSES, _PULL = 6, 30
# Steps for each free entry: in the search for a start, and between the first records.
_SEARCH_STEPS, _FIRST_STEPS = 10_000, 25
_WARM_UP_RECORDS = 30
# The moves span the lattice if no eigenvalue of their correlations is below this.
_LEAST_EIGENVALUE = 1e-9


class Unsuited(Exception):
    """The flow chain cannot serve this model."""


class FlowChain(ClassChain):
    """It starts near the targets' centres, and takes the moves that `Flows` makes."""

    _longest_pilot_interval = 250_000
    _pilot_records = 80
    _most_block_records = 12

    def __init__(self, plan: Plan) -> None:
        if plan.inline or (plan.columns.denominator >= 0).any():
            raise Unsuited
        self._plan = plan
        centre, spread = _guides(plan)
        moves = _spanning_moves(plan, spread)
        lengths = np.sqrt(moves.astype(float).power(2) @ spread**-2.0)
        self._moves = Spec(
            "moves",
            {
                "lower": plan.bounds[0],
                "upper": plan.bounds[1],
                "first": moves.indptr,
                "entry": moves.indices,
                "change": moves.data,
                "reach": np.maximum(_REACH / lengths, 1).astype(np.int64),
            },
        )
        rank = len(plan.lattice.basis)
        near, centre = _near(plan, centre, spread)
        steps = _SEARCH_STEPS * rank
        start = plan.engine.seek_flow(self._moves, near, centre, spread, steps, plan.run())
        if start is None:
            raise Unsuited
        self.warnings = []
        with Run(None, progress=None, unit="rounds of tuning") as self._tuning:
            starts, interval = np.repeat(start[None], self.chains, axis=0), _FIRST_STEPS * rank
            self._states = self._records(starts, _WARM_UP_RECORDS, interval, seed=2**99)[-1]
            self._thin(interval)
        self._check_spread(np.isin(range(plan.columns.size), moves.indices))

    def _records(self, starts: Ints, size: int, interval: int, **options: Any) -> Ints:
        options = self._with_run(options)
        return self._plan.engine.walk_flow(self._moves, starts, size, interval=interval, **options)


def _guides(plan: Plan) -> tuple[Floats, Floats]:
    """Each count's rough centre and spread."""
    lower, upper = plan.bounds.astype(float)
    centre, spread = np.clip(0, lower, upper), np.minimum(upper - lower, _WIDEST)
    for part in plan.parts:
        if guide := part.target._guide(part.grid):
            centre[part.entries] = guide.centre * part.grid.scale
            stated = guide.spread * part.grid.scale
            spread[part.entries] = np.where(np.isfinite(stated), stated, spread[part.entries])
    return centre, np.maximum(spread, _LEAST_SPREAD)


def _spanning_moves(plan: Plan, spread: Floats) -> Any:
    """The flows, and the lattice's own basis, which has any counts that are not tied to edges."""
    from scipy.sparse import csr_array, vstack

    basis = csr_array(plan.lattice.dense())
    free = np.isin(range(plan.columns.size), basis.indices)
    flows = Flows(plan, np.where(free, spread**2, 0)).moves()
    alone = basis[np.flatnonzero(np.diff(basis.indptr) == 1)]
    moves = vstack([flows, *[alone] * (flows.shape[0] // basis.shape[0] + 1)], format="csr")
    # The basis makes every point reachable in principle, but its vectors are too long to rely on.
    pivots = moves[:, [vector.pivot for vector in plan.lattice.basis]].astype(float)
    products = (pivots.T @ pivots).toarray()
    sizes = np.sqrt(np.maximum(np.diag(products), 1))
    if np.linalg.eigvalsh(products / np.outer(sizes, sizes))[0] < _LEAST_EIGENVALUE:
        raise Unsuited
    return vstack([moves, basis], format="csr")


def _near(plan: Plan, centre: Floats, spread: Floats) -> tuple[Ints, Floats]:
    """A lattice point near the targets' centres, and the real point that it was rounded from."""
    from scipy.sparse import csr_array

    lattice, (lower, upper) = plan.lattice, plan.bounds
    basis = csr_array(lattice.dense().astype(float))
    weight, aim = spread**-2.0, centre
    for _ in range(_PASSES):
        weighted = basis.multiply(weight).tocsr()
        times = np.linalg.solve((weighted @ basis.T).toarray(), weighted @ (aim - lattice.origin))
        best = lattice.origin + basis.T @ times
        outside = (best < lower) | (best > upper)
        if not outside.any():
            break
        aim = np.where(outside, np.clip(best, lower, upper), aim)
        weight = np.where(outside, _PULL * weight, weight)
    # Rounding the multiples, and not the counts, keeps the point on the lattice. Least squares
    # leaves noise in the last digits, which must not decide a tie.
    best = best.round(3)
    point = lattice.origin.copy()
    for vector in lattice.basis:
        multiple = round((best[vector.pivot] - point[vector.pivot]) / vector.step)
        point[vector.entries] += multiple * vector.changes
    return point, best
