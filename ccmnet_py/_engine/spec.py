"""A part of the engine, described as plain data."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from .._base.arrays import Ints


@dataclass(frozen=True, eq=False)
class Spec:
    """A part of the engine by its registered name. Its C++ file says what it reads.

    A key that the part needs and lacks, a key that it has no use for, and a real number among
    `integers` are all errors.
    """

    kind: str
    integers: Mapping[str, Any] = field(default_factory=dict)
    reals: Mapping[str, Any] = field(default_factory=dict)
    callback: Callable[[Ints], Any] | None = None

    def adding(self, **integers: Any) -> Spec:
        return replace(self, integers={**self.integers, **integers})


def degrees_filler(side: Any, sides: int, **parts: Any) -> Spec:
    """The filler of cpp/classes/degrees_filler.cpp. With no `parts`, it keeps to fixed degrees."""
    unused = dict.fromkeys(["pool", "base", "width", "first", "second", "entry"], ())
    integers = {"side": side, "sides": sides, "stride": 0, "closing": False, "exchanging": False}
    return Spec("degrees", {**unused, **integers, **parts})
