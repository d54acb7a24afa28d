"""An ERGM whose dependent terms count only degrees, as weights for classes of like nodes."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..._base.arrays import Floats, Ints
from ..._graph.mask import dyad_keys, dyads_of, joint_kinds
from ..._statistics.term import Term
from ..kinds import KindPairs
from ..terms import Terms

# The search for phases takes time as the cube of the number of classes.
_MOST_CLASSES = 24
# Higher degrees are left out, so a phase beyond this one is found at it, and weighs too little.
# Only the complete network is weighed beyond it.
_HIGHEST_DEGREE = 400
# These stand for an infinite coefficient, and for an infinite log-odds.
_ENDLESS, SURE = 1e100, 60.0


@dataclass(frozen=True)
class Classes:
    """A cell is a pair of classes that an edge may join."""

    of_node: Ints
    # For each class: how many nodes one of its own could be joined to, and its log-weight at each
    # degree that it may have.
    partners: Ints
    weights: list[Floats]
    # For each cell: its two classes, its number of dyads, and the log-odds of each.
    cells: Ints
    dyads: Ints
    log_odds: Floats
    # The complete network's log-weight, if it is allowed, has degrees past those of `weights`, and
    # outweighs the empty one.
    complete: float | None

    def network(self, edges: Floats, rng: np.random.Generator) -> Ints:
        """A random one with about these edges in each cell, less any over a limit on degrees."""
        parts = []
        for cell, dyads, count in zip(self.cells, self.dyads, np.round(edges), strict=True):
            first, second = (np.flatnonzero(self.of_node == own) for own in cell)
            # So many draws, with repeats, leave about `count` distinct dyads.
            draws = int(-dyads * np.log1p(-min(count / dyads, 0.999)) + 0.5)
            parts.append(np.column_stack([rng.choice(first, draws), rng.choice(second, draws)]))
        pairs = np.vstack(parts)
        pairs = rng.permutation(dyads_of(np.unique(dyad_keys(pairs[pairs[:, 0] != pairs[:, 1]]))))
        limit = np.array([len(own) - 1 for own in self.weights])[self.of_node]
        ends, order = pairs.ravel(), np.argsort(pairs.ravel(), kind="stable")
        earlier = np.empty(len(ends), np.int64)
        earlier[order] = np.arange(len(ends)) - np.searchsorted(ends[order], ends[order])
        return pairs[(earlier < limit[ends]).reshape(-1, 2).all(axis=1)]


def _by_degree(term: Term, nodes: int) -> tuple[Ints, Floats] | None:
    """Each node's first column or -1, and what it adds from there on at each degree.

    The last row serves for all higher degrees. It is None if the term counts more than degrees.
    """
    kind, given = term.spec.kind, term.spec.integers
    if kind == "degree_weights" and not len(given["level"]):
        return np.asarray(given["first"]), np.reshape(given["weight"], (-1, given["width"]))
    if kind == "degree_distribution":
        table = np.eye(term.size + 1, term.size)
    elif kind in ("isolates", "concurrent"):
        table = np.c_[[1.0, 0.0] if kind == "isolates" else [0.0, 0.0, 1.0]]
    else:
        return None
    is_member = given["member"] if len(given["member"]) else np.ones(nodes, dtype=bool)
    return np.where(is_member, 0, -1), table


def classes_of(terms: Terms, coef: Floats) -> Classes | None:
    """None if the model has no such form, or too many classes."""
    space, independent = terms.space, terms.independent
    if terms.holds_edges or space.mask.holds_dyads or space.mask.least is not None:
        return None
    if np.isinf(coef[~independent]).any() or not space.most_edges:
        return None
    kinds, tables = [space.mode, terms.counter.limit], []
    each = zip(terms.columns.terms, terms.kinds_by_term, terms.columns.offsets, strict=False)
    for term, own, start in each:
        if own is None:
            if (found := _by_degree(term, space.population.n)) is None:
                return None
            own = found[0] + 1
            tables.append((start, *found))
        kinds.append(own)
    of_node = np.zeros(space.population.n, np.int64)
    for own in kinds:
        of_node, examples = joint_kinds(of_node, own)
    if len(examples) > _MOST_CLASSES:
        return None

    weights, scaled = [], coef / terms.scale
    for node in examples:
        degrees = np.arange(terms.counter.limit[node] + 1)
        weights.append(np.zeros(len(degrees)))
        for start, first, table in tables:
            if first[node] >= 0:
                logs = table @ scaled[start + first[node] :][: table.shape[1]]
                weights[-1] += logs[degrees.clip(max=len(logs) - 1)]
    cells, pairs, dyads = next(KindPairs(space, of_node).chunks(_MOST_CLASSES**2))
    rows, index = terms.changes(pairs[:0], pairs)
    log_odds = rows[index][:, independent] @ coef[independent].clip(-_ENDLESS, _ENDLESS)
    is_open = np.array([len(own) > 1 for own in weights])[cells].all(axis=1)
    partners = np.array(space.partners)[space.mode[examples]]
    log_odds = log_odds.clip(-SURE, SURE)
    cells, dyads, log_odds = cells[is_open], dyads[is_open], log_odds[is_open]
    complete = None
    if partners.max() > _HIGHEST_DEGREE and (terms.counter.limit[examples] >= partners).all():
        nodes = np.bincount(of_node)
        full = nodes @ [own[k] for own, k in zip(weights, partners, strict=True)] + dyads @ log_odds
        complete = float(full) if full > nodes @ [own[0] for own in weights] else None
    weights = [own[: _HIGHEST_DEGREE + 1] for own in weights]
    return Classes(of_node, partners, weights, cells, dyads, log_odds, complete)
