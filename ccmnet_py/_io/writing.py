"""Tables as CSV, with text that stays text in a spreadsheet."""

from __future__ import annotations

import csv
from typing import IO, Any

import pandas as pd

from .atomic import writing
from .cells import FORMULA
from .table import is_number


def inert(value: Any) -> Any:
    """The value, with an apostrophe before it if a spreadsheet would run it as a formula."""
    is_formula = isinstance(value, str) and FORMULA.match(value) and not is_number(value)
    return f"'{value}" if is_formula else value


def put_rows(table: pd.DataFrame, file: IO[bytes], header: bool = True) -> None:
    table.to_csv(
        file, header=header, index=False, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n"
    )


def write_table(table: pd.DataFrame, path: Any, overwrite: bool = False, *, index: bool) -> None:
    """Writes CSV in UTF-8, with all text quoted."""
    flat = table.reset_index(allow_duplicates=True) if index else table.copy(deep=False)
    names = [" ".join(map(str, c)).strip() if isinstance(c, tuple) else c for c in flat.columns]
    for k, dtype in enumerate(flat.dtypes):
        if not pd.api.types.is_numeric_dtype(dtype):
            flat.isetitem(k, flat.iloc[:, k].astype(object).map(inert))
    with writing(path, overwrite) as file:
        put_rows(flat.set_axis([inert(name) for name in names], axis=1), file)
