"""What a fit knows beside its coefficients: their errors, its likelihood, and a fresh check."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._base.arrays import Floats
from .._base.errors import SamplingWarning
from .._base.run import Run
from .fit import EXACT, MONTE_CARLO, Fit, spread
from .likelihood.bridges import LogLikelihood, log_likelihood
from .likelihood.problem import Problem
from .likelihood.simulator import CHAINS, DRAWS_PER_MEMORY, Work
from .means import Means
from .terms import Terms

# The fresh check has this many draws. They are worth about a quarter as many independent ones.
_CHECK_DRAWS = 1600
# Noise cannot explain a miss of this many standard deviations in it.
_MOST_MISS = 1


@dataclass(eq=False)
class Fitted:
    terms: Terms
    fit: Fit
    means: Means
    # The targets as they were given, before any was moved off a boundary.
    given: Floats
    # The observed network and the offsets, if it was fitted to one.
    observed: Problem | None = None
    seed: int = 0
    workers: int | None = None

    @property
    def estimated(self) -> NDArray[np.bool_]:
        return self.means.kept if self.fit.estimated is None else self.fit.estimated

    @cached_property
    def sd(self) -> Floats:
        if self.fit.estimated is not None:
            return np.sqrt(np.diag(self.fit.covariance).clip(min=0))
        return spread(self.fit.covariance, self.fit.mean, self.means.values)

    @cached_property
    def _inverse_information(self) -> Floats:
        information = self.fit.information
        if information is None:
            floored = self.fit.covariance.copy()
            np.fill_diagonal(floored, self.sd**2)
            information = floored[np.ix_(self.estimated, self.estimated)]
        size = np.sqrt(np.maximum(np.diag(information), np.finfo(float).tiny))
        scaled = np.linalg.pinv(information / np.outer(size, size), hermitian=True)
        return scaled / np.outer(size, size)

    @property
    def noise(self) -> Floats:
        """The Monte Carlo variance of each estimate, or NaN where that is not known."""
        if self.fit.noise is not None:
            return self.fit.noise
        return np.diag(self._inverse_information) / self.fit.effective

    @property
    def cov(self) -> pd.DataFrame:
        names = pd.Index(self.terms.names)[self.estimated]
        total = self._inverse_information + np.diag(np.nan_to_num(self.noise))
        return pd.DataFrame(total, names, names)

    def _run(self) -> Run:
        return Run(self.workers, inline=self.terms.inline, progress=None, unit="steps")

    @cached_property
    def fresh_trace(self) -> Floats:
        """New draws at the final coefficients: by draw, chain and column."""
        if self.fit.interval is None:
            raise ValueError("the fit is exact, so it ran no chain and has none to diagnose")
        interval = max(self.fit.interval // DRAWS_PER_MEMORY, 1)
        with self._run() as run:
            starts = [self.fit.start] * CHAINS
            chains = self.terms.chains(self.fit.coef, starts, self.seed + 1, run.quietly())
            counts = chains.draw(_CHECK_DRAWS, 5 * self.fit.interval, interval, _CHECK_DRAWS, run)
        return counts.counts.reshape(-1, CHAINS, len(self.given)) / self.terms.scale

    @property
    def achieved(self) -> Floats:
        if self.fit.method == MONTE_CARLO and self.fit.converged:
            mean = self.fresh_trace.mean(axis=(0, 1))
            if (abs(mean - self.fit.mean) > _MOST_MISS * self.sd)[self.estimated].any():
                message = (
                    "fresh chains do not have the means that the fit's had, so the model is nearly "
                    "degenerate and its estimates are not to be trusted; see mcmc_diagnostics()"
                )
                warnings.warn(message, SamplingWarning, stacklevel=4)
            return mean
        return self.fit.mean

    @cached_property
    def log_likelihood(self) -> LogLikelihood:
        if self.observed is None:
            raise ValueError("a likelihood needs an observed network, and this was fitted to means")
        if not self.fit.converged and self.fit.method != EXACT:
            raise ValueError("the fit did not converge, so it has no likelihood worth comparing")
        with self._run() as run:
            work = Work(run, np.random.default_rng([self.seed, 1]))
            return log_likelihood(self.observed, self.fit.coef, work)

    @property
    def aic(self) -> float:
        return self._criterion(2)

    @property
    def bic(self) -> float:
        return self._criterion(np.log(self.log_likelihood.dyads))

    def _criterion(self, penalty: float) -> float:
        """AIC or BIC. As in R, an offset and an infinite coefficient are not counted."""
        return float(penalty * self.estimated.sum() - 2 * self.log_likelihood.value)

    def estimates(self) -> pd.DataFrame:
        """A row for each column: `se`, `mcmc_percent`, `z` and `p_value`, where it is estimated."""
        from scipy.special import ndtr

        cov = self.cov
        se = pd.Series(np.sqrt(np.diag(cov)), cov.index)
        # A count that never varied tells nothing of its coefficient.
        se = se.where(se > 0)
        z = self.fit.coef[self.estimated] / se
        # As in R: the share of the standard error that is due to simulation.
        share = 1 - np.sqrt(1 - self.noise / se**2)
        table = {"se": se, "mcmc_percent": 100 * share, "z": z, "p_value": 2 * ndtr(-abs(z))}
        return pd.DataFrame(table).reindex(self.terms.names)

    def targets(self) -> pd.DataFrame:
        """Each column's mean beside its target."""
        achieved, sd = self.achieved, self.sd
        miss = (achieved - self.given) / np.where(sd > 0, sd, np.nan)
        table = {"target": self.given, "achieved": achieved, "sd": sd, "miss_in_sd": miss}
        return pd.DataFrame(table, self.terms.names)
