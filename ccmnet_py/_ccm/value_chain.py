"""Draws classes by Metropolis on the statistics' values, where nothing exact will do."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.arrays import Floats, Ints
from .._base.errors import UnrealisableError
from .._base.run import Run
from .._engine.engine import reduced
from .._sampling.autocorrelation import lag_one
from .directions import distance_to_target, distinct, nearest_point, short_directions
from .plan import Plan
from .sources import Source, block_size

# A count with less variance than this is too rare to show how fast the chain mixes.
_LEAST_VARIANCE = 0.02


class ClassChain(Source):
    """It is tuned once, with a fixed seed, so that tuning is a property of the model."""

    name = "a Markov chain on the statistics' values"
    exact = False
    chains = 4
    # The most steps between the records of a pilot run, and each chain's number of them.
    _longest_pilot_interval = 60_000
    _pilot_records = 150
    # Where the user's code is called, the longest interval is this many times shorter.
    _inline_slowdown = 20
    # The most records of each chain in a block.
    _most_block_records = 512

    warnings: list[str]
    _plan: Plan
    _tuning: Run
    # Where each chain stands after tuning.
    _states: Ints

    def _records(self, starts: Ints, size: int, interval: int, **options: Any) -> Ints:
        """Runs a chain from each start. The result is by record, chain and count."""
        raise NotImplementedError

    def _with_run(self, options: dict[str, Any]) -> dict[str, Any]:
        """A walk with no run of its own is a round of tuning."""
        if "run" in options:
            return options
        run = self._tuning.quietly()
        self._tuning.advance(1)
        return {**options, "run": run}

    @staticmethod
    def _generator(options: dict[str, Any]) -> np.random.Generator:
        """Random numbers for one call of `_records` that walks several times."""
        seed = options["seed"]
        words = seed if isinstance(seed, list) else [seed]
        return np.random.default_rng([options.get("first", 0), *words])

    def _thin(self, interval: int) -> None:
        """Lengthens the interval until successive records are all but uncorrelated."""
        longest = self._longest_pilot_interval // (
            self._inline_slowdown if self._plan.inline else 1
        )
        while True:
            trace = self._records(
                self._states, self._pilot_records, interval, seed=[interval, 2**98]
            )
            self._states, memory = trace[-1], lag_one(trace, _LEAST_VARIANCE)
            if memory < 0.5 or interval >= longest:
                break
            interval = min(4 * interval, longest)
        self.pilot = trace.reshape(-1, trace.shape[2])
        self.interval = int(interval * np.log(0.04) / np.log(np.clip(memory, 0.04, 0.6)))
        self._affordable = int(
            (3e5 if self._plan.inline else 1.5e8 / (trace.shape[2] + 10)) / self.interval
        )
        if memory > 0.6:
            self.warnings = [
                "the chain on the statistics' values mixes slowly, so draws are correlated and may "
                "miss part of the target; check the effective sample size and R-hat in summary()"
            ]

    def _check_spread(self, free: NDArray[np.bool_]) -> None:
        """A count that the chain never moves looks like one that mixes well."""
        plan, spread = self._plan, self.pilot.std(axis=0)
        for part in plan.parts:
            guide = part.target._guide(part.grid)
            if guide is None or part.target._is_users:
                continue
            stated = guide.spread * part.grid.scale
            stuck = free[part.entries] & (stated > 0.7) & (spread[part.entries] < 0.1)
            stuck &= np.isfinite(stated)
            if stuck.any():
                k = stuck.argmax()
                self.warnings.append(
                    f"{part.grid.columns[k]} hardly moves, though {part.target!r} lets it; unless "
                    "the population or another target holds it, the chain on the values is stuck"
                )

    def _check_support(self, directions: Ints) -> None:
        """Looks, near and far, for realisable values that a user's density rules out."""
        plan, rng = self._plan, np.random.default_rng(0)
        users = [part for part in plan.parts if part.target._is_users]
        if not users:
            return
        lengths = np.round(rng.choice([-1, 1], 600) * 1e4 ** rng.random(600)).astype(np.int64)
        steps = lengths[:, None] * rng.choice(directions, 600)
        points = rng.choice(self.pilot, 600) + steps
        points = points[plan.in_bounds(points)]
        points = points[plan.engine.realisable(points, plan.run())]
        if np.isinf(plan.engine.log_density(points, plan.run())).any():
            self.warnings.append(
                "the log-density is -inf at some realisable values, which a chain may not cross; "
                "if its support is in separate pieces, the sample may hold only one"
            )

    def block(self, number: int, before: Ints | None, seed: int, run: Run) -> Ints:
        largest = min(1_000_000 // self.interval + 4, self._most_block_records)
        size, growing = block_size(number, 8, largest), range(min(number, 6))
        first = sum(block_size(k, 8, largest) for k in growing) + (number - len(growing)) * largest
        states = self._states if before is None else before
        options = {"seed": seed, "first": first, "run": run.quietly()}
        trace = self._records(states, size, self.interval, **options)
        # The first records remember the start, which all seeds share.
        skipped = 3 if number == 0 else 0
        return trace[skipped:].reshape(-1, trace.shape[2])


class ValueChain(ClassChain):
    """It steps along a reduced basis of the lattice, which suits any target on a few entries."""

    def __init__(self, plan: Plan, anchor: Ints) -> None:
        self._plan = plan
        short, nearest = self._lay_directions(plan.lattice.dense(), anchor)
        start = self._find(nearest(plan.lattice.origin), short, anchor)
        self.warnings = []
        with Run(None, inline=plan.inline, progress=None, unit="rounds of tuning") as self._tuning:
            self._warm_up(start)
            self._thin(2 * len(self._directions))
        self._check_spread(np.count_nonzero(self._directions, axis=0) > 0)
        self._check_support(self._directions)

    def _lay_directions(self, basis: Ints, anchor: Ints) -> tuple[Ints, Callable[[Ints], Ints]]:
        """Returns the short ones, and a function that moves a point near the targets' centres."""
        basis = reduced(basis, basis.astype(float))
        short = short_directions(basis)
        matrix, side = distance_to_target(self._plan, anchor)
        fitted = reduced(basis, basis @ matrix.T)
        # The fitted basis mixes fastest, so it gets as many turns as all the short directions.
        self._directions = np.vstack([short, *[fitted] * max(len(short) // len(fitted), 1)])
        self._reach = np.ones(len(self._directions))
        return short, lambda point: nearest_point(point, fitted, matrix, side)

    def _find(self, near: Ints, short: Ints, anchor: Ints) -> Ints:
        plan = self._plan
        starts = [near]
        if plan.lattice.complete(anchor[None])[1][0]:
            starts.append(anchor)
        for start in starts:
            steps = 50_000 if plan.inline else int(min(2e5 + 2e3 * len(short), 1e9 / len(near)))
            found = plan.engine.seek(plan.bounds, short, start, steps, plan.run())
            if found is not None:
                return found
        raise UnrealisableError(
            "no network was found that meets the targets. The search gave up, which does not prove "
            "that there is none; check that they suit the population and one another"
            + (", or give LogDensity a start" if plan.inline else ""),
            proven=False,
        )

    def _walk(
        self, starts: Ints, powers: Floats, interval: int, **options: Any
    ) -> tuple[Ints, Floats]:
        plan = self._plan
        arrays = plan.bounds, self._directions, self._reach, starts, powers
        return plan.engine.walk(*arrays, interval=interval, **self._with_run(options))

    def _records(self, starts: Ints, size: int, interval: int, **options: Any) -> Ints:
        return self._walk(starts, np.ones(size), interval, **options)[0]

    def _warm_up(self, start: Ints) -> None:
        """Fits each direction's reach, and adds the differences between walkers as directions.

        Those follow a narrow ridge. A user's density is cooled slowly, so that walkers settle in
        different modes, if it has them, and their differences jump between the modes.
        """
        cooled = any(part.target._is_users for part in self._plan.parts)
        states = np.repeat(start[None], 12 if cooled else self.chains, axis=0)
        powers = np.geomspace(1e-7 if cooled else 1, 1, 40)
        for stage, schedule in enumerate([powers, np.ones(15), np.ones(15)]):
            interval = 8 * len(self._directions) + 50
            trace, reach = self._walk(states, schedule, interval, seed=[stage, 2**99], adapt=True)
            states, self._reach = trace[-1], np.exp(np.log(reach).mean(axis=0))
            if stage < 2:
                jumps = distinct(np.vstack([states - np.roll(states, k, axis=0) for k in (1, 2)]))
                self._add_directions(jumps)
        self._states = states[: self.chains]

    def _add_directions(self, more: Ints) -> None:
        self._directions = np.vstack([self._directions, more])
        self._reach = np.concatenate([self._reach, np.ones(len(more))])
