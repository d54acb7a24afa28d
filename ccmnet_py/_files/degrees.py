"""Files of observed degrees."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._checks import Floats
from .networks import NODE
from .table import read_table

DEGREE = ("degree", "degrees", "deg", "k", "partners")
COUNT = ("count", "counts", "frequency", "freq", "n", "nodes", "number", "respondents")


def read_degree_counts(source: Any) -> Floats:
    """The number of nodes of each degree, from a row for each node or for each degree."""
    table = read_table("degrees", source, DEGREE + COUNT)
    degree = 0 if len(table.columns) == 1 and table.find(COUNT) is None else table.require(DEGREE)
    degrees, count = table.counts(degree), table.find(COUNT)
    if degrees.max() > 10**7:
        raise table.fault(int(degrees.argmax()), f"a degree of {degrees.max():,} is too large")
    if count is None and len(table.columns) == 2 and len(set(degrees)) == len(degrees) > 3:
        other = table.title(1 - degree)
        if table.is_numeric(1 - degree) and table.find(NODE) is None:
            raise ValueError(
                f"{table.name} lists each degree once, so {other} may count nodes or name them; "
                "call it 'count' or 'id'"
            )
    return np.bincount(degrees, None if count is None else table.counts(count)).astype(float)
