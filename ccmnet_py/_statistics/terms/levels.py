"""Attributes as terms read them: by R's rules for their levels' names, order and selection."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..._base.arrays import Floats, Ints
from ..._base.checks import show
from ..._base.suggestions import unknown
from ..._graph.attributes import MISSING, ORIGINAL_GROUP
from ..._graph.space import Space
from .base import MOST_COLUMNS, ArgumentError, whole_numbers
from .r_syntax import is_ranking, r_text


def alphabetical(text: str) -> tuple[Any, ...]:
    """R's order of text: marks, then digits, then letters, with accents and case to break ties."""
    decomposed = unicodedata.normalize("NFD", text)
    letters = [c for c in decomposed.casefold() if not unicodedata.combining(c)]
    marks = " _-,;:!?.'\"()[]{}@*/\\&#%`^+<=>|~$"
    primary = [marks.index(c) - len(marks) if c in marks else ord(c) for c in letters]
    return primary, decomposed.casefold(), decomposed.swapcase()


def _columns(argument: str, space: Space, attr: Any, mode: int | None) -> list[pd.Series]:
    """The attributes of these names, for the nodes of one mode or of all."""
    names = attr if isinstance(attr, tuple) else (attr,)
    if not names or not all(isinstance(name, str) for name in names):
        raise ArgumentError(argument, f"{argument} must name a node attribute, not {show(attr)}")
    if len(set(names)) < len(names):
        raise ArgumentError(argument, f"{argument} has an attribute twice: {show(attr)}")
    table = space.population.attributes
    known = {str(name): name for name in table}
    columns = []
    for name in names:
        if name not in known:
            raise ArgumentError(argument, unknown("node attribute", name, known))
        if name == "group" and ORIGINAL_GROUP in known:
            raise ArgumentError(
                argument,
                "'group' could mean the groups that were given, or the attribute that they "
                f"displaced; name the attribute that the groups came from, or {ORIGINAL_GROUP!r}",
            )
        columns.append(table[known[name]][space.in_mode(mode)].rename(name))
    return columns


def numbers(space: Space, attr: Any, mode: int | None = None) -> tuple[list[str], Floats]:
    """The attributes' names, and a column for each. Nodes of any other mode have 0."""
    columns = _columns("attr", space, attr, mode)
    values = np.zeros((space.population.n, len(columns)))
    for k, column in enumerate(columns):
        if column.isna().any():
            raise ArgumentError(
                "attr",
                f"{column.isna().sum():,} nodes have no {column.name}, the first being "
                f"{show(column.index[column.isna()][0])}, and no number can stand in for that; "
                "impute it, leave them out, or use it as a category",
            )
        plain = column.astype(object).infer_objects()
        if plain.dtype.kind not in "biuf" or not np.isfinite(plain.to_numpy(float)).all():
            raise ArgumentError(
                "attr",
                f"{column.name} must be finite numbers, but it has {show(column.unique().tolist())}"
                "; for categories use nodefactor or nodematch",
            )
        values[space.in_mode(mode), k] = plain.to_numpy(float)
    return [str(column.name) for column in columns], values


@dataclass(frozen=True)
class Factor:
    """A categorical attribute. `codes` has each node's place among the levels, or -1."""

    name: str
    levels: list[str]
    codes: Ints

    def choose(self, argument: str, selector: Any) -> Factor:
        """Only the levels selected, in the order selected."""
        sizes = np.bincount(self.codes[self.codes >= 0], minlength=len(self.levels))
        chosen = select(argument, selector, self.levels, sizes)
        place = np.full(len(self.levels) + 1, -1)
        place[chosen] = np.arange(len(chosen))
        return Factor(self.name, [self.levels[k] for k in chosen], place[self.codes])

    def known(self) -> Factor:
        """For terms that match: nodes whose value is missing have no level."""
        if MISSING not in self.levels:
            return self
        codes = np.where(self.codes == len(self.levels) - 1, -1, self.codes)
        return Factor(self.name, self.levels[:-1], codes)

    def columns(self, stem: str, apart: bool) -> tuple[list[str], Ints]:
        """A column for each level, or one for all; and the place of each level's."""
        if apart:
            names = [f"{stem}.{self.name}.{level}" for level in self.levels]
            return names, np.arange(len(names))
        return [f"{stem}.{self.name}"], np.zeros(len(self.levels), np.int64)

    @property
    def pooled(self) -> Ints:
        """The codes, with the nodes of no level together in one more."""
        return np.where(self.codes < 0, len(self.levels), self.codes)


def factor(space: Space, attr: Any, mode: int | None = None, argument: str = "attr") -> Factor:
    """Several attributes are joined with dots. Nodes of any other mode have no level.

    Nodes that lack any of the attributes have a last level of their own.
    """
    columns = _columns(argument, space, attr, mode)
    is_known = np.ones(len(columns[0]), dtype=bool)
    for column in columns:
        space.population._report_missing(str(column.name), int(column.isna().sum()))
        is_known &= ~(column.isna() | column.isin([MISSING])).to_numpy(bool)
    codes, levels = _levels(columns[0][is_known])
    for column in columns[1:]:
        more, labels = _levels(column[is_known])
        joined = pd.Series(np.array(levels, object)[codes] + "." + np.array(labels, object)[more])
        codes, levels = _levels(joined)
    own = np.full(len(is_known), len(levels))
    own[is_known] = codes
    every = np.full(space.population.n, -1)
    every[space.in_mode(mode)] = own
    name = ".".join(str(column.name) for column in columns)
    return Factor(name, levels if is_known.all() else [*levels, MISSING], every)


def kept_levels(every: Factor, keep: Any, levels: Any) -> Factor:
    """`keep` is ergm's older name for `levels`."""
    if levels is None and keep is not None:
        return every.choose("keep", keep)
    return every.choose("levels", levels)


def without_base(base: Any) -> Any:
    """ergm's older `base` lists the places to leave out, or if negative those to keep.

    It is None where there are none, as for 0.
    """
    places = () if base is None else whole_numbers("base", base, -MOST_COLUMNS)
    return tuple(-place for place in places if place) or None


def _levels(column: pd.Series) -> tuple[Ints, list[str]]:
    """Numbers are in order of size, and anything else in alphabetical order, as R's are."""
    try:
        codes, found = pd.factorize(column)
    except TypeError:
        raise ArgumentError("attr", f"{column.name} must have one value for each node") from None
    values = found.tolist()
    labels = [r_text(value) for value in values]
    if all(isinstance(value, int | float | np.number) for value in values):
        levels = [label for _, label in sorted(zip(values, labels, strict=True))]
    else:
        levels = sorted(labels, key=alphabetical)
    # Values that print alike are one level.
    place = {label: k for k, label in enumerate(dict.fromkeys(levels))}
    return np.array([place[label] for label in labels], dtype=np.int64)[codes], list(place)


def select(
    argument: str, selector: Any, labels: Sequence[str], sizes: Ints | None = None
) -> list[int]:
    """The places, from 0, that R's `levels` picks among these labels.

    Text names levels. Numbers are places from 1, or places to leave out if they are negative.
    TRUE and FALSE are repeated along the levels.
    """
    items = (
        (True,) if selector is None else selector if isinstance(selector, tuple) else (selector,)
    )
    if all(isinstance(item, bool) for item in items):
        chosen = np.flatnonzero(np.resize(items, len(labels))).tolist()
    elif all(isinstance(item, str) for item in items):
        place = {label: k for k, label in enumerate(labels)}
        for item in items:
            if item not in place:
                raise ArgumentError(argument, unknown("level", item, labels))
        chosen = [place[item] for item in items]
    elif sizes is not None and is_ranking(items):
        # Of levels of one size, ergm takes the later for the larger.
        rising = np.argsort(sizes, kind="stable")
        ranked = rising[::-1] if items[0] == "LARGEST" else rising
        is_picked = np.isin(range(len(labels)), ranked[: abs(items[1])])
        chosen = np.flatnonzero(is_picked == (items[1] > 0)).tolist()
    else:
        chosen = _by_place(argument, items, labels)
    if len(set(chosen)) < len(chosen):
        raise ArgumentError(argument, f"{argument} has a level twice: {show(selector)}")
    return chosen


def _by_place(argument: str, items: tuple[Any, ...], labels: Sequence[str]) -> list[int]:
    if not all(isinstance(item, int | float) and item % 1 == 0 for item in items):
        raise ArgumentError(
            argument, f"{argument} must be names, places or TRUE and FALSE, not {show(items)}"
        )
    places = [int(item) for item in items if item != 0]
    left_out = {-place for place in places}
    for place in places:
        if abs(place) > len(labels):
            hint = f'; for the level itself, write "{abs(place)}"'
            raise ArgumentError(
                argument,
                f"numbers in {argument} are places, and there is no place {abs(place)} among "
                f"{show(list(labels))}{hint if str(abs(place)) in labels else ''}",
            )
    if all(place > 0 for place in places):
        return [place - 1 for place in places]
    if any(place > 0 for place in places):
        raise ArgumentError(argument, f"{argument} mixes places to keep with places to leave out")
    return [k for k in range(len(labels)) if k + 1 not in left_out]
