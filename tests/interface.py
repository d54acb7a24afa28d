"""Lists the package's public interface, through public names alone."""

import argparse
import contextlib
import inspect
import io
import re
import tempfile
import warnings
from importlib.metadata import distribution
from pathlib import Path
from unittest import mock

import pandas as pd

import ccmnet_py as ccm
from ccmnet_py import r_bridge

DATA = Path(ccm.__file__).parent / "data"
MODULES = {"ccm": ccm, "posterior": ccm.posterior, "r_bridge": r_bridge}


def command():
    """The function that the installed `ccmnet` runs."""
    return distribution("ccmnet_py").entry_points["ccmnet"].load()


def _signature(function):
    """A name, a kind and a default for each parameter. A required one has no default."""
    listed = []
    for name, parameter in inspect.signature(function).parameters.items():
        default = None if parameter.default is parameter.empty else repr(parameter.default)
        if name != "self":
            listed.append([name, parameter.kind.name, default])
    return listed


def _is_ours(value):
    return getattr(value, "__module__", "").startswith("ccmnet_py")


def _public(value):
    """Its public attributes, less those that it has from another library's class."""
    kind = value if isinstance(value, type) else type(value)
    foreign = {name for base in kind.__mro__ if not _is_ours(base) for name in dir(base)}
    return [name for name in dir(value) if not name.startswith("_") and name not in foreign]


def _results():
    """An object of each kind that a call returns."""
    population = ccm.Population(30, groups={"a": 15, "b": 15})
    model = ccm.CCM(population, {ccm.Edges(): ccm.Poisson(30)})
    sample, fit = model.sample(40, seed=1), model.fit_ergm()
    tables = [DATA / f"survey_{name}.csv" for name in ("degrees", "mixing", "population")]
    couples = ccm.KretzschmarMorris(20, 20, monogamy=1)
    social = ccm.social_network(*ccm.synthetic_city(1500, seed=1), ages=(15, 40), seed=1)
    return {
        "population": population,
        "model": model,
        "sample": sample,
        "summary": sample.summary(),
        "network": sample.networks[0],
        "fit": fit,
        "comparison": ccm.compare({"CCM": sample, "ERGM": fit.sample(40, seed=1)}),
        "survey": ccm.estimate_survey(*tables),
        "couples": couples,
        "conversion": ccm.convert_to_ccm(couples, [ccm.Isolates()], size=40, measures=[], seed=1),
        "embedding": ccm.Embedding(social, [[10, 10], [0, 10]], 0.5),
        "partnerships": ccm.embed_partnerships(social, [[10, 10], [0, 10]], 0.5, seed=1),
        "attachment": ccm.BarabasiAlbert(10),
        "ccmnet": ccm.sample_ccm("edges", "poisson", [[20]], 12, sample_size=5, seed=1),
        "normal": ccm.Normal(1, sd=1),
        "dirichlet": ccm.DirichletMultinomial([1, 2]),
        "multivariate_t": ccm.MultivariateT([1], [[1]], 3),
    }


def _signatures(results):
    owners = {
        f"{prefix}.{name}": getattr(module, name)
        for prefix, module in MODULES.items()
        for name in module.__all__
    }
    found = {}
    for name, value in owners.items():
        if inspect.isfunction(value):
            found[name] = _signature(value)
        elif isinstance(value, type) and not issubclass(value, BaseException):
            found[name] = _signature(value.__init__)
    classes = {name: value for name, value in owners.items() if isinstance(value, type)}
    for name, kind in (classes | {k: type(v) for k, v in results.items()}).items():
        for member in _public(kind):
            if callable(getattr(kind, member)):
                found[f"{name}.{member}"] = _signature(getattr(kind, member))
    return found


def _statistic_columns():
    one = ccm.Network.from_edges([(0, 1), (1, 2), (0, 2), (2, 3)], 5)
    two = ccm.Network.from_edges([(0, 2), (0, 3), (1, 3)], (2, 3))
    shared = [
        *(ccm.Edges(), ccm.Density(), ccm.DegreeDistribution(), ccm.DegreeDistribution("a")),
        *(ccm.Mixing(), ccm.CrossGroupEdges(), ccm.CrossGroupEdges(proportions=True)),
        *(ccm.DegreeMixing(), ccm.DegreeMixing(by_group=True), ccm.ThreePaths()),
        *(ccm.FourCycles(), ccm.Isolates(), ccm.Isolates("a"), ccm.Concurrent()),
        *(ccm.Components(), ccm.LargestComponent()),
    ]
    own = {
        "one mode": (one, [ccm.Triangles(), ccm.Clustering()]),
        "two modes": (two, [ccm.DegreeDistribution("a", mode=2), ccm.Concurrent(mode=1)]),
    }
    return {
        f"{statistic!r}, {label}": list(statistic.of(network, list("ababa")).index)
        for label, (network, more) in own.items()
        for statistic in shared + more
    }


def _table_columns(results):
    sample, comparison, survey = (results[k] for k in ("sample", "comparison", "survey"))
    people, contacts = ccm.synthetic_city(50, seed=1)
    edges, nodes = results["partnerships"].to_pandas()
    ccmnet = {
        "degreedist": ("degreedist", "dirmult", [[[2, 5, 3]]], 20),
        "degmixing": ("degmixing", "poisson", [[[2, 4, 3]]], 30),
        "mixing": ("mixing", "poisson", [[[2, 4, 3]]], 20, [0, 1] * 10),
    }
    tables = {
        "summary": results["summary"],
        "nodes": sample.networks[0].nodes,
        "fit": results["fit"].summary(),
        "comparison.table": comparison.table.reset_index(),
        "comparison.tests": comparison.tests.reset_index(),
        "comparison.values": comparison.values["CCM"],
        "comparison.against": comparison.against("CCM").reset_index(),
        "survey.degrees": survey.degrees.reset_index(),
        "survey.concurrency": survey.concurrency.reset_index(),
        "survey.compare_forms": survey.compare_forms().reset_index(),
        "conversion.table": results["conversion"].table.reset_index(),
        "trajectory": results["couples"].trajectory(2, seed=1).stats,
        "embedding": results["embedding"].sample(1, seed=1).stats,
        "people": people,
        "contacts": contacts,
        "to_pandas.edges": edges,
        "to_pandas.nodes": nodes,
        "direct diagnostics": pd.DataFrame([sample.diagnostics | sample.settings]),
        **{k: ccm.sample_ccm(*v, sample_size=2, seed=1).mcmc_stats for k, v in ccmnet.items()},
    }
    chain = results["model"].sample(2, method="mcmc", seed=1)
    tables["mcmc diagnostics"] = pd.DataFrame([chain.diagnostics | chain.settings])
    return {name: list(table.columns) for name, table in tables.items()}


def _flags():
    """For each command: every flag with its default and arity, and every choice of its value."""
    parsers = []

    def capture(parser, *_):
        parsers.append(parser)
        raise SystemExit

    with mock.patch.object(argparse.ArgumentParser, "parse_args", capture):
        try:
            command()([])
        except SystemExit:
            (top,) = parsers
    (commands,) = (action.choices for action in top._actions if action.choices)
    found = {}
    for name, parser in {"": top, **commands}.items():
        found[name] = []
        for action in parser._actions:
            for flag in action.option_strings or [action.dest]:
                found[name].append(f"{flag}: default {action.default}, takes {action.nargs}")
                found[name] += [f"{flag} {choice}" for choice in action.choices or ()]
    return found


def _model_file_keys():
    """An unknown key or name gets an error that lists the known ones."""
    nodes = "[population]\nn = 5\n"
    unknown = {
        "file": "x = 1",
        "population": "[population]\nx = 1",
        "sample": "[sample]\nx = 1",
        "target": nodes + "[[target]]\nx = 1",
        "record": nodes + "[[record]]\nx = 1",
        "statistic": nodes + '[[record]]\nstatistic = {name = "x"}',
        "distribution": nodes + '[[target]]\nstatistic = "Edges"\ndistribution = "x"',
        "mechanism": '[mechanism]\nname = "x"',
    }
    found = {}
    for place, text in unknown.items():
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "model.toml")
            path.write_text(text)
            with contextlib.redirect_stderr(io.StringIO()) as printed:
                command()(["sample", str(path), "--out", str(Path(folder, "out"))])
        found[place] = re.search("the known ones are (.*)", printed.getvalue())[1].split(", ")
    return found


def interface():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        results = _results()
        columns = _statistic_columns() | _table_columns(results)
    exported = {name: list(module.__all__) for name, module in MODULES.items()}
    errors = {
        f"{prefix}.{name}": [base.__name__ for base in getattr(module, name).__mro__]
        for prefix, module in MODULES.items()
        for name in module.__all__
        if name.endswith(("Error", "Warning"))
    }
    return {
        "signatures": _signatures(results),
        "names": exported | {name: _public(value) for name, value in results.items()},
        "base classes": errors,
        "columns": columns,
        "flags": _flags(),
        "model file keys": _model_file_keys(),
    }
