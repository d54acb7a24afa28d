"""Monte Carlo maximum likelihood (Geyer and Thompson 1992; Hummel, Hunter and Handcock 2012).

While the simulated statistics are far from their target, short runs take Newton steps towards a
point inside the cloud of draws. A step that lowers the likelihood is shortened and tried again.
Once they are near, the run goes on at the same coefficients, and the maximum comes from reweighting
its draws. It stops when the Monte Carlo error of every estimate is at most PRECISION of its
standard error.

With missing dyads, a second run changes only those, and its mean is the target (Handcock and Gile
2010).
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ..._base.arrays import Floats, Ints
from ..._base.errors import DegeneracyError
from ..._sampling.autocorrelation import variance_of_mean
from ..fit import FREEZES, MONTE_CARLO, Fit
from .design import Design
from .logistic import largest_change, linearly_independent, solve, typical_changes
from .simulator import CHAINS, OutOfTime, RanAway, Simulator

PRECISION = 0.05
_NEEDED, _BRIEF = 1 / PRECISION**2, 8
# A run that is still not precise with this many effective draws is on a flat likelihood.
_MOST_DRAWS = 100 * _NEEDED
# A small network's runs are cheap, and its statistics are far from normal. So each run takes at
# least the first of these numbers of steps, and the last run the second, or else ample draws.
_SHORT_STEPS, _CHEAP_STEPS, _AMPLE = 100_000, 3_000_000, 10_000
# A distance is the squared Mahalanobis distance from the simulated mean to the target. Reweighting
# over a distance d keeps exp(-d) of the draws' worth: 78% at the first of these, and half at the
# second. A young run moves on above the first, plus what noise may add, and any above the second.
_NEAR, _REACHABLE = 0.25, 0.7
# At this distance for each column, the networks are nothing like the target.
_LOST = 100
# Hummel, Hunter and Handcock aim at a point that is inside the cloud by this margin.
_MARGIN = 1.05
# A rare count's variance says little, so no step changes a typical log-odds by more than this.
_LARGEST_CHANGE = 1.5
# The model is degenerate if its networks run away this often, or if no step this short is safe.
_MOST_RUNAWAYS, _SHORTEST_STEP = 8, 1e-4
# A chain that takes this many times longer to forget than was guessed, and at least this many
# steps, is stuck at one extreme or swings between two.
_STUCK_TIMES, _STUCK_STEPS = 1000, 300_000
# With degree mixing, networks can freeze into a few degrees with no change in their density. They
# are then lost, and either this many times further from the target than in an earlier run, or with
# under this share of their columns varying.
_LEAP, _FROZEN = 100, 0.75
# The likelihood has no peak if this many long runs have met the means without finding one.
_MOST_STALLS = 5
_MOST_ROUNDS = 100
# The share of its variance that a sum of columns must keep under reweighting.
_FLATTENED = 0.01


@dataclass(frozen=True)
class _Cloud:
    """Draws of the estimated columns, by draw, chain and column, less a common centre."""

    trace: Floats

    def tilted(self, change: Floats) -> tuple[Floats, Floats, Floats]:
        """At coefficients moved by `change`: each draw's weight, the mean, and the covariance."""
        points = self.trace.reshape(-1, self.trace.shape[2])
        logs = points @ change
        weights = np.exp(logs - logs.max())
        weights /= weights.sum()
        mean = weights @ points
        return weights, mean, (points - mean).T @ ((points - mean) * weights[:, None])

    def influence(self, change: Floats, inverse: Floats) -> Floats:
        """A trace whose mean's error is that which these draws give the estimates."""
        weights, mean, _ = self.tilted(change)
        scaled = len(weights) * weights.reshape(-1, CHAINS, 1)
        return (self.trace - mean) * scaled @ inverse


@dataclass
class _Footing:
    """The best coefficients so far, the step that is tried from them, and their chains' state."""

    coef: Floats
    step: Floats
    networks: list[Ints]
    memory: float
    # The target less the mean there, if it was simulated.
    miss: Floats | None = None


def _share_inside(points: Floats, direction: Floats) -> float:
    """How far along a direction from 0 the points' convex hull reaches, up to _MARGIN."""
    from scipy.optimize import linprog

    points = np.unique(points, axis=0)
    found = linprog(
        np.append(np.zeros(len(points)), -1),
        A_eq=np.block([[points.T, -direction[:, None]], [np.ones(len(points)), 0]]),
        b_eq=np.append(np.zeros(len(direction)), 1),
        bounds=[(0, None)] * len(points) + [(0, _MARGIN)],
    )
    return 0.0 if found.x is None else float(found.x[-1])


class Search:
    """`target` is that of every column, and `design` has dyads like those that the chains meet."""

    def __init__(
        self,
        simulator: Simulator,
        imputer: Simulator | None,
        target: Floats,
        estimated: NDArray[np.bool_],
        design: Design,
    ) -> None:
        self.simulator, self.imputer, self.target = simulator, imputer, target
        self._design, self._units = design, typical_changes(design, len(target))
        self.estimated, self.unit = estimated, self._units[estimated]
        self._simulators = [simulator] if imputer is None else [simulator, imputer]
        # Each further column makes the cloud's shape harder to see.
        self._short = 25 + 4 * int(estimated.sum())
        self._stuck = max(_STUCK_TIMES * simulator.memory, _STUCK_STEPS)
        self._mixes_degrees = any(
            t.spec.kind == "degree_mixing" for t in simulator.terms.columns.terms
        )
        self._nearest = np.inf
        self._names = np.array(simulator.terms.names)[estimated]

    def _clouds(self) -> tuple[_Cloud, _Cloud]:
        """The model's draws and the target's, in units of a typical change."""
        own = self.simulator.trace[..., self.estimated]
        aim = np.tile(self.target, (2, CHAINS, 1)) if self.imputer is None else self.imputer.trace
        centre = own.mean(axis=(0, 1))
        return _Cloud((own - centre) / self.unit), _Cloud(
            (aim[..., self.estimated] - centre) / self.unit
        )

    def _look(self) -> None:
        """Measures the present run."""
        self.own, self.aim = self._clouds()
        still = np.zeros(len(self.unit))
        self.miss, unknown = self.aim.tilted(still)[1:]
        self.covariance = self.own.tilted(still)[2]
        self.varying = linearly_independent(self.covariance, np.ones(len(still), dtype=bool))
        # A count that has not moved might have, about once in the run.
        self.floored = self.covariance + np.diag(np.where(self.varying, 0, 1 / self._short))
        self.distance = float(self.miss @ solve(self.floored, self.miss))
        # What is missing lowers the information. Far from the maximum the difference is not to be
        # trusted, so a step counts only half of it.
        self.curvature = self.floored - unknown / 2
        if np.linalg.eigvalsh(self.floored - unknown).min() <= 0:
            self.curvature = self.floored
        inverse = np.linalg.pinv(self.floored, hermitian=True)
        self.size = self.simulator.effective_size(self.own.trace @ inverse)
        if self.imputer is not None:
            self.imputer.effective_size(self.aim.trace)
        # A small network has no ceiling on its edges, and runs away by filling up.
        is_full = min(map(len, self.simulator.networks)) > 0.9 * self.simulator.terms.space.dyads
        is_stuck = any(simulator.memory > self._stuck for simulator in self._simulators)
        has_leapt = self.distance > _LEAP * self._nearest
        is_frozen = self._mixes_degrees and (has_leapt or self.varying.mean() < _FROZEN)
        self._nearest = min(self._nearest, self.distance)
        if is_stuck or ((is_full or is_frozen) and self.distance > _LOST * len(self.unit)):
            raise RanAway

    def _step(self, longest: float, stretch: float) -> Floats:
        """A Newton step, towards as much of the way to the target as lies within the draws.

        A large network's draws are a speck beside the way to go, so that is taken `stretch` times.
        """
        share = 1.0
        # Within one standard deviation the normal approximation needs no such care.
        if self.distance > 1 and self.varying.any():
            points = self.own.trace.reshape(-1, len(self.unit))[:, self.varying]
            some = points[:: max(len(points) // (10 * self._short), 1)]
            reach = _share_inside(some, self.miss[self.varying]) / _MARGIN
            # A flat side of the cloud, as a count of 0 makes, must not stop every other column.
            share = min(stretch * max(reach, 0.5 / np.sqrt(self.distance)), 1)
        step = share * solve(self.curvature, self.miss)
        return step / max(self._length(step) / longest, 1)

    def _length(self, step: Floats) -> float:
        still = np.zeros(len(self.target))
        return largest_change(self._design, still, self._moved(still, step), self._units)

    def _reweighted(self) -> tuple[Floats, Floats] | None:
        """The change that maximises the estimated likelihood, and the information there."""
        change = np.zeros(len(self.unit))
        for _ in range(30):
            _, mean, covariance = self.own.tilted(change)
            _, aim, unknown = self.aim.tilted(change)
            information = covariance - unknown
            # If some sum of the columns has all but stopped varying, the target is on the edge of
            # the cloud, and no finite change reaches it.
            if np.linalg.eigvalsh(covariance - _FLATTENED * self.covariance).min() <= 0:
                return None
            if not self.varying.all() or np.linalg.eigvalsh(information).min() <= 0:
                return None
            step = solve(information, aim - mean)
            change += step
            if change @ self.covariance @ change > 4 * _REACHABLE:
                return None
            if step @ (aim - mean) < 1e-10:
                return change, information
        return None

    def _moved(self, coef: Floats, change: Floats) -> Floats:
        moved = coef.copy()
        moved[self.estimated] += change / self.unit
        return moved

    def _result(self, coef: Floats, information: Floats, noise: Floats | None) -> Fit:
        """It has converged if there is a Monte Carlo variance to report."""
        points = self.simulator.trace.reshape(-1, len(coef))
        if self.imputer is not None:
            self.target = self.imputer.trace.mean(axis=(0, 1))
        # The statistics themselves may forget more slowly than the estimates do.
        memory = self.simulator.memory
        self.simulator.effective_size(self.simulator.trace)
        slowest, self.simulator.memory = max(self.simulator.memory, memory), memory
        return Fit(
            coef,
            points.mean(axis=0),
            np.atleast_2d(np.cov(points.T)),
            noise is not None,
            self.simulator.networks[0],
            int(slowest) + 1,
            method=MONTE_CARLO,
            estimated=self.estimated,
            information=information * np.outer(self.unit, self.unit),
            noise=None if noise is None else noise / self.unit**2,
        )

    def _is_near(self) -> bool:
        young = _NEAR + 3 * len(self.unit) / self.size
        return self.distance < min(young if self.size < _NEEDED / 3 else np.inf, _REACHABLE)

    def _finish(self, coef: Floats) -> Fit | None:
        """Runs on at these coefficients until the estimate is precise, or proves too far away."""
        while self._is_near():
            share, is_far = 1.0, True
            if found := self._reweighted():
                change, information = found
                inverse = np.linalg.inv(information).astype(float)
                noise = variance_of_mean(self.own.influence(change, inverse))
                noise += variance_of_mean(self.aim.influence(change, inverse))
                excess = (noise / np.diag(inverse)).max() / PRECISION**2
                least = max(_NEEDED / 2, min(self.simulator.draws_in(_CHEAP_STEPS), _AMPLE))
                if excess <= 1 and self.size > least:
                    return self._result(self._moved(coef, change), information, noise)
                # The error is itself noisy, so the run grows by a tenth to all of its length.
                share = float(np.clip(max(excess, least / self.size) - 1, 0.1, 1))
                is_far = bool(excess > 4 and change @ self.covariance @ change > _NEAR)
            if self.size > (_NEEDED if is_far else _MOST_DRAWS):
                return None
            for simulator in self._simulators:
                simulator.extend(share * max(self.size, self._short))
            self._look()
        return None

    def _simulate(self, coef: Floats, size: float) -> None:
        for simulator in self._simulators:
            simulator.move_to(coef)
            simulator.extend(max(size, min(simulator.draws_in(_SHORT_STEPS), _NEEDED)))
        self._look()

    def _share_to_keep(self, footing: _Footing) -> float:
        """1 if the last step has raised the likelihood, and otherwise how much of it to try.

        The likelihood's slope along the step is the miss along it. If that has turned downwards
        and is steeper than it was upwards, the step has gone twice as far as the peak, or more.
        """
        step = footing.step
        after, noise = self.miss @ step, np.sqrt(step @ self.covariance @ step / self.size)
        if after >= -2 * noise:
            return 1.0
        if footing.miss is None:
            footing.miss = self._miss_at(footing)
        before = footing.miss @ step
        if before <= 0:
            return 0.0  # The start lies downhill from the safe coefficients.
        if after > -before - 2 * noise:
            return 1.0
        return float(np.clip(before / (before - after), 0.25, 0.5))

    def _still_climbing(self, footing: _Footing) -> bool:
        """Whether the likelihood kept half its slope along the last step, which was thus short."""
        return footing.miss is not None and bool((self.miss - footing.miss / 2) @ footing.step > 0)

    def _miss_at(self, footing: _Footing) -> Floats:
        """Roughly, at the safe coefficients, from which the search set out without a run."""
        brief = replace(self.simulator, networks=footing.networks, memory=footing.memory)
        brief.move_to(footing.coef)
        brief.extend(_BRIEF)
        moved = self.simulator.trace.mean(axis=(0, 1)) - brief.trace.mean(axis=(0, 1))
        return self.miss + moved[self.estimated] / self.unit

    def run(self, start: Floats, safe: Floats) -> Fit:
        """`safe` are coefficients whose networks cannot run away, to retreat towards."""
        first_step = (start[self.estimated] - safe[self.estimated]) * self.unit
        footing = _Footing(safe, first_step, self.simulator.networks, self.simulator.memory)
        size, longest, stretch = float(self._short), _LARGEST_CHANGE, 1.0
        runaways = stalls = 0
        self.simulator.work.draws_to_come = _NEEDED + self._short
        last: Fit | None = None
        try:
            for _ in range(_MOST_ROUNDS):
                coef = self._moved(footing.coef, footing.step)
                try:
                    self._simulate(coef, size)
                    keep = self._share_to_keep(footing)
                    if keep == 1:
                        last = self._result(coef, self.floored, None)
                        if fit := self._finish(coef):
                            return fit
                except RanAway:
                    keep, runaways = 0.5, runaways + 1
                if keep < 1:
                    footing.step, stretch = keep * footing.step, 1.0
                    longest = min(self._length(footing.step) or longest, _LARGEST_CHANGE)
                    if runaways > _MOST_RUNAWAYS or longest < _SHORTEST_STEP:
                        raise self._degenerate(coef)
                    self.simulator.networks = footing.networks
                    self.simulator.memory = footing.memory
                    continue
                stalls += self.size > _NEEDED and self.distance < _REACHABLE
                if stalls > _MOST_STALLS:
                    return self._unidentified(coef)
                # If noise alone could explain the distance, the next runs must be longer.
                if self.distance < 4 * len(self.unit) / self.size:
                    size = min(2 * max(size, self.size), _NEEDED)
                stretch = 2 * stretch if self._still_climbing(footing) else 1.0
                networks, memory = self.simulator.networks, self.simulator.memory
                step = self._step(longest, stretch)
                footing = _Footing(coef, step, networks, memory, self.miss)
                longest = min(2 * longest, _LARGEST_CHANGE)
        except OutOfTime:
            if last is None:
                raise TimeoutError("one round of simulation takes more than max_seconds") from None
            return last
        if last is None or runaways > 2:
            raise self._degenerate(coef)
        last.notes.append(
            f"the coefficients had not settled after {_MOST_ROUNDS} steps. The likelihood may have "
            "no peak, or the model may be nearly degenerate; try it with fewer dependent terms"
        )
        return last

    def _unidentified(self, coef: Floats) -> Fit:
        """The means are met, but the likelihood has no peak."""
        fit = self._result(coef, self.covariance, None)
        still = ", ".join(self._names[~self.varying]) or "some sum of the terms"
        fit.notes.append(
            f"the likelihood has no peak: beside the other terms, {still} hardly varies. The "
            "statistics lie at the edge of what is possible, or the missing dyads hide too much"
        )
        return fit

    def _degenerate(self, coef: Floats) -> DegeneracyError:
        if self._mixes_degrees:
            return DegeneracyError(FREEZES)
        terms = self.simulator.terms
        dependent = self.estimated & ~terms.independent
        pull = np.zeros(len(coef))
        pull[dependent] = abs(coef[dependent] * self.target[dependent])
        k = pull.argmax()
        is_geometric = terms.names[k].startswith("gw")
        remedy = "Lower the decay" if is_geometric else "Use gwesp or gwdegree in its place"
        return DegeneracyError(
            f"the ERGM is degenerate: coefficients that would give {terms.names[k]} its mean of "
            f"{self.target[k]:.4g} make the networks run away to far denser or emptier ones. "
            f"{remedy}, add terms that explain part of it, limit the degrees, or use a CCM"
        )
