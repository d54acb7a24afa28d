"""What a fit in R knows, as the tables that a built-in fit gives."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ccmnet_py._base.arrays import Floats
from ccmnet_py._ergm.likelihood.bridges import LogLikelihood

from ._session import Kept, call, r_seed

# The fresh check has this many chains, each with this many draws.
_CHAINS, _DRAWS = 4, 200
# A chain's burn-in, in intervals between draws. The built-in backend's is the same.
BURNIN_INTERVALS = 20


class Estimates:
    """There is one statistic for each coefficient, as `per_coefficient` in fits.R explains."""

    def __init__(self, fit: Any, seed: int) -> None:
        self.kept, self._seed = Kept(fit), seed
        found = call("estimates_of", fit=fit)
        self.names = pd.Index(list(found["names"]))
        self.coef = pd.Series(found["coef"], self.names)
        self.is_offset = found["offset"]
        self.estimated = ~found["held"] & np.isfinite(found["coef"])
        # ergm gives 0 for a statistic that the constraints hold constant. It has no coefficient.
        self.coef[found["held"] & ~self.is_offset & np.isfinite(found["coef"])] = np.nan
        chosen, size = np.ix_(self.estimated, self.estimated), len(self.names)
        names = self.names[self.estimated]
        self.cov = pd.DataFrame(found["cov"].reshape(size, size)[chosen], names, names)
        self._noise = found["noise"][self.estimated]
        self.given: Floats = found["observed"]
        self.exact, self._has_missing = bool(found["exact"][0]), bool(found["missing"][0])
        self.has_targets = bool(found["targets"][0])
        self.interval = int(found["interval"][0])

    def tests(self) -> pd.DataFrame:
        from scipy.special import ndtr

        with np.errstate(all="ignore"):
            se = pd.Series(np.sqrt(np.diag(self.cov)), self.cov.index)
            share = 1 - np.sqrt(1 - self._noise / se**2)
        z = self.coef[self.estimated] / se
        table = {"se": se, "mcmc_percent": 100 * share, "z": z, "p_value": 2 * ndtr(-abs(z))}
        return pd.DataFrame(table).reindex(self.names)

    def _chain(self, stream: int, given_observed: bool) -> Floats:
        cells = call(
            "fresh_chain",
            fit=self.kept.value,
            size=_DRAWS,
            seed=r_seed(self._seed + 1 + stream),
            burnin=float(BURNIN_INTERVALS * self.interval),
            interval=float(self.interval),
            given_observed=given_observed,
        )
        return np.reshape(cells, (-1, _DRAWS)).T

    @cached_property
    def trace(self) -> Floats:
        """New draws at the final coefficients: by draw, chain and column."""
        return np.stack([self._chain(chain, False) for chain in range(_CHAINS)], axis=1)

    @cached_property
    def target(self) -> pd.Series:
        """With missing dyads, it is the mean over the networks that agree with what was seen."""
        if self._has_missing:
            return pd.Series(self._chain(_CHAINS, True).mean(axis=0), self.names)
        return pd.Series(self.given, self.names)

    def targets(self) -> pd.DataFrame:
        draws = pd.DataFrame(self.trace.reshape(-1, len(self.names)), columns=self.names)
        achieved, sd = draws.mean(), draws.std()
        miss = (achieved - self.target) / sd.where(sd > 0)
        table = {"target": self.target, "achieved": achieved, "sd": sd, "miss_in_sd": miss}
        return pd.DataFrame(table)

    def summary(self) -> pd.DataFrame:
        tests = self.tests()
        return pd.concat([self.coef.rename("coef"), tests.pop("se"), self.targets(), tests], axis=1)

    @cached_property
    def log_likelihood(self) -> LogLikelihood:
        if self.has_targets:
            raise ValueError("a likelihood needs an observed network, and this was fitted to means")
        found = call("likelihood_of", fit=self.kept.value, seed=r_seed(self._seed))
        value, error, dyads, relative = found.tolist()
        if not np.isfinite(value):
            raise ValueError("R's ergm finds no finite likelihood for this fit")
        return LogLikelihood(value, error, round(dyads), bool(relative))

    @property
    def aic(self) -> float:
        return self._criterion(2)

    @property
    def bic(self) -> float:
        return self._criterion(np.log(self.log_likelihood.dyads))

    def _criterion(self, penalty: float) -> float:
        """As in R, an offset and an infinite coefficient are not counted."""
        return float(-2 * self.log_likelihood.value + penalty * self.estimated.sum())
