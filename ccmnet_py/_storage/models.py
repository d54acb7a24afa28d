"""Models as the calls that make them, and back. Only this package's own classes are ever made."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from functools import cache
from importlib import import_module
from typing import Any, NoReturn

import numpy as np
import pandas as pd

from .._checks import Floats, choice
from .._ergm.fitting import Fit
from .._ergm.means import Means
from .._ergm.model import ERGM
from .._mechanisms.base import Rules
from .._mechanisms.embedding import Embedding
from .._mechanisms.functions import BarabasiAlbert, Mechanism
from .._mechanisms.kretzschmar_morris import KretzschmarMorris
from .._model import CCM
from .._network import Network
from .._population import Population
from .._statistics.base import Statistic
from .._targets.base import Target
from .values import Call, encode

# The attributes that are each class's arguments.
_ARGUMENTS: dict[type, str] = {
    CCM: "population targets record",
    BarabasiAlbert: "n m record",
    Embedding: "social matrix p record",
    KretzschmarMorris: "n1 n2 formation separation monogamy max_degree burnin record",
    Mechanism: "function population record",
}
# What stands for a function, or for any other object that only code could make.
_OPAQUE = "opaque"


class ModelRecord:
    """What a file keeps of a model that holds code: its text, population and target."""

    def __init__(self, text: str, population: Any, reference: tuple[pd.DataFrame, Floats]) -> None:
        self._text, self.population, self._reference = text, population, reference

    def sample(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError("this model held code, which a file does not; make it again to draw more")

    def __repr__(self) -> str:
        return self._text


@cache
def public_classes() -> dict[str, type]:
    package = import_module("ccmnet_py")
    kinds = (CCM, ERGM, Population, Rules, Statistic, Target)
    found = {name: getattr(package, name) for name in package.__all__}
    return {k: v for k, v in found.items() if isinstance(v, type) and issubclass(v, kinds)}


def scipy_family(name: str) -> Any:
    """The family of distributions with a name such as "scipy.stats.nbinom", if there is one."""
    from scipy import stats

    module, _, last = name.rpartition(".")
    family = getattr(stats, last, None) if module == "scipy.stats" else None
    return family if isinstance(family, stats.rv_continuous | stats.rv_discrete) else None


def _ergm(model: ERGM) -> Call:
    terms, fit, means = model._terms, model._fit, model._means
    coef = dict(
        zip(terms.statistics, np.split(model._coef, terms.columns.offsets[1:]), strict=True)
    )
    most = None if terms.most == terms.space.most_edges else terms.most
    plain = Call("ERGM", [model.population, coef], {"min_edges": terms.least, "max_edges": most})
    if fit is None or means is None:
        return plain
    options = {
        "coef": model._coef,
        "kept": means.kept,
        "target": model._given,
        "moved_target": means.values,
        "achieved": fit.mean,
        "covariance": fit.covariance,
        "converged": fit.converged,
        "start": fit.start,
        "interval": fit.interval,
        "notes": model.notes,
        "r_code": model.r_code,
    }
    return Call("fitted ERGM", [model._ccm or plain], options)


def _fitted_ergm(base: CCM | ERGM, **saved: Any) -> ERGM:
    model, from_ccm = ERGM.__new__(ERGM), isinstance(base, CCM)
    terms = base._ergm_terms() if isinstance(base, CCM) else base._terms
    means = Means(saved["moved_target"], saved["kept"], np.empty(0), saved["notes"])
    names = "coef", "achieved", "covariance", "converged", "start", "interval"
    model._set(terms, saved["coef"], means, Fit(*(saved[name] for name in names)))
    model._given, model.r_code = saved["target"], saved["r_code"]
    model._ccm = base if from_ccm else None
    return model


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
    if kind is ERGM:
        return _ergm(value)
    if isinstance(value, Target):
        return Call(kind.__name__, *value._given)
    if kind is Population:
        names = ["groups", "max_degree", "degrees", "names"]
    elif kind in _ARGUMENTS:
        names = _ARGUMENTS[kind].split()
    else:
        names = [part.name for part in dataclasses.fields(value)]
    arguments = [value.sizes] if kind is Population else []
    return Call(kind.__name__, arguments, {name: getattr(value, name) for name in names})


def describe(value: Any, opaque: list[Any]) -> Any:
    """A value that can be saved. What only code could make is named, and added to `opaque`."""
    if isinstance(value, Call):
        return Call(value.name, describe(value.arguments, opaque), describe(value.options, opaque))
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, list | tuple | range):
        return (tuple if isinstance(value, tuple) else list)(describe(v, opaque) for v in value)
    if isinstance(value, Mapping):
        return {describe(k, opaque): describe(v, opaque) for k, v in value.items()}
    if (call := _call(value)) is not None:
        return describe(call, opaque)
    try:
        encode(value, lambda _: "")
    except TypeError:
        opaque.append(value)
        return Call(_OPAQUE, [getattr(value, "__qualname__", type(value).__qualname__)])
    return value


def describe_model(model: Any) -> Any:
    opaque: list[Any] = []
    call = describe(model, opaque)
    if not opaque:
        return call
    reference = getattr(model, "_reference", (pd.DataFrame(), np.empty(0)))
    return describe(ModelRecord(repr(model), getattr(model, "population", None), reference), [])


def _maker(name: str) -> Any:
    if name.startswith("scipy.stats.") and (family := scipy_family(name)):
        return family
    others = {
        "Network": Network.from_edges,
        "fitted ERGM": _fitted_ergm,
        "record": ModelRecord,
        _OPAQUE: str,
    }
    return others.get(name) or public_classes()[choice("name", name, public_classes())]


def build(value: Any) -> Any:
    if isinstance(value, Call):
        return _maker(value.name)(*build(value.arguments), **build(value.options))
    if isinstance(value, list | tuple):
        return type(value)(map(build, value))
    if isinstance(value, Mapping):
        return {build(k): build(v) for k, v in value.items()}
    return value
