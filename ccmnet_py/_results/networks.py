"""The networks of a sample."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from typing import Any, overload

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._base.arrays import Ints
from .._graph.directed import is_directed
from .._graph.network import Network


class Networks(Sequence[Network]):
    """Networks on the same nodes, held as batches of edges and the offsets that divide them."""

    def __init__(
        self,
        batches: Sequence[tuple[NDArray[Any], Ints]],
        sizes: tuple[int, ...],
        nodes: pd.DataFrame | None,
        lengths: Sequence[int] | None = None,
    ) -> None:
        """With their `lengths`, the batches are not read until they are needed."""
        self._batches, self._sizes, self._nodes = batches, sizes, nodes
        self._starts = np.cumsum([0, *(lengths or (len(offsets) - 1 for _, offsets in batches))])

    def __len__(self) -> int:
        return int(self._starts[-1])

    @overload
    def __getitem__(self, index: int) -> Network: ...
    @overload
    def __getitem__(self, index: slice) -> list[Network]: ...
    def __getitem__(self, index: int | slice) -> Network | list[Network]:
        if isinstance(index, slice):
            return [self[i] for i in range(len(self))[index]]
        if not -len(self) <= operator.index(index) < len(self):
            raise IndexError(f"there is no network {index} among {len(self):,}")
        index %= len(self)
        number = int(np.searchsorted(self._starts, index, side="right")) - 1
        edges, offsets = self._batches[number]
        i = index - self._starts[number]
        # A copy does not hold its whole batch in memory.
        return Network._of(edges[offsets[i] : offsets[i + 1]].copy(), self._sizes, self._nodes)

    def __repr__(self) -> str:
        return (
            f"<{len(self):,} networks on {' + '.join(f'{size:,}' for size in self._sizes)} nodes>"
        )


class Graphs(Sequence[Any]):
    """Networks as igraph graphs, converted when asked for."""

    def __init__(self, networks: Sequence[Network]) -> None:
        self._networks = networks

    def __len__(self) -> int:
        return len(self._networks)

    def __getitem__(self, index: int | slice) -> Any:
        if isinstance(index, slice):
            return [self[i] for i in range(len(self))[index]]
        network = self._networks[index]
        return network if is_directed(network) else network.to_igraph()

    def __repr__(self) -> str:
        return f"<{len(self):,} igraph graphs>"
