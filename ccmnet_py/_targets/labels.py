"""Lines a target's pandas parameters up with a statistic's columns."""

from __future__ import annotations

import re
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from .._base.checks import show
from .base import Target
from .listed import Empirical


def _key(label: Hashable, two_mode: bool) -> Hashable:
    """With one mode, `mixing[a,b]` is `mixing[b,a]`."""
    match = re.fullmatch(r"(\w+)\[(.*)\]", str(label))
    return (match[1], *sorted(match[2].split(","))) if match and not two_mode else label


def _order(labels: pd.Index, columns: Sequence[str], two_mode: bool) -> list[int] | None:
    """Where each column is among the labels, or None if they say nothing of the columns."""
    if pd.api.types.is_integer_dtype(labels):
        if len(labels) > 1 and labels.tolist() != list(range(len(labels))):
            raise ValueError(
                f"a parameter has the index {show(labels.tolist())}, which could be degrees or row "
                "numbers; reindex it from 0 with every entry, or pass a list"
            )
        return None
    places = {_key(label, two_mode): i for i, label in enumerate(labels)}
    found = [places.get(_key(column, two_mode)) for column in columns]
    if all(place is None for place in found):
        return None
    if None in found:
        raise ValueError(
            f"a parameter is labelled {show(labels.tolist())}, and has no entry for "
            f"{columns[found.index(None)]}; relabel it, or pass a list in the statistic's order"
        )
    return [place for place in found if place is not None]


def aligned(target: Target, columns: Sequence[str], two_mode: bool) -> Target:
    """The target in the columns' order. Unlabelled parameters follow the labelled ones."""
    arguments, options = target._given
    if isinstance(target, Empirical):
        values: Any = options.get("values", arguments[0] if arguments else None)
        order = (
            _order(values.columns, columns, two_mode) if isinstance(values, pd.DataFrame) else None
        )
        return target if order is None else Empirical(values.iloc[:, order], target.weights)

    def order_of(value: Any) -> list[int] | None:
        labelled = isinstance(value, pd.Series | pd.DataFrame) and len(value) == len(columns)
        return _order(value.index, columns, two_mode) if labelled else None

    orders = [order for value in (*arguments, *options.values()) if (order := order_of(value))]
    if all(order == sorted(order) for order in orders):
        return target

    def arranged(value: Any) -> Any:
        if np.shape(value) not in ((len(columns),), (len(columns),) * 2):
            return value
        own = order_of(value)
        order = orders[0] if own is None else own
        array = np.asarray(value)
        return array[order] if array.ndim == 1 else array[np.ix_(order, order)]

    return type(target)(*map(arranged, arguments), **{k: arranged(v) for k, v in options.items()})
