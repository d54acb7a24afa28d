"""Draws classes where some targets have gaps, and the others need a chain."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._base.arrays import Floats, Ints
from .._base.errors import UnrealisableError
from .._base.run import Run
from .._targets.base import pick
from .directions import distinct
from .lattice import Lattice
from .plan import Part, Plan
from .sources import Source, Table
from .value_chain import ValueChain

# All of these are judgements of time.
# The most combinations of values that the targets with gaps may have.
_MOST_VALUES = 5000
# The steps of the searches for a class with each value: in all, and the fewest for one.
_SEARCH_STEPS, _LEAST_SEARCH_STEPS = 5_000_000, 5000
# The steps between two jumps, for each direction.
_STEPS_PER_DIRECTION = 80
# Steps cost far less than jumps, so they too go between this many of the likeliest landmarks.
_JOINED_LANDMARKS = 8
# Roughly how many rounds of steps and a jump are made in a second.
_ROUNDS_PER_SECOND = 500


def across_gaps(plan: Plan, parts: Sequence[Part], anchor: Ints) -> Source | None:
    """A source for a model in which these parts have gaps, or None if it cannot list them."""
    listed = [part.target._values(part.grid) for part in parts]
    tables = [values for values in listed if values is not None]
    if len(tables) < len(parts) or math.prod(map(len, tables)) > _MOST_VALUES:
        return None
    rows = np.indices([len(table) for table in tables]).reshape(len(tables), -1)
    values = np.hstack([table[row] for table, row in zip(tables, rows, strict=True)])
    entries = [k for part in parts for k in range(part.entries.start, part.entries.stop)]

    lattice = plan.lattice.led_by(entries)
    points = np.repeat(lattice.origin[None], len(values), axis=0)
    leading = [vector for vector in lattice.basis if vector.pivot in entries]
    for vector in leading:
        times = (values[:, entries.index(vector.pivot)] - points[:, vector.pivot]) // vector.step
        points[:, vector.entries] += times[:, None] * vector.changes
    lower, upper = plan.bounds[:, entries]
    points = points[((points[:, entries] == values) & (lower <= values) & (values <= upper)).all(1)]
    rest = Lattice(lattice.origin, lattice.basis[len(leading) :])
    if rest.basis:
        return GapChain(plan, entries, points, rest.dense(), anchor)
    logs = _log_density(plan, points, plan.run())
    if not np.isfinite(logs).any():
        raise _none_found()
    return Table(points, logs)


def _none_found() -> UnrealisableError:
    return UnrealisableError(
        "no network was found for any value of the targets that have gaps; check that they suit "
        "the population and the other targets"
    )


def _log_density(plan: Plan, points: Ints, run: Run) -> Floats:
    logs, inside = np.full(len(points), -np.inf), np.flatnonzero(plan.in_bounds(points))
    logs[inside] = plan.engine.log_density(points[inside], run)
    return logs


class GapChain(ValueChain):
    """It steps, mostly with the entries that have gaps held still, and then jumps between values.

    Each value has a landmark, which is a typical class. A jump keeps the chain's offset from its
    landmark, and draws a new landmark in proportion to the density at that offset: a Gibbs step.
    The chain's `interval` counts rounds of steps and a jump.
    """

    _longest_pilot_interval = 20

    def __init__(
        self, plan: Plan, entries: list[int], points: Ints, basis: Ints, anchor: Ints
    ) -> None:
        self._plan, self._entries = plan, entries
        short, nearest = self._lay_directions(basis, anchor)
        steps = max(_SEARCH_STEPS // (len(points) + 1), _LEAST_SEARCH_STEPS)
        landmarks = [nearest(point) for point in points]
        found = [plan.engine.seek(plan.bounds, short, p, steps, plan.run()) for p in landmarks]
        realised = [point for point in found if point is not None]
        if not realised:
            raise _none_found()
        self._landmarks = np.array(realised)
        self._numbers = {row.tobytes(): i for i, row in enumerate(self._landmarks[:, entries])}
        self.warnings = []
        with Run(None, inline=plan.inline, progress=None, unit="rounds of tuning") as self._tuning:
            logs = _log_density(plan, self._landmarks, plan.run())
            self._warm_up(self._landmarks[logs.argmax()])
            within_values = self._directions
            likeliest = self._landmarks[np.argsort(-logs, kind="stable")[:_JOINED_LANDMARKS]]
            self._add_directions(distinct(np.concatenate(likeliest[:, None] - likeliest)))
            # Chains that start apart stay apart if the jumps fail, which thinning then reports.
            self._states = likeliest[np.arange(self.chains) % len(likeliest)]
            self._thin(1)
        self._affordable = _ROUNDS_PER_SECOND * self.chains // self.interval
        self._check_spread(self._directions.any(axis=0) | (np.ptp(self._landmarks, axis=0) > 0))
        self._check_support(within_values)

    def _records(self, starts: Ints, size: int, interval: int, **options: Any) -> Ints:
        run, seed = self._with_run(options)["run"], options["seed"]
        words = seed if isinstance(seed, list) else [seed]
        rng = np.random.default_rng([options.get("first", 0), *words])
        steps, states, records = _STEPS_PER_DIRECTION * len(self._directions), starts, []
        for _ in range(size):
            for own in rng.integers(2**62, size=interval).tolist():
                walked = self._walk(states, np.ones(1), steps, seed=own, run=run)[0][0]
                states = self._jump(walked, rng, run)
            records.append(states)
        return np.array(records)

    def _jump(self, states: Ints, rng: np.random.Generator, run: Run) -> Ints:
        present = np.array(
            [self._numbers.get(row.tobytes(), -1) for row in states[:, self._entries]]
        )
        # A step can find a value that has no landmark. No jump leads there, so none may leave.
        able, states = np.flatnonzero(present >= 0), states.copy()
        choices = (states - self._landmarks[present])[able, None] + self._landmarks
        logs = _log_density(self._plan, choices.reshape(-1, states.shape[1]), run)
        for chain, own, weights in zip(able, choices, logs.reshape(choices.shape[:2]), strict=True):
            states[chain] = own[pick(np.cumsum(np.exp(weights - weights.max())), rng, 1)[0]]
        return states
