"""What ergm's terms share."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, TypeVar, dataclass_transform

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._base.arrays import Ints
from ..._base.checks import show
from ..._engine.spec import Spec
from ..._graph.space import Space
from ..base import Statistic
from ..registry import registered
from ..term import UNBOUNDED, Term
from ..units import Weights
from .r_syntax import r_code

_Class = TypeVar("_Class", bound=type)
# A term has a table with a column for each number that it is given.
_MOST_NUMBERS = 1000
# More columns are no model, and would take long to name.
MOST_COLUMNS = 250_000
# The engine's statistics that sum a covariate, whose values need not be counts of anything.
_COVARIATES = ("nodecov", "absdiff", "edgecov")
# The arguments of ergm's terms that name node attributes.
_NAMING_ATTRIBUTES = ("attr", "by", "byb1attr", "byb2attr")


class ArgumentError(ValueError):
    """A term's argument is at fault. A formula points at the argument of this name."""

    def __init__(self, argument: str, message: str) -> None:
        super().__init__(argument, message)
        self.argument, self.message = argument, message

    def __str__(self) -> str:
        return self.message


@dataclass_transform(frozen_default=True)
def term(
    columns: str, *, dyad_independent: bool = False, also: tuple[str, ...] = ()
) -> Callable[[_Class], _Class]:
    """Makes a class a term: a frozen dataclass, in the registry under its own name and `also`."""

    def make(kind: Any) -> Any:
        kind = dataclass(frozen=True, repr=False, eq=False)(kind)
        kind.__module__ = "ccmnet_py.terms"
        names = (kind.__name__, *also)
        return registered(columns, dyad_independent=dyad_independent, formula_names=names)(kind)

    return make


def _hashable(value: Any) -> Any:
    """Lists and arrays become tuples of plain values."""
    if isinstance(value, np.ndarray | np.generic | pd.Series | pd.Index):
        value = value.tolist()
    return tuple(map(_hashable, value)) if isinstance(value, list | tuple | range) else value


def _compared(value: Any) -> Any:
    """In Python True equals 1, but as levels one is all of them and the other is the first."""
    if isinstance(value, tuple):
        return tuple(map(_compared, value))
    return isinstance(value, bool), value


class ErgmTerm(Statistic):
    """A term as R's ergm defines it. A subclass checks its arguments and gives `_counts`."""

    # The mode that it is about, counted from 1, if it is for two-mode networks.
    _mode: ClassVar[int | None] = None
    _in_formulas = True

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            object.__setattr__(self, name, _hashable(value))
        self._check()

    def _identity(self) -> tuple[Any, ...]:
        fields = dataclasses.fields(self)  # type: ignore[arg-type]
        return type(self), *(_compared(getattr(self, field.name)) for field in fields)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ErgmTerm) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def _check(self) -> None:
        """Refuses arguments that are wrong on any network."""

    def _counts(self, space: Space) -> Term:
        raise NotImplementedError

    def _term(self, space: Space, length: int | None) -> Term:
        if self._mode is not None and not space.two_mode:
            raise ValueError(f"{self._name} is for two modes, and the network has one")
        counts = self._counts(space)
        if not counts.size:
            raise ArgumentError("levels", f"{self._name} has no levels left to count")
        return counts

    def _length(self, space: Space) -> int:
        return self._term(space, None).size

    @property
    def _attributes(self) -> list[str]:
        given = [value for name, value in vars(self).items() if name in _NAMING_ATTRIBUTES]
        return [name for value in given for name in np.ravel(value).tolist() if name is not None]

    @property
    def _name(self) -> str:
        return type(self).__name__

    def _call(self, write: Callable[[Any], str], equals: str) -> str:
        """Its name, its first argument, and any others that differ from their defaults."""
        parts = []
        for place, field in enumerate(dataclasses.fields(self)):  # type: ignore[arg-type]
            value = getattr(self, field.name)
            if type(value) is not type(field.default) or value != field.default:
                parts.append(
                    write(value) if place == 0 else field.name.rstrip("_") + equals + write(value)
                )
        return f"{self._name}({', '.join(parts)})"

    def _formula(self) -> str:
        """As it stands in a formula."""
        return self._call(r_code, " = ").removesuffix("()")

    def __repr__(self) -> str:
        return self._call(show, "=")


def free_term(
    spec: Spec,
    columns: Sequence[str],
    weights: Weights | None = None,
    *,
    upper: float = UNBOUNDED,
    rising: bool = True,
    kinds: Ints | None = None,
) -> Term:
    """Counts with no linear tie to any others. They are whole numbers, or sums of `weights`.

    `rising` says that a new edge never lowers them, and `kinds` is as in `Term`.
    """
    signed = weights is not None and bool((weights.counts < 0).any())
    return Term(
        spec,
        list(columns),
        [int(min(upper, UNBOUNDED))] * len(columns),
        lambda unknowns: [unknowns.free(column) for column in columns],
        scale=1 if weights is None else weights.scale,
        lower=-UNBOUNDED if signed else 0,
        rounded=weights is not None and weights.rounded,
        real=spec.kind in _COVARIATES or (weights is not None and weights.scale != 1),
        rising=rising and not signed,
        kinds=kinds,
    )


def check_columns(argument: str, columns: int) -> None:
    if columns > MOST_COLUMNS:
        raise ArgumentError(
            argument,
            f"{argument} has so many levels that there would be {columns:,} columns, and the limit "
            f"is {MOST_COLUMNS:,}",
        )


def flag(name: str, value: Any) -> bool:
    if value not in (True, False):
        raise ArgumentError(name, f"{name} must be TRUE or FALSE, not {show(value)}")
    return bool(value)


def number(name: str, value: Any, least: float = 0, most: float = np.inf) -> float:
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    if not (is_number and least <= value <= most and np.isfinite(value)):
        bounds = f"at least {least:g}" if most == np.inf else f"from {least:g} to {most:g}"
        raise ArgumentError(name, f"{name} must be one number, {bounds}, not {show(value)}")
    return float(value)


def whole_numbers(
    name: str, value: Any, least: int = 0, most: float = 2**31, *, endless: bool = False
) -> list[Any]:
    """One or several. With `endless`, infinity is one too."""
    items = value if isinstance(value, tuple) else (value,)

    def is_right(item: Any) -> bool:
        if type(item) not in (int, float):
            return False
        return (endless and item == np.inf) or (least <= item <= most and item % 1 == 0)

    if not 0 < len(items) <= _MOST_NUMBERS or not all(map(is_right, items)):
        bounds = f"from {least}" + ("" if most == 2**31 else f" to {most}")
        raise ArgumentError(
            name,
            f"{name} must be up to {_MOST_NUMBERS:,} whole numbers {bounds}, not {show(value)}",
        )
    return [item if item == np.inf else int(item) for item in items]


def is_rising(table: NDArray[Any]) -> bool:
    """Whether weights start at 0 and never fall, down the rows."""
    return not table[0].any() and bool((table[1:] >= table[:-1]).all())
