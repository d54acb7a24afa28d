"""A formula's covariates as R's matrices and networks, in the order of the nodes."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ccmnet_py._base.arrays import Ints
from ccmnet_py._base.checks import show
from ccmnet_py._graph.bare import BareNetwork, is_unnamed
from ccmnet_py._graph.directed import as_any_network
from ccmnet_py._graph.network import is_network

from ._networks import as_r
from ._session import call

# A covariate is an attribute of R's network, and these attributes have meanings there.
_RESERVED = "n mnext directed hyper loops multiple bipartite constraints obs.constraints ergm"


def _places(what: str, labels: pd.Index, names: pd.Index) -> Ints:
    """The place among `names` of each label. Unless both are names, they match in order."""
    if is_unnamed(labels) or is_unnamed(names):
        return np.arange(len(names))
    found: Ints = names.astype(str).get_indexer(labels.astype(str))
    if (found < 0).any() or not labels.is_unique:
        odd = labels[found.argmin()] if (found < 0).any() else labels[labels.duplicated()][0]
        raise ValueError(f"{what} names the node {show(odd)} twice, or there is no such node")
    return found


def _network(what: str, value: Any, like: BareNetwork) -> Any:
    given = as_any_network(what, value)
    if given.sizes != like.sizes:
        raise ValueError(f"{what} is {given!r}, and g is {like!r}")
    if given._directed and not like._directed:
        raise ValueError(f"{what} is directed, and g is not")
    pairs = _places(what, given.nodes.index, like.nodes.index)[given.edges]
    attributes = given.edge_attributes
    if like._directed and not given._directed:
        pairs, attributes = np.concatenate([pairs, pairs[:, ::-1]]), pd.concat([attributes] * 2)
    if not like._directed:
        pairs = np.sort(pairs)
        order = np.lexsort(pairs.T[::-1])
        pairs, attributes = pairs[order], attributes.iloc[order]
    moved = type(like)._of(pairs, like.sizes, None)
    moved.edge_attributes = attributes.reset_index(drop=True)
    return as_r(moved, "network")


def _matrix(what: str, value: Any, like: BareNetwork, for_edgecov: bool) -> Any:
    from scipy.sparse import issparse

    try:
        given = np.asarray(value.toarray() if issparse(value) else value)
        cells = given.astype(float)
    except (TypeError, ValueError):
        raise ValueError(f"{what} must be a matrix or a network, not {show(value)}") from None
    shape, names = (like.sizes[0], like.sizes[-1]), like.nodes.index
    if cells.ndim not in (1, 2) or (for_edgecov and cells.shape != shape):
        raise ValueError(f"{what} must have the shape {shape}, not {cells.shape}")
    if isinstance(value, pd.DataFrame) and cells.shape == shape and not is_unnamed(names):
        rows = _places(what, value.index, names[: shape[0]])
        columns = _places(what, value.columns, names[like.n - shape[1] :])
        cells = cells[np.ix_(np.argsort(rows), np.argsort(columns))]
    if for_edgecov:
        if not like.two_mode:
            np.fill_diagonal(cells, 0)
        if not np.isfinite(cells).all():
            raise ValueError(f"{what} has missing or infinite values")
        if not (like.two_mode or like._directed or np.allclose(cells, cells.T, 1e-9, 0)):
            raise ValueError(f"{what} must be symmetric, since edges have no direction")
    is_logical = given.dtype == bool and not for_edgecov
    return call("as_array", cells=cells.ravel(order="F"), shape=cells.shape, logical=is_logical)


def covariate_in_r(name: str, value: Any, like: BareNetwork, for_edgecov: bool) -> Any:
    what = f"covariates[{show(name)}]"
    if name in _RESERVED.split():
        raise ValueError(f"R's network keeps the name of {what} for itself; rename it")
    if is_network(value):
        return _network(what, value, like)
    return _matrix(what, value, like, for_edgecov)
