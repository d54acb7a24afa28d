"""Runs a second chain from the other extreme, until the two agree on what changes slowly."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..._base.arrays import Ints
from ..condensation import LEAST_CONDENSED, triangle_overlap
from .memory import degree_sums, drift, persistence, separation
from .roamer import Roamer

# The chains run in blocks of this many gaps. They have settled when a block shows no more drift,
# and no more separation, than this. All are judgements.
_BLOCK, _MOST_BLOCKS, _MOST_DRIFT, _MOST_SEPARATION = 12, 6, 2, 3
# Large cliques creep, and two chains may then pass each other unsettled. So their correlation
# across a gap must be below this too. If it is not within a few blocks, it seldom is later.
_MOST_CLIQUE_MEMORY, _MOST_CLIQUE_BLOCKS = 0.6, 3


@dataclass
class Settling:
    """`memory` is the correlation across one gap, and `far` the second chain's last network."""

    agree: bool
    memory: float
    far: Ints


def _block(chain: Roamer, measure: Callable[[Ints], Ints], gap: int) -> Ints:
    trace = []
    for _ in range(_BLOCK):
        chain.round(gap)
        trace.append(measure(chain.start))
    return np.array(trace)


def _settle(
    own: Roamer,
    other: Roamer,
    measure: Callable[[Ints], Ints],
    gap: int,
    blocks: int = _MOST_BLOCKS,
    most_memory: float = 1,
) -> Settling:
    # A round that a loose move spoils is thrown away, and far from the class most would be.
    own.use_loose_moves(False)
    other.use_loose_moves(False)
    for _ in range(blocks):
        other.learn_weights()
        traces = np.stack([_block(own, measure, gap), _block(other, measure, gap)])
        agree = separation(*traces) <= _MOST_SEPARATION and max(map(drift, traces)) <= _MOST_DRIFT
        agree = agree and persistence(traces) <= most_memory
        if agree:
            break
        own.learn_weights()
    # The best weights have changed on the way.
    own.use_loose_moves(True)
    own.learn_weights()
    return Settling(agree, persistence(traces), other.start)


def settle_degrees(own: Roamer, gap: int) -> Settling | None:
    """Most networks of the class may give their high degrees to other kinds than was seen."""
    if not own.moves.rivals:
        return None
    other = own.twin(own.moves.favouring_large_kinds(), tilted=False)
    return _settle(own, other, partial(degree_sums, attributes=own.moves.rivals), gap)


def settle_cliques(own: Roamer, gap: int) -> Settling | None:
    """Most networks of the class may have their triangles in a few cliques."""
    layout, terms = own.layout, own.layout.terms
    is_triangles = terms.each_column(
        [term.spec.kind == "triangles" for term in terms.columns.terms]
    )
    triangles = int(layout.goal[is_triangles].max(initial=0))
    if triangles == 0:
        return None
    other = own.twin(own.start, tilted=True)
    other.use_loose_moves(False)
    other.forget(is_triangles, gap)
    free = not own.moves.keeps_degrees
    start = terms.counter.condensed(other.start, triangles, free, own.run.quietly())
    if start is None:
        return None
    other.start = start
    settling = _settle(own, other, triangle_overlap, gap, _MOST_CLIQUE_BLOCKS, _MOST_CLIQUE_MEMORY)
    # Other terms, such as degree mixing, may block the cliques. Such a start proves nothing.
    if triangle_overlap(start) < LEAST_CONDENSED * triangle_overlap(own.start):
        settling.agree = False
    return settling
