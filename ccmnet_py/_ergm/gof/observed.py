"""The observed network as one model sees it: its missing dyads, and the model's own terms."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..._base.run import Run
from ..._graph.network import Network
from ..._statistics.gauge import arranged_as, ordered_by_name
from ..model import ERGM
from ..sampler import pilot

# Imputed networks are at least this many steps apart for each missing dyad, and the first comes
# after this many such intervals. Both are judgements.
_STEPS_PER_DYAD, _BURN_IN = 20, 10


def has_terms(model: Any) -> bool:
    """Whether the engine, or else R, can count the model's statistics on any network."""
    if isinstance(model, ERGM):
        return getattr(model, "_terms", None) is not None or hasattr(model, "_estimates")
    return hasattr(model, "_measure")


def _fitted(model: Any) -> Any:
    return getattr(model, "_fitted", None) if has_terms(model) else None


def own_terms(model: Any, networks: Sequence[Network]) -> pd.DataFrame:
    """A row of the model's statistics for each network."""
    rows, population = [], model.population
    for network in networks:
        rows.append(model._measure(arranged_as(population, "observed", network, model._statistics)))
    return pd.DataFrame(rows, dtype=float)


def borrowed_attributes(model: Any, network: Network) -> list[str]:
    """Those that the model's terms read and the network lacks. `own_terms` uses the model's."""
    read = {name for statistic in model._statistics for name in statistic._attributes}
    if any(statistic._by_group for statistic in model._statistics):
        read.add("group")
    ours, theirs = model.population.attributes, ordered_by_name(model.population, network).nodes
    lacking = [name for name in ours if str(name) in read and name not in theirs]
    # The network may have the same values under another name, as it does with `groups="Sex"`.
    present = [column.tolist() for _, column in theirs.items()] if lacking else []
    return [str(name) for name in lacking if ours[name].tolist() not in present]


def reported_terms(model: Any) -> pd.DataFrame:
    """What a model with no built-in terms says that it was fitted to, as one row or no columns."""
    summary = model.summary() if callable(getattr(model, "summary", None)) else None
    if isinstance(summary, pd.DataFrame) and "target" in summary:
        return summary["target"].dropna().astype(float).to_frame().T
    return pd.DataFrame()


def fitted_elsewhere(model: Any, terms: pd.DataFrame) -> bool:
    """Whether the model is a fit to other values than these, which are the observed network's."""
    if (fitted := _fitted(model)) is not None:
        given = pd.Series(fitted.given, fitted.terms.names)[~fitted.terms.is_offset]
    elif (in_r := getattr(model, "_estimates", None)) is not None:
        given = pd.Series(in_r.given, in_r.names)[~in_r.is_offset]
    else:
        return False
    both = given.index.intersection(terms.columns)
    return not np.allclose(given[both], terms[both].mean())


def can_impute(model: Any, observed: Network) -> bool:
    """Whether the model was fitted to this very network, with dyads missing."""
    problem = getattr(_fitted(model), "observed", None)
    if problem is None or not len(observed.missing):
        return False
    named = ordered_by_name(model.population, observed)
    same_edges = np.array_equal(problem.edges, named.edges)
    return same_edges and np.array_equal(problem.missing, named.missing)


def imputed(model: Any, size: int, seed: int) -> list[Network]:
    """Networks from the fit, given every dyad that was observed."""
    problem, population = model._fitted.observed, model.population
    terms, run = problem.imputing, Run(inline=problem.terms.inline)
    pace = pilot(terms, model._coef, problem.edges)
    interval = max(2 * pace.interval, _STEPS_PER_DYAD * len(problem.missing))
    # A stream apart from that of the model's own sample.
    own_seed = int(np.random.default_rng([seed, 1]).integers(2**62))
    chain = terms.chains(model._coef, [pace.start], own_seed, run)
    batch = chain.draw(size, _BURN_IN * interval, interval, 0, run)
    return [
        Network._of(batch.edges_of(i), population.sizes, population._node_table)
        for i in range(size)
    ]
