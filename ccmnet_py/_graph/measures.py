"""Global measures of a network, from igraph."""

from __future__ import annotations

import random
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
import pandas as pd

from .network import Network

_IGRAPH = threading.RLock()


@contextmanager
def seeded_igraph(seed: int) -> Iterator[Any]:
    """Yields igraph, seeded. It has one generator for the whole process, so a lock guards it."""
    import igraph

    with _IGRAPH:
        igraph.set_random_number_generator(random.Random(seed))
        try:
            yield igraph
        finally:
            igraph.set_random_number_generator(random)


def _centrality(name: str, values: Callable[[Any], Any]) -> Callable[[Any], dict[str, float]]:
    def measure(graph: Any) -> dict[str, float]:
        found = pd.Series(values(graph), dtype=float)
        return {f"mean_{name}": found.mean(), f"max_{name}": found.max()}

    return measure


def _components(graph: Any) -> dict[str, float]:
    sizes = graph.components().sizes()
    return {"components": len(sizes), "largest_component": max(sizes, default=0)}


def _stars(graph: Any) -> dict[str, float]:
    degrees = np.array(graph.degree(), dtype=float)
    pairs = degrees * (degrees - 1) / 2
    return {"2_stars": pairs.sum(), "3_stars": pairs @ (degrees - 2) / 3}


MEASURES: dict[str, Callable[[Any], dict[str, float]]] = {
    "assortativity": lambda graph: {"assortativity": graph.assortativity_degree()},
    "betweenness": _centrality("betweenness", lambda graph: graph.betweenness()),
    "closeness": _centrality("closeness", lambda graph: graph.closeness()),
    "components": _components,
    "diameter": lambda graph: {"diameter": graph.diameter()},
    "eigenvector": lambda graph: {"mean_eigenvector": np.mean(graph.eigenvector_centrality())},
    "stars": _stars,
}


def measure(network: Network, measures: Sequence[str]) -> dict[str, float]:
    # The seed is for eigenvector centrality, which starts from a random vector. It is zero outside
    # one component, and igraph's warning of that is silenced.
    with seeded_igraph(0) as igraph, warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)
        graph = igraph.Graph(network.n, network.edges.tolist())
        return {name: value for key in measures for name, value in MEASURES[key](graph).items()}
