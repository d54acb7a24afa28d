"""ergm's constraints, as a mask and as limits that every network keeps to."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._base.arrays import Ints
from .._base.checks import show
from .._base.suggestions import unknown
from .._graph.mask import Mask
from .._graph.network import Network
from .._graph.space import Space
from .._statistics.formulas import only_in_r
from .._statistics.formulas.formula import pointing_at
from .._statistics.formulas.syntax import Node, parse, summands
from .._statistics.formulas.values import match_arguments, value_of
from .._statistics.terms.base import ArgumentError
from .._statistics.terms.mixing import MixingMatrix

# Each constraint's arguments.
ARGUMENTS = {
    "bd": ["attribs", "maxout", "maxin", "minout", "minin"],
    "blocks": ["attr", "levels", "levels2", "b1levels", "b2levels"],
    "degrees": [],
    "nodedegrees": [],
    "edges": [],
}
# These only tell ergm how to propose, and leave the model as it is.
HINTS = (".", "sparse", "strat", "triadic")


@dataclass
class Constraints:
    mask: Mask = field(default_factory=Mask)
    # The number of edges, and each node's degree, if they are held.
    edges: int | None = None
    degrees: Ints | None = None


def _bound(name: str, value: Any, nodes: int, usual: int) -> Ints | None:
    """One limit, or one for each node. NA is no limit."""
    items = value if isinstance(value, tuple) else (value,)
    limits = [usual if item is None or item == np.inf else item for item in items]
    if not all(type(limit) is int and limit >= 0 for limit in limits):
        raise ArgumentError(name, f"{name} must be whole numbers from 0, not {show(value)}")
    if len(limits) not in (1, nodes):
        raise ArgumentError(name, f"{name} has {len(limits)} limits; give one, or all {nodes:,}")
    bound = np.resize(limits, nodes).clip(max=nodes)
    return None if (bound == usual).all() else bound


def _bounded_degrees(given: dict[str, Any], space: Space, network: Network | None) -> Mask:
    if "attribs" in given:
        raise ArgumentError("attribs", 'bd with attribs is not built in; use backend="r"')
    for name in ("maxin", "minin"):
        if name in given:
            raise ArgumentError(name, f"{name} is for directed networks; use maxout and minout")
    nodes = space.population.n
    least = _bound("minout", given.get("minout"), nodes, 0)
    most = _bound("maxout", given.get("maxout"), nodes, nodes)
    if network is None and least is not None:
        raise ArgumentError("minout", "minout needs a network that keeps to it, to start from")
    for name, bound, sign in (("minout", least, -1), ("maxout", most, 1)):
        if network is not None and bound is not None:
            broken = sign * (network.degrees - bound) > 0
            if broken.any():
                node = broken.argmax()
                raise ArgumentError(
                    name,
                    f"the node {show(network.nodes.index[node])} has degree "
                    f"{network.degrees[node]}, which {name} rules out",
                )
    return Mask(least=least, most=most)


def _blocks(given: dict[str, Any], space: Space) -> Mask:
    if "attr" not in given:
        raise ValueError("blocks needs its argument attr")
    chosen = (given.get(name) for name in ("levels", "b1levels", "b2levels"))
    matrix = MixingMatrix(space, given["attr"], *chosen)
    return Mask(matrix.kind, matrix.choose(given.get("levels2", False))[1] < 0)


def _check_name(call: Node) -> None:
    if call.value in only_in_r.CONSTRAINTS:
        raise call.error(f'{call.value} is a constraint that is not built in; use backend="r"')
    if call.value not in ARGUMENTS:
        raise call.error(unknown("constraint", call.value, ARGUMENTS))


def read_constraints(text: str | None, space: Space, network: Network | None) -> Constraints:
    found = Constraints()
    calls = [] if text is None else summands(parse("constraints", text))
    for call in (call for call in calls if call.value not in HINTS):
        _check_name(call)
        arguments = match_arguments(call, ARGUMENTS[call.value])
        given = {name: value_of(node) for name, node in arguments.items()}
        with pointing_at(call, arguments):
            if call.value == "bd":
                found.mask &= _bounded_degrees(given, space, network)
            elif call.value == "blocks":
                found.mask &= _blocks(given, space)
            elif network is None:
                raise ValueError(f"{call.value} needs a network, whose {call.value} it holds")
            elif call.value == "edges":
                found.edges = len(network.edges)
            else:
                found.degrees = network.degrees
    least, most = found.mask.least, found.mask.most
    if least is not None and most is not None and (least == most).all():
        found.degrees = least
    return found
