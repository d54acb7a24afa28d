"""What the two samplers share."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from .._checks import Ints
from .._engine import Batch
from .._plan import Plan
from .._run import Run, need_memory
from .sources import Source

# A batch holds about this many edges and counts, so that streaming takes little memory.
_BATCH = 1_500_000


class Sampler:
    """One run. Once `batches` is spent, the other methods describe it."""

    method: str
    chains: int
    # The work that the progress bar counts.
    total: int
    unit: str

    def __init__(self, plan: Plan, source: Source, size: int, seed: int) -> None:
        self.plan, self.source, self.size, self.seed = plan, source, size, seed
        self.edges = float(self.edges_in(source.pilot).mean())

    def edges_in(self, classes: Ints) -> Ints:
        """Each class's number of edges, or a guess where it does not fix that."""
        if self.plan.edges_entry is not None:
            return classes[:, self.plan.edges_entry]
        space = self.plan.space
        return np.full(len(classes), min(space.dyads // 2, space.most_edges))

    def batch_size(self) -> int:
        width = self.plan.columns.size + self.plan.recorded.size
        return max(int(_BATCH / (self.edges + width + 40)), 1)

    def check_memory(self, kept: int, rows: int, working: int) -> None:
        """For `kept` networks, `rows` of statistics, and `working` networks under way."""
        nodes = self.plan.space.population.n
        width = self.plan.columns.size + self.plan.recorded.size + 2
        under_way = 50 * working * (self.edges + nodes)
        what = f"networks of about {self.edges:,.0f} edges"
        need_memory(under_way, f"building {what}", "use fewer nodes, edges or workers")
        stored = kept * self.edges * (4 if nodes <= 2**16 else 8) + 24.0 * rows * width
        need_memory(under_way + stored, f"{self.size:,} {what}", "draw fewer, or use stream()")

    def batches(self, run: Run, first_kept: int) -> Iterator[Batch]:
        """Draws before `first_kept` may come without their edges."""
        raise NotImplementedError

    def settings(self) -> dict[str, Any]:
        """The arguments, beside the seed and size, that replay the run."""
        raise NotImplementedError

    def diagnostics(self) -> dict[str, Any]:
        raise NotImplementedError

    def guarantee(self) -> str:
        raise NotImplementedError

    def warnings(self) -> list[str]:
        raise NotImplementedError
