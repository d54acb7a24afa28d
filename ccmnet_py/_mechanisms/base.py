"""What generators of independent networks share."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from .. import _checks as check
from .._checks import Ints
from .._engine import Batch
from .._gauge import Gauge
from .._network import Network
from .._population import Population
from .._run import Run, choose_seed, need_memory
from .._sample import Networks, Sample
from .._statistics.base import Statistic, as_statistics
from .._statistics.edges import Edges


class Rules:
    """A model whose draw i depends on the seed and on i alone."""

    _method = "simulation"
    _guarantee: str
    # Whether it runs in Python, and so on one thread.
    _inline = False

    def __init__(self, population: Population, record: Iterable[Statistic], edges: float) -> None:
        self.population, self.record = population, as_statistics("record", record)
        self._gauge, self._edges = Gauge(population, [Edges(), *self.record]), edges
        self._nodes = population._node_table

    def _draw(self, indices: Ints, seed: int, run: Run) -> Batch:
        raise NotImplementedError

    def _networks(self, batches: Iterable[Batch]) -> Networks:
        stored = [(batch.edges, batch.offsets) for batch in batches]
        return Networks(stored, self.population.sizes, self._nodes)

    def _table(self, batch: Batch) -> pd.DataFrame:
        if not self.record:
            return pd.DataFrame({"edges": np.diff(batch.offsets)})
        return self._gauge.table(self._networks([batch]))

    def _measure(self, network: Network) -> pd.Series:
        return self._gauge.table([network]).iloc[0]

    def _warnings(self, stats: pd.DataFrame) -> list[str]:
        return []

    def sample(
        self,
        size: int,
        *,
        seed: int | np.random.Generator | None = None,
        workers: int | None = None,
        progress: bool | None = None,
    ) -> Sample:
        """Draw independent networks. The arguments are those of `CCM.sample`."""
        size, seed = check.whole("size", size, 1), choose_seed(seed)
        need_memory(16.0 * size * self._edges, f"{size:,} networks", "draw fewer")
        with Run(workers, inline=self._inline, progress=progress, total=size) as run:
            batch = self._draw(np.arange(size), seed, run)
        stats = self._table(batch)
        found = self._warnings(stats)
        for message in found:
            warnings.warn(message, check.SamplingWarning, stacklevel=2)
        return Sample(
            stats,
            self._networks([batch]),
            model=self,
            method=self._method,
            seed=seed,
            diagnostics={"exact": False, "independent": True},
            guarantee=self._guarantee,
            warnings=found,
        )

    def _described(self, **options: Any) -> str:
        listed = ", ".join(f"{name}={value!r}" for name, value in options.items())
        return f"{type(self).__name__}({listed})"
