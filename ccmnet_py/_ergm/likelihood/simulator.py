"""Chains that a fit keeps running while their coefficients change."""

from __future__ import annotations

import time
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._base.arrays import Floats
from ..._base.run import Run
from ..._sampling.autocorrelation import variance_of_mean
from ..forecast import forecast
from ..terms import Terms

CHAINS = 4
# Draws are recorded this often in the time that a chain takes to forget.
DRAWS_PER_MEMORY = 4
# After the coefficients change, chains run for this many of those times before they count.
_BURN_IN = 3
# A leg lasts one of them, and has this many draws from each chain.
_LEG_DRAWS = 24
# The time and the networks' density are checked after about this many steps of each chain.
_STEPS_BETWEEN_CHECKS = 200_000


class RanAway(Exception):
    """The networks have become far denser than any that the fit expects."""


class OutOfTime(Exception):
    """The deadline has passed."""


@dataclass
class Work:
    """What all the simulations of one fit share."""

    run: Run
    rng: np.random.Generator
    deadline: float = np.inf
    # The effective draws that a fit is sure to need, until it has forecast their time.
    draws_to_come: float = 0


@dataclass
class Simulator:
    terms: Terms
    work: Work
    # Each chain's last network.
    networks: list[NDArray[Any]]
    # The steps for one effective draw of the slowest statistic, as last measured.
    memory: float
    # A network with this many edges has run away.
    ceiling: int | None = None
    # The statistics since the coefficients last changed: by draw, chain and column.
    trace: Floats = field(init=False)

    @classmethod
    def at(
        cls, terms: Terms, work: Work, network: NDArray[Any], ceiling: int | None = None
    ) -> Simulator:
        """At first it guesses that a few proposals to remove each edge are enough to forget."""
        free_edges = int(terms.space.mask.allows(network).sum())
        return cls(terms, work, [network] * CHAINS, 8.0 * free_edges + 40, ceiling)

    def _restart(self, coef: Floats) -> None:
        seed, quiet = int(self.work.rng.integers(2**62)), self.work.run.quietly()
        self._chains = self.terms.chains(coef, self.networks, seed, quiet, most=self.ceiling)
        self._interval = max(int(self.memory / DRAWS_PER_MEMORY), 1)

    def leg(self, coef: Floats) -> Floats:
        """A short run with no burn-in: the statistics of all the chains' draws, a row for each."""
        self._restart(coef)
        self._interval = max(int(self.memory / _LEG_DRAWS), 1)
        return self._advance(_LEG_DRAWS).reshape(-1, len(coef))

    def move_to(self, coef: Floats) -> None:
        self._restart(coef)
        began = time.monotonic()
        self._advance(_BURN_IN * DRAWS_PER_MEMORY)
        if self.work.draws_to_come:
            times, self.work.draws_to_come = self.work.draws_to_come / (_BURN_IN * CHAINS), 0
            forecast(began, times, self.work.deadline)
        self.trace = np.empty((0, CHAINS, len(coef)))

    def extend(self, effective: float) -> None:
        """Adds about this many effective draws to the trace."""
        draws = max(int(effective * self.memory / self._interval / CHAINS), 8)
        # Draws that are far closer than the memory say nothing new, so every other one goes.
        while self.memory > 2 * DRAWS_PER_MEMORY * self._interval and draws > 16:
            self.trace, self._interval, draws = (
                self.trace[::-2][::-1],
                2 * self._interval,
                draws // 2,
            )
        self.trace = np.concatenate([self.trace, self._advance(draws)])

    def draws_in(self, steps: int) -> float:
        """The effective draws that so many cheap steps give. One that calls Python is not cheap."""
        return 0 if self.terms.inline else steps / self.memory

    def effective_size(self, projected: Floats) -> float:
        """That of the slowest column of a function of the trace. It sets the memory too."""
        variance, draws = projected.var(axis=(0, 1)), len(projected) * CHAINS
        errors = variance_of_mean(projected)
        varying = (np.ptp(projected, axis=(0, 1)) > 0) & (errors > 0)
        size = float((variance[varying] / errors[varying]).min(initial=draws))
        # The estimate is noisy, so the memory may only fall by half at a time.
        self.memory = max(draws * self._interval / size, self.memory / 2)
        return size

    def _advance(self, draws: int) -> Floats:
        pieces = -(-self._interval // _STEPS_BETWEEN_CHECKS)
        turns = max(_STEPS_BETWEEN_CHECKS // self._interval, 1)
        counts = []
        for done in range(0, draws, turns):
            size = CHAINS * min(turns, draws - done)
            for _ in range(pieces):
                found = self._draw(size, self._interval // pieces)
            counts.append(found)
        return np.concatenate(counts).reshape(draws, CHAINS, -1) / self.terms.scale

    def _draw(self, size: int, interval: int) -> NDArray[Any]:
        if time.monotonic() > self.work.deadline:
            raise OutOfTime
        batch = self._chains.draw(size, 0, interval, size - CHAINS, self.work.run)
        last = [batch.edges_of(i) for i in range(size - CHAINS, size)]
        # At its ceiling a chain hovers just below it.
        if self.ceiling is not None and max(map(len, last)) > 0.9 * self.ceiling:
            raise RanAway
        self.networks = last
        return batch.counts
