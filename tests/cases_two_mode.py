"""Two modes, on 3 + 4 nodes."""

import numpy as np
from cases import Case, case, dirmult, flat, poisson, product
from enumeration import world
from scipy import stats

import ccmnet_py as ccm
from ccmnet_py import CCM, Population

FIRST, SECOND = slice(0, 3), slice(3, 7)
GROUPS = list("aab") + list("xyxy")
PAIRS = [(row, column) for row in "ab" for column in "xy"]
DEGREES = [2, 3, 2, 2, 1, 2, 2]


def _within(w, first, second):
    return w.at_most(np.repeat([first, second], [3, 4]))


@case("exact")
def two_mode_density():
    w = world(3, 4)
    return Case(
        CCM((3, 4), {ccm.Density(): ccm.Beta(2, 4)}), w.law(w.edges / 12, stats.beta(2, 4).pdf)
    )


@case("exact")
def two_mode_mixing():
    w = world(3, 4)
    model = CCM(Population((3, 4), groups=GROUPS), {ccm.Mixing(): ccm.Poisson([3, 1, 0.5, 2])})
    return Case(model, w.law(w.mixing(GROUPS, PAIRS), poisson(3, 1, 0.5, 2)))


@case("exact")
def two_mode_degrees_of_one_mode():
    w = world(3, 4)
    model = CCM((3, 4), {ccm.DegreeDistribution(mode=2): ccm.DirichletMultinomial([1, 3, 2])})
    return Case(model, w.law(w.degree_counts(2, SECOND), dirmult([1, 3, 2]), _within(w, 4, 2)))


@case()
def two_mode_degrees_of_one_mode_under_a_limit():
    w, target = world(3, 4), ccm.DirichletMultinomial([1, 3, 2])
    model = CCM(Population((3, 4), max_degree=2), {ccm.DegreeDistribution(mode=2): target})
    return Case(model, w.law(w.degree_counts(2, SECOND), dirmult([1, 3, 2]), w.at_most(2)))


def _both_modes():
    return {
        ccm.DegreeDistribution(mode=1): ccm.DirichletMultinomial([1, 1, 2, 2, 1]),
        ccm.DegreeDistribution(mode=2): ccm.DirichletMultinomial([1, 3, 2, 1]),
    }


_BOTH = product(dirmult([1, 1, 2, 2, 1]), 5, dirmult([1, 3, 2, 1]))


@case("approximate")
def two_mode_degrees():
    w = world(3, 4)
    values = [w.degree_counts(4, FIRST), w.degree_counts(3, SECOND)]
    return Case(CCM((3, 4), _both_modes()), w.law(values, _BOTH))


@case("approximate")
def two_mode_degrees_by_group_with_mixing():
    w, labels = world(3, 4), np.array(GROUPS)
    targets = {ccm.DegreeDistribution(g, max_degree=2): ccm.Uniform() for g in "abxy"}
    targets[ccm.Mixing()] = ccm.Poisson([2, 1, 1, 1])
    values = [w.mixing(GROUPS, PAIRS), *(w.degree_counts(2, labels == g) for g in "abxy")]
    law = w.law(values, product(poisson(2, 1, 1, 1), 4, flat), w.at_most(2))
    return Case(CCM(Population((3, 4), groups=GROUPS), targets), law)


@case()
def two_mode_degrees_with_mixing():
    w = world(3, 4)
    targets = {**_both_modes(), ccm.Mixing([("a", "x")]): ccm.Poisson(2)}
    values = [w.degree_counts(4, FIRST), w.degree_counts(3, SECOND), w.mixing(GROUPS, PAIRS[:1])]
    return Case(
        CCM(Population((3, 4), groups=GROUPS), targets),
        w.law(values, product(_BOTH, 9, poisson(2))),
    )


@case("approximate")
def two_mode_degree_mixing():
    w, means = world(3, 4), [1, 0.5, 1, 2, 2, 3]
    model = CCM((3, 4), {ccm.DegreeMixing((3, 2)): ccm.Poisson(means)})
    return Case(model, w.law(w.degree_mixing(3, 2), poisson(*means), _within(w, 3, 2)))


@case("approximate")
def two_mode_degree_mixing_by_group():
    w, labels = world(3, 4), np.array(GROUPS)
    rows, columns = ([(labels == g, k) for g in side for k in (1, 2)] for side in ("ab", "xy"))
    model = CCM(
        Population((3, 4), groups=GROUPS), {ccm.DegreeMixing(2, by_group=True): ccm.Uniform()}
    )
    return Case(model, w.law(w.joint(rows, columns), flat, w.at_most(2)))


@case("approximate")
def two_mode_fixed_degrees_with_mixing():
    w, means = world(3, 4), [3, 2, 1, 1]
    population = Population((3, 4), groups=GROUPS, degrees=DEGREES)
    law = w.law(w.mixing(GROUPS, PAIRS), poisson(*means), w.with_degrees(DEGREES))
    return Case(CCM(population, {ccm.Mixing(): ccm.Poisson(means)}), law)


@case("approximate")
def two_mode_fixed_degrees_with_cross_share():
    w, groups = world(3, 4), list("aab") + list("abab")
    population = Population((3, 4), groups=groups, degrees=DEGREES)
    model = CCM(population, {ccm.CrossGroupEdges(proportions=True): ccm.Normal(0.4, sd=0.2)})
    share = w.mixing(groups, [("a", "b")]) / 7
    return Case(model, w.law(share, stats.norm(0.4, 0.2).pdf, w.with_degrees(DEGREES)))


@case("approximate")
def two_mode_fixed_degrees_with_degree_mixing():
    w, degrees = world(3, 4), [1, 3, 2, 2, 1, 2, 1]
    model = CCM(Population((3, 4), degrees=degrees), {ccm.DegreeMixing(): ccm.Uniform()})
    return Case(model, w.law(w.degree_mixing(3, 2), flat, w.with_degrees(degrees)))


@case()
def two_mode_four_cycles_with_edges():
    w = world(3, 4)
    model = CCM((3, 4), {ccm.Edges(): ccm.Uniform(4, 7), ccm.FourCycles(): ccm.Uniform(0, 1)})
    return Case(model, w.law([w.edges, w.four_cycles], lambda m, c: 4 <= m <= 7 and c <= 1))
