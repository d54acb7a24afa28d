"""Plots of a sample."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from .._base.arrays import Floats
from .._base.style import COLOURS, plain
from .draws import Draws
from .summary import by_chain, moments

# Matters of taste: the most bars in a histogram, the points on a smooth curve, and the probability
# in each tail of a target that the axis need not show.
_MOST_BINS = 30
_CURVE_POINTS = 512
_HIDDEN_TAIL = 0.001


def panels(names: Sequence[str], ax: Any) -> tuple[Any, list[Any]]:
    """A figure with axes for each name: those given, or new ones."""
    if not len(names):
        raise ValueError("there is no statistic to plot")
    if ax is not None:
        axes = list(np.ravel(ax))
        if len(axes) < len(names):
            raise ValueError(f"ax has {len(axes)} axes for {len(names)} statistics; choose stats")
        return axes[0].figure, axes[: len(names)]
    from matplotlib import pyplot

    if len(names) <= 3:
        columns = len(names)
    elif len(names) == 4:
        columns = 2
    elif len(names) <= 9:
        columns = 3
    else:
        columns = 4
    rows = math.ceil(len(names) / columns)
    size = (max(3.2 * columns, 4.8), max(2.3 * rows, 3.2))
    figure, grid = pyplot.subplots(rows, columns, figsize=size, squeeze=False, layout="constrained")
    for spare in grid.ravel()[len(names) :]:
        spare.remove()
    for panel in grid.ravel()[: len(names)]:
        panel.spines[["top", "right"]].set_visible(False)
    return figure, list(grid.ravel()[: len(names)])


def bin_edges(values: Floats) -> Floats:
    """Bins that each span the same number of possible values, so that none is falsely tall."""
    distinct = np.unique(values)
    step = np.diff(distinct).min() if len(distinct) > 1 else 1.0
    width = step * math.ceil((np.ptp(distinct) / step + 1) / _MOST_BINS)
    return distinct[0] - step / 2 + width * np.arange((np.ptp(distinct) + step / 2) // width + 2)


def bulk(values: Floats, weights: Floats) -> Floats:
    """The values, without those in the far tails of the weights."""
    order = np.argsort(values)
    below = np.cumsum(weights[order])
    return values[order][(below > _HIDDEN_TAIL) & (below - weights[order] < 1 - _HIDDEN_TAIL)]


def _smooth(
    values: Floats, weights: Floats | None, edges: Floats, width: float
) -> tuple[Floats, Floats]:
    from scipy.ndimage import gaussian_filter1d

    mass, fine = np.histogram(values, _CURVE_POINTS, (edges[0], edges[-1]), weights=weights)
    step = fine[1] - fine[0]
    density = mass / (len(values) if weights is None else 1) / step
    return fine[1:] - step / 2, gaussian_filter1d(density, width / step)


def draw_marginal(
    panel: Any, samples: Mapping[str, Floats], target: Floats | None, weights: Floats, kind: str
) -> None:
    """Histograms or smoothed densities, over the target's if there is one."""
    everything = [*samples.values(), *([] if target is None else [bulk(target, weights)])]
    if not sum(map(len, everything)):
        return
    edges = bin_edges(np.concatenate(everything))
    # The normal reference rule for a kernel's bandwidth. All curves share the smallest.
    spread = min((1.06 * v.std() * len(v) ** -0.2 for v in samples.values() if len(v)), default=0)
    width = max(spread, (edges[1] - edges[0]) / 2)
    for (label, values), colour in zip(samples.items(), itertools.cycle(COLOURS)):
        if len(values) and kind == "hist":
            panel.hist(values, edges, density=True, color=colour, alpha=0.55, label=label)
        elif len(values):
            panel.plot(*_smooth(values, None, edges, width), color=colour, label=label)
    if target is not None and kind == "hist":
        mass = np.histogram(target, edges, weights=weights)[0]
        panel.stairs(mass / np.diff(edges), edges, color="black", lw=1.2, label="Target")
    elif target is not None:
        panel.plot(*_smooth(target, weights, edges, width), "k--", label="Target")
    panel.set_ylim(bottom=0)
    panel.locator_params(nbins=5)


def draw_marginals(sample: Draws, names: list[str], kind: str, with_target: bool, ax: Any) -> Any:
    figure, axes = panels(names, ax)
    reference, weights = sample._reference() if with_target else (pd.DataFrame(), np.empty(0))
    for name, panel in zip(names, axes, strict=True):
        target = reference[name].to_numpy(dtype=float) if name in reference else None
        draw_marginal(
            panel, {"Sample": sample.stats[name].dropna().to_numpy(float)}, target, weights, kind
        )
        panel.set_xlabel(plain(name))
    axes[0].set_ylabel("Density")
    axes[0].legend(frameon=False, fontsize="small")
    return figure


def draw_traces(sample: Draws, names: list[str], ax: Any) -> Any:
    figure, axes = panels(names, ax)
    means, _ = moments(*sample._reference())
    for name, panel in zip(names, axes, strict=True):
        for c, chain in enumerate(by_chain(sample.stats[name], min(sample.chains, len(sample)))):
            draws, colour = np.arange(1, len(chain) + 1), COLOURS[c % len(COLOURS)]
            panel.plot(draws, chain, color=colour, lw=0.5, alpha=0.3)
            label = "Running mean" if c == 0 else None
            panel.plot(draws, np.cumsum(chain) / draws, color=colour, zorder=3, label=label)
        if name in means:
            panel.axhline(means[name], color="black", ls="--", lw=1, zorder=4, label="Target mean")
        panel.set(xlabel="Draw", ylabel=plain(name))
    axes[0].legend(fontsize="small")
    return figure
