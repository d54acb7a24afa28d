"""Posterior predictives from one sample of nodes or of dyads (Goyal et al. 2014, sections 4, 5)."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
import pandas as pd

from .._base import checks as check
from .._base.arrays import Floats
from .._base.checks import show
from .._graph.network import as_network, is_network
from .._io.degrees import LARGEST_DEGREE
from .._targets.dirichlet import BetaBinomial, DirichletMultinomial
from .._targets.independent import Beta


def _tally(counts: Any) -> Floats:
    """Counts of degree 0, 1, 2 and so on. A numeric index gives the degrees, in any order."""
    if is_network(counts):
        return np.bincount(as_network("counts", counts).degrees, minlength=1).astype(float)
    if isinstance(counts, dict):
        counts = pd.Series(counts)
    values = check.parameter("counts", counts, signed=False)
    if isinstance(counts, pd.Series) and pd.api.types.is_numeric_dtype(counts.index):
        return np.bincount(check.counts("the index of counts", counts.index), values).astype(float)
    return values


def dirichlet_multinomial(
    counts: Any, prior: Any = 1, *, max_degree: int | None = None
) -> DirichletMultinomial:
    """The degree distribution of a new population, given the degrees of sampled nodes.

    This is equation 33 of Goyal et al. (2014).

    Parameters
    ----------
    counts : sequence, Series or Network
        How many sampled nodes had degree 0, 1, 2 and so on; or a Series or dict of those numbers
        by degree, as `value_counts` gives; or an observed network.
    prior : float or sequence of float
        The Dirichlet prior's parameter for every degree, or for each.
    max_degree : int, optional
        The largest degree that can occur: by default, the last of `counts` or of `prior`.

    Examples
    --------
    >>> dirichlet_multinomial([2, 10, 19, 27, 20, 8, 6, 0, 1], prior=1)
    DirichletMultinomial(alpha=[3, 11, 20, 28, 21, 9, 7, 1, 2])
    """
    observed, weights = _tally(counts), check.parameter("prior", prior, signed=False)
    length = max(len(observed), len(weights))
    if max_degree is not None:
        length = check.whole("max_degree", max_degree, most=LARGEST_DEGREE) + 1
        if observed[length:].any():
            largest = np.flatnonzero(observed)[-1]
            raise ValueError(f"max_degree is {max_degree}, but degree {largest} was observed")
    if len(weights) not in (1, length):
        raise ValueError(f"prior has {len(weights)} entries; give one, or all {length}")
    return DirichletMultinomial(np.append(observed, np.zeros(length))[:length] + weights)


def _shapes(edges: Any, dyads: int | None, prior: Any) -> tuple[float, float]:
    if is_network(edges):
        if dyads is not None:
            raise TypeError("give a network, or numbers of edges and dyads, but not both")
        network = as_network("edges", edges)
        edges = len(network.edges)
        dyads = math.prod(network.sizes) if network.two_mode else math.comb(network.n, 2)
    observed = check.whole("dyads", dyads)
    present = check.whole("edges", edges, most=observed)
    shapes = check.parameter("prior", prior, positive=True)
    if len(shapes) > 2:
        raise ValueError(f"prior must be one or two numbers, not {show(prior)}")
    return shapes[0] + present, shapes[-1] + observed - present


def beta(edges: Any, dyads: int | None = None, prior: Any = 1) -> Beta:
    """The density of a large new network, given how many observed dyads were edges.

    It is the posterior of the chance of an edge. `beta_binomial` adds the noise of the new
    network's own dyads, which matters unless they far outnumber the observed ones.

    Parameters
    ----------
    edges : int or Network
    dyads : int
        How many pairs of nodes were observed, unless `edges` is a network.
    prior : float or (float, float)
        The shapes of the beta prior.

    Examples
    --------
    >>> beta(30, 435)
    Beta(a=31, b=406)
    """
    return Beta(*_shapes(edges, dyads, prior))


def beta_binomial(edges: Any, dyads: int | None = None, prior: Any = 1) -> BetaBinomial:
    """The exact posterior predictive of a new network's edges or density. See `beta`.

    Examples
    --------
    >>> beta_binomial(30, 435)
    BetaBinomial(a=31.0, b=406.0)
    """
    return BetaBinomial(*_shapes(edges, dyads, prior))
