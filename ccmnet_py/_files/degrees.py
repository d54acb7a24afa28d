"""Degrees of sampled nodes: a row for each node, or for each degree with its count."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .. import _checks as check
from .._checks import Floats, Ints
from .networks import NODE
from .table import Table, is_path, read_table, report

DEGREE = ("degree", "degrees", "deg", "k", "partners")
COUNT = ("count", "counts", "frequency", "freq", "n", "nodes", "number", "respondents")
WEIGHT = ("weight", "weights", "wt", "survey_weight", "sampling_weight")


@dataclass(frozen=True)
class SampledDegrees:
    """Row i stands for `count[i]` nodes, each with that degree and survey weight."""

    degree: Ints
    count: Ints
    weight: Floats

    def shares(self, length: int = 0) -> Floats:
        totals = np.bincount(self.degree, self.count * self.weight, length)
        return totals / totals.sum()

    @property
    def effective_size(self) -> float:
        """Kish's: the size of a simple random sample that would be as precise."""
        return float((self.count @ self.weight) ** 2 / (self.count @ self.weight**2))


def _check_layout(table: Table, degrees: Ints, taken: set[int | None]) -> None:
    others = [k for k in range(len(table.columns)) if k not in taken]
    each_once = len(set(degrees)) == len(degrees) > 3
    if each_once and len(others) == 1 and table.is_numeric(others[0]) and table.find(NODE) is None:
        raise ValueError(
            f"{table.name} lists each degree once, so {table.title(others[0])} may count nodes or "
            "name them; call it 'count' or 'id'"
        )


def read_degrees(
    source: Any, group: str | None = None, weight: str | None = None
) -> dict[Hashable, SampledDegrees]:
    """By group, or under None. Rows with no degree or group are left out, and reported."""
    if not (is_path(source) or isinstance(source, pd.DataFrame)):
        source = pd.DataFrame({"degree": check.counts("data", source)})
    table = read_table("data", source, DEGREE + COUNT)
    degree = 0 if len(table.columns) == 1 and table.find(COUNT) is None else table.require(DEGREE)
    count = table.find(COUNT)
    weighting = table.find(WEIGHT) if weight is None else table.require([weight])
    grouping = None if group is None else table.require([group])
    notes: list[str] = []
    table = table.without_missing([degree] if grouping is None else [degree, grouping], notes)

    degrees = table.counts(degree)
    if degrees.max() > 10**7:
        raise table.fault(int(degrees.argmax()), f"a degree of {degrees.max():,} is too large")
    if count is None:
        _check_layout(table, degrees, {degree, weighting, grouping})
    counts = np.ones(len(table), dtype=np.int64) if count is None else table.counts(count)
    weights = np.ones(len(table)) if weighting is None else table.amounts(weighting)
    labels = [None] * len(table) if grouping is None else table.groups(grouping, notes)
    found = {}
    for label in dict.fromkeys(labels):
        own = np.array([other == label for other in labels])
        if not counts[own] @ weights[own]:
            raise ValueError(
                f"{table.name} counts no nodes" + f" of {label!r}" * (label is not None)
            )
        found[label] = SampledDegrees(degrees[own], counts[own], weights[own])
    report(table.name, notes)
    return found
