"""How other formats mark the dyads whose state is unknown.

A table has a row for each, whose `na` is true, as in R. A graph lists them by the nodes' names in
an attribute of the whole graph, so that no other program counts them as edges.
"""

from __future__ import annotations

import json
from typing import Any

import numpy as np
import pandas as pd

from .._base.arrays import Ints
from .._base.checks import show
from .bare import BareNetwork

MARK, LISTED = "na", "missing_dyads"


def as_pairs(pairs: Any) -> Ints:
    return np.asarray(pairs, dtype=np.int64).reshape(-1, 2)


def split_unknown(
    pairs: Any, attributes: pd.DataFrame, missing: Any
) -> tuple[Ints, pd.DataFrame, Ints]:
    """The edges, their attributes, and the missing dyads, which rows with a true `na` join."""
    pairs, missing = as_pairs(pairs), as_pairs(missing)
    if MARK not in attributes or pd.api.types.infer_dtype(attributes[MARK]) != "boolean":
        return pairs, attributes, missing
    unknown = attributes[MARK].isin([True]).to_numpy()
    if not unknown.any():
        return pairs, attributes, missing
    known = attributes[~unknown].drop(columns=MARK).infer_objects()
    return pairs[~unknown], known, np.concatenate([missing, pairs[unknown]])


def by_name(network: BareNetwork) -> list[tuple[Any, Any]]:
    names = network.nodes.index.tolist()
    return [(names[u], names[v]) for u, v in network.missing.tolist()]


def as_text(network: BareNetwork) -> str:
    """For GraphML, whose attributes cannot be lists, and whose names are text."""
    return json.dumps([[str(u), str(v)] for u, v in by_name(network)])


def from_text(text: str) -> Any:
    try:
        return json.loads(text)
    except ValueError:
        raise ValueError(f"the graph's {LISTED} must be pairs in JSON, not {show(text)}") from None


def by_row(listed: Any, names: pd.Index) -> Ints:
    """Undoes `by_name`. A subgraph inherits the list, so dyads of nodes that are gone go too."""
    rows = {name: row for row, name in enumerate(names)}
    try:
        return as_pairs([(rows[u], rows[v]) for u, v in listed if u in rows and v in rows])
    except (TypeError, ValueError):
        raise ValueError(
            f"the graph's {LISTED} must be pairs of the nodes' names, not {show(listed)}"
        ) from None
