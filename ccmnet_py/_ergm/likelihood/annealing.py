"""A network with about the statistics asked for, to stand in for an observed one."""

from __future__ import annotations

import time
from dataclasses import replace

import numpy as np

from ..._base.arrays import Floats, Ints
from ..._engine.engine import NetworkChains
from .problem import Problem
from .simulator import Work

# The pull towards the target tightens by this factor at each stage, down to one typical change.
_TIGHTENING = 2.0
# A stage takes this many steps for each edge and node.
_SWEEPS = 15


def network_like(problem: Problem, coef: Floats, pulled: Floats, edges: float, work: Work) -> Ints:
    """A draw from the model with `coef`, times a narrowing normal density around the target.

    `pulled` is the size of a typical change for each column with a target, and else infinity.
    `edges` is about how many the network will have.
    """
    terms, network = problem.terms, problem.edges
    steps = int(_SWEEPS * (edges + terms.space.population.n)) + 2000
    width, engine = np.sqrt(edges + 1), terms.engine(coef)
    target = np.where(np.isfinite(pulled), problem.target, 0)
    while width > 0.5 and time.monotonic() < work.deadline:
        precision = np.diag((width * pulled * terms.scale) ** -2.0)
        reals = {"mean": target * terms.scale, "precision": precision, "df": np.inf}
        pull = terms.whole_target("elliptical", {"rank": len(coef)}, reals)
        both = replace(engine, targets=[*engine.targets, pull])
        seed = int(work.rng.integers(2**62))
        chain = NetworkChains(both, terms.proposal(coef), [network], seed, work.run.quietly())
        network = chain.draw(1, 0, steps, 0, work.run).edges.astype(np.int64)
        width /= _TIGHTENING
    return network
