"""The flow chain, for classes of many entries where some targets have gaps."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .._base.arrays import Floats, Ints
from .._engine.spec import Spec
from .._targets.base import PAGE, separable
from .flow_chain import FlowChain, Unsuited, guides, near
from .gap_chain import Jumps, Listing
from .lattice import Lattice
from .plan import Part, Plan

# All of these are judgements, and a seed's draws depend on them.
# The most counts that a bridge spans.
_LONGEST_BRIDGE = 100_000
# A bridged chain is given up if it keeps a smaller share of its records than this.
_LEAST_KEPT = 0.1
# The most moves spent on shortening the way to each landmark.
_MOST_SHORTENINGS = 300
# The most values at which a start is sought.
_MOST_SEARCHES = 8
# The most jumps between two records, since a jump costs far more than a step.
_MOST_JUMPS = 40
# Jumps are given up if chains that start apart make none in this many tries each.
_TRIAL_JUMPS = 40


class _Bridge:
    """A target on one count with its gaps filled in, by no more than its own mass.

    The filling follows the least concave function above the log-density, so it has no valleys.
    """

    def __init__(self, part: Part) -> None:
        values, spec = part.target._values(part.grid), part.target._spec(part.grid)
        if values is None or spec is None or spec.callback is None:
            raise Unsuited
        if spec.kind != "separable" or np.ptp(values) > _LONGEST_BRIDGE:
            raise Unsuited
        self.entry, self._first = part.entries.start, int(values.min())
        counts, scale = np.arange(self._first, values.max() + 1), part.grid.scale[0]
        pages = [spec.callback(np.array([0, first, scale])) for first in counts[::PAGE]]
        self._given = np.concatenate(pages)[: len(counts)]
        hull = _concave_hull(self._given)
        lowering = np.logaddexp.reduce(hull) - np.logaddexp.reduce(self._given)
        self._filled = np.maximum(self._given, hull - lowering)

    def _page(self, _: int, counts: Ints, __: int) -> Floats:
        places = counts - self._first
        inside = (places >= 0) & (places < len(self._filled))
        return np.where(inside, self._filled.take(places, mode="clip"), -np.inf)

    def in_place_of(self, spec: Spec) -> Spec:
        return replace(spec, callback=separable(self._page).callback)

    def log_chance(self, classes: Ints) -> Floats:
        """Keeping each class with this chance takes the filling out again."""
        places = classes[..., self.entry] - self._first
        return self._given[places] - self._filled[places]


def _concave_hull(logs: Floats) -> Floats:
    corners: list[int] = []
    for c in np.flatnonzero(np.isfinite(logs)).tolist():
        while len(corners) > 1:
            a, b = corners[-2:]
            if (logs[b] - logs[a]) / (b - a) > (logs[c] - logs[b]) / (c - b):
                break
            corners.pop()
        corners.append(c)
    return np.interp(np.arange(len(logs)), corners, logs[corners])


class BridgedChain(FlowChain):
    """It walks across the gaps on bridges, and rejects records so as to leave the true target."""

    def __init__(self, plan: Plan, parts: Sequence[Part]) -> None:
        self._bridges = {part.entries.start: _Bridge(part) for part in parts}
        targets = []
        for spec in plan.engine.targets:
            bridge = self._bridges.get(int(spec.integers["offset"]))
            targets.append(bridge.in_place_of(spec) if bridge else spec)
        self._is_tuned = False
        super().__init__(plan, replace(plan.engine, targets=targets))
        self._is_tuned = True

    def _records(self, starts: Ints, size: int, interval: int, **options: Any) -> Ints:
        run, rng = self._with_run(options)["run"], self._generator(options)
        kept: list[list[Ints]] = [[] for _ in starts]
        states, walked = starts, 0
        while (lacking := size - min(map(len, kept))) > 0:
            if not self._is_tuned and _LEAST_KEPT * walked > size:
                raise Unsuited
            seed = int(rng.integers(2**62))
            trace = super()._records(states, lacking + 1, interval, seed=seed, run=run)
            logs = sum(bridge.log_chance(trace) for bridge in self._bridges.values())
            keep = rng.random(trace.shape[:2]) < np.exp(logs)
            for chain, own in enumerate(kept):
                own.extend(trace[keep[:, chain], chain])
            states, walked = trace[-1], walked + len(trace)
        return np.stack([own[:size] for own in kept], axis=1)


class JumpingChain(FlowChain):
    """It flows with the entries that have gaps held still, and now and then jumps."""

    def __init__(self, plan: Plan, listing: Listing) -> None:
        self._plan, self._engine = plan, plan.engine
        centre, spread = guides(plan)
        self._lay_moves(listing.rest, spread)
        first, basis = listing.points[0], listing.rest.basis
        shifts = [self._shortened(point - first, spread) for point in listing.points]
        self._jumps = Jumps(plan, listing.entries, first + np.array(shifts))

        # Chains that start apart stay apart if the jumps fail, which thinning then reports. So
        # the starts are spread along the count that varies most, which is usually that of edges.
        order = np.argsort(np.array(shifts)[:, np.ptp(shifts, axis=0).argmax()], kind="stable")
        places = np.linspace(0, len(order) - 1, min(len(order), _MOST_SEARCHES)).round()
        found = [
            self._seek(*near(plan, Lattice(point, basis), centre, spread), spread)
            for point in listing.points[order[places.astype(int)]]
        ]
        starts = np.array([start for start in found if start is not None])
        if len(starts) < min(len(found), 2):
            raise Unsuited
        starts = starts[np.linspace(0, len(starts) - 1, self.chains).round().astype(int)]
        trial = self._records(starts, _TRIAL_JUMPS, self._first_interval, seed=0, run=plan.run())
        if len(found) > 1 and (trial == starts)[..., listing.entries].all():
            raise Unsuited
        self._tune(starts, spread)

    def _shortened(self, shift: Ints, spread: Floats) -> Ints:
        """Adds moves to a shift until it is short, in standard deviations."""
        moves, shift, weight = self._matrix, shift.copy(), spread**-2.0
        squares = moves.astype(float).power(2) @ weight
        for _ in range(_MOST_SHORTENINGS):
            slopes = moves @ (weight * shift)
            times = np.round(-slopes / squares)
            gains = -times * (2 * slopes + times * squares)
            best = gains.argmax()
            if gains[best] <= 0:
                break
            own = slice(*moves.indptr[best : best + 2])
            shift[moves.indices[own]] += int(times[best]) * moves.data[own]
        return shift

    def _records(self, starts: Ints, size: int, interval: int, **options: Any) -> Ints:
        run, rng = self._with_run(options)["run"], self._generator(options)
        states, records = starts, []
        jumps = int(np.clip(interval // self._first_interval, 1, _MOST_JUMPS))
        for _ in range(size):
            for seed in rng.integers(2**62, size=jumps).tolist():
                walked = super()._records(states, 1, interval // jumps, seed=seed, run=run)[0]
                states = self._jumps.make(walked, rng, run)
            records.append(states)
        return np.array(records)
