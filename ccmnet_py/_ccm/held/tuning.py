"""Learns the weights that keep a chain near its class, and how long it takes to forget.

It runs once, with a fixed seed, so tuning is a property of the model. Any weights give the right
law. Good ones let the chain move freely and still come back often. The constants are judgements.
"""

from __future__ import annotations

from copy import copy
from enum import IntEnum
from itertools import count

import numpy as np

from ..._base.arrays import Floats, Ints
from ..._base.run import Run
from ..._engine.engine import NetworkChains
from ..._engine.spec import Spec
from .layout import Layout
from .memory import degree_sums, drift, overlap, persistence, separation
from .moves import Moves

# A sweep is a step for each node and each edge. A round has this many, or else this many steps.
_SWEEPS, _LEAST_STEPS = 3, 6000
_LEAST_ROUNDS, _MOST_ROUNDS, _MEASURING_ROUNDS = 24, 100, 12
# A round records the counts this often, or until it has this many counts in all.
_RECORDS, _MOST_COUNTS = 2000, 2_000_000
# The penalty on a watched count that is one typical change off: at first, at least and at most.
_FIRST_PENALTY, _LEAST_PENALTY, _MOST_PENALTY = 1.0, 0.1, 20.0
# At this many typical changes, the square in the cost equals the part that is straight.
_BEND = 8
# The chain should end this many steps of each sweep inside the class, within these shares of them.
_INSIDE_EACH_SWEEP, _LEAST_INSIDE, _MOST_INSIDE = 5, 0.005, 0.15
# An excursion is undone if it lasts this many times the usual length.
_PATIENCE = 200
# Draws are far enough apart when they share no more than this part of the edges that a longer run
# would renew. The gap starts at the first of these numbers of sweeps, and stops at the second.
_REMEMBERED, _FIRST_GAP, _LONGEST_GAP = 0.15, 12, 400
_LEAST_GAP_STEPS, _GAP_GROWTH = 2000, 1.6
# Which nodes have which degrees changes more slowly than the edges do. So the interval is this many
# gaps and, where steps are so cheap, at least the lesser of these numbers of steps and of sweeps.
_GAPS, _CHEAP_STEPS, _AMPLE_SWEEPS = 2.5, 150_000, 500
# Where degrees are carried between kinds, they change more slowly still, so more steps are taken.
_CARRYING_STEPS = 400_000
# The kinds' degrees settle in blocks of this many gaps, in two chains that start far apart.
# They have settled when a block shows no more drift, and no more separation, than this.
_BLOCK, _MOST_BLOCKS, _MOST_DRIFT, _MOST_SEPARATION = 12, 6, 2, 3
# Terms that leave the edges free may call for more than this many, and more than this many times
# the observed number. Such networks are beyond use.
_MOST_EDGES, _MOST_TIMES = 100_000, 5
_SEED = 2**102


class Task(IntEnum):
    """As in cpp/samplers/held_chain.cpp."""

    ROAMING = 0
    SEEKING = 1
    WATCHING = 2
    DRAWING = 3


class Tuning:
    """`starts` are in the class, far from the witness. `interval` counts steps that end inside."""

    def __init__(self, layout: Layout) -> None:
        self._layout, self.moves = layout, Moves(layout)
        self._integers, self._seeds = self.moves.integers(), count(_SEED)
        self._reals = self.moves.reals()
        self.start, size = layout.witness, len(layout.goal)
        self._unit, self._tilt = np.ones(size), np.zeros(size)
        self._soft = self._firm = 0.0
        self.inside = 1.0
        # Whether the kinds' degrees have stopped drifting, and their correlation between draws.
        self.settled, self.degree_memory = True, 0.0
        with Run(1, inline=layout.inline, progress=None, unit="rounds of tuning") as self._run:
            self._measure_units()
            self._learn_weights()
            far = self._settle_degrees() if self.moves.rivals else None
            self._measure_inside()
            entered = self._enter_class(self.start)
            self.start = layout.witness if entered is None else entered
            self._measure_memory()
            self.starts = [self.start]
            if far is not None and entered is None:
                self.settled = False
            elif far is not None and self.settled:
                # Two starts make the chains' slow degrees less alike.
                second = self._enter_class(far)
                self.starts += [] if second is None else [second]

    @property
    def _sweep(self) -> int:
        return self._layout.terms.space.population.n + len(self.start)

    @property
    def _cheap_steps(self) -> int:
        most = _CARRYING_STEPS if self.moves.carries else _CHEAP_STEPS
        return 0 if self._layout.inline else min(most, _AMPLE_SWEEPS * self._sweep)

    def kernel(self, task: Task) -> Spec:
        layout = self._layout
        penalty = np.where(self.moves.hard, self._firm, self._soft) / self._unit
        longest = int(_PATIENCE / self.inside)
        integers = {"goal": layout.goal, "width": layout.width, "task": task, "longest": longest}
        weights = {"tilt": self._tilt / self._unit, "curve": penalty / (_BEND * self._unit)}
        reals = {"penalty": penalty, **weights, **self._reals}
        return Spec("held", self._integers | integers, reals)

    def _chain(self, task: Task, start: Ints) -> NetworkChains:
        self._run.advance(1)
        engine, seed = self._layout.terms.counter, next(self._seeds)
        return NetworkChains(engine, self.kernel(task), [start], seed, self._run.quietly())

    def _roam(self, steps: int) -> tuple[Floats, Ints]:
        """How far each count was from its goal, now and then, and the last network."""
        records = min(_RECORDS, _MOST_COUNTS // len(self._unit) + 50, steps)
        chain = self._chain(Task.ROAMING, self.start)
        batch = chain.draw(records, 0, steps // records, records - 1, self._run.quietly())
        return (self._layout.rounded(batch.counts) - self._layout.goal) / self._unit, batch.edges

    def _measure_units(self) -> None:
        """One move changes an attribute's matches by 1, and a sum of incomes by thousands."""
        changes = abs(
            np.diff(self._roam(min(_RECORDS, _MOST_COUNTS // len(self._unit)))[0], axis=0)
        )
        self._unit = np.maximum(changes.sum(axis=0) / np.maximum((changes > 0).sum(axis=0), 1), 1)
        self._unit[self.moves.hard] = 1

    def _round(self, steps: int = 0) -> Floats:
        misses, last = self._roam(max(steps, _SWEEPS * self._sweep, _LEAST_STEPS))
        # A loose move can lose what no other brings back, such as a hub's degree.
        self.start = self.start if misses[-1, self.moves.hard].any() else last
        self._check_size()
        return misses

    def _learn_weights(self) -> None:
        """Stochastic approximation: the tilt centres each count, and the penalty holds it near."""
        hard, settled = self.moves.hard, 0
        self._soft, self._firm = _FIRST_PENALTY, np.log(self._sweep) / 2
        for number in range(1, _MOST_ROUNDS + 1):
            before = len(self.start)
            misses = self._round()
            pull = misses.mean(axis=0) / (misses.var(axis=0) + 0.5)
            gain = 0.7 if number < _LEAST_ROUNDS * 2 // 3 else 0.3
            self._tilt += np.where(hard, 0, np.clip(gain * pull, -1, 1))

            wanted = np.clip(_INSIDE_EACH_SWEEP / self._sweep, _LEAST_INSIDE, _MOST_INSIDE)
            soft, firm = (1 - misses[:, part].any(axis=1).mean() for part in (~hard, hard))
            # The first rounds are off-centre, which says nothing about the penalty.
            change = np.clip(wanted / (soft + wanted / 10), 0.5, 2 if number > 4 else 1) ** 0.25
            self._soft = float(np.clip(self._soft * change, _LEAST_PENALTY, _MOST_PENALTY))
            self._firm = min(self._firm * (1.2 if firm < 0.5 else 1), _MOST_PENALTY)

            inside = 1 - misses.any(axis=1).mean()
            is_steady = inside > wanted / 5 and len(self.start) < 1.02 * before + 10
            settled = settled + 1 if is_steady else 0
            if number >= _LEAST_ROUNDS and settled >= 3:
                break

    def _block(self) -> Ints:
        """The kinds' degrees after each of some gaps."""
        trace = []
        for _ in range(_BLOCK):
            self._round(max(self._cheap_steps, _FIRST_GAP * self._sweep))
            trace.append(degree_sums(self.start, self.moves.rivals))
        return np.array(trace)

    def _settle_degrees(self) -> Ints:
        """Most networks of the class may give their high degrees to other kinds than was seen.

        It runs a second chain from the other extreme, and returns that chain's last network.
        """
        # A round that a loose move spoils is thrown away, and far from the class most would be.
        usual, self._reals = self._reals, self.moves.reals(loose=False)
        other = copy(self)
        other.start, other._tilt = self.moves.favouring_large_kinds(), np.zeros(len(self._tilt))
        for _ in range(_MOST_BLOCKS):
            other._learn_weights()
            traces = np.stack([self._block(), other._block()])
            agree = separation(*traces) <= _MOST_SEPARATION
            self.settled = agree and max(map(drift, traces)) <= _MOST_DRIFT
            if self.settled:
                break
            self._learn_weights()
        self.degree_memory, self._reals = persistence(traces), usual
        # The best weights have changed with the degrees.
        self._learn_weights()
        return other.start

    def _measure_inside(self) -> None:
        shares = [1 - self._round().any(axis=1).mean() for _ in range(_MEASURING_ROUNDS)]
        self.inside = max(float(np.mean(shares)), _LEAST_INSIDE / 10)

    def _check_size(self) -> None:
        if len(self.start) > max(_MOST_EDGES, _MOST_TIMES * len(self._layout.witness)):
            raise ValueError(
                "the terms leave the number of edges free, and most networks with their values "
                f"have over {len(self.start):,}; add edges to the formula"
            )

    def _enter_class(self, start: Ints) -> Ints | None:
        layout, steps = self._layout, int(10 * _PATIENCE / self.inside)
        batch = self._chain(Task.SEEKING, start).draw(1, 0, steps, 0, self._run.quietly())
        return batch.edges if (layout.rounded(batch.counts) == layout.goal).all() else None

    def _measure_memory(self) -> None:
        """Lengthens the gap until neighbouring draws share few more edges than distant ones."""
        chain, quiet = self._chain(Task.WATCHING, self.start), self._run.quietly()
        steps = float(max(_FIRST_GAP * self._sweep, _LEAST_GAP_STEPS))
        longest = max(_LONGEST_GAP * self._sweep, steps)
        records = int(np.clip(5000 / self._sweep, 6, 60))
        while True:
            self._run.advance(1)
            batch = chain.draw(records, 0, int(steps * self.inside) + 1, 0, quiet)
            drawn = [batch.edges_of(i) for i in range(records)]
            near, far = (
                float(np.mean([overlap(*pair) for pair in zip(drawn, drawn[lag:], strict=False)]))
                for lag in (1, 4)
            )
            self.forgets = near - far <= _REMEMBERED * (1 - far)
            if self.forgets or steps >= longest:
                break
            steps *= _GAP_GROWTH
        self.interval = int(max(_GAPS * steps, self._cheap_steps) * self.inside) + 1
        self.start = drawn[-1].copy()
        self.edges_vary = any(len(edges) != len(self._layout.witness) for edges in drawn)
