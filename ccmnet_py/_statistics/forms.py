"""Linear forms in whole numbers."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass

# A whole-number combination of unknowns. The key None holds its constant.
Form = dict[Hashable, int]


def combine(parts: Iterable[tuple[int, Form]]) -> Form:
    total: Form = {}
    for times, form in parts:
        for key, value in form.items():
            total[key] = total.get(key, 0) + times * value
    return {key: value for key, value in total.items() if value}


def total(forms: Iterable[Form]) -> Form:
    return combine((1, form) for form in forms)


@dataclass(frozen=True)
class Equality:
    """The form is zero. `meaning` says so in words."""

    form: Form
    meaning: str
