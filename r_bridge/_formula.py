"""Any of ergm's formulas, on an observed network."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ccmnet_py._base import checks as check
from ccmnet_py._base.run import choose_seed
from ccmnet_py._graph.network import Network, as_network
from ccmnet_py._results.sample import Sample

from ._networks import to_r
from ._session import call


def r_seed(seed: int) -> int:
    return seed % (2**31 - 1)


def simulate(
    fit: Any, size: int, seed: int, keep: bool, **steps: int | None
) -> tuple[pd.DataFrame, list[Any]]:
    """ergm's statistics, and each network's edges if they are to be kept."""
    control = {f"MCMC.{name}": float(count) for name, count in steps.items() if count is not None}
    found = call("simulate_fit", fit=fit, size=size, seed=r_seed(seed), control=control, keep=keep)
    stats = pd.DataFrame(found["stats"].reshape(-1, size).T, columns=found["names"])
    return stats, [ends.reshape(-1, 2) - 1 for ends in found["ends"] or []]


class FormulaFit:
    """A fit by R's ergm: its `coef`, their `se`, and the R object itself as `r`."""

    def __init__(self, network: Network, fit: Any) -> None:
        found = call("describe_fit", fit=fit)
        self._network, self.r, self._text = network, fit, "\n".join(found["text"])
        self.coef, self.se = (pd.Series(found[name], found["names"]) for name in ("coef", "se"))

    def sample(
        self,
        size: int,
        *,
        seed: int | None = None,
        burnin: int | None = None,
        interval: int | None = None,
    ) -> Sample:
        """Simulate in ergm. The columns are its statistics, and the default steps are its own."""
        seed, like = choose_seed(seed), self._network
        stats, edges = simulate(
            self.r, check.whole("size", size, 1), seed, True, burnin=burnin, interval=interval
        )
        networks = [Network._of(pairs, like.sizes, like.nodes) for pairs in edges]
        settings = {"burnin": burnin, "interval": interval}
        return Sample(stats, networks, model=self, method="ergm (R)", seed=seed, settings=settings)

    def goodness_of_fit(self, size: int = 100, *, seed: int | None = None) -> pd.DataFrame:
        """ergm's `gof`: each observed statistic beside its simulated range, and a p-value."""
        found = call(
            "goodness_of_fit",
            fit=self.r,
            size=check.whole("size", size, 1),
            seed=r_seed(choose_seed(seed)),
        )
        columns = ["observed", "min", "mean", "max", "p_value"]
        tables = {
            name.partition(".")[2]: pd.DataFrame(
                np.reshape(part["values"], (5, -1)).T, part["rows"], columns
            )
            for name, part in found.items()
        }
        return pd.concat(tables, names=["statistic", "level"])

    def __repr__(self) -> str:
        return f"ERGM fitted in R\n{self._text}"


def ergm(
    network: Any,
    formula: str,
    *,
    constraints: str = ".",
    control: Mapping[str, Any] | None = None,
    seed: int | None = 0,
    max_seconds: float = 3600,
) -> FormulaFit:
    """Fit an ERGM to an observed network in R.

    Parameters
    ----------
    network : Network, or igraph or NetworkX graph
        Its node attributes are there for the terms to name.
    formula, constraints : str
        R code, as it follows the `~`: for example `'edges + nodematch("sex")'`.
    control : mapping, optional
        Arguments of `control.ergm`, such as `{"MCMC.samplesize": 4096}`.
    max_seconds : float
        The fit is an error if it takes longer.
    """
    network = as_network("network", network)
    fit = call(
        "fit_formula",
        nw=to_r(network),
        terms=formula.strip().removeprefix("~"),
        constraints=constraints.strip().removeprefix("~"),
        control=dict(control or {}),
        seed=r_seed(choose_seed(seed)),
        seconds=check.scalar("max_seconds", max_seconds, positive=True),
    )
    return FormulaFit(network, fit)
