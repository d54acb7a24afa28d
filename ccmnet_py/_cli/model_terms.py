"""The statistics of a model file: formulas, and ergm's terms in the file's own syntax."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Mapping
from typing import Any

from .. import Population
from .._base.checks import show
from .._base.suggestions import unknown
from .._graph.space import Space
from .._io.table import key
from .._statistics.base import Statistic
from .._statistics.formulas.formula import Formula
from .._statistics.registry import REGISTRY, formula_terms


class StatisticReader:
    """`make_class` makes one of the package's own statistics, such as `Edges`, from its table.

    A mechanism makes its own nodes, so there is then no `population` to check terms against.
    """

    def __init__(
        self,
        make_class: Callable[[Any], Statistic],
        population: Population | None,
        covariates: Mapping[str, Any],
    ) -> None:
        self._make_class, self._population, self._covariates = make_class, population, covariates

    def read(self, entry: Any, *, ccm: bool = False) -> tuple[Statistic, ...]:
        """From a name, a formula, a table, or a list of them. `ccm` is as in `Formula`."""
        if isinstance(entry, list):
            return tuple(statistic for item in entry for statistic in self.read(item, ccm=ccm))
        if isinstance(entry, str):
            if _class_named(entry) is None and not _is_misspelt_class(entry):
                return self._formula(entry, ccm)
            entry = {"name": entry}
        if not isinstance(entry, dict):
            raise TypeError(f"expected a statistic's name, table or formula, not {show(entry)}")
        if "formula" in entry:
            if len(entry) > 1 or not isinstance(entry["formula"], str):
                raise ValueError("formula is text, and stands alone, with any arguments inside it")
            return self._formula(entry["formula"], ccm)
        return (self._term(entry) if _is_term(entry) else self._make_class(entry),)

    def _formula(self, text: str, ccm: bool) -> tuple[Statistic, ...]:
        formula = Formula("formula", text, self._covariates, ccm=ccm)
        if self._population is not None:
            by_group = any(statistic._by_group for statistic in formula.statistics)
            formula.check(Space(self._population, by_group))
        return tuple(formula.statistics)

    def _term(self, entry: Mapping[str, Any]) -> Statistic:
        found = formula_terms()[key(entry["name"])]
        name = found.kind.__name__
        fields = {field.name.rstrip("_"): field for field in found.arguments}
        options = {}
        for given, value in entry.items():
            if given != "name":
                if given.rstrip("_") not in fields:
                    raise ValueError(unknown(f"argument of {name}", given, fields))
                options[fields[given.rstrip("_")].name] = value
        for argument, field in fields.items():
            if field.default is dataclasses.MISSING and field.name not in options:
                raise ValueError(f"{name} needs {argument!r}")
        if name == "offset":
            options["term"] = self._inside_offset(options["term"])
        if name == "edgecov" and isinstance(x := options["x"], str):
            if x not in self._covariates:
                problem = unknown("covariate", x, self._covariates)
                raise ValueError(f"{problem}. Give its file under [covariates]")
            options |= {"x": self._covariates[x], "name": x}
        statistic: Statistic = found.kind(**options)
        if self._population is not None:
            statistic._length(Space(self._population, False))
        return statistic

    def _inside_offset(self, entry: Any) -> Any:
        """Only ergm's terms can be offsets, so `edges` is the term here, and not the class."""
        if isinstance(entry, dict) and key(str(entry.get("name"))) in formula_terms():
            return self._term(entry)
        found = self.read({"formula": entry} if isinstance(entry, str) else entry)
        return found[0] if len(found) == 1 else found


def _class_named(name: str) -> Any:
    """The entry of the package's own statistic of this name, whatever its case and punctuation."""
    own = (entry for entry in REGISTRY.values() if not entry.formula_names)
    return next((entry for entry in own if key(entry.kind.__name__) == key(name)), None)


def _is_misspelt_class(text: str) -> bool:
    """Classes begin with a capital, and no term does."""
    return text.isidentifier() and text[0].isupper()


def _is_term(entry: Mapping[str, Any]) -> bool:
    """Where a class and a term share a name it is the class, unless that lacks an argument."""
    name = entry.get("name")
    if not isinstance(name, str) or key(name) not in formula_terms():
        return False
    own = _class_named(name)
    if own is None:
        return True
    arguments = set(entry) - {"name"}
    return name in formula_terms() and not arguments <= {field.name for field in own.arguments}
