"""Refines an ERGM's coefficients by Newton steps on simulated means and covariances."""

from __future__ import annotations

import time
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.arrays import Floats
from .._base.errors import DegeneracyError
from .._base.run import Run
from .._engine.batch import Batch
from .closed_form import is_exact
from .means import Means
from .terms import Terms

# A fit has converged when every mean is this many standard deviations from its target.
TOLERANCE = 0.1
_CHAINS, _DRAWS = 4, 2400
# The closed form's error falls as a network grows, while the cost of showing so rises. Where there
# is such a form, a round of simulation therefore stops at about this many steps.
_MOST_STEPS, _FEWEST_DRAWS = 3 * 10**8, 400


@dataclass
class Fit:
    coef: Floats
    mean: Floats
    covariance: Floats
    converged: bool
    # Where chains start, and the steps between their draws.
    start: NDArray[Any]
    interval: int
    notes: list[str] = field(default_factory=list)


def spread(covariance: Floats, mean: Floats, values: Floats) -> Floats:
    """Standard deviations. A count that hardly moved must still vary enough to have its target."""
    fraction = values % 1
    least = np.maximum(fraction * (1 - fraction), np.minimum(abs(values - mean), 1)) / 2
    return np.sqrt(np.maximum(np.diag(covariance), least + 1e-9))


def lag_one(counts: Floats, chains: int) -> float:
    centred = counts - counts.mean(axis=0)
    varying = centred.var(axis=0) > 0.1
    products = (centred[chains:] * centred[:-chains]).mean(axis=0)
    return float((products[varying] / centred.var(axis=0)[varying]).max(initial=0))


class _Simulator:
    def __init__(self, terms: Terms, means: Means, seed: int, run: Run, deadline: float) -> None:
        self.terms, self.run, self.deadline = terms, run, deadline
        self.rng = np.random.default_rng(seed)
        self.starts = [terms.space.any_network()] * _CHAINS
        edges = means.unknowns[terms.kinds == "edges"].sum()
        self.interval = int(terms.space.population.n / 2 + 2 * edges + 50)
        # Cycles and paths can run away to dense networks. A ceiling keeps that cheap to find out.
        fixes_edges = any(term.cells or term.total for term in terms.columns.terms)
        can_run = fixes_edges and "free" in terms.kinds and not terms.space.fixed
        self.ceiling = int(4 * edges + 100) if can_run else None
        nearly_full = edges + 0.8 * (terms.space.dyads - edges) + 10
        self.too_dense = min(0.8 * self.ceiling, nearly_full) if self.ceiling else np.inf

    def draw(self, coef: Floats, size: int) -> tuple[Floats, Batch] | None:
        """The counts, and the last networks; or None if time runs out first."""
        seed = int(self.rng.integers(2**62))
        chains = self.terms.chains(coef, self.starts, seed, self.run, most=self.ceiling)
        counts, slice_ = [], _CHAINS * max(min(10**6 // self.interval, size // _CHAINS), 1)
        for done in range(-15 * _CHAINS, size, slice_):
            if time.monotonic() > self.deadline:
                return None
            step = min(slice_, size - done)
            batch = chains.draw(step, 0, self.interval, step - _CHAINS, self.run)
            counts.append(batch.counts)
        return np.concatenate(counts)[15 * _CHAINS :].astype(float), batch

    def affordable(self, size: int) -> int:
        most = max(_MOST_STEPS // self.interval // _CHAINS * _CHAINS, _FEWEST_DRAWS)
        return min(size, most) if self.terms.local and not self.terms.limits_edges else size

    def ran_away(self, last: Batch) -> bool:
        return bool(np.diff(last.offsets).max() > self.too_dense)

    def continue_from(self, last: Batch) -> None:
        ends = last.offsets[-_CHAINS - 1 :]
        self.starts = [last.edges[a:b] for a, b in pairwise(ends)]
        self.interval = max(self.interval, len(self.starts[0]))


def _degenerate(terms: Terms, means: Means, fit: Fit | None) -> DegeneracyError:
    culprits = np.flatnonzero(terms.matrix[:, terms.kinds == "free"].any(axis=1))
    reached = "" if fit is None else f" (the last mean was {fit.mean[culprits[0]]:.4g})"
    return DegeneracyError(
        f"the ERGM is degenerate: a coefficient large enough to give {terms.names[culprits[0]]} "
        f"its mean of {means.values[culprits[0]]:.4g}{reached} makes the networks run away to "
        "dense ones. Set or lower max_degree or max_edges, or use a CCM, which cannot do this"
    )


def refine(terms: Terms, means: Means, coef: Floats, seed: int, run: Run, seconds: float) -> Fit:
    simulator = _Simulator(terms, means, seed, run, time.monotonic() + seconds)
    # The chains weight their proposals by their starts, so those should be typical ones.
    if (warm := simulator.draw(coef, _CHAINS)) and not simulator.ran_away(warm[1]):
        simulator.continue_from(warm[1])
    kept, size, runaways, fit = means.kept, 400, 0, None
    for _ in range(60):
        longest = simulator.affordable(_DRAWS)
        short = longest < _DRAWS
        drawn = simulator.draw(coef, simulator.affordable(size))
        if drawn is None:
            break
        counts, last = drawn
        if simulator.ran_away(last):
            if fit is None or (runaways := runaways + 1) > 5:
                raise _degenerate(terms, means, fit)
            coef = (coef + fit.coef) / 2
            continue
        simulator.continue_from(last)
        covariance = np.atleast_2d(np.cov(counts.T))
        fit = Fit(
            coef, counts.mean(axis=0), covariance, False, simulator.starts[0], simulator.interval
        )
        sd, miss, memory = (
            spread(covariance, fit.mean, means.values),
            means.values - fit.mean,
            lag_one(counts, _CHAINS),
        )
        worst = abs(miss / sd).max()
        if is_exact(terms) and memory < 0.45:
            fit.mean, fit.converged = means.values, True
            return fit
        noise = np.sqrt((1 + memory) / max(1 - memory, 1e-9) / len(counts))
        explained = short and worst < 3.5 * noise
        if explained and noise < 0.125 and len(counts) >= longest:
            fit.converged = True
            fit.notes.append(
                "the networks are large, so the check was short: it shows every mean to be within "
                f"{worst + 2 * noise:.2f} standard deviations, of which {2 * noise:.2f} allows for "
                "Monte Carlo error"
            )
            return fit
        if size >= _DRAWS and memory < 0.6 and worst < 0.75 * TOLERANCE:
            fit.converged = True
            return fit
        if memory >= 0.45 and (worst < 3 or is_exact(terms)):
            simulator.interval = int(simulator.interval * min(-1 / np.log(min(memory, 0.99)), 4))
        if is_exact(terms):
            continue
        # A small sample that is this near says little that is not noise.
        if not explained and (size >= _DRAWS or (worst > 0.25 and (memory < 0.6 or worst > 1))):
            floored = covariance + np.diag(1.001 * sd**2 - np.diag(covariance))
            step = np.linalg.solve(floored[np.ix_(kept, kept)], miss[kept])
            coef = coef.copy()
            coef[kept] += step / max(np.sqrt(step @ miss[kept]) / 3, abs(step).max(), 1)
        if size >= _DRAWS or (worst < 0.5 and memory < 0.7):
            size = 2 * _DRAWS if size >= _DRAWS else _DRAWS
    else:
        if fit is not None and not runaways and worst > 3:
            k = abs(miss / sd).argmax()
            raise DegeneracyError(
                f"the ERGM is degenerate: its networks swing between too sparse and too dense, and "
                f"{terms.names[k]} ended at {fit.mean[k]:.4g}, not {means.values[k]:.4g}. Set "
                "or lower max_degree or max_edges, or use a CCM, which cannot do this"
            )
    if fit is None:
        raise TimeoutError(f"one round of simulation takes more than max_seconds, {seconds:g}")
    if runaways:
        raise _degenerate(terms, means, fit)
    return fit
