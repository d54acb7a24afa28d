"""Plots of samples and networks."""

from __future__ import annotations

import itertools
import math
from collections.abc import Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ._checks import Floats, choice
from ._summary import by_chain, moments

if TYPE_CHECKING:
    from ._network import Network
    from ._sample import Sample

# The colours of Okabe and Ito, which readers with colour blindness can tell apart.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442", "#999999")


def plain(text: object) -> str:
    """A label that Matplotlib will not read as mathematics."""
    return str(text).replace("$", r"\$")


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

    columns = (
        len(names) if len(names) <= 3 else 2 if len(names) == 4 else 3 if len(names) <= 9 else 4
    )
    rows = math.ceil(len(names) / columns)
    size = (max(3.2 * columns, 4.8), max(2.3 * rows, 3.2))
    figure, grid = pyplot.subplots(rows, columns, figsize=size, squeeze=False, layout="constrained")
    for spare in grid.ravel()[len(names) :]:
        spare.remove()
    for axes_ in grid.ravel()[: len(names)]:
        axes_.spines[["top", "right"]].set_visible(False)
    return figure, list(grid.ravel()[: len(names)])


def bin_edges(values: Floats) -> Floats:
    """Bins that each hold the same number of the values that can occur."""
    distinct = np.unique(values)
    step = np.diff(distinct).min() if len(distinct) > 1 else 1.0
    width = step * math.ceil((np.ptp(distinct) / step + 1) / 30)
    return distinct[0] - step / 2 + width * np.arange((np.ptp(distinct) + step / 2) // width + 2)


def bulk(values: Floats, weights: Floats) -> Floats:
    """The values, less the farthest thousandth of the weight on each side."""
    order = np.argsort(values)
    below = np.cumsum(weights[order])
    return values[order][(below > 0.001) & (below - weights[order] < 0.999)]


def _smooth(
    values: Floats, weights: Floats | None, edges: Floats, width: float
) -> tuple[Floats, Floats]:
    from scipy.ndimage import gaussian_filter1d

    mass, fine = np.histogram(values, 512, (edges[0], edges[-1]), weights=weights)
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


def draw_marginals(sample: Sample, names: list[str], kind: str, with_target: bool, ax: Any) -> Any:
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


def draw_traces(sample: Sample, names: list[str], ax: Any) -> Any:
    figure, axes = panels(names, ax)
    means, _ = moments(*sample._reference())
    for name, panel in zip(names, axes, strict=True):
        for c, chain in enumerate(by_chain(sample.stats[name], min(sample.chains, len(sample)))):
            draws, colour = np.arange(1, len(chain) + 1), COLOURS[c % len(COLOURS)]
            panel.plot(draws, chain, color=colour, lw=0.5, alpha=0.3)
            label = None if c else "Running mean"
            panel.plot(draws, np.cumsum(chain) / draws, color=colour, zorder=3, label=label)
        if name in means:
            panel.axhline(means[name], color="black", ls="--", lw=1, zorder=4, label="Target mean")
        panel.set(xlabel="Draw", ylabel=plain(name))
    axes[0].legend(fontsize="small")
    return figure


def draw_network(network: Network, color: Hashable | None, ax: Any) -> Any:
    import igraph
    from matplotlib import pyplot
    from matplotlib.collections import LineCollection

    if network.n > 20_000:
        raise ValueError(f"{network.n:,} nodes are too many to draw; the limit is 20,000")
    if color is not None and color not in network.nodes:
        choice("node attribute", color, map(str, network.nodes))
    if color is not None or "group" in network.nodes:
        labels = network.nodes["group" if color is None else color]
    else:
        labels = np.repeat(["Mode 1", "Mode 2"][: len(network.sizes)], network.sizes)
    labels = pd.Categorical(labels)
    if ax is None:
        ax = pyplot.subplots(figsize=(6, 6), layout="constrained")[1]
    ax.set_axis_off()
    if network.n == 0:
        return ax
    start = np.random.default_rng(0).uniform(-1, 1, (network.n, 2)) * math.sqrt(network.n)
    graph = igraph.Graph(network.n, network.edges.tolist())
    places = np.array(graph.layout_fruchterman_reingold(seed=start.tolist(), grid=network.n > 3000))
    ax.add_collection(LineCollection(list(places[network.edges]), colors="#888888", lw=0.4))
    for code in np.unique(labels.codes):
        name = "Missing" if code < 0 else plain(labels.categories[code])
        size, colour = np.clip(5000 / network.n, 2, 60), COLOURS[code % len(COLOURS)]
        ax.scatter(*places[labels.codes == code].T, s=size, c=colour, zorder=2, label=name)
    if 1 < len(labels.categories) <= len(COLOURS):
        ax.legend(frameon=False)
    ax.set_aspect("equal", adjustable="datalim")
    return ax
