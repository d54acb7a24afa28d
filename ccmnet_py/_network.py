"""One network, and its conversions."""

from __future__ import annotations

from collections.abc import Hashable
from functools import cached_property
from os import PathLike
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import _checks as check
from ._checks import Ints, show
from ._population import node_names


class Network:
    """A simple undirected network, with one mode or two.

    Make one with `Network.from_edges` or another `from_` method.

    Attributes
    ----------
    edges : ndarray
        A row for each edge: two node numbers from 0, the smaller first, in sorted order. The
        nodes of the first mode are numbered first.
    sizes : tuple of int
        The number of nodes in each mode.
    nodes : DataFrame
        A row for each node. The index holds the names, and the columns the attributes.
    edge_attributes : DataFrame
        A row for each row of `edges`.

    Examples
    --------
    >>> network = Network.from_edges([(2, 1), (0, 1)], 4)
    >>> network.edges.tolist(), network.degrees.tolist()
    ([[0, 1], [1, 2]], [1, 2, 1, 0])
    """

    sizes: tuple[int, ...]
    _pairs: NDArray[Any]
    _nodes: pd.DataFrame | None

    def __init__(self, *_: object, **__: object) -> None:
        raise TypeError(
            "make a Network with Network.from_edges(edges, n), or from_igraph and so on"
        )

    @classmethod
    def _of(cls, pairs: NDArray[Any], sizes: tuple[int, ...], nodes: pd.DataFrame | None) -> Self:
        """From pairs known to be simple, in any order."""
        network = object.__new__(cls)
        network._pairs, network.sizes, network._nodes = pairs, sizes, nodes
        return network

    @classmethod
    def from_edges(
        cls,
        edges: Any,
        n: int | tuple[int, int],
        *,
        nodes: pd.DataFrame | None = None,
        edge_attributes: pd.DataFrame | None = None,
    ) -> Network:
        """From pairs of node numbers, counted from 0, on `n` nodes or on `(n1, n2)`.

        `nodes` and `edge_attributes` have a row for each node and each pair.
        """
        sizes = check.mode_sizes("n", n)
        total = sum(sizes)
        listed = edges if hasattr(edges, "__len__") and not isinstance(edges, set) else list(edges)
        pairs = check.counts("edges", listed, 2) if len(listed) else np.empty((0, 2), np.int64)
        if pairs.shape[1] != 2:
            raise ValueError(f"edges must have two columns, but its shape is {pairs.shape}")
        check.require("edges", pairs, pairs < total, f"node numbers from 0 to {total - 1}")
        if nodes is not None:
            nodes = pd.DataFrame(nodes).copy()
            node_names(nodes.index, total)
        pairs = np.sort(pairs, axis=1)
        order = np.argsort(pairs[:, 0] * total + pairs[:, 1], kind="stable")
        network = cls._of(pairs[order], sizes, nodes)
        network._check_simple()
        if edge_attributes is not None:
            table = pd.DataFrame(edge_attributes)
            if len(table) != len(pairs):
                raise ValueError(f"edge_attributes has {len(table)} rows for {len(pairs)} edges")
            network.edge_attributes = table.iloc[order].reset_index(drop=True)
        return network

    def _check_simple(self) -> None:
        low, high = self._pairs.T
        faults = {
            "is a loop; remove it": low == high,
            "is there twice; keep one": np.append(False, ~np.diff(self._pairs, axis=0).any(axis=1)),
            "lies within one mode; the second mode's numbers start where the first's end": (
                self.two_mode & ((low < self.sizes[0]) == (high < self.sizes[0]))
            ),
        }
        for fault, found in faults.items():
            if found.any():
                u, v = self.nodes.index[self._pairs[found.argmax()]]
                raise ValueError(f"the edge ({show(u)}, {show(v)}) {fault}")

    @cached_property
    def edges(self) -> Ints:
        u, v = self._pairs.T
        keys = np.sort(np.minimum(u, v).astype(np.int64) * self.n + np.maximum(u, v))
        edges = np.column_stack(np.divmod(keys, max(self.n, 1)))
        edges.flags.writeable = False
        return edges

    @cached_property
    def nodes(self) -> pd.DataFrame:
        return pd.DataFrame(index=range(self.n)) if self._nodes is None else self._nodes.copy()

    @cached_property
    def edge_attributes(self) -> pd.DataFrame:
        return pd.DataFrame(index=range(len(self._pairs)))

    @property
    def n(self) -> int:
        """The number of nodes, in both modes together."""
        return sum(self.sizes)

    @property
    def two_mode(self) -> bool:
        return len(self.sizes) == 2

    @property
    def degrees(self) -> Ints:
        """The degree of each node."""
        return np.bincount(self._pairs.ravel(), minlength=self.n).astype(np.int64)

    def __eq__(self, other: object) -> bool:
        """Whether the modes and edges are the same. Names and attributes play no part."""
        if not isinstance(other, Network):
            return NotImplemented
        return self.sizes == other.sizes and np.array_equal(self.edges, other.edges)

    def __hash__(self) -> int:
        return hash((self.sizes, self.edges.tobytes()))

    def __repr__(self) -> str:
        nodes = " + ".join(f"{size:,}" for size in self.sizes)
        return f"<Network: {nodes} nodes, {len(self._pairs):,} edges>"

    def to_igraph(self) -> Any:
        """An `igraph.Graph`. Names are in `name`, and the second mode has a true `type`."""
        from ._conversions import to_igraph

        return to_igraph(self)

    def to_networkx(self) -> Any:
        """A `networkx.Graph` on the nodes' names. Two modes have `bipartite` 0 and 1."""
        from ._conversions import to_networkx

        return to_networkx(self)

    def to_scipy(self) -> Any:
        """The sparse adjacency matrix. With two modes, the first is in rows and the second in
        columns."""
        from ._conversions import to_scipy

        return to_scipy(self)

    def to_pandas(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """A table of edges, `source` and `target` by name, and one of nodes, with any `mode`."""
        from ._conversions import to_pandas

        return to_pandas(self)

    def to_csv(
        self,
        path: str | PathLike[str],
        nodes: str | PathLike[str] | None = None,
        *,
        overwrite: bool = False,
    ) -> None:
        """Write the edges of `to_pandas`, and to the path `nodes` its nodes, for `read_network`."""
        from ._files.export import network_to_csv

        network_to_csv(self, path, nodes, overwrite)

    def to_graphml(self, path: str | PathLike[str], *, overwrite: bool = False) -> None:
        """Write it as GraphML, with the names and attributes of `to_networkx`."""
        from ._files.export import network_to_graphml

        network_to_graphml(self, path, overwrite)

    @staticmethod
    def from_igraph(graph: Any) -> Network:
        """From an `igraph.Graph`. A true-or-false `type` on the nodes means two modes."""
        from ._conversions import from_igraph

        return from_igraph(graph)

    @staticmethod
    def from_networkx(graph: Any) -> Network:
        """From a `networkx.Graph`. A `bipartite` of 0 or 1 on the nodes means two modes."""
        from ._conversions import from_networkx

        return from_networkx(graph)

    @staticmethod
    def from_scipy(
        matrix: Any, *, two_mode: bool | None = None, nodes: pd.DataFrame | None = None
    ) -> Network:
        """From a matrix of zeros and ones, sparse or dense. By default, one that is not square
        has two modes."""
        from ._conversions import from_scipy

        return from_scipy(matrix, two_mode, nodes)

    @staticmethod
    def from_pandas(edges: pd.DataFrame, nodes: pd.DataFrame | None = None) -> Network:
        """From a table whose first two columns name nodes, and a table of nodes indexed by name.

        Only the table of nodes can hold isolates. A `mode` column of 1 and 2 means two modes.
        """
        from ._conversions import from_pandas

        return from_pandas(edges, nodes)

    def plot(self, *, color: Hashable | None = None, ax: Any = None) -> Any:
        """Draw the network, and return the Matplotlib axes.

        Nodes are coloured by the attribute `color`: by default their group, or else their mode.
        """
        from ._plots import draw_network

        return draw_network(self, color, ax)
