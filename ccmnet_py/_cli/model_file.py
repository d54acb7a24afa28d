"""A model written as TOML. Its names and arguments are those of the Python interface."""

from __future__ import annotations

import inspect
import tomllib
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .. import CCM, Mechanism, Population, posterior, read_network
from .._base import checks as check
from .._base.checks import show
from .._graph.conversions import second_mode
from .._graph.files.ties import NODE, node_index
from .._io.cells import decode, read_bytes
from .._io.table import key, read_table
from .._mechanisms.base import Rules
from .._results.calls import public_classes, scipy_family
from .._statistics.base import Statistic
from .._targets.base import Target

RUN_SETTINGS = ("size", "seed", "method", "effort", "burnin", "interval", "chains")
# The arguments whose text is a path, from the model file's folder.
_PATHS = ("counts", "data", "values", "matrix", "social", "attributes")
_SLASHES = "; write paths with / and not \\"


@contextmanager
def _within(place: object) -> Iterator[None]:
    try:
        yield
    except (TypeError, ValueError, FileNotFoundError) as error:
        raise ValueError(f"{place}: {error}") from None


def _table(value: Any, known: Collection[str] | None = None) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise TypeError(f"expected a table of keys and values, not {show(value)}")
    for name in value if known is not None else ():
        check.choice("key", name, known or ())
    return dict(value)


def _of_kind(kind: type) -> dict[str, Any]:
    """The classes that need no code."""
    found = {name: made for name, made in public_classes().items() if issubclass(made, kind)}
    return {k: v for k, v in found.items() if v is not Mechanism and not getattr(v, "_is_users", 0)}


def _called(function: Callable[..., Any], name: str, options: Mapping[str, Any]) -> Any:
    signature = inspect.signature(function.__init__ if isinstance(function, type) else function)  # type: ignore[misc]
    taken = {k: v for k, v in signature.parameters.items() if k != "self"}
    if all(parameter.kind != parameter.VAR_KEYWORD for parameter in taken.values()):
        unknown = [k for k in options if k not in taken]
        if unknown:
            known = ", ".join(taken) or "nothing"
            raise ValueError(f"{name} has no {unknown[0]!r}; it takes {known}")
        lacking = [k for k, v in taken.items() if v.default is v.empty and k not in options]
        if lacking:
            raise ValueError(f"{name} needs {lacking[0]!r}")
    return function(**options)


class ModelFile(NamedTuple):
    model: CCM | Rules
    # What stands under [sample].
    settings: dict[str, Any]
    # The files that it names.
    inputs: list[Path]


class _Builder:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.inputs: list[Path] = []

    def _path(self, text: str) -> Path:
        if not text.isprintable():
            raise ValueError(f"{text!r} is not a path{_SLASHES}")
        self.inputs.append(self._folder / Path(text).expanduser())
        return self.inputs[-1]

    def _make(self, what: str, entry: Any, makers: Mapping[str, Any], **more: Any) -> Any:
        """From a name, or a table of a name and arguments."""
        options: dict[str, Any] = {"name": entry} if isinstance(entry, str) else _table(entry)
        if not isinstance(name := options.pop("name", None), str):
            raise ValueError(f'the {what} needs a name, as in name = "{next(iter(makers))}"')
        if "formula" in options:
            raise ValueError("a formula is code, which a model file may not hold; use Python")
        # Letter case plays no part, and capitals sort first, so `Edges` wins over ergm's `edges`.
        maker = {key(k): v for k, v in reversed(list(makers.items()))}.get(key(name))
        if maker is None and what == "distribution" and (family := scipy_family(name)):
            maker, taken = (
                family,
                [*(family.shapes or "").replace(",", " ").split(), "loc", "scale"],
            )
            _table(options, taken[: -1 if hasattr(maker, "pmf") else None])
        if maker is None:
            check.choice(what, name, makers)
        for argument in [k for k in _PATHS if isinstance(options.get(k), str)]:
            options[argument] = path = self._path(options[argument])
            if argument == "social":
                options[argument] = read_network(path)
            elif argument == "values" and isinstance(maker, type):
                options[argument] = read_table(argument, path).frame()
        return _called(maker, name, options | more)  # type: ignore[arg-type]

    def _statistic(self, entry: Any) -> Any:
        if isinstance(entry, list):
            return tuple(map(self._statistic, entry))
        return self._make("statistic", entry, _of_kind(Statistic))

    def population(self, entry: Any) -> Population:
        options = _table(entry, ["n", "nodes", "groups", "max_degree", "degrees", "names"])
        if "nodes" not in options:
            return _called(Population, "it", options)
        if "n" in options or "names" in options or not isinstance(options["nodes"], str):
            raise ValueError("nodes is the path of a table, and stands in for n and names")
        table = read_table("nodes", self._path(options.pop("nodes")), NODE)
        columns: dict[str, Any] = {}
        if (named := table.find(NODE)) is not None:
            columns["names"] = node_index(table.labels(named))
        if isinstance(options.get("groups"), str):
            labels = table.groups(table.require([options.pop("groups")]), [])
            columns["groups"] = np.array(labels, dtype=object)
        if isinstance(options.get("degrees"), str):
            columns["degrees"] = table.counts(table.require([options.pop("degrees")]))
        mode = table.find(["mode"])
        # Its other columns are attributes. One called group is so only if `groups` names it.
        frame = table.frame()
        used = [frame.columns[k] for k in (named, mode, table.find(["group"])) if k is not None]
        columns["attributes"] = frame.drop(columns=used)
        if mode is None:
            return Population(len(table), **columns, **options)
        second = second_mode(frame, (table.header or [])[mode], [1, 2])
        if second is None:
            raise ValueError(f"{table.name}: every mode must be 1 or 2")
        ordered = {k: v.take(np.argsort(second, kind="stable")) for k, v in columns.items()}
        ordered["attributes"] = ordered["attributes"].reset_index(drop=True)
        return Population((int((~second).sum()), int(second.sum())), **ordered, **options)

    def targets(self, entry: Any) -> dict[Any, Any]:
        entry = _table(entry, ["statistic", "distribution"])
        if "distribution" not in entry:
            raise ValueError("it needs a distribution")
        fitted = {f"posterior.{name}": getattr(posterior, name) for name in posterior.__all__}
        made = self._make("distribution", entry["distribution"], _of_kind(Target) | fitted)
        if isinstance(made, dict) == ("statistic" in entry):
            own = "that distribution brings its own statistics, so it takes no"
            raise ValueError(f"{own if isinstance(made, dict) else 'it needs a'} statistic")
        return made if isinstance(made, dict) else {self._statistic(entry["statistic"]): made}

    def model(self, data: Mapping[str, Any]) -> CCM | Rules:
        lists = {k: data.get(k, []) for k in ("target", "record")}
        lists = {k: v if isinstance(v, list) else [v] for k, v in lists.items()}
        with _within("[[record]]"):
            entries = [_table(entry, ["statistic"]).get("statistic") for entry in lists["record"]]
            record = [self._statistic(entry) for entry in entries]
        if ("mechanism" in data) == ("population" in data or "target" in data):
            raise ValueError("it needs either a [population] with its targets, or a [mechanism]")
        if "mechanism" in data:
            with _within("[mechanism]"):
                return self._make("mechanism", data["mechanism"], _of_kind(Rules), record=record)
        with _within("[population]"):
            population = self.population(data.get("population", {}))
        targets: dict[Any, Any] = {}
        for number, entry in enumerate(lists["target"], 1):
            with _within(f"[[target]] {number}"):
                for statistic, target in self.targets(entry).items():
                    if statistic in targets:
                        raise ValueError(f"{statistic!r} already has a target")
                    targets[statistic] = target
        if not targets and population.degrees is None:
            raise ValueError("it needs a [[target]], or degrees in its [population]")
        return CCM(population, targets, record=record)


def read_model(path: Path) -> ModelFile:
    text = decode(read_bytes(path), path)
    with _within(path):
        try:
            data = tomllib.loads(text)
        except tomllib.TOMLDecodeError as error:
            hint = _SLASHES if "\\" in text else ""
            raise ValueError(f"it is not valid TOML: {error}{hint}") from None
        _table(data, ["population", "target", "record", "mechanism", "sample"])
        with _within("[sample]"):
            settings = _table(data.get("sample", {}), RUN_SETTINGS)
        builder = _Builder(path.parent)
        return ModelFile(builder.model(data), settings, builder.inputs)
