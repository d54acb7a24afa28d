"""Networks from an ERGM, by the built-in backend."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import pandas as pd
from numpy.typing import NDArray

from .._base.checks import whole
from .._base.errors import DegeneracyError
from .._base.run import Run
from .._engine.batch import Batch
from .._engine.engine import Engine
from .._engine.spec import Spec
from .._sampling.chains import Chains
from .degeneracy import outweighed
from .fitting import lag_one


class ErgmSampler(Chains):
    _start: NDArray[Any]

    def __init__(
        self,
        model: Any,
        size: int,
        seed: Any,
        burnin: int | None,
        interval: int | None,
        chains: int | None,
    ) -> None:
        super().__init__(model, size, seed)
        self._terms, self._coef, fit = model._terms, model._coef, model._fit
        self.inline = self._terms.inline
        self._start, usual = (fit.start, fit.interval) if fit else self._pilot()
        self.chains = min(4 if chains is None else whole("chains", chains, 1), self.size)
        self.interval = 2 * usual if interval is None else whole("interval", interval, 1)
        self.burnin = 20 * usual if burnin is None else whole("burnin", burnin)
        self.edges, self.width = len(self._start), self._terms.shown.size

    def _pilot(self) -> tuple[Any, int]:
        """A typical network, and an interval at which draws are only mildly correlated."""
        terms, run = self._terms, Run(inline=self.inline)
        ceiling = 5_000_000 if terms.local else 200_000
        chains = terms.chains(self._coef, [terms.space.any_network()], 0, run, most=ceiling)
        interval = sum(self.sizes) + 50
        for _ in range(10):
            batch = chains.draw(100, 0, interval, 99, run)
            if len(batch.edges) >= ceiling:
                raise DegeneracyError(
                    f"these coefficients give networks of over {ceiling:,} edges; lower them, or "
                    "set max_edges"
                )
            if interval >= len(batch.edges) and lag_one(batch.counts.astype(float), 1) < 0.4:
                break
            interval *= 2
        return batch.edges, interval

    def kernel(self) -> tuple[Engine, Spec]:
        return self._terms.engine(self._coef, shown=True), self._terms.proposal(self._coef)

    def starts(self, run: Run) -> Sequence[NDArray[Any]]:
        return [self._start] * self.chains

    def table(self, batch: Batch) -> pd.DataFrame:
        terms = self._terms
        return terms.shown.table(batch.counts if terms.shown is terms.columns else batch.recorded)

    def guarantee(self) -> str:
        return "A Metropolis-Hastings chain, whose law is the ERGM's in the limit."

    def warnings(self, stats: pd.DataFrame) -> list[str]:
        if self.model.converged is not None:
            return ["the fit did not converge, so the means are off"] * (not self.model.converged)
        mean = stats.mean().to_numpy()
        proof = outweighed(self._terms, self._coef, mean, max(map(len, self.latest)))
        return [f"these are not the ERGM's networks, for it is degenerate: {proof}"] * bool(proof)
