"""A picture of a network."""

from __future__ import annotations

import math
from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from .._base.checks import choice
from .._base.style import COLOURS, plain
from .bare import BareNetwork

# Judgements of time: larger networks are refused, and above the second size the layout is
# igraph's quicker, approximate one on a grid.
_MOST_NODES = 20_000
_GRID_ABOVE = 3000


def draw_network(network: BareNetwork, color: Hashable | None, ax: Any) -> Any:
    import igraph
    from matplotlib import pyplot
    from matplotlib.collections import LineCollection

    if network.n > _MOST_NODES:
        raise ValueError(f"{network.n:,} nodes are too many to draw; the limit is {_MOST_NODES:,}")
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
    places = np.array(
        graph.layout_fruchterman_reingold(seed=start.tolist(), grid=network.n > _GRID_ABOVE)
    )
    ax.add_collection(LineCollection(list(places[network.edges]), colors="#888888", lw=0.4))
    for code in np.unique(labels.codes):
        name = "Missing" if code < 0 else plain(labels.categories[code])
        size, colour = np.clip(5000 / network.n, 2, 60), COLOURS[code % len(COLOURS)]
        ax.scatter(*places[labels.codes == code].T, s=size, c=colour, zorder=2, label=name)
    if 1 < len(labels.categories) <= len(COLOURS):
        ax.legend(frameon=False)
    ax.set_aspect("equal", adjustable="datalim")
    return ax
