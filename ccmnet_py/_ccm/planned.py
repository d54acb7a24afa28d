"""What the two samplers of a CCM share."""

from __future__ import annotations

from typing import Any, Protocol

import numpy as np
import pandas as pd

from .._base.arrays import Ints
from .._engine.batch import Batch
from .._sampling.sampler import Sampler
from .displacement import displacement_warnings
from .plan import Plan
from .sources import Source


class PlannedModel(Protocol):
    """What the samplers need of a CCM."""

    _plan: Plan
    _source: Source


class Planned(Sampler):
    def __init__(self, model: PlannedModel, size: int, seed: Any) -> None:
        super().__init__(model, size, seed)
        self.plan, self.source, self.inline = model._plan, model._source, model._plan.inline
        self.edges = float(self.edges_in(self.source.pilot).mean())
        self.width = self.plan.columns.size + self.plan.recorded.size

    def edges_in(self, classes: Ints) -> Ints:
        """Each class's number of edges, or a guess if the class does not fix it."""
        if self.plan.edges_entry is not None:
            return classes[:, self.plan.edges_entry]
        space = self.plan.space
        return np.full(len(classes), min(space.dyads // 2, space.most_edges))

    def table(self, batch: Batch) -> pd.DataFrame:
        return self.plan.table(batch)

    def warnings(self, stats: pd.DataFrame) -> list[str]:
        return displacement_warnings(self.plan, self.source) + self.plan.share_warnings
