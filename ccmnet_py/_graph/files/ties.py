"""Ties as a file gives them, before they are made a simple network."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ..._base.arrays import Ints
from ..._io.table import as_label

# Names for the two columns of an edge list. The clear ones are unlikely to head a matrix's columns.
CLEAR_SOURCE = ("source", "from", "ego", "sender", "tail", "node1", "id1")
CLEAR_TARGET = ("target", "to", "alter", "receiver", "head", "node2", "id2")
SOURCE = (*CLEAR_SOURCE, "u", "i", "v1", "x1")
TARGET = (*CLEAR_TARGET, "v", "j", "v2", "x2")
NODE = ("id", "name", "node", "vertex", "person", "respondent", "label", "vertex.names")


@dataclass
class Ties:
    """Ties as a file gives them, between rows of `nodes`."""

    pairs: Ints
    nodes: pd.DataFrame
    # Whether the file lists its nodes, isolates included.
    complete: bool = True
    # With two modes, whether each node is in the second.
    second: Any = None
    notes: list[str] = field(default_factory=list)
    # Whether the format gives each edge both ways, as a symmetric matrix does, which needs no note.
    mirrored: bool = False
    # Whether the file says that its ties have no direction.
    mutual: bool = False
    # Like `pairs`, the ties whose state is unknown.
    unknown: Ints = field(default_factory=lambda: np.empty((0, 2), np.int64))
    # Whether they fill one triangle of a matrix, whose other triangle then speaks for both.
    halved: bool = False


def node_index(names: list[str]) -> pd.Index:
    """Names that are all plain whole numbers become numbers."""
    labels = [as_label(name) for name in names]
    return pd.Index(labels if all(isinstance(label, int) for label in labels) else names)


def set_aside(ties: Ties, unknown: Any) -> None:
    """Moves the marked rows of `pairs` to `unknown`."""
    ties.unknown = np.concatenate([ties.unknown, ties.pairs[unknown]])
    ties.pairs = ties.pairs[~unknown]


def drop_zeros(ties: Ties, values: Any) -> None:
    if (values == 0).any():
        ties.notes.append(f"{(values == 0).sum():,} ties of value 0 were left out")
    if not np.isin(values, [0, 1]).all():
        ties.notes.append("the values of ties were ignored")
    ties.pairs = ties.pairs[values != 0]
