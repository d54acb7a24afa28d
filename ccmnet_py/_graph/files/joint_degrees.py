"""A joint degree matrix, whose rows and columns may be labelled by degree."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..._base import checks as check
from ..._base.arrays import Ints
from ..._io.table import is_path, read_table


def _degree(label: Any) -> int | None:
    found = re.fullmatch(r"\D*(\d{1,4})(\.0+)?", str(label).strip())
    return int(found[1]) if found else None


def _placed(values: Ints, labels: Sequence[Any] | None, what: str) -> Ints:
    """Moves the row labelled with degree k to row k, counted from 1.

    Labels 0, 1, 2, ... are taken as row numbers if the first row has edges, as degree 0 cannot.
    """
    if labels is None:
        return values
    named = [_degree(label) for label in labels]
    degrees = [degree for degree in named if degree is not None]
    if not degrees or (named == list(range(len(values))) and values[0].any()):
        return values
    if len(set(degrees)) < len(values) or 0 in degrees:
        raise ValueError(
            f"the matrix's {what} are labelled {check.show(list(labels))}; label each with "
            "its own degree, from 1 up, and leave out any totals"
        )
    placed = np.zeros((max(degrees), values.shape[1]), np.int64)
    placed[np.array(degrees) - 1] = values
    return placed


def _from_file(path: Any) -> tuple[Ints, Any, Any]:
    table = read_table("matrix", path)
    header, rows = table.header, table.row_names
    corner = header is not None and _degree(header[0]) is None and _degree(header[-1]) is not None
    if header is not None and (corner or not table.is_numeric(0)):
        # The first column labels the rows.
        values = np.column_stack([table.counts(k) for k in range(1, len(table.columns))])
        return values, table.columns[0], header[1:]
    values = np.column_stack([table.counts(k) for k in range(len(table.columns))])
    for what, line, labels in [("row", values[0], header), ("column", values[:, 0], rows)]:
        if labels is None and len(line) > 1 and line[0] < 2 and (np.diff(line) == 1).all():
            raise ValueError(
                f"{table.name}: the first {what} could be labels or edges; label both the rows "
                'and the columns by degree, with "degree" in the corner'
            )
    return values, rows, header


def joint_degree_matrix(matrix: Any) -> Ints:
    """From a file, a DataFrame or an array."""
    rows = columns = None
    if is_path(matrix):
        matrix, rows, columns = _from_file(matrix)
    elif isinstance(matrix, pd.DataFrame):
        rows, columns = (
            None if axis.equals(pd.RangeIndex(len(axis))) else list(axis) for axis in matrix.axes
        )
    values = _placed(check.counts("matrix", matrix, 2), rows, "rows")
    return np.ascontiguousarray(_placed(values.T, columns, "columns").T)
