"""The terms of R's ergm, as objects: `terms.nodematch("Grade", diff=True)`.

Each has ergm's name, arguments, defaults and columns, and serves wherever a statistic does.
"""

from typing import Any as _Any

from ._statistics import terms as _definitions  # noqa: F401  Importing them registers them.
from ._statistics.registry import formula_terms as _formula_terms

_CLASSES = {name: entry.kind for name, entry in _formula_terms().items()}
__all__ = sorted(name for name, kind in _CLASSES.items() if name == kind.__name__)


def __getattr__(name: str) -> _Any:
    if name not in __all__:
        raise AttributeError(f"there is no term {name!r}; the terms are {', '.join(__all__)}")
    return _CLASSES[name]


def __dir__() -> list[str]:
    return __all__
