"""Directed networks, which only the R bridge takes. Users hold them as igraph graphs."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from .._base.arrays import Ints
from .._base.checks import show
from . import conversions
from .bare import BareNetwork, node_names
from .missing import split_unknown
from .network import as_network, is_network


class Directed(BareNetwork):
    """A simple network of one mode. Each row of `edges` and `missing` is a tail, then a head."""

    _directed = True

    @cached_property
    def edges(self) -> Ints:
        return self._pairs.astype(np.int64)

    def _refuse(self, faults: Any, pairs: Ints, problem: str) -> None:
        if faults.any():
            tail, head = self.nodes.index[pairs[faults.argmax()]]
            raise ValueError(f"the tie from {show(tail)} to {show(head)} {problem}")


def assemble_directed(
    pairs: Any, nodes: pd.DataFrame, attributes: pd.DataFrame, missing: Any = ()
) -> Directed:
    """From pairs of rows of `nodes`."""
    node_names(nodes.index, len(nodes))
    pairs, attributes, missing = split_unknown(pairs, attributes, missing)
    network = Directed._of(pairs, (len(nodes),), nodes)
    listed = np.concatenate([pairs, missing])
    network._refuse(listed[:, 0] == listed[:, 1], listed, "is a loop; remove it")
    repeated = pd.DataFrame(listed).duplicated().to_numpy()
    network._refuse(repeated[: len(pairs)], pairs, "is there twice; keep one")
    network._refuse(repeated, listed, "is missing, and is listed again")
    network.missing = missing
    if attributes.shape[1]:
        network.edge_attributes = attributes.reset_index(drop=True)
    return network


def is_directed(value: Any) -> bool:
    return is_network(value) and hasattr(value, "is_directed") and bool(value.is_directed())


def as_any_network(name: str, value: Any) -> BareNetwork:
    """Like `as_network`, but a directed graph keeps its directions."""
    if not is_directed(value):
        return as_network(name, value)
    is_igraph = hasattr(value, "get_edgelist")
    parts = conversions.igraph_parts(value) if is_igraph else conversions.networkx_parts(value)
    return assemble_directed(parts.pairs, parts.nodes, parts.edge_attributes, parts.missing)
