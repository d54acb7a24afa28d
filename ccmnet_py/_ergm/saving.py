"""An ERGM's parts as the calls that make them, and back."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._graph.mask import Mask
from .._graph.space import Space
from .._io.values import Call
from .fit import MATCHED, Fit
from .fitted import Fitted
from .likelihood.problem import Problem
from .means import Means
from .sums import SummedTerms
from .terms import Terms

# What format version 2 added to a fit.
_DETAILS = {
    "method": MATCHED,
    "estimated": None,
    "information": None,
    "noise": None,
    "effective": np.nan,
}


def describe_terms(terms: Terms) -> Call:
    options: dict[str, Any] = {
        "mask": vars(terms.space.mask),
        "summed": isinstance(terms, SummedTerms),
    }
    if terms.count_limits is not None:
        options["counts"] = terms.count_limits
    limits = terms.least, terms.most
    return Call("ERGM terms", [terms.space.population, terms.sized, limits], options)


def make_terms(
    population: Any, sized: Any, limits: Any, *, mask: Any, summed: bool, counts: Any = None
) -> Terms:
    space = Space(population, any(statistic._by_group for statistic, _ in sized), Mask(**mask))
    terms = (SummedTerms if summed else Terms)(space, sized, None, limits)
    return terms.within(terms.least, terms.most, counts)


def describe_fitted(fitted: Fitted) -> dict[str, Any]:
    fit, means, observed = fitted.fit, fitted.means, fitted.observed
    return {
        "coef": fit.coef,
        "kept": means.kept,
        "target": fitted.given,
        "moved_target": means.values,
        "achieved": fit.mean,
        "covariance": fit.covariance,
        "converged": fit.converged,
        "start": fit.start,
        "interval": fit.interval,
        "notes": means.notes + fit.notes,
        **{name: getattr(fit, name) for name in _DETAILS},
        "seed": fitted.seed,
        "observed": None
        if observed is None
        else [observed.edges, observed.offsets, observed.missing],
    }


def make_fitted(terms: Terms, saved: dict[str, Any]) -> Fitted:
    means = Means(saved["moved_target"], saved["kept"], np.empty(0), saved["notes"])
    names = "coef", "achieved", "covariance", "converged", "start", "interval"
    details: dict[str, Any] = {name: saved.get(name, usual) for name, usual in _DETAILS.items()}
    fit = Fit(*(saved[name] for name in names), **details)
    observed = None
    if saved.get("observed") is not None:
        edges, offsets, missing = saved["observed"]
        observed = Problem(terms, edges, offsets, None, missing)
    return Fitted(terms, fit, means, saved["target"], observed, saved.get("seed", 0))
