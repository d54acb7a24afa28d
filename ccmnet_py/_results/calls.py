"""Models as the calls that make them, and back. Only this package's own classes are ever made."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Mapping
from typing import Any, NoReturn, TypeVar

import numpy as np
import pandas as pd

from .._base.arrays import Floats
from .._base.checks import choice
from .._graph.network import Network
from .._graph.population import Population
from .._io.values import Call, encode, storable
from .._statistics.registry import REGISTRY
from .._targets.base import Target
from .._targets.public import TARGETS

# What stands for a function, or for any other object that only code could make.
_OPAQUE = "opaque"
_Class = TypeVar("_Class", bound=type)


class ModelRecord:
    """What a file keeps of a model that holds code: its text, population and target."""

    def __init__(self, text: str, population: Any, reference: tuple[pd.DataFrame, Floats]) -> None:
        self._text, self.population, self._reference = text, population, reference

    def sample(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError("this model held code, which a file does not; make it again to draw more")

    def __repr__(self) -> str:
        return self._text


# How each class of model is described, and what makes each name. Models register themselves.
_DESCRIBERS: dict[type, Callable[[Any], Call]] = {}
_MAKERS: dict[str, Callable[..., Any]] = {
    "Network": Network.from_edges,
    "record": ModelRecord,
    _OPAQUE: str,
}


def register(kind: type, describer: Callable[[Any], Call], makers: Mapping[str, Any]) -> None:
    """Lets files hold a class. `makers` are for the names of any other calls that describe it."""
    _DESCRIBERS[kind] = describer
    _MAKERS.update(makers)


def made_by(name: str, maker: Callable[..., Any]) -> None:
    """Lets a function stand in for a class when a file is read, to keep what older files meant."""
    _MAKERS[name] = maker


def saved_by(*arguments: str) -> Callable[[_Class], _Class]:
    """Registers a class that is made again from its attributes of these names."""

    def describer(value: Any) -> Call:
        return Call(type(value).__name__, [], {name: getattr(value, name) for name in arguments})

    def decorate(kind: _Class) -> _Class:
        register(kind, describer, {})
        return kind

    return decorate


def public_classes() -> dict[str, type]:
    """All that a file may name."""
    kinds = [Population, *_DESCRIBERS, *(entry.kind for entry in REGISTRY.values()), *TARGETS]
    return {kind.__name__: kind for kind in sorted(kinds, key=lambda kind: kind.__name__)}


def scipy_family(name: str) -> Any:
    """The family of distributions with a name such as "scipy.stats.nbinom", if there is one."""
    from scipy import stats

    module, _, last = name.rpartition(".")
    family = getattr(stats, last, None) if module == "scipy.stats" else None
    return family if isinstance(family, stats.rv_continuous | stats.rv_discrete) else None


def _call(value: Any) -> Call | None:
    kind = type(value)
    if isinstance(value, Network):
        tables = {"nodes": value.nodes, "edge_attributes": value.edge_attributes}
        return Call("Network", [value.edges, value.sizes], tables)
    if kind is ModelRecord:
        return Call("record", [value._text, value.population, value._reference])
    if kind.__name__ in ("rv_continuous_frozen", "rv_discrete_frozen"):
        name = f"scipy.stats.{value.dist.name}"
        known = type(scipy_family(name)) is type(value.dist)
        return Call(name, value.args, value.kwds) if known else None
    if public_classes().get(kind.__name__) is not kind:
        return None
    if kind in _DESCRIBERS:
        return _DESCRIBERS[kind](value)
    if isinstance(value, Target):
        return Call(kind.__name__, *value._given)
    if kind is Population:
        return Call("Population", [value.sizes], value._options())
    fields = {part.name: getattr(value, part.name) for part in dataclasses.fields(value)}
    return Call(kind.__name__, [], fields)


def describe(value: Any, opaque: list[Any], *, for_file: bool = False) -> Any:
    """A value that can be saved. What only code could make is named, and added to `opaque`.

    `for_file` lets a table hold text in place of such things.
    """

    def inner(part: Any) -> Any:
        return describe(part, opaque, for_file=for_file)

    if isinstance(value, Call):
        return Call(value.name, inner(value.arguments), inner(value.options))
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, list | tuple | range):
        return (tuple if isinstance(value, tuple) else list)(map(inner, value))
    if isinstance(value, Mapping):
        return {inner(k): inner(v) for k, v in value.items()}
    if (call := _call(value)) is not None:
        return inner(call)
    if for_file and isinstance(value, pd.DataFrame):
        value = storable(value)
    try:
        encode(value, lambda _: "")
    except TypeError:
        opaque.append(value)
        return Call(_OPAQUE, [getattr(value, "__qualname__", type(value).__qualname__)])
    return value


def describe_model(model: Any) -> Any:
    opaque: list[Any] = []
    call = describe(model, opaque, for_file=True)
    if not opaque:
        return call
    reference = getattr(model, "_reference", (pd.DataFrame(), np.empty(0)))
    record = ModelRecord(repr(model), getattr(model, "population", None), reference)
    return describe(record, [], for_file=True)


def _maker(name: str) -> Any:
    if name.startswith("scipy.stats.") and (family := scipy_family(name)):
        return family
    makers = public_classes() | _MAKERS
    return makers[choice("name", name, makers)]


def build(value: Any) -> Any:
    if isinstance(value, Call):
        return _maker(value.name)(*build(value.arguments), **build(value.options))
    if isinstance(value, list | tuple):
        return type(value)(map(build, value))
    if isinstance(value, Mapping):
        return {build(k): build(v) for k, v in value.items()}
    return value
