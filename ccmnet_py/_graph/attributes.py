"""The table of a population's attributes."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from .._base.checks import show
from .._base.errors import DataWarning
from .._io.table import is_path, read_table
from .bare import is_unnamed, node_names
from .files.ties import NODE, node_index

# Where the attribute `group` is kept when other groups take its name.
ORIGINAL_GROUP = "group.original"
# The level, and the group, of nodes that have no value.
MISSING = "(missing)"


def warn_of_missing(count: int, name: str) -> None:
    warnings.warn(
        f"{count:,} nodes have no {name}. They are counted under {MISSING!r}, and match no node, "
        "not even one another",
        DataWarning,
        stacklevel=2,
    )


def attribute_table(attributes: Any, n: int, names: pd.Index | None) -> pd.DataFrame:
    """A copy, with a row for each node. A file's column of ids becomes the index."""
    if is_path(attributes):
        table = _read(Path(attributes))
    elif isinstance(attributes, pd.DataFrame):
        table = attributes.set_axis(attributes.columns.to_flat_index(), axis=1).copy()
    elif isinstance(attributes, Mapping):
        table = _from_columns(attributes, n, names)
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


def _from_columns(columns: Mapping[Any, Any], n: int, names: pd.Index | None) -> pd.DataFrame:
    """Labelled columns are matched by name. Without `names`, the first of them gives the names."""
    data = {}
    for name, values in columns.items():
        if not pd.api.types.is_list_like(values) or len(values) != n:
            raise ValueError(
                f"attributes[{show(name)}] must have a value for each of the {n:,} nodes, not "
                f"{show(values)}"
            )
        column = pd.Series(values)
        if not is_unnamed(column.index):
            names = node_names(column.index, n) if names is None else names
            column = in_order_of(names, column, f"attributes[{show(name)}]")
        data[name] = column.reset_index(drop=True)
    table = pd.DataFrame(dict(enumerate(data.values())), index=range(n))
    table.columns = pd.Index(list(data), tupleize_cols=False)
    return table if names is None else table.set_axis(names)


def with_distinct_columns(table: pd.DataFrame) -> pd.DataFrame:
    """A column whose name is taken gets .1, .2 and so on, as with R's make.unique."""
    if table.columns.is_unique:
        return table
    names: list[Any] = []
    for name in table.columns:
        new, number = name, 0
        while new in names or (number and new in table.columns):
            number += 1
            new = f"{name}.{number}"
        names.append(new)
    return table.set_axis(pd.Index(names, tupleize_cols=False), axis=1)


def set_groups(table: pd.DataFrame, labels: pd.Categorical) -> None:
    """Writes over the column `group`, of which a copy is kept if it differs."""
    differs = not table["group"].astype(object).equals(pd.Series(labels, table.index, object))
    if differs and ORIGINAL_GROUP not in table:
        table[ORIGINAL_GROUP] = table["group"]
    table["group"] = labels


def in_order_of(names: pd.Index, table: Any, what: str = "attributes") -> Any:
    """The rows with these names. A table whose rows are only numbered is taken as it stands."""
    if is_unnamed(table.index):
        return table.set_axis(names)
    if not table.index.is_unique or not names.isin(table.index).all():
        raise ValueError(
            f"{what} is indexed by {show(list(table.index))}, and the names are "
            f"{show(list(names))}; give the same names in both, or leave names out"
        )
    return table.iloc[table.index.get_indexer(names)].set_axis(names)
