"""Networks to and from R's network and igraph objects, and its files."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ccmnet_py._base.checks import choice
from ccmnet_py._graph.network import Network, as_network, assemble
from ccmnet_py._io.atomic import writing

from ._session import call

_RESERVED = {"network": {"na", "vertex.names"}, "igraph": {"name", "type"}}


def to_r(network: Any, kind: str = "network") -> Any:
    """An R object of class `kind`, "network" or "igraph", with modes, names and attributes."""
    network, kind = as_network("network", network), choice("kind", kind, _RESERVED)
    reserved = _RESERVED[kind] & set(network.nodes)
    if reserved:
        name = min(reserved)
        raise ValueError(f"R's {kind} keeps the node attribute {name!r} for itself; rename it")
    names = network.nodes.index
    arguments = {
        "sizes": network.sizes,
        "from": network.edges[:, 0] + 1,
        "to": network.edges[:, 1] + 1,
        "names": names + 1 if names.equals(pd.RangeIndex(network.n)) else names,
        "nodes": dict(network.nodes.items()),
        "edges": dict(network.edge_attributes.items()),
    }
    return call(f"as_{kind}", **arguments)


def _assemble(parts: dict[str, Any]) -> Network:
    n = int(parts["n"][0])
    nodes = pd.DataFrame(parts["nodes"] or {}, index=range(n))
    # R numbers unnamed nodes from 1, as we do from 0.
    if parts["names"] is not None and list(parts["names"]) != list(range(1, n + 1)):
        nodes.index = pd.Index(parts["names"])
    second = None if parts["second"] is None else np.asarray(parts["second"], dtype=bool)
    return assemble(parts["ends"] - 1, nodes, pd.DataFrame(parts["edges"] or {}), second)


def from_r(graph: Any) -> Network:
    """From an undirected R network or igraph object. The first mode's nodes come first."""
    return _assemble(call("describe", x=graph))


def read_r(path: str | os.PathLike[str], name: str | None = None) -> Network:
    """The network in an .rds or .RData file: the one called `name`, if it holds several.

    Loading such a file can run R code, so read only those that you trust.
    """
    if not Path(path).is_file():
        raise FileNotFoundError(f"there is no file {path}")
    found = call("read_graphs", path=os.fspath(path)) or {}
    if name is None and len(found) != 1:
        raise ValueError(f"{path} holds {len(found)} networks; name one of {list(found)}")
    return _assemble(found[next(iter(found)) if name is None else choice("name", name, found)])


def save_r(
    network: Any,
    path: str | os.PathLike[str],
    kind: str = "network",
    *,
    name: str = "nw",
    overwrite: bool = False,
) -> None:
    """Save a network as an .rds file, or else under `name` in an .RData file."""
    graph, single = to_r(network, kind), Path(path).suffix.lower() == ".rds"
    with writing(path, overwrite) as file:
        call("save_graph", x=graph, path=os.fspath(file.name), name=None if single else name)
