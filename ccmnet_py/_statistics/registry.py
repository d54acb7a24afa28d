"""The one list of statistics and terms. Formulas, files and the manual's table all read it."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

_Class = TypeVar("_Class", bound=type)


@dataclass(frozen=True)
class Entry:
    """`kind` is a dataclass. Its fields are the arguments, and its `_term` gives the columns, the
    engine's change statistic, and any linear forms."""

    kind: Any
    # What formulas call it. The first name is that of its class in `ccmnet_py.terms`.
    formula_names: tuple[str, ...]
    # The pattern of its columns' names, for the manual.
    columns: str
    # Whether an edge adds the same to it whatever the other edges are.
    dyad_independent: bool

    @property
    def arguments(self) -> list[dataclasses.Field[Any]]:
        return list(dataclasses.fields(self.kind))


REGISTRY: dict[str, Entry] = {}


def registered(
    columns: str, *, dyad_independent: bool = False, formula_names: tuple[str, ...] = ()
) -> Callable[[_Class], _Class]:
    """Enters a class in the registry."""

    def enter(kind: _Class) -> _Class:
        REGISTRY[kind.__name__] = Entry(kind, formula_names, columns, dyad_independent)
        return kind

    return enter


def formula_terms() -> dict[str, Entry]:
    """By every name that a formula may use."""
    return {name: entry for entry in REGISTRY.values() for name in entry.formula_names}
