"""The congruence class model."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property
from types import MappingProxyType
from typing import Any

import numpy as np
import pandas as pd

from . import _checks as check
from ._checks import Floats, Ints, SamplingWarning, show
from ._engine import Batch
from ._ergm.model import ERGM
from ._ergm.terms import Terms
from ._network import Network
from ._plan import Plan
from ._population import Population
from ._run import Run, choose_seed, need_memory
from ._sample import Networks, Sample
from ._sampling.classes import choose_source, displacement_warnings
from ._sampling.direct import Direct
from ._sampling.mcmc import Mcmc
from ._sampling.sampler import Sampler
from ._statistics.base import Statistic, as_statistics
from ._statistics.edges import Edges
from ._targets.base import Target
from ._targets.independent import FromScipy


def _target(given: Any) -> Target:
    if isinstance(given, Target):
        return given
    if callable(given) and not hasattr(given, "cdf") and not isinstance(given, type):
        raise TypeError("a function is not a target; wrap a log-density as LogDensity(function)")
    if isinstance(given, int | float | list | np.ndarray | pd.Series):
        raise TypeError(f"{show(given)} is not a target; to hold a statistic there, use Fixed(...)")
    return FromScipy(given)


class CCM:
    """A congruence class model: networks whose statistics follow the targets.

    Networks with the same values of the statistics form a class. A class has the targets'
    probability of those values, renormalised over the values that some network realises, and
    the networks within it are equally likely.

    Parameters
    ----------
    population : Population, int or (int, int)
        The nodes.
    targets : mapping
        A distribution for each statistic, or for a tuple of statistics together. It is one of
        this package's targets or a scalar distribution of `scipy.stats`. Several targets multiply.
    record : sequence of statistics, optional
        Statistics to compute on each network, with no target.

    Examples
    --------
    >>> model = CCM(ccm.Population(50), {ccm.Edges(): ccm.Poisson(100)})
    >>> sample = model.sample(200, seed=1)
    >>> bool(abs(sample.stats["edges"].mean() - 100) < 3)
    True
    """

    def __init__(
        self,
        population: Population | int | tuple[int, int],
        targets: Mapping[Any, Any],
        *,
        record: Iterable[Statistic] = (),
    ) -> None:
        if not isinstance(targets, Mapping):
            raise TypeError(
                f"targets must be a mapping, such as {{Edges(): Poisson(9)}}, not {show(targets)}"
            )
        self._population = (
            population if isinstance(population, Population) else Population(population)
        )
        self._targets = dict(targets)
        self._record = as_statistics("record", record) or (() if targets else (Edges(),))
        parts = [
            (as_statistics("the keys of targets", key), _target(t)) for key, t in targets.items()
        ]
        self._plan = Plan(self._population, parts, self._record)
        self._source = choose_source(self._plan)

    @property
    def population(self) -> Population:
        return self._population

    @property
    def targets(self) -> Mapping[Any, Any]:
        return MappingProxyType(self._targets)

    @property
    def record(self) -> tuple[Statistic, ...]:
        return self._record

    def sample(
        self,
        size: int,
        *,
        method: str = "auto",
        seed: int | np.random.Generator | None = None,
        workers: int | None = None,
        progress: bool | None = None,
        effort: float = 1,
        start: Network | None = None,
        burnin: int | None = None,
        interval: int | None = None,
        chains: int | None = None,
    ) -> Sample:
        """Draw networks.

        Parameters
        ----------
        size : int
            How many.
        method : {"auto", "direct", "mcmc"}
            "direct" draws a class and then a network within it. "mcmc" is the papers' chain on
            networks. "auto" is "direct", or "mcmc" if there is a `start`.
        seed : int, optional
            The same seed gives the same networks, whatever the number of workers.
        workers : int, optional
            Threads: by default, one for each core.
        progress : bool, optional
            Whether a long run shows a bar: by default, in a terminal or a notebook.
        effort : float
            For "direct": multiplies the length of any chain that fills a class.
        start : Network, optional
            For "mcmc": the first state. By default each chain starts from a direct draw.
        burnin, interval : int, optional
            For "mcmc": each chain's steps before its first draw, and between draws. The defaults
            grow with the network and with the target's variance.
        chains : int, optional
            For "mcmc": the number of chains, 4 by default, which take turns.

        Warns
        -----
        SamplingWarning
            If the sample may not follow the targets. `Sample.summary` checks further.
        """
        chain = {"start": start, "burnin": burnin, "interval": interval, "chains": chains}
        return self._collect(self._sampler(size, method, seed, effort, chain), workers, progress)

    def stream(
        self,
        size: int,
        *,
        method: str = "auto",
        seed: int | np.random.Generator | None = None,
        workers: int | None = None,
        progress: bool | None = None,
        effort: float = 1,
        start: Network | None = None,
        burnin: int | None = None,
        interval: int | None = None,
        chains: int | None = None,
    ) -> Iterator[Network]:
        """The networks that `sample` would give, one at a time, in memory that does not grow.

        Examples
        --------
        >>> model = CCM(ccm.Population(50), {ccm.Edges(): ccm.Fixed(70)})
        >>> [len(network.edges) for network in model.stream(3, seed=1)]
        [70, 70, 70]
        """
        chain = {"start": start, "burnin": burnin, "interval": interval, "chains": chains}
        sampler = self._sampler(size, method, seed, effort, chain)
        run = self._run(sampler, workers, progress, kept=0, rows=0)
        batches = self._batches(sampler, run, 0)
        return (self._plan.network(batch, i) for batch in batches for i in range(len(batch)))

    def sample_target(
        self, size: int, *, seed: int | np.random.Generator | None = None
    ) -> pd.DataFrame:
        """Draw the statistics' values alone, from the targets restricted to realisable values.

        Values that only a search could show to be unrealisable, such as too many triangles, stay.

        Examples
        --------
        >>> CCM(ccm.Population(4), {ccm.Edges(): ccm.Poisson(5)}).sample_target(999, seed=1).max()
        edges    6
        dtype: int64
        """
        size = check.whole("size", size, 1)
        need_memory(24.0 * size * self._plan.columns.size, f"{size:,} values", "draw fewer")
        return self._plan.columns.table(
            self._source.take(size, choose_seed(seed), self._plan.run())
        )

    def fit_ergm(
        self,
        backend: str = "builtin",
        *,
        seed: int | None = 0,
        workers: int | None = None,
        max_seconds: float = 300,
    ) -> ERGM:
        """Fit the ERGM on the same statistics and space, with the targets' means.

        Its terms are counts, where the model's are densities or shares. See `ERGM.fit`.

        Examples
        --------
        >>> CCM(50, {ccm.Edges(): ccm.Fixed(245)}).fit_ergm().coef.round(3).to_dict()
        {'edges': -1.386}
        """
        plan = self._plan
        classes, weights = self._reference_classes
        means = weights @ classes[:, : len(plan.columns.names)]
        means[pd.Index(plan.columns.names) == "clustering"] /= 3
        terms = Terms(
            plan.space, [(s._counted(), length) for s, length in plan.lengths], plan.columns
        )
        return ERGM._fitted(terms, means, backend, seed, workers, max_seconds)

    @cached_property
    def _reference_classes(self) -> tuple[Ints, Floats]:
        return self._source.reference(self._plan.run())

    @cached_property
    def _reference(self) -> tuple[pd.DataFrame, Floats]:
        """Values of the restricted target, and their probabilities."""
        classes, weights = self._reference_classes
        return self._plan.columns.table(classes), weights

    def _measure(self, network: Network) -> pd.Series:
        plan = self._plan
        recorded = [plan.recorded.measure(plan.space, network)] if plan.recorded.names else []
        return pd.concat([plan.columns.measure(plan.space, network), *recorded])

    def _sampler(
        self, size: int, method: str, seed: Any, effort: float, chain: dict[str, Any]
    ) -> Sampler:
        arguments = self._plan, self._source, check.whole("size", size, 1), choose_seed(seed)
        effort = check.scalar("effort", effort, positive=True)
        method = check.choice("method", method, ["auto", "direct", "mcmc"])
        if method == "mcmc" or (method == "auto" and chain.get("start") is not None):
            return Mcmc(*arguments, **chain)
        for name in (name for name, value in chain.items() if value is not None):
            raise ValueError(f'{name} is for method="mcmc"; ask for that, or leave {name} out')
        return Direct(*arguments, effort)

    def _run(
        self, sampler: Sampler, workers: int | None, progress: bool | None, kept: int, rows: int
    ) -> Run:
        run = Run(
            workers,
            inline=self._plan.inline,
            progress=progress,
            total=sampler.total,
            unit=sampler.unit,
        )
        under_way = sampler.chains if sampler.method == "mcmc" else min(run.workers, sampler.size)
        sampler.check_memory(kept, rows, max(under_way, 1))
        return run

    def _warnings(self, sampler: Sampler) -> list[str]:
        return displacement_warnings(self._plan, self._source) + sampler.warnings()

    def _batches(self, sampler: Sampler, run: Run, first_kept: int) -> Iterator[Batch]:
        with run:
            yield from sampler.batches(run, 0 if self._plan.records_in_python else first_kept)
        for message in self._warnings(sampler):
            warnings.warn(message, SamplingWarning, stacklevel=4)

    def _collect(
        self,
        sampler: Sampler,
        workers: int | None,
        progress: bool | None,
        last_only: bool = False,
        sink: Callable[[Batch], None] | None = None,
    ) -> Sample:
        """`sink` sees every batch, even where the sample keeps the last network only."""
        kept = 1 if last_only else sampler.size
        run = self._run(sampler, workers, progress, kept, sampler.size)
        tables = []
        stored: list[tuple[Any, Any]] = []
        for batch in self._batches(sampler, run, 0 if sink else sampler.size - kept):
            if sink:
                sink(batch)
            tables.append(self._plan.table(batch))
            if last_only:
                stored, batch = [], batch.select(np.arange(len(batch)) == len(batch) - 1)
            stored.append((batch.edges, batch.offsets))
        networks = Networks(stored, self._population.sizes, self._population._node_table)
        return self._result(sampler, pd.concat(tables, ignore_index=True), networks)

    def _result(self, sampler: Sampler, stats: pd.DataFrame, networks: Networks) -> Sample:
        return Sample(
            stats,
            networks,
            model=self,
            method=sampler.method,
            seed=sampler.seed,
            chains=sampler.chains,
            settings=sampler.settings(),
            diagnostics=sampler.diagnostics(),
            guarantee=sampler.guarantee(),
            warnings=self._warnings(sampler),
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (self._population, self._targets, self._record)

    def __repr__(self) -> str:
        targets = ", ".join(f"{key!r}: {_target(t)!r}" for key, t in self._targets.items())
        return f"CCM({self._population!r}, {{{targets}}})"


def _rebuild(
    population: Population, targets: Mapping[Any, Any], record: Iterable[Statistic]
) -> CCM:
    return CCM(population, targets, record=record)
