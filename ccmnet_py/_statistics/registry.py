"""Every statistic, by name."""

from __future__ import annotations

from typing import TypeVar

_Class = TypeVar("_Class", bound=type)
STATISTICS: dict[str, type] = {}


def registered(kind: _Class) -> _Class:
    STATISTICS[kind.__name__] = kind
    return kind
