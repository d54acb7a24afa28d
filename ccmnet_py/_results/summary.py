"""A sample set beside its target."""

from __future__ import annotations

import html
import textwrap
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from .._base.arrays import Floats
from .draws import Draws


class Summary(pd.DataFrame):  # type: ignore[misc]
    """A DataFrame that prints with a description of the run, and with its warnings."""

    _metadata: ClassVar[list[str]] = ["heading", "warnings"]
    heading: list[str]
    warnings: list[str]

    def _cells(self) -> pd.DataFrame:
        def number(value: float) -> str:
            return f"{value:.2f}" if abs(value) >= 1 or value == 0 else f"{value:#.3g}"

        formats = {"ess": "{:.0f}".format, "r_hat": "{:.3f}".format}
        return (
            pd.DataFrame(
                {
                    name: self[name].map(formats.get(name, number), na_action="ignore")
                    for name in self
                }
            )
            .astype(object)
            .where(self.notna(), "-")
        )

    def _notes(self) -> list[str]:
        return [f"Warning: {message}." for message in self.warnings]

    def __repr__(self) -> str:
        notes = [f"\n{textwrap.fill(note, 100)}" for note in self._notes()]
        return "\n".join([*self.heading, "", self._cells().to_string(max_rows=80), *notes])

    def _repr_html_(self) -> str:
        heading = html.escape("\n".join(self.heading))
        notes = "".join(f"<p><b>{html.escape(note)}</b></p>" for note in self._notes())
        return f"<pre>{heading}</pre>{self._cells().to_html(max_rows=80)}{notes}"


def describe(sample: Draws) -> list[str]:
    settings = {"seed": sample.seed, **sample.settings}
    listed = ", ".join(f"{name} {value}" for name, value in settings.items())
    lines = [
        *textwrap.wrap(
            repr(sample.model).splitlines()[0], 100, subsequent_indent="    ", max_lines=4
        ),
        f"{len(sample):,} draws by the {sample.method} method ({listed})",
        *textwrap.wrap(sample.guarantee, 100),
    ]
    found = sample.diagnostics
    if found.get("acceptance_rate") is not None:
        lines.append(f"Acceptance rate: {found['acceptance_rate']:.1%} of proposals")
    if found.get("rejection_rate") is not None:
        lines.append(
            f"Rejection rate: about {found['rejection_rate']:.0%} of values are unrealisable"
        )
    if found.get("unreached"):
        lines.append(f"Redrawn because no network was found: {found['unreached']:,}")
    return lines


def moments(values: pd.DataFrame, weights: Floats) -> tuple[pd.Series, pd.Series]:
    mean = weights @ values.to_numpy(dtype=float)
    sd = np.sqrt(weights @ (values.to_numpy(dtype=float) - mean) ** 2)
    constant = (values.min() == values.max()).to_numpy()
    return pd.Series(mean, values.columns), pd.Series(np.where(constant, 0, sd), values.columns)


def by_chain(values: Any, chains: int) -> Floats:
    """A row for each chain, cut to the length of the shortest."""
    values = np.asarray(values, dtype=float)
    return values[: len(values) // chains * chains].reshape(-1, chains).T


def mixing_diagnostics(values: Any, chains: int) -> tuple[float, float]:
    """The effective sample size and R-hat, where the values vary and are enough."""
    from arviz_stats.base import array_stats

    draws = by_chain(values, chains)
    if draws.shape[1] < 8 or not np.ptp(draws) > 0:
        return np.nan, np.nan
    # R-hat compares chains, so a single one is cut in two.
    parts = draws if chains > 1 else draws[0, : draws.size // 2 * 2].reshape(2, -1)
    with np.errstate(all="ignore"):
        return float(array_stats.ess(draws, method="bulk")), float(array_stats.rhat(parts))


def _listed(names: pd.Index) -> str:
    return ", ".join(names[:4]) + f" and {len(names) - 4} more" * (len(names) > 4)


def _doubts(
    sample: Draws, table: pd.DataFrame, reference: tuple[pd.DataFrame, Floats]
) -> list[str]:
    values, weights = reference
    size = len(sample)
    effective = table.ess.fillna(size).clip(upper=size)
    # The noise in the sample, and in the draws that stand for the target.
    noise = np.sqrt(1 / effective + (weights @ weights if len(set(weights)) == 1 else 0))
    centred = (values - table.target_mean[values.columns]) / table.target_sd[values.columns]
    kurtosis = pd.Series(weights @ centred.to_numpy(dtype=float) ** 4, values.columns)
    tails = np.sqrt(kurtosis.reindex(table.index).clip(lower=3) - 1)
    # A rare value can move a mean much further than the normal approximation says.
    allowed = 4 * noise + tails / effective
    checks = {
        "the mean of {} is further from the target's than chance explains": (
            abs(table["mean"] - table.target_mean)
            > table.target_sd * allowed.clip(lower=0.15) + 1e-9
        ),
        "the spread of {} differs from the target's by more than chance explains": (
            abs(table.sd - table.target_sd)
            > table.target_sd * (tails * allowed / 2).clip(lower=0.1) + 1e-9
        ),
    }
    if not sample.diagnostics.get("independent"):
        remedy = "; draw more" + (", or raise interval" if "interval" in sample.settings else "")
        checks["the chains disagree on {} (R-hat above 1.05)" + remedy] = table.r_hat > 1.05
        checks["the effective sample size of {} is under 100" + remedy] = table.ess < min(
            100, size / 2
        )
    return [text.format(_listed(table.index[bad])) for text, bad in checks.items() if bad.any()]


def summarise(sample: Draws) -> Summary:
    stats, reference = sample.stats, sample._reference()
    table = pd.DataFrame({"mean": stats.mean(), "sd": stats.std()})
    table["target_mean"], table["target_sd"] = moments(*reference)
    table[["ess", "r_hat"]] = [mixing_diagnostics(stats[name], sample.chains) for name in stats]
    summary = Summary(table)
    summary.heading = describe(sample)
    summary.warnings = sample.warnings + _doubts(sample, table, reference)
    return summary
