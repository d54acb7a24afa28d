"""Values as R writes them."""

from __future__ import annotations

from typing import Any

import numpy as np

# R's LARGEST(n) is ("LARGEST", n) here, and -LARGEST(n) is ("LARGEST", -n). Likewise SMALLEST.
RANKINGS = ("LARGEST", "SMALLEST")


def is_ranking(value: Any) -> bool:
    is_pair = isinstance(value, tuple) and len(value) == 2
    return is_pair and value[0] in RANKINGS and isinstance(value[1], int)


def r_code(value: Any) -> str:
    """R code for an argument. Text stays text, whatever is in it."""
    if value is None:
        return "NULL"
    if isinstance(value, str):
        plain = (
            c if c.isascii() and c.isprintable() and c not in '"\\' else _escaped(c) for c in value
        )
        return f'"{"".join(plain)}"'
    if is_ranking(value):
        return f"{'-' if value[1] < 0 else ''}{value[0]}({abs(value[1])})"
    if not isinstance(value, tuple):
        return repr(value) if isinstance(value, float) and np.isfinite(value) else r_text(value)
    if value and isinstance(value[0], tuple):
        cells = r_code(tuple(cell for row in value for cell in row))
        return f"matrix({cells}, {len(value)}, byrow = TRUE)"
    return f"c({', '.join('NA' if item is None else r_code(item) for item in value)})"


def _escaped(character: str) -> str:
    return f"\\U{{{ord(character):x}}}"


def r_text(value: Any) -> str:
    """A value as R writes it in a column's name: 15 digits, in the shorter notation."""
    if isinstance(value, bool | np.bool_):
        return "TRUE" if value else "FALSE"
    if not isinstance(value, float | np.floating):
        return str(value)
    if np.isinf(value):
        return "Inf" if value > 0 else "-Inf"
    rounded = float(f"{value:.15g}")
    plain = np.format_float_positional(rounded, trim="-")
    scientific = np.format_float_scientific(rounded, trim="-")
    return plain if len(plain) <= len(scientific) else scientific
