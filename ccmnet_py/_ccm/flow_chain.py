"""Draws classes of many entries by Metropolis, with sparse moves that need no lattice reduction."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from .._base.arrays import Floats, Ints
from .._base.run import Run
from .._engine.engine import Engine
from .._engine.spec import Spec
from .flows import Flows
from .lattice import Lattice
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
# The powers of a user's density in the trial runs, and each run's records.
_POWERS, _TRIAL_RECORDS = (1e-3, 1e-2, 0.1, 1, 1, 1), 6
# The walkers in those runs. All 12 settle in one of two equal modes once in 2,000 models.
_TRIAL_WALKERS = 12
# The moves along which to look for values that a user's density rules out.
_MOVES_PROBED = 600
# The moves span the lattice if no eigenvalue of their correlations is below this.
_LEAST_EIGENVALUE = 1e-9


class Unsuited(Exception):
    """The flow chain cannot serve this model."""


class FlowChain(ClassChain):
    """It starts near the targets' centres, and takes the moves that `Flows` makes."""

    _longest_pilot_interval = 250_000
    _pilot_records = 80
    _inline_slowdown = 2
    _most_block_records = 12

    def __init__(self, plan: Plan, engine: Engine | None = None) -> None:
        """An `engine` may have other targets than the plan's."""
        self._plan, self._engine = plan, engine or plan.engine
        centre, spread = guides(plan)
        self._lay_moves(plan.lattice, spread)
        start = self._seek(*near(plan, plan.lattice, centre, spread), spread)
        if start is None:
            raise Unsuited
        self._tune(np.repeat(start[None], self.chains, axis=0), spread)

    def _lay_moves(self, lattice: Lattice, spread: Floats) -> None:
        if (self._plan.columns.denominator >= 0).any():
            raise Unsuited
        self._lattice, self._matrix = lattice, _spanning_moves(self._plan, lattice, spread)
        self._first_interval = _FIRST_STEPS * len(lattice.basis)
        self._fit_reach(spread)

    def _fit_reach(self, spread: Floats) -> None:
        moves, (lower, upper) = self._matrix, self._plan.bounds
        lengths = np.sqrt(moves.astype(float).power(2) @ spread**-2.0)
        self._moves = Spec(
            "moves",
            {
                "lower": lower,
                "upper": upper,
                "first": moves.indptr,
                "entry": moves.indices,
                "change": moves.data,
                "reach": np.maximum(_REACH / lengths, 1).astype(np.int64),
            },
        )

    def _seek(self, point: Ints, centre: Floats, spread: Floats) -> Ints | None:
        steps = _SEARCH_STEPS * len(self._lattice.basis)
        return self._engine.seek_flow(self._moves, point, centre, spread, steps, self._plan.run())

    def _tune(self, starts: Ints, spread: Floats) -> None:
        plan, self.warnings = self._plan, []
        with Run(None, inline=plan.inline, progress=None, unit="rounds of tuning") as self._tuning:
            if any(part.target._is_users for part in plan.parts):
                starts = self._learn_spread(starts, spread)
            interval = self._first_interval
            self._states = self._records(starts, _WARM_UP_RECORDS, interval, seed=2**99)[-1]
            self._thin(interval)
        self._check_spread(np.isin(range(plan.columns.size), self._matrix.indices))
        some = np.random.default_rng(0).integers(self._matrix.shape[0], size=_MOVES_PROBED)
        self._check_support(self._matrix[some].toarray())

    def _learn_spread(self, states: Ints, spread: Floats) -> Ints:
        """A user's density states no spread, so the moves are fitted to that of trial runs.

        It is cooled slowly, so that walkers settle in different modes, if it has them. Those
        furthest apart become the chains, and thinning reports that they disagree.
        """
        users = [part for part in self._plan.parts if part.target._is_users]
        entries = np.concatenate([np.arange(len(spread))[part.entries] for part in users])
        spread, steps = spread.copy(), _FIRST_STEPS * len(self._lattice.basis)
        states = np.resize(states, (_TRIAL_WALKERS, len(spread)))
        # The first guess is a Poisson count's.
        spread[entries] = np.sqrt(1 + abs(states[0, entries]))
        for stage, power in enumerate(_POWERS):
            self._fit_reach(spread)
            engine = _tempered(self._engine, [part.entries.start for part in users], power)
            options = self._with_run({"seed": [stage, 2**99], "interval": steps})
            trace = engine.walk_flow(self._moves, states, _TRIAL_RECORDS, **options)
            within_chains = trace[:, :, entries].var(axis=0, ddof=1).mean(axis=0)
            states, spread[entries] = trace[-1], np.maximum(np.sqrt(within_chains), _LEAST_SPREAD)
        self._fit_reach(spread)
        return states[_far_apart(states[:, entries] / spread[entries], self.chains)]

    def _records(self, starts: Ints, size: int, interval: int, **options: Any) -> Ints:
        options = self._with_run(options)
        return self._engine.walk_flow(self._moves, starts, size, interval=interval, **options)


def _far_apart(points: Floats, size: int) -> list[int]:
    """Picks rows in turn, each as far as can be from the nearest one picked before."""
    picked = [0]
    while len(picked) < size:
        distances = np.linalg.norm(points[:, None] - points[picked], axis=2)
        picked.append(int(distances.min(axis=1).argmax()))
    return picked


def _tempered(engine: Engine, offsets: list[int], power: float) -> Engine:
    """The engine with the densities that start at these counts raised to a power."""

    def raised(spec: Spec) -> Spec:
        log_density = spec.callback
        if log_density is None or spec.integers["offset"] not in offsets:
            return spec
        return replace(spec, callback=lambda key: power * log_density(key))

    return replace(engine, targets=[raised(spec) for spec in engine.targets])


def guides(plan: Plan) -> tuple[Floats, Floats]:
    """Each count's rough centre and spread."""
    lower, upper = plan.bounds.astype(float)
    centre, spread = np.clip(0, lower, upper), np.minimum(upper - lower, _WIDEST)
    for part in plan.parts:
        if guide := part.target._guide(part.grid):
            centre[part.entries] = guide.centre * part.grid.scale
            stated = guide.spread * part.grid.scale
            spread[part.entries] = np.where(np.isfinite(stated), stated, spread[part.entries])
    return centre, np.maximum(spread, _LEAST_SPREAD)


def _spanning_moves(plan: Plan, lattice: Lattice, spread: Floats) -> Any:
    """The flows, and the lattice's own basis, which has any counts that are not tied to edges.

    The lattice is the plan's, or the part of it that holds some counts still.
    """
    from scipy.sparse import csr_array, vstack

    basis = csr_array(lattice.dense())
    flows = Flows(plan, np.where(plan.lattice.dense().any(axis=0), spread**2, 0)).moves()
    still = ~np.isin(range(plan.columns.size), basis.indices)
    flows = flows[np.flatnonzero(abs(flows) @ still.astype(np.int64) == 0)]
    alone = basis[np.flatnonzero(np.diff(basis.indptr) == 1)]
    moves = vstack([flows, *[alone] * (flows.shape[0] // basis.shape[0] + 1)], format="csr")
    # The basis makes every point reachable in principle, but its vectors are too long to rely on.
    pivots = moves[:, [vector.pivot for vector in lattice.basis]].astype(float)
    products = (pivots.T @ pivots).toarray()
    sizes = np.sqrt(np.maximum(np.diag(products), 1))
    if np.linalg.eigvalsh(products / np.outer(sizes, sizes))[0] < _LEAST_EIGENVALUE:
        raise Unsuited
    return vstack([moves, basis], format="csr")


def near(plan: Plan, lattice: Lattice, centre: Floats, spread: Floats) -> tuple[Ints, Floats]:
    """A lattice point near the targets' centres, and the real point that it was rounded from."""
    from scipy.sparse import csr_array

    lower, upper = plan.bounds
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
