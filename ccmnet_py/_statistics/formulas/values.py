"""The constants that a term's arguments may be. Vectors become tuples, and matrices their rows."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..._base.suggestions import unknown
from ..terms.r_syntax import RANKINGS, is_ranking, r_text
from .syntax import Node

# No vector that a term could use is longer than this.
_LONGEST = 100_000
# Nor does a formula need more entries in all, and a short one could otherwise ask for billions.
_MOST_ENTRIES = 300_000
_PYTHON_WORDS = {"True": "TRUE", "False": "FALSE", "None": "NULL", "inf": "Inf"}


def match_arguments(call: Node, names: Sequence[str]) -> dict[str, Node]:
    """As R does: by whole names, then by their beginnings, and then by position."""
    found: dict[str, Node] = {}
    named = [(k, part) for k, part in zip(call.keywords, call.parts, strict=True) if k is not None]
    for keyword, part in sorted(named, key=lambda pair: pair[0].value not in names):
        given = str(keyword.value)
        fitting = (
            [given]
            if given in names
            else [n for n in names if n.startswith(given) and n not in found]
        )
        if not names:
            raise keyword.error(f"{call.value} takes no arguments")
        if len(fitting) != 1:
            raise keyword.error(unknown(f"argument of {call.value}", given, names))
        if fitting[0] in found:
            raise keyword.error(f"{call.value} is given {given} twice")
        found[fitting[0]] = part
    left = [name for name in names if name not in found]
    for label, part in zip(call.keywords, call.parts, strict=True):
        if label is None:
            if not left:
                raise part.error(
                    f"{call.value} takes {', '.join(names) or 'no arguments'}, and no more"
                )
            found[left.pop(0)] = part
    return found


def _items(value: Any) -> tuple[Any, ...]:
    """A vector, or a matrix down its columns."""
    if not isinstance(value, tuple):
        return (value,)
    if value and isinstance(value[0], tuple):
        return tuple(cell for column in zip(*value, strict=True) for cell in column)
    return value


def _vector(node: Node) -> tuple[Any, ...]:
    value = value_of(node)
    if is_ranking(value):
        raise node.error(f"{value[0]} must stand by itself")
    return _items(value)


def _number(node: Node) -> float:
    value = value_of(node)
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise node.error("expected one number")
    return value


def _size(node: Node) -> int:
    size = _number(node)
    if not (1 <= size <= _LONGEST and size % 1 == 0):
        raise node.error(f"expected a whole number from 1 to {_LONGEST:,}")
    return int(size)


def _limited(node: Node, size: float) -> None:
    if not size <= _LONGEST:
        raise node.error(f"this has more than {_LONGEST:,} entries")


def _about_to_make(node: Node, size: float) -> None:
    _limited(node, size)
    node.tally.entries += size
    if node.tally.entries > _MOST_ENTRIES:
        raise node.error(f"the formula's vectors have more than {_MOST_ENTRIES:,} entries in all")


def _required(call: Node, *names: str) -> dict[str, Node]:
    """The first is required."""
    given = match_arguments(call, names)
    if names[0] not in given:
        raise call.error(f"{call.value} needs an argument")
    return given


def _combine(call: Node) -> tuple[Any, ...] | None:
    """With nothing in it, it is NULL."""
    items: list[Any] = []
    for part in call.parts:
        items += () if part.text in ("NULL", "c()") else _vector(part)
        _limited(call, len(items))
    if any(isinstance(item, str) for item in items):
        return tuple(item if item is None else r_text(item) for item in items)
    return tuple(items) or None


def _as_it_is(call: Node) -> tuple[str, ...]:
    """I(7) is the level 7, and not the seventh level."""
    return tuple(r_text(item) for item in _vector(_required(call, "x")["x"]))


def _matrix(call: Node) -> tuple[tuple[Any, ...], ...]:
    given = _required(call, "data", "nrow", "ncol", "byrow")
    data = _vector(given["data"])
    columns = _size(given["ncol"]) if "ncol" in given else None
    rows = _size(given["nrow"]) if "nrow" in given else math.ceil(len(data) / (columns or 1))
    if not data:
        raise call.error("the matrix is empty")
    columns = columns or math.ceil(len(data) / rows)
    _about_to_make(call, rows * columns)
    by_row = "byrow" in given and value_of(given["byrow"]) is True
    cells = np.resize(np.array(data, object), rows * columns)
    return tuple(map(tuple, cells.reshape((rows, columns), order="C" if by_row else "F").tolist()))


def _bound(call: Node) -> tuple[tuple[Any, ...], ...]:
    vectors = []
    for part in call.parts:
        vectors.append(_vector(part))
        _limited(call, len(vectors) * len(vectors[-1]))
    if len({len(vector) for vector in vectors}) != 1 or not vectors[0]:
        raise call.error(f"{call.value} needs vectors of one length")
    return tuple(zip(*vectors, strict=True)) if call.value == "cbind" else tuple(vectors)


def _diagonal(call: Node) -> tuple[tuple[bool, ...], ...]:
    given = _required(call, "x", "nrow", "ncol")
    if value_of(given["x"]) is not True or "nrow" not in given:
        raise call.error("write diag(TRUE, k), for the matrix that marks k levels' own cells")
    rows, columns = _size(given["nrow"]), _size(given.get("ncol", given["nrow"]))
    _about_to_make(call, rows * columns)
    return tuple(tuple(i == j for j in range(columns)) for i in range(rows))


def _logarithm(call: Node) -> float:
    number = _number(_required(call, "x")["x"])
    if not number > 0:
        raise call.error("log needs a positive number")
    return math.log(number)


def _ranking(node: Node) -> tuple[str, int]:
    given = match_arguments(node, ["l"])
    return node.value, _size(given["l"]) if given else 1


_FUNCTIONS: dict[str, Callable[[Node], Any]] = {
    "c": _combine,
    "I": _as_it_is,
    "matrix": _matrix,
    "cbind": _bound,
    "rbind": _bound,
    "diag": _diagonal,
    "log": _logarithm,
    **dict.fromkeys(RANKINGS, _ranking),
}
FUNCTIONS = tuple(_FUNCTIONS)


def _negated(node: Node) -> Any:
    value = value_of(node)
    if is_ranking(value):
        return value[0], -value[1]
    if not isinstance(value, tuple):
        return -_number(node) if isinstance(value, bool | str | None) else -value
    if not all(type(item) in (int, float) for item in value):
        raise node.error("only numbers can be negative; leave levels out by their places")
    return tuple(-item for item in value)


def _range(node: Node) -> tuple[int, ...]:
    first, last = map(_number, node.parts)
    _about_to_make(node, abs(last - first))
    if first % 1 or last % 1:
        raise node.error("a range needs whole numbers")
    step = 1 if first <= last else -1
    return tuple(range(int(first), int(last) + step, step))


def value_of(node: Node) -> Any:
    match node.kind, node.value:
        case "constant", _:
            return node.value
        case "name", "T" | "F":
            return node.value == "T"
        case "name", _ if node.value in RANKINGS:
            return _ranking(node)
        case "name", _ if node.value in _PYTHON_WORDS:
            raise node.error(f"in a formula, {node.value} is written {_PYTHON_WORDS[node.value]}")
        case "name", _:
            raise node.error(
                f'a formula has no variables; for a name, write "{node.value}" or ~{node.value}'
            )
        case "call", _ if node.value in _FUNCTIONS:
            return _FUNCTIONS[node.value](node)
        case "call", _:
            problem = unknown("function", node.value, _FUNCTIONS)
            raise node.error(f"{problem}. A formula is not evaluated, so write the value of this")
        case "prefix", "~" if node.parts[0].kind == "name":
            return node.parts[0].value
        case "prefix", "~":
            raise node.error(
                "~ may only name an attribute; add a column with these values to the nodes, or use "
                'backend="r"'
            )
        case "prefix", "-":
            return _negated(node.parts[0])
        case "prefix", "+":
            return _number(node.parts[0])
        case "chain", (":",):
            return _range(node)
        case "chain", ("/",) if (divisor := _number(node.parts[1])) != 0:
            return _number(node.parts[0]) / divisor
    raise node.error("a formula is not evaluated, so write the value of this")
