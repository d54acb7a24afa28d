"""`ergm(..., backend="r")`: writes the script for a parsed formula, and runs it."""

from __future__ import annotations

import re
import time
import warnings
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ccmnet_py._base.checks import show
from ccmnet_py._base.errors import DegeneracyError, SamplingWarning
from ccmnet_py._ergm.backends import BACKENDS
from ccmnet_py._ergm.fitting import Options
from ccmnet_py._ergm.from_formula import by_column
from ccmnet_py._graph.bare import BareNetwork
from ccmnet_py._graph.directed import as_any_network
from ccmnet_py._graph.network import Network, is_network
from ccmnet_py._graph.population import Population
from ccmnet_py._graph.space import Space
from ccmnet_py._statistics.base import Statistic
from ccmnet_py._statistics.degree_sums import Concurrent, Isolates
from ccmnet_py._statistics.edges import Edges
from ccmnet_py._statistics.formulas.syntax import Node
from ccmnet_py._statistics.structure import FourCycles, Triangles
from ccmnet_py._statistics.terms.base import ErgmTerm
from ccmnet_py._statistics.terms.covariates import edgecov
from ccmnet_py._statistics.terms.r_syntax import r_code

from ._code import Writer, edgecov_text
from ._covariates import covariate_in_r
from ._estimates import Estimates
from ._formula import targets_for
from ._model import ErgmInR
from ._networks import as_r
from ._session import RError, call, r_seed
from ._terms import degree_limits

# Statistics that are terms of ergm under other names.
_PLAIN = {
    Edges(): "edges",
    Isolates(): "isolates",
    Concurrent(): "concurrent",
    Triangles(): "triangle",
    FourCycles(): "cycle(4)",
}
# Where the search for a curved term's decay starts. From ergm's own start, the chain of even a
# usual model can run away at once. A judgement: it is a common choice for a fixed decay.
_FIRST_DECAY = 0.5
# How ergm's errors say that its networks ran away, or stuck.
_DEGENERATE = re.compile("degenera|exceeds that in the observed|did not mix|essentially constant")


def _texts(formula: Any, covariates: dict[str, Any]) -> list[str]:
    """Each item as text. The matrix of an `edgecov` object joins the covariates."""
    texts = []
    is_list = isinstance(formula, Iterable) and not isinstance(formula, str)
    for item in formula if is_list else [formula]:
        inner = getattr(item, "term", item)
        if isinstance(inner, edgecov) and covariates.setdefault(inner.name, inner.x) is not inner.x:
            raise ValueError(f"two covariates are named {show(inner.name)}; give edgecov a name")
        if isinstance(inner, edgecov):
            texts.append(item._formula().replace(inner._formula(), edgecov_text(inner), 1))
        elif isinstance(item, str | ErgmTerm):
            texts.append(item if isinstance(item, str) else item._formula())
        elif not isinstance(item, Statistic):
            raise TypeError(f"formula must be text, or terms of ccmnet_py.terms, not {show(item)}")
        elif plain := [text for statistic, text in _PLAIN.items() if statistic == item]:
            texts += plain
        else:
            raise ValueError(f'{item!r} is no term of ergm; use its own, or backend="builtin"')
    if not texts:
        raise ValueError("formula is empty; give at least one term, such as edges")
    return texts


def _start(g: Any) -> tuple[BareNetwork, Population, list[str]]:
    """A network for R, its nodes, and the constraints that a population brings."""
    if isinstance(g, Population):
        space = Space(g, False)
        limits = degree_limits(space)
        network = Network._of(space.any_network(), g.sizes, g._node_table)
        return network, g, [] if limits == "." else [limits]
    observed = as_any_network("g", g)
    sizes: Any = observed.sizes
    return observed, Population(sizes, attributes=observed.nodes), []


def _columns(terms: list[tuple[Node, str]], setting: dict[str, Any]) -> dict[str, Any]:
    """The model's columns. If ergm refuses it, the error points at the first term at fault."""
    try:
        return dict(call("columns_of", terms=" + ".join(code for _, code in terms), **setting))
    except RError as whole:
        for node, code in terms:
            try:
                call("columns_of", terms=code, **setting)
            except RError as error:
                raise node.error(f"R's ergm cannot take this term: {error}") from None
        raise whole from None


def _numbers(values: Any) -> str:
    return r_code(tuple(values.tolist()))


def _offsets(columns: dict[str, Any], offset_coef: Any) -> list[str]:
    names = columns["coefficients"][columns["fixed"]].tolist()
    if offset_coef is not None and not names:
        raise ValueError("offset_coef is given, but the formula has no offset()")
    if not names:
        return []
    return [f"offset.coef = {_numbers(by_column('offset_coef', offset_coef, names))}"]


def _targets(columns: dict[str, Any], target_stats: Any) -> list[str]:
    if target_stats is None:
        return []
    return [f"target.stats = {_numbers(targets_for(columns, target_stats))}"]


def _control(columns: dict[str, Any], has_targets: bool) -> list[str]:
    settings = []
    if has_targets:
        # Otherwise ergm fits a dyad-independent model to a network that is only near the targets.
        settings.append("force.main = TRUE")
    coefficients = zip(columns["coefficients"], columns["fixed"], strict=True)
    start = tuple(
        _FIRST_DECAY
        if name.endswith(".decay") and not is_fixed and name not in columns["statistics"]
        else None
        for name, is_fixed in coefficients
    )
    if any(start):
        settings.append(f'init = {r_code(start)}, init.method = "MPLE"')
    return [f"control = control.ergm({', '.join(settings)})"] if settings else []


def _notes(estimates: Estimates) -> list[str]:
    notes = []
    for name, value in estimates.coef[~estimates.is_offset].items():
        if np.isnan(value):
            notes.append(f"{name} cannot be estimated under these terms and constraints")
        elif np.isinf(value):
            end = "least" if value < 0 else "largest"
            notes.append(f"{name} has its {end} possible value, so its coefficient is infinite")
    return notes


def _run(code: str, setting: dict[str, Any], seconds: float) -> dict[str, Any]:
    deadline = time.monotonic() + seconds
    try:
        return dict(call("fit_script", code=code, seconds=seconds, **setting))
    except RError as error:
        if _DEGENERATE.search(str(error).lower()):
            raise DegeneracyError(f"ergm found the model degenerate: {error}") from None
        # ergm can catch R's own error at the time limit, and then fail with another.
        if time.monotonic() >= deadline:
            raise RError(f"ergm did not finish in {seconds:g} seconds; raise max_seconds") from None
        raise


def fit_formula(
    g: Any,
    formula: Any,
    target_stats: Any,
    constraints: str | None,
    offset_coef: Any,
    covariates: Mapping[str, Any] | None,
    options: Options,
) -> ErgmInR:
    if not isinstance(covariates, Mapping | None):
        raise TypeError(f"covariates must map names to matrices, not {show(covariates)}")
    network, population, limits = _start(g)
    if target_stats is not None and len(network.missing):
        raise ValueError("g has missing dyads, and target_stats replaces what it shows; give one")
    named = {str(name): value for name, value in (covariates or {}).items()}
    texts = _texts(formula, named)
    networks = [name for name, value in named.items() if is_network(value)]
    writer = Writer(map(str, network.nodes), named, networks)
    terms = [term for text in texts for term in writer.terms(text)]
    if constraints is not None:
        limits.append(writer.constraints(constraints))
    setting = {
        "nw": as_r(network, "network"),
        "covariates": {
            name: covariate_in_r(name, named[name], network, "edgecov" in users)
            for name, users in writer.covariates.items()
        },
        "variables": sorted(writer.variables),
    }
    columns = _columns(terms, setting)
    arguments = [
        "nw ~ " + " +\n    ".join(code for _, code in terms),
        *([f"constraints = ~ {' + '.join(limits)}"] if limits else []),
        *_offsets(columns, offset_coef),
        *_targets(columns, target_stats),
        *_control(columns, target_stats is not None),
        "eval.loglik = FALSE",
    ]
    lines = [
        "library(ergm)  # nw is the network, as r_bridge.save_r writes it.",
        *(f"# {r_code(name)} is that entry of covariates." for name in writer.covariates),
        f"set.seed({r_seed(options.seed)})",
        "fit <- ergm(\n  " + ",\n  ".join(arguments) + "\n)",
    ]
    code = "\n".join(lines)
    found = _run(code, setting, options.seconds)
    estimates, converged = Estimates(found["fit"], options.seed), bool(found["converged"][0])
    if not converged:
        message = "the ERGM did not converge in R's ergm; see its mcmc_diagnostics()"
        warnings.warn(message, SamplingWarning, stacklevel=3)
    return ErgmInR(network, population, estimates, code, converged, _notes(estimates))


BACKENDS["r formula"] = fit_formula
