"""From a parsed formula back to R code, which holds nothing but what is allowed here."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any

from ccmnet_py._base.suggestions import unknown
from ccmnet_py._ergm.constraints import ARGUMENTS, HINTS
from ccmnet_py._statistics.formulas import only_in_r
from ccmnet_py._statistics.formulas.syntax import Node, binding, parse, right_side
from ccmnet_py._statistics.formulas.values import match_arguments, value_of
from ccmnet_py._statistics.registry import formula_terms
from ccmnet_py._statistics.terms.covariates import edgecov
from ccmnet_py._statistics.terms.r_syntax import RANKINGS, r_code

# These only compute a value. None of them takes a function, or the name of one.
_FUNCTIONS = """
c list I matrix cbind rbind diag t rep seq seq_len length lower.tri upper.tri abs sqrt exp log log2
log10 log1p floor ceiling round sign min max pmin pmax sum mean median sd rank scale poly cut ifelse
is.na paste paste0 factor as.numeric as.integer as.character as.logical COLLAPSE_SMALLEST
"""
FUNCTIONS = frozenset([*_FUNCTIONS.split(), *RANKINGS])
_CONSTANTS = frozenset(["T", "F", "pi", *RANKINGS])
# What ergm itself defines in a formula about nodes.
_OF_NODES = frozenset([".", ".attr", ".levels", "vertex.names"])
CONSTRAINTS = frozenset([*ARGUMENTS, *HINTS, *only_in_r.CONSTRAINTS])
# Terms in which a covariate's name may be text.
_NAMING_COVARIATES = ("edgecov", "dyadcov", "hamming", "localtriangle")
# Covariates are variables of the script, which has these of its own.
_TAKEN = ("nw", "fit")
_RESERVED = """
if else repeat while function for in next break TRUE FALSE NULL Inf NaN NA NA_integer_ NA_real_
NA_character_ NA_complex_
"""


def term_names() -> frozenset[str]:
    return frozenset(formula_terms()) | only_in_r.TERMS


def _symbol(name: str) -> str:
    """`name` must have no backtick or backslash, and the parser lets none into a bare name."""
    is_plain = re.fullmatch(r"\.|\.?[A-Za-z][A-Za-z0-9._]*", name) and name not in _RESERVED.split()
    return name if is_plain else f"`{name}`"


def _qualified(code: str, name: str, attribute: Any) -> str:
    column = f"edgecov.{name}.{attribute or name}"
    return f'Label(~{code}, {r_code(column)}, pos = "replace")'


def _can_name_covariate(name: str) -> bool:
    return name not in _TAKEN and bool(re.fullmatch(r"[^`\\\n]+", name))


def edgecov_text(term: edgecov) -> str:
    """Text that gives the object's own column, whether it holds a matrix or a network."""
    if not _can_name_covariate(term.name):
        raise ValueError(f"a covariate cannot have the name {r_code(term.name)} in R; rename it")
    more = "" if term.attrname is None else f", {r_code(term.attrname)}"
    text = f"edgecov({_symbol(term.name)}{more})"
    return _qualified(text, term.name, term.attrname) if term.qualified else text


def _keyword(node: Node) -> str:
    if not isinstance(node.value, str) or not node.value:
        raise node.error("this cannot name an argument")
    is_plain = re.fullmatch(r"[A-Za-z][A-Za-z0-9._]*", node.value)
    return _symbol(node.value) if is_plain else r_code(node.value)


def _bracketed(code: str, node: Node, within: Node) -> str:
    is_looser = node.kind in ("prefix", "chain") and binding(node) <= binding(within)
    return f"({code})" if is_looser else code


def _joined(node: Node, parts: list[str]) -> str:
    """A prefix or a chain, from the code of its parts."""
    first, *rest = (_bracketed(*pair, node) for pair in zip(parts, node.parts, strict=True))
    if node.kind == "prefix":
        return f"{node.value}{first}"
    marks = (mark if mark in ":^" else f" {mark} " for mark in node.value)
    return first + "".join(mark + part for mark, part in zip(marks, rest, strict=True))


class Writer:
    """Writes the formula and constraints of one fit, and records what they name.

    `networks` are those of the covariates that are not matrices.
    """

    def __init__(
        self, attributes: Iterable[str], covariates: Iterable[str], networks: Iterable[str] = ()
    ) -> None:
        self._networks = set(networks)
        self._attributes, self._known_covariates = set(attributes), set(covariates)
        self._terms = term_names()
        # Each covariate that is used, with the terms that use it.
        self.covariates: dict[str, set[str]] = {}
        # The bare names that stand for attributes, or for the variables of `For`.
        self.variables: set[str] = set()
        self._looping: set[str] = set()

    def terms(self, text: str) -> list[tuple[Node, str]]:
        """Each part that + joins, and its code."""
        tree = right_side(parse("formula", text))
        is_sum = tree.kind == "chain" and set(tree.value) == {"+"}
        parts = tree.parts if is_sum else (tree,)
        return [(part, self._model(part, "term", self._terms)) for part in parts]

    def constraints(self, text: str) -> str:
        return self._model(right_side(parse("constraints", text)), "constraint", CONSTRAINTS)

    def _model(self, node: Node, what: str, known: frozenset[str]) -> str:
        if node.kind in ("call", "name"):
            if node.value not in known:
                raise _name_error(node, unknown(what, node.value, sorted(known)))
            return node.value if node.kind == "name" else self._call(node, False, False)
        marks = {"+", "*", ":"} if what == "term" else {"+", "-"}
        if node.kind != "chain" or not set(node.value) <= marks:
            raise node.error(f"expected {what}s, joined by {' or '.join(sorted(marks))}")
        return _joined(node, [self._model(part, what, known) for part in node.parts])

    def _call(self, call: Node, in_operator: bool, in_formula: bool) -> str:
        """An operator's arguments may hold terms, and a formula may name node attributes."""
        in_operator = in_operator or call.value in only_in_r.OPERATORS
        outer = self._looping
        if call.value == "For":
            self._looping = outer | {str(key.value) for key in call.keywords if key is not None}
        arguments = []
        for place, (key, part) in enumerate(zip(call.keywords, call.parts, strict=True)):
            takes_name = place == 0 if key is None else key.value in ("x", "cov")
            if call.value in _NAMING_COVARIATES and takes_name and self._is_a_name(part):
                code = self._covariate(part, call)
            else:
                code = self._value(part, in_operator, in_formula)
            arguments.append(code if key is None else f"{_keyword(key)} = {code}")
        self._looping = outer
        code = f"{call.value}({', '.join(arguments)})"
        return self._labelled(call, code) if call.value == "edgecov" else code

    def _labelled(self, call: Node, code: str) -> str:
        """A network named in quotes is a variable in the script, but keeps its longer column."""
        given = match_arguments(call, ["x", "attrname"])
        x, attribute = given.get("x"), given.get("attrname")
        if x is None or x.kind != "constant" or x.value not in self._networks:
            return code
        return _qualified(code, x.value, None if attribute is None else value_of(attribute))

    def _is_a_name(self, node: Node) -> bool:
        is_text = node.kind == "constant" and isinstance(node.value, str)
        return is_text or (node.kind == "name" and node.value not in self._looping)

    def _covariate(self, node: Node, call: Node) -> str:
        if node.value not in self._known_covariates:
            problem = unknown("covariate", node.value, sorted(self._known_covariates))
            raise node.error(f"{problem}. Give its matrix or network in covariates")
        if not _can_name_covariate(node.value):
            raise node.error("a covariate cannot have this name in R; rename it")
        self.covariates.setdefault(node.value, set()).add(call.value)
        return _symbol(node.value)

    def _value(self, node: Node, in_operator: bool, in_formula: bool) -> str:
        if node.kind == "constant":
            return "NA" if node.text == "NA" else r_code(node.value)
        if node.kind == "name":
            return self._name(node, in_operator, in_formula)
        if node.kind == "call":
            known = FUNCTIONS | self._terms if in_operator else FUNCTIONS
            if node.value not in known:
                problem = unknown("function", node.value, sorted(known))
                raise _name_error(node, f"{problem}. A formula cannot run other R code")
            return self._call(node, in_operator, in_formula)
        in_formula = in_formula or "~" in node.value
        return _joined(node, [self._value(part, in_operator, in_formula) for part in node.parts])

    def _name(self, node: Node, in_operator: bool, in_formula: bool) -> str:
        name = node.value
        if name in self._looping or (in_formula and name in self._attributes):
            self.variables.add(name)
            return _symbol(name)
        is_term = in_operator and name in self._terms
        if is_term or name in _CONSTANTS or (in_formula and name in _OF_NODES):
            return str(name)
        if name in self._known_covariates:
            return self._covariate(node, node)
        if in_formula:
            what = "term or attribute" if in_operator else "attribute"
            known = self._attributes | self._terms if in_operator else self._attributes
            raise node.error(unknown(what, name, sorted(known)))
        raise node.error(f'a formula has no variables; for a name, write "{name}" or ~{name}')


def _name_error(node: Node, problem: str) -> ValueError:
    """Points at a call's name alone."""
    end = node.start + len(node.value)
    return Node("name", node.value, node.source, node.start, end).error(problem)
