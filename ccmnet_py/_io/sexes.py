"""A column of sexes, however it is spelled."""

from __future__ import annotations

from collections.abc import Sequence

from .table import Table, key

# The names that the column may have.
SEX = ("sex", "gender")
SEXES = ("male", "female")
_SPELLINGS = (
    ["m", "male", "males", "man", "men", "boy", "boys"],
    ["f", "w", "female", "females", "woman", "women", "girl", "girls"],
)


def read_sexes(table: Table, names: Sequence[str] = SEX) -> list[int]:
    """Each row's sex as an index into SEXES: 0 for male and 1 for female."""
    cells, found = table.labels(table.require(names)), {}
    for cell in dict.fromkeys(cells):
        matches = [sex for sex, spellings in enumerate(_SPELLINGS) if key(cell) in spellings]
        if not matches:
            raise table.fault(
                cells.index(cell), f"the sex {cell!r} is not clear; write male or female"
            )
        found[cell] = matches[0]
    return [found[cell] for cell in cells]
