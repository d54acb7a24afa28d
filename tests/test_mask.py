"""Every proposal keeps to the mask of allowed dyads, and has the exact law within it."""

import os
from dataclasses import replace

import numpy as np
import pytest
from enumeration import LEVEL, world

import ccmnet_py as ccm
from ccmnet_py._base.run import Run
from ccmnet_py._engine.batch import Fill
from ccmnet_py._engine.engine import NetworkChains
from ccmnet_py._ergm.sums import SummedTerms
from ccmnet_py._ergm.terms import Terms
from ccmnet_py._graph.mask import Mask
from ccmnet_py._graph.space import Space

DRAWS = max(int(20_000 * float(os.environ.get("CCMNET_TEST_SCALE", "1"))), 30)
W = world(6)
KIND = np.array([0, 0, 1, 1, 2, 2])
START = np.array([[0, 1], [0, 2], [1, 3], [2, 4], [3, 4], [4, 5], [2, 3]])
SOME = np.array([[0, 2], [5, 1], [3, 4], [2, 5], [1, 2], [0, 4], [1, 3], [0, 3], [3, 5], [4, 5]])


def numbers(batch):
    both = W.bit + W.bit.T
    return np.array([both[tuple(batch.edges_of(i).T)].sum() for i in range(len(batch))])


def dyads_in(pairs):
    return np.array([{u, v} in [set(pair) for pair in pairs.tolist()] for u, v in W.dyads])


BLOCKS = Mask(KIND, ~np.eye(3, dtype=bool) | np.array([False, False, True]))
BLOCKED = dyads_in(np.array([[0, 1], [2, 3]]))
# Each mask, the dyads that it holds, and the least and largest degrees.
MASKS = {
    "blocks": (BLOCKS, BLOCKED, 0, 5),
    "listed": (Mask(listed=SOME[:2]), dyads_in(SOME[:2]), 0, 5),
    "only listed": (Mask(listed=SOME, only_listed=True), ~dyads_in(SOME), 0, 5),
    "all together": (
        BLOCKS
        & Mask(listed=SOME[1:2])
        & Mask(least=np.ones(6, int), most=np.array([2, 3] * 3) + 1),
        BLOCKED | dyads_in(SOME[1:2]),
        1,
        np.array([3, 4] * 3),
    ),
}


def allowed(name, start):
    _, held, least, most = MASKS[name]
    unchanged = (W.bits == dyads_in(start))[:, held].all(axis=1)
    return unchanged & ((W.degrees >= least) & (W.degrees <= most)).all(axis=1)


@pytest.mark.parametrize("name", MASKS)
@pytest.mark.parametrize("moves", ["local", "informed", "relocating", "switching"])
def test_an_ergm_s_chain(name, moves):
    degrees = np.bincount(START.ravel())
    population = ccm.Population(6, degrees=degrees if moves == "switching" else None)
    space, inside = Space(population, False, MASKS[name][0]), allowed(name, START)
    if moves == "local":
        terms = SummedTerms(space, [(ccm.Edges(), 1), (ccm.Isolates(), 1)])
        second = W.degree_counts(0)[:, 0]
    else:
        limits = (len(START),) * 2 if moves == "relocating" else (None, None)
        terms, second = (
            Terms(space, [(ccm.Edges(), 1), (ccm.Triangles(), 1)], None, limits),
            W.triangles,
        )
    if moves == "relocating":
        inside = inside & (W.edges == len(START))
    if moves == "switching":
        inside = inside & W.with_degrees(degrees)
    batch = terms.chains(np.array([-0.6, 0.7]), [START], 1, Run()).draw(DRAWS, 0, 300, 0, Run())
    assert W.weighted(-0.6 * W.edges + 0.7 * second, inside).p_value(numbers(batch)) > LEVEL


@pytest.mark.parametrize(
    "targets",
    [
        {ccm.Edges(): ccm.Poisson(6)},
        {ccm.DegreeDistribution(): ccm.DirichletMultinomial([2, 2, 2])},
    ],
    ids=["general", "degrees"],
)
def test_the_papers_chains_keep_to_it(targets):
    sampler = ccm.CCM(6, targets)._sampler(1, "mcmc", 1, 1, {})
    engine, kernel = sampler.kernel()
    masked = replace(engine, mask=BLOCKS.for_engine())
    batch = NetworkChains(masked, kernel, [START[:1]], 1, Run()).draw(2000, 0, 20, 0, Run())
    assert allowed("blocks", START[:1])[numbers(batch)].all()
    assert len(set(numbers(batch))) > 100


@pytest.mark.parametrize("exact", [True, False])
@pytest.mark.parametrize("family", ["edges", "degrees"])
def test_the_watched_chain(family, exact):
    """With degrees, its moves are switches and exchanges."""
    population = ccm.Population(6, attributes={"x": [0, 1, 0, 1, 1, 0]})
    easy = {ccm.Edges(): ccm.Fixed(5)}
    inside = W.edges == 5
    if family == "degrees":
        easy = {ccm.DegreeDistribution(): ccm.Fixed([0, 2, 4])}
        inside = (W.degree_counts(2) == [0, 2, 4]).all(axis=1)
    plan = ccm.CCM(population, easy | {ccm.terms.nodematch("x"): ccm.Fixed(2)})._plan
    x = np.array(population.attributes.x)
    inside &= W.mixing(x, [(0, 0), (1, 1)]).sum(axis=1) == 2
    masked, size = replace(plan.engine, mask=BLOCKS.for_engine()), DRAWS // 5
    classes = np.tile(plan.lattice.origin, (size, 1))
    batch = masked.fill(classes, np.arange(size), 1, 1, exact, Run())
    assert (batch.fills != Fill.UNREACHED).all()
    law = W.weighted(np.zeros(len(inside)), inside & allowed("blocks", START[:0]))
    assert law.p_value(numbers(batch)) > LEVEL
