"""Draws classes where some targets have gaps, and the others need a chain."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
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


@dataclass(frozen=True)
class Listing:
    """The values that the targets with gaps allow."""

    # The counts that have gaps, and a lattice point with each of their values.
    entries: list[int]
    points: Ints
    # The moves that hold those counts still.
    rest: Lattice
    # Whether other counts must change with them.
    tied: bool


def list_values(plan: Plan, parts: Sequence[Part]) -> Listing | None:
    """The values of these parts, which have gaps, or None if they cannot be listed."""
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
    if not len(points):
        raise _none_found()
    tied = any(len(vector.entries) > 1 for vector in leading)
    return Listing(entries, points, Lattice(lattice.origin, lattice.basis[len(leading) :]), tied)


def across_gaps(plan: Plan, listing: Listing, anchor: Ints) -> Source:
    """A table, if the listed values fix the class, or else a chain along reduced directions."""
    if listing.rest.basis:
        return GapChain(plan, listing, anchor)
    logs = _log_density(plan, listing.points, plan.run())
    if not np.isfinite(logs).any():
        raise _none_found()
    return Table(listing.points, logs)


def _none_found() -> UnrealisableError:
    return UnrealisableError(
        "no network was found for any value of the targets that have gaps. The search gave up, "
        "which does not prove that there is none; check that they suit the population and the "
        "other targets",
        proven=False,
    )


def _log_density(plan: Plan, points: Ints, run: Run) -> Floats:
    logs, inside = np.full(len(points), -np.inf), np.flatnonzero(plan.in_bounds(points))
    logs[inside] = plan.engine.log_density(points[inside], run)
    return logs


class Jumps:
    """Gibbs steps between the listed values.

    Each value has a landmark, which is near a typical class but need not be realisable. A jump
    keeps the chain's offset from its landmark, and draws a new landmark in proportion to the
    density at that offset.
    """

    def __init__(self, plan: Plan, entries: list[int], landmarks: Ints) -> None:
        self._plan, self._entries, self._landmarks = plan, entries, landmarks
        self._numbers = {row.tobytes(): i for i, row in enumerate(landmarks[:, entries])}

    def make(self, states: Ints, rng: np.random.Generator, run: Run) -> Ints:
        present = np.array(
            [self._numbers.get(row.tobytes(), -1) for row in states[:, self._entries]]
        )
        # A step can find a value too rare to be listed. No jump leads there, so none may leave.
        able, states = np.flatnonzero(present >= 0), states.copy()
        choices = (states - self._landmarks[present])[able, None] + self._landmarks
        logs = _log_density(self._plan, choices.reshape(-1, states.shape[1]), run)
        for chain, own, weights in zip(able, choices, logs.reshape(choices.shape[:2]), strict=True):
            states[chain] = own[pick(np.cumsum(np.exp(weights - weights.max())), rng, 1)[0]]
        return states


class GapChain(ValueChain):
    """It steps, mostly with the entries that have gaps held still, and then jumps between values.

    The chain's `interval` counts rounds of steps and a jump.
    """

    _longest_pilot_interval = 20

    def __init__(self, plan: Plan, listing: Listing, anchor: Ints) -> None:
        self._plan = plan
        short, nearest = self._lay_directions(listing.rest.dense(), anchor)
        steps = max(_SEARCH_STEPS // (len(listing.points) + 1), _LEAST_SEARCH_STEPS)
        landmarks = np.array([nearest(point) for point in listing.points])
        # A value whose search fails keeps its landmark, since a jump may yet realise it.
        for landmark in landmarks:
            found = plan.engine.seek(plan.bounds, short, landmark, steps, plan.run())
            if found is not None:
                landmark[:] = found
        logs = _log_density(plan, landmarks, plan.run())
        realised = int(np.isfinite(logs).sum())
        if not realised:
            raise _none_found()
        likeliest = landmarks[np.argsort(-logs, kind="stable")[: min(realised, _JOINED_LANDMARKS)]]
        self._jumps, self.warnings = Jumps(plan, listing.entries, landmarks), []
        with Run(None, inline=plan.inline, progress=None, unit="rounds of tuning") as self._tuning:
            self._warm_up(likeliest[0])
            within_values = self._directions
            self._add_directions(distinct(np.concatenate(likeliest[:, None] - likeliest)))
            # Chains that start apart stay apart if the jumps fail, which thinning then reports.
            self._states = likeliest[np.arange(self.chains) % len(likeliest)]
            self._thin(1)
        self._affordable = _ROUNDS_PER_SECOND * self.chains // self.interval
        moved = np.ptp(landmarks[np.isfinite(logs)], axis=0) > 0
        self._check_spread(self._directions.any(axis=0) | moved)
        self._check_support(within_values)

    def _records(self, starts: Ints, size: int, interval: int, **options: Any) -> Ints:
        run, rng = self._with_run(options)["run"], self._generator(options)
        steps, states, records = _STEPS_PER_DIRECTION * len(self._directions), starts, []
        for _ in range(size):
            for own in rng.integers(2**62, size=interval).tolist():
                walked = self._walk(states, np.ones(1), steps, seed=own, run=run)[0][0]
                states = self._jumps.make(walked, rng, run)
            records.append(states)
        return np.array(records)
