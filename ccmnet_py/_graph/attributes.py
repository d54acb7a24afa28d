"""The table of a population's attributes."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from .._base.checks import show
from .._io.table import is_path, read_table
from .bare import is_unnamed
from .files.ties import NODE, node_index


def attribute_table(attributes: Any, n: int) -> pd.DataFrame:
    """A copy, with a row for each node. A file's column of ids becomes the index."""
    if is_path(attributes):
        table = _read(Path(attributes))
    elif isinstance(attributes, pd.DataFrame):
        table = attributes.copy()
    elif isinstance(attributes, Mapping):
        table = _from_columns(attributes, n)
    else:
        raise TypeError(
            "attributes must be a DataFrame, a mapping of names to columns, or a path, not "
            f"{show(attributes)}"
        )
    if len(table) != n:
        raise ValueError(f"attributes has {len(table):,} rows for {n:,} nodes")
    if not table.columns.is_unique:
        name = table.columns[table.columns.duplicated()][0]
        raise ValueError(f"attributes has two columns named {show(name)}; remove one")
    return table


def _read(path: Path) -> pd.DataFrame:
    table = read_table("attributes", path, NODE)
    frame, column = table.frame(), table.find(NODE)
    if column is None:
        return frame
    return frame.drop(columns=frame.columns[column]).set_axis(node_index(table.labels(column)))


def _from_columns(columns: Mapping[Any, Any], n: int) -> pd.DataFrame:
    """Columns are matched by position, whatever index a Series has."""
    data = {}
    for name, values in columns.items():
        if not pd.api.types.is_list_like(values) or len(values) != n:
            raise ValueError(
                f"attributes[{show(name)}] must have a value for each of the {n:,} nodes, not "
                f"{show(values)}"
            )
        data[name] = pd.Series(values).reset_index(drop=True)
    return pd.DataFrame(data, index=range(n))


def in_order_of(names: pd.Index, table: pd.DataFrame) -> pd.DataFrame:
    """The rows with these names. A table whose rows are only numbered is taken as it stands."""
    if is_unnamed(table.index):
        return table.set_axis(names)
    if not table.index.is_unique or not names.isin(table.index).all():
        raise ValueError(
            f"attributes is indexed by {show(list(table.index))}, and names is "
            f"{show(list(names))}; give the same names in both, or leave names out"
        )
    return table.iloc[table.index.get_indexer(names)].set_axis(names)
