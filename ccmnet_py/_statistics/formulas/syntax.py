"""From text to a tree, by the grammar of R's expressions."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Any

# Both are far above any real formula. They keep a hostile one from taking time or the stack.
LONGEST, DEEPEST = 20_000, 30

# Space includes a byte order mark and a space of no width, which come unseen with pasted text.
_TOKENS = re.compile(
    r"""(?P<space>[\s\ufeff\u200b]+|\#[^\n]*)
    |(?P<number>([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?L?)
    |(?P<name>([^\W\d_]|\.)[\w.]*)
    |(?P<quoted>`[^`\\\n]+`)
    |(?P<text>"([^"\\]|\\.)*"|'([^'\\]|\\.)*')
    |(?P<mark>%in%|[<>=!]=|[-+*/^:~<>&|!(),=])""",
    re.VERBOSE | re.DOTALL,
)
_ESCAPE = re.compile(r"\\(?:[uU]\{([0-9a-fA-F]{1,6})\}|u([0-9a-fA-F]{4})|(.))", re.DOTALL)
_ESCAPED = {"n": "\n", "t": "\t", "r": "\r", "\\": "\\", '"': '"', "'": "'"}
_CONSTANTS = {"TRUE": True, "FALSE": False, "NULL": None, "NA": None, "Inf": float("inf")}
# How tightly each operator binds: between two values, and in front of one.
_BETWEEN = {
    "~": 1,
    "|": 2,
    "&": 3,
    **dict.fromkeys(["<", ">", "<=", ">=", "==", "!="], 5),
    **dict.fromkeys("+-", 6),
    **dict.fromkeys("*/", 7),
    "%in%": 8,
    ":": 9,
    "^": 11,
}
_IN_FRONT = {"~": 1, "!": 4, "+": 10, "-": 10}


class FormulaError(ValueError):
    """Its message shows the formula, and marks the place at fault."""

    @staticmethod
    def at(text: str, start: int, end: int, problem: str) -> FormulaError:
        first, last = max(start - 50, 0), min(max(end, start + 1), start + 60)
        before = ("..." if first else "") + text[first:start]
        shown = before + text[start : last + 25] + ("..." if last + 25 < len(text) else "")
        line = "".join(c if c.isprintable() else " " for c in shown)
        return FormulaError(f"{problem}\n  {line}\n  {' ' * len(before)}{'^' * (last - start)}")


@dataclass
class Tally:
    """The entries of all the vectors made so far from one formula."""

    entries: float = 0


@dataclass(frozen=True)
class Node:
    """One of these kinds, with this `value` and these `parts`.

    constant: a number, text, TRUE, FALSE or None; no parts.
    name: the name; no parts.
    call: the function's name; its arguments, which may have `keywords`.
    prefix: the operator; what it stands in front of.
    chain: the operators, which bind equally; the values between them.
    """

    kind: str
    value: Any
    source: str = field(repr=False)
    start: int
    end: int
    parts: tuple[Node, ...] = ()
    keywords: tuple[Node | None, ...] = ()
    tally: Tally = field(default_factory=Tally, repr=False, compare=False)

    @property
    def text(self) -> str:
        return self.source[self.start : self.end]

    def error(self, problem: str) -> FormulaError:
        return FormulaError.at(self.source, self.start, self.end, problem)


def _unescaped(token: Node) -> str:
    def replace(match: re.Match[str]) -> str:
        code = int(match[1] or match[2] or "0", 16)
        if match[3] in _ESCAPED:
            return _ESCAPED[match[3]]
        if not 0 < code < 0x110000:
            raise token.error(f"text cannot hold {match[0]}; write \\\\ for a backslash")
        return chr(code)

    return _ESCAPE.sub(replace, token.text[1:-1])


def _tokens(text: str) -> list[Node]:
    tokens, place = [], 0
    while place < len(text):
        match = _TOKENS.match(text, place)
        if match is None:
            problem = f"a formula cannot hold {text[place]!r} here"
            if text[place] in "\"'`":
                problem = "this quotation mark is never closed"
            elif text[place] in "“”‘’":
                problem = "this is a curly quotation mark; use a straight one"
            elif text[place] in "\N{EN DASH}\N{EM DASH}\N{MINUS SIGN}":
                problem = "this is a typeset dash; use a plain -"
            raise FormulaError.at(text, place, place + 1, problem)
        if match.lastgroup != "space":
            tokens.append(Node(str(match.lastgroup), match[0], text, place, match.end()))
        place = match.end()
    return [*tokens, Node("end", "", text, len(text), len(text))]


class _Parser:
    def __init__(self, text: str) -> None:
        self._text, self._tokens, self._place = text, _tokens(text), 0
        self._tally = Tally()

    @property
    def _next(self) -> Node:
        return self._tokens[self._place]

    @property
    def _mark(self) -> str | None:
        return self._next.value if self._next.kind == "mark" else None

    def _take(self) -> Node:
        self._place += 1
        return self._tokens[self._place - 1]

    def _node(self, kind: str, value: Any, start: int, **more: Any) -> Node:
        """It ends with the last token taken."""
        end = self._tokens[self._place - 1].end
        return Node(kind, value, self._text, start, end, tally=self._tally, **more)

    def _unexpected(self, expected: str) -> FormulaError:
        found = "the formula ends" if self._next.kind == "end" else f"found {self._next.text[:30]}"
        return self._next.error(f"expected {expected}, but {found}")

    def whole(self) -> Node:
        tree = self._expression(0, 0)
        if self._next.kind != "end":
            raise self._unexpected("+ or the end of the formula")
        return tree

    def _expression(self, looser: int, depth: int) -> Node:
        """All that binds more tightly than `looser`."""
        if depth > DEEPEST:
            raise self._next.error(f"the formula is nested more than {DEEPEST} deep")
        start, left = self._next.start, self._operand(depth)
        while (binding := _BETWEEN.get(self._mark or "", 0)) > looser:
            operators, parts = [], [left]
            while _BETWEEN.get(self._mark or "") == binding:
                operators.append(self._take().value)
                parts.append(self._expression(binding, depth + 1))
            left = self._node("chain", tuple(operators), start, parts=tuple(parts))
        return left

    def _operand(self, depth: int) -> Node:
        if self._mark in _IN_FRONT:
            mark = self._take()
            inner = self._expression(_IN_FRONT[mark.value], depth + 1)
            return self._node("prefix", mark.value, mark.start, parts=(inner,))
        if self._mark == "(":
            self._take()
            inner = self._expression(0, depth + 1)
            self._close("a closing bracket")
            return inner
        if self._next.kind in ("mark", "end"):
            raise self._unexpected("a term or a value")
        token = self._simple()
        return self._call(token, depth) if token.kind == "name" and self._mark == "(" else token

    def _simple(self) -> Node:
        token = self._take()
        if token.kind == "text":
            return self._node("constant", _unescaped(token), token.start)
        if token.kind == "number":
            number = float(token.text.removesuffix("L"))
            is_whole = number.is_integer() and number < 2**53
            return self._node("constant", int(number) if is_whole else number, token.start)
        if token.text in _CONSTANTS:
            return self._node("constant", _CONSTANTS[token.text], token.start)
        return self._node("name", token.text.strip("`"), token.start)

    def _call(self, name: Node, depth: int) -> Node:
        self._take()
        parts: list[Node] = []
        keywords: list[Node | None] = []
        while self._mark != ")":
            if parts and self._mark != ",":
                raise self._unexpected("a comma or a closing bracket")
            if parts:
                self._take()
            is_named = self._next.kind in ("name", "quoted", "text")
            is_named = is_named and self._tokens[self._place + 1].text == "="
            keywords.append(self._simple() if is_named else None)
            if is_named:
                self._take()
            parts.append(self._expression(0, depth + 1))
        self._take()
        return self._node(
            "call", name.value, name.start, parts=tuple(parts), keywords=tuple(keywords)
        )

    def _close(self, expected: str) -> None:
        if self._mark != ")":
            raise self._unexpected(expected)
        self._take()


def parse(argument: str, text: Any) -> Node:
    if not isinstance(text, str):
        raise TypeError(
            f"{argument} must be text, such as 'edges + triangle', not {type(text).__name__}"
        )
    if len(text) > LONGEST:
        raise FormulaError(f"{argument} has {len(text):,} characters, and the limit is {LONGEST:,}")
    return _Parser(text).whole()


def binding(node: Node) -> int:
    """How tightly a prefix or a chain binds."""
    return _IN_FRONT[node.value] if node.kind == "prefix" else _BETWEEN[node.value[0]]


def right_side(tree: Node) -> Node:
    """What follows any `~` or `name ~` in front."""
    if tree.kind == "prefix" and tree.value == "~":
        tree = tree.parts[0]
    elif tree.kind == "chain" and tree.value == ("~",):
        if tree.parts[0].kind != "name":
            raise tree.parts[0].error("only a name may stand before ~")
        tree = tree.parts[1]
    return tree


def summands(tree: Node) -> list[Node]:
    """The calls and names that + joins on the right side."""
    return _flattened(right_side(tree))


def _flattened(tree: Node) -> list[Node]:
    if tree.kind in ("call", "name"):
        return [tree]
    if tree.kind != "chain":
        raise tree.error("expected a term")
    for operator, part in zip(tree.value, tree.parts[1:], strict=True):
        if operator != "+":
            hint = '; interactions need backend="r"' if operator in "*:" else ""
            raise part.error(f"terms are joined by +, and not by {operator}{hint}")
    return [term for part in tree.parts for term in _flattened(part)]
