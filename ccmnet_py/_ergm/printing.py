"""A fit's table, as R's summary of an ergm prints it."""

from __future__ import annotations

import textwrap

import numpy as np
import pandas as pd

from .fit import EXACT, MONTE_CARLO
from .fitted import Fitted
from .likelihood.bridges import LogLikelihood

_STARS = ((0.001, "***"), (0.01, "**"), (0.05, "*"), (0.1, "."))
_METHODS = {
    EXACT: "Maximum likelihood, exactly",
    MONTE_CARLO: "Monte Carlo maximum likelihood",
}


def _stars(p: float) -> str:
    return next((stars for level, stars in _STARS if p < level), "").ljust(3)


def _p_value(p: float) -> str:
    return "<1e-04" if p < 1e-4 else f"{p:.4f}"


def _number(value: float) -> str:
    """Five decimals, or four digits of a number too small for those."""
    return f"{value:.5f}" if value == 0 or abs(value) >= 1e-3 else f"{value:.3e}"


def coefficients(table: pd.DataFrame) -> str:
    """From the columns `coef`, `se`, `mcmc_percent`, `z` and `p_value`, and any of the targets."""
    formats = {
        "coef": ("Estimate", _number),
        "se": ("Std. Error", _number),
        "mcmc_percent": ("MCMC %", "{:.0f}".format),
        "z": ("z value", "{:.3f}".format),
        "p_value": ("Pr(>|z|)", lambda p: f"{_p_value(p)} {_stars(p)}"),
        **{name: (name, "{:.4f}".format) for name in ("target", "achieved", "sd", "miss_in_sd")},
    }
    cells = {
        title: ["" if np.isnan(value) else write(value) for value in table[name]]
        for name, (title, write) in formats.items()
        if name in table
    }
    return pd.DataFrame(cells, table.index).to_string()


def method_line(method: str) -> str:
    return _METHODS.get(method, "Means matched by simulation") + ":"


def likelihood_lines(found: LogLikelihood, aic: float, bic: float) -> list[str]:
    error = f" (Monte Carlo error {found.error:.2f})" if found.error else ""
    relative = ", measured from the model with no terms" if found.relative else ""
    return [
        "",
        f"Log-likelihood: {found.value:.2f}{error} on {found.dyads:,} dyads{relative}",
        f"AIC: {aic:.1f}  BIC: {bic:.1f}",
    ]


def describe_fit(fitted: Fitted, coef: pd.Series) -> list[str]:
    table = fitted.estimates().assign(coef=coef)
    lines = [method_line(fitted.fit.method)]
    if fitted.observed is None:
        # Means are no sample, so there is nothing to test.
        table = table.drop(columns=["z", "p_value"]).join(fitted.targets())
    lines.append(coefficients(table))
    # A likelihood that needs simulation is shown once it has been asked for.
    is_ready = fitted.fit.method == EXACT or "log_likelihood" in vars(fitted)
    if fitted.observed is not None and is_ready:
        lines += likelihood_lines(fitted.log_likelihood, fitted.aic, fitted.bic)
    return lines


def wrapped(notes: list[str]) -> list[str]:
    return [textwrap.fill(f"Note: {note}.", 100) for note in notes]
