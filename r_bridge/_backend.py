"""Fits our ERGMs in R's ergm, by running the script that the fit then shows."""

from __future__ import annotations

import textwrap
import time
from typing import Any

import numpy as np
import pandas as pd

from ccmnet_py._base.arrays import Floats
from ccmnet_py._base.errors import DegeneracyError
from ccmnet_py._base.run import Run
from ccmnet_py._ergm.backends import BACKENDS
from ccmnet_py._ergm.fit import Fit, spread
from ccmnet_py._ergm.means import Means
from ccmnet_py._ergm.refine import TOLERANCE
from ccmnet_py._ergm.sums import SummedTerms
from ccmnet_py._graph.network import Network

from ._formula import simulate
from ._networks import to_r
from ._session import RError, call, r_seed
from ._terms import constraints, formula, runs, vector


class Backend:
    def __init__(self, terms: SummedTerms, means: Means) -> None:
        self._terms, self._means = terms, means
        self._formula, self._constraints = formula(terms, means.kept), constraints(terms)
        self._interval = int(
            terms.space.population.n + 4 * means.unknowns[terms.kinds == "edges"].sum()
        )
        self.code = ""
        self._fit: Any = None

    def _counts(self, edges: Any) -> Floats:
        return self._terms.engine(self._means.values).count(edges, Run()).astype(float)

    def probe(self, edges: Any) -> None:
        """Some versions of ergm miscount some terms, so its counts are checked against ours."""
        space, kept = self._terms.space, self._means.kept
        network = Network._of(edges, space.sizes, pd.DataFrame({"block": space.block + 1}))
        theirs, ours = (
            call("statistics_of", nw=to_r(network), terms=self._formula),
            self._counts(edges)[kept],
        )
        if len(theirs) != len(ours):
            raise RError(
                f"this version of ergm makes {len(theirs)} statistics of {len(ours)} terms"
            )
        if (theirs != ours).any():
            k = (theirs != ours).argmax()
            raise RError(
                f"this version of ergm counts {theirs[k]:g} for "
                f"{np.array(self._terms.names)[kept][k]}, "
                f'on a network that has {ours[k]:g}; update it, or use backend="builtin"'
            )

    def _script(self, start: Floats, seed: int) -> str:
        space, kept = self._terms.space, self._means.kept
        modes = f", bipartite = {space.sizes[0]}" if space.two_mode else ""
        lines = [
            "library(ergm)",
            f"nw <- network.initialize({space.population.n}, directed = FALSE{modes})",
        ]
        if len(space.blocks) > 1 or space.by_group:
            lines.append(f'nw %v% "block" <- {runs(space.block + 1)}')
        if space.fixed:
            ends = ", ".join(map(vector, space.any_network().T + 1.0))
            lines.append(f"nw <- add.edges(nw, {ends})")
        lines += [
            f"means <- {vector(self._means.values[kept])}",
            f"start <- {vector(start[kept])}",
            f"set.seed({r_seed(seed)})",
        ]
        wrapped = [
            textwrap.fill(line, 96, subsequent_indent="  ", break_on_hyphens=False)
            for line in lines
        ]
        steps = f"MCMC.interval = {self._interval}, MCMC.burnin = {20 * self._interval}"
        control = f"control.ergm(init = start, {steps})"
        return "\n".join(wrapped) + (
            f"\nfit <- ergm(\n  nw ~ {self._formula},\n  constraints = ~ {self._constraints},\n"
            f"  target.stats = means, eval.loglik = FALSE,\n  control = {control}\n)"
        )

    def fit(self, start: Floats, seed: int, seconds: float) -> Fit:
        terms, means = self._terms, self._means
        chain = terms.chains(start, [terms.space.any_network()], seed, Run())
        typical = chain.draw(1, 10 * self._interval, 1, 0, Run()).edges
        self.probe(typical)
        self.code = self._script(start, seed)
        started = time.perf_counter()
        try:
            self._fit = call("run_script", code=self.code, seconds=seconds)
        except RError as error:
            if "degenera" in str(error).lower():
                raise DegeneracyError(f"ergm found the model degenerate: {error}") from None
            raise
        self.seconds_in_ergm = time.perf_counter() - started
        coef = np.zeros(len(start))
        coef[means.kept] = call("describe_fit", fit=self._fit)["coef"]
        # Our own chain judges the result, so that it does not rest on ergm's word.
        chains = terms.chains(coef, [typical] * 4, seed, Run())
        counts = chains.draw(4000, 20 * self._interval, self._interval, 4000, Run(None)).counts
        mean, covariance = counts.mean(axis=0), np.atleast_2d(np.cov(counts.T))
        worst = abs((mean - means.values) / spread(covariance, mean, means.values)).max()
        return Fit(coef, mean, covariance, bool(worst < 2 * TOLERANCE), typical, self._interval)

    def simulate(self, size: int, seed: int, burnin: int, interval: int) -> list[Network]:
        _, edges = simulate(self._fit, size, seed, {"burnin": burnin, "interval": interval})
        population = self._terms.space.population
        return [Network._of(pairs, population.sizes, population._node_table) for pairs in edges]


BACKENDS["r"] = Backend
