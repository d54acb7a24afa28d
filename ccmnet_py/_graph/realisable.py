"""Whether any simple network has given degrees, and if none has, why."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._base import checks as check
from .._base.arrays import Ints
from .._base.errors import UnrealisableError


def _ends_for(partners: Ints, ascending: Ints, among: Any) -> Ints:
    """For each k in `partners`, the sum of min(degree, k) over the `among` smallest degrees.

    That is the most edges that those nodes can have with k other nodes.
    """
    below = np.minimum(np.searchsorted(ascending, partners), among)
    return np.concatenate([[0], np.cumsum(ascending)])[below] + partners * (among - below)


def check_degrees(degrees: Any, second_mode: Any = None) -> None:
    """Check that some simple network has these degrees.

    The conditions are those of Erdős and Gallai (1960), or of Gale (1957) and Ryser (1957).

    Parameters
    ----------
    degrees : sequence of int
        The degree of each node.
    second_mode : sequence of int, optional
        The degrees of a second mode, to which every edge of the first leads.

    Raises
    ------
    UnrealisableError
        If none has. The message names the condition that fails.

    Examples
    --------
    >>> check_degrees([2, 1, 1])
    >>> check_degrees([2, 2, 1])
    Traceback (most recent call last):
    ccmnet_py.UnrealisableError: the degrees sum to 5, which is odd, but every edge has two ends
    """
    first = np.sort(check.counts("degrees", degrees))
    top = np.arange(1, len(first) + 1)
    needed = np.cumsum(first[::-1])
    if second_mode is None:
        if first.sum() % 2:
            raise UnrealisableError(
                f"the degrees sum to {first.sum():,}, which is odd, but every edge has two ends"
            )
        name, whose = "Erdős-Gallai", ""
        room = top * (top - 1) + _ends_for(top, first, len(first) - top)
    else:
        second = np.sort(check.counts("second_mode", second_mode))
        if first.sum() != second.sum():
            raise UnrealisableError(
                f"the first mode's degrees sum to {first.sum():,} and the second's to "
                f"{second.sum():,}, but every edge has one end in each"
            )
        name, whose = "Gale-Ryser", " of the first mode"
        room = _ends_for(top, second, len(second))
    failing = np.flatnonzero(needed > room)
    if len(failing):
        k = failing[0]
        raise UnrealisableError(
            f"the {name} condition fails at k = {k + 1}: the k largest degrees{whose} sum to "
            f"{needed[k]:,}, and those nodes can have at most {room[k]:,} edge ends"
        )


def check_joint_degrees(matrix: Any, *, two_mode: bool = True, n: Any = None) -> None:
    """Check that some simple network has this joint degree matrix.

    The conditions are those of Goyal et al. (2013, section 5; 2014, appendix A).

    Parameters
    ----------
    matrix : matrix of int
        Row i and column j, counted from 1, hold the number of edges between degrees i and j.
    two_mode : bool
        Whether the rows are one mode and the columns another. If not, the matrix is symmetric,
        and each edge on its diagonal counts once.
    n : int or (int, int), optional
        The number of nodes there are, in each mode.

    Raises
    ------
    UnrealisableError
        If none has. The message names the row, column or entry at fault.

    Examples
    --------
    >>> check_joint_degrees([[1, 2], [0, 0]])
    >>> check_joint_degrees([[0, 0], [0, 2]])
    Traceback (most recent call last):
    ccmnet_py.UnrealisableError: 2 edges between degrees 2 and 2 do not fit among 1 pairs of nodes
    """
    edges = check.counts("matrix", matrix, 2)
    rows, columns = joint_degree_nodes(edges, two_mode)
    room = np.outer(rows, columns)
    if not two_mode:
        np.fill_diagonal(room, rows * (rows - 1) // 2)
    overfull = edges > room
    if overfull.any():
        i, j = np.argwhere(overfull)[0]
        raise UnrealisableError(
            f"{edges[i, j]:,} edges between degrees {i + 1} and {j + 1} do not fit among "
            f"{room[i, j]:,} pairs of nodes"
        )
    if n is None:
        return
    sizes = check.mode_sizes("n", n)
    if len(sizes) != (2 if two_mode else 1):
        raise ValueError(f"n must have a number for each mode, not {check.show(n)}")
    for mode, (nodes, size) in enumerate(zip((rows, columns), sizes, strict=False), 1):
        if nodes.sum() > size:
            where = f" in mode {mode}" if two_mode else ""
            raise UnrealisableError(
                f"the matrix needs {nodes.sum():,} nodes{where}, and there are {size:,}"
            )


def joint_degree_nodes(edges: Ints, two_mode: bool) -> tuple[Ints, Ints]:
    """The numbers of nodes of degree 1, 2, ... that the rows imply, and that the columns do."""
    if not two_mode:
        check.require_symmetric(edges)
        edges = edges + np.diag(np.diag(edges))
    found = []
    for line, ends in (("row", edges.sum(axis=1)), ("column", edges.sum(axis=0))):
        nodes, left = np.divmod(ends, np.arange(1, len(ends) + 1))
        if left.any():
            k = np.flatnonzero(left)[0]
            raise UnrealisableError(
                f"the {line} for degree {k + 1} has {ends[k]:,} edge ends, which is not a multiple "
                f"of {k + 1}"
            )
        found.append(nodes)
    return found[0], found[1]
