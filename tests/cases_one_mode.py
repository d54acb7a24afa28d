"""Groups, degree mixing and fixed degrees, on one mode."""

import numpy as np
from cases import Case, case, dirmult, flat, poisson, product
from enumeration import world
from scipy import stats

import ccmnet_py as ccm
from ccmnet_py import CCM, Population

TWO, THREE = list("abbab"), list("cabbac")
AB = [("a", "a"), ("a", "b"), ("b", "b")]
ABC = [*AB, ("a", "c"), ("b", "c"), ("c", "c")]


def _in(groups, label):
    return np.array(groups) == label


def _share(part, whole):
    return np.divide(part.T, whole, out=np.full(part.T.shape, -1.0), where=whole > 0).T


@case("exact")
def mixing():
    w = world(5)
    model = CCM(Population(5, groups=TWO), {ccm.Mixing(): ccm.Poisson([0.5, 4, 1])})
    return Case(model, w.law(w.mixing(TWO, AB), poisson(0.5, 4, 1)))


@case("exact")
def mixing_three_groups():
    w, mean = world(6), [0, 1, 1, 0.5, 3, 0]
    covariance = 0.3 * np.eye(6) + 0.1
    model = CCM(
        Population(6, groups=THREE), {ccm.Mixing(): ccm.MultivariateNormal(mean, covariance)}
    )
    law = stats.multivariate_normal(mean, covariance)
    return Case(model, w.law(w.mixing(THREE, ABC), lambda *x: law.pdf(x)))


@case("exact")
def mixing_of_one_pair():
    w = world(5)
    model = CCM(Population(5, groups=TWO), {ccm.Mixing([("b", "a")]): ccm.Poisson(2)})
    return Case(model, w.law(w.mixing(TWO, [("a", "b")]), poisson(2)))


@case("exact")
def mixing_proportions_with_edges():
    w, mean = world(5), [0.2, 0.5, 0.3]
    targets = {ccm.Edges(): ccm.Poisson(4), ccm.Mixing(proportions=True): ccm.Normal(mean, sd=0.3)}
    density = product(poisson(4), 1, lambda *x: stats.norm.pdf(x, mean, 0.3).prod())
    law = w.law([w.edges, _share(w.mixing(TWO, AB), w.edges)], density, w.edges > 0)
    return Case(CCM(Population(5, groups=TWO), targets, shares="joint"), law)


@case()
def mixing_under_a_limit():
    w = world(5)
    model = CCM(Population(5, groups=TWO, max_degree=2), {ccm.Mixing(): ccm.Poisson([1, 3, 1])})
    return Case(model, w.law(w.mixing(TWO, AB), poisson(1, 3, 1), w.at_most(2)))


def _by_group(w, groups, largest):
    return [w.degree_counts(largest, _in(groups, label)) for label in "ab"]


@case("approximate", 30_000)
def mixing_with_degrees_by_group():
    w, groups = world(6), list("ababab")
    targets = {
        ccm.DegreeDistribution("a"): ccm.DirichletMultinomial([1, 2, 2]),
        ccm.DegreeDistribution("b"): ccm.DirichletMultinomial([1, 1, 3]),
        ccm.Mixing([("a", "b")]): ccm.Normal(2, sd=2),
    }
    density = product(dirmult([1, 2, 2]), 3, product(dirmult([1, 1, 3]), 3, stats.norm(2, 2).pdf))
    values = [*_by_group(w, groups, 2), w.mixing(groups, [("a", "b")])]
    return Case(CCM(Population(6, groups=groups), targets), w.law(values, density, w.at_most(2)))


@case("approximate")
def cross_share_with_degrees_by_group():
    w = world(5)
    targets = {ccm.DegreeDistribution(label, max_degree=3): ccm.Uniform() for label in "ab"}
    targets[ccm.CrossGroupEdges(proportions=True)] = ccm.Normal(0.4, sd=0.3)
    values = [_share(w.mixing(TWO, [("a", "b")]), w.edges), *_by_group(w, TWO, 3)]
    law = w.law(values, product(stats.norm(0.4, 0.3).pdf, 1, flat), w.at_most(3) & (w.edges > 0))
    return Case(CCM(Population(5, groups=TWO), targets, shares="joint"), law)


@case("approximate")
def degrees_by_group():
    w = world(5)
    targets = {ccm.DegreeDistribution(g): ccm.DirichletMultinomial([1, 2, 2, 1]) for g in "ab"}
    density = product(dirmult([1, 2, 2, 1]), 4, dirmult([1, 2, 2, 1]))
    law = w.law(_by_group(w, TWO, 3), density, w.at_most(3))
    return Case(CCM(Population(5, groups=TWO), targets), law)


@case()
def degrees_of_one_group():
    w, own = world(5), _in(TWO, "b")
    model = CCM(Population(5, groups=TWO), {ccm.DegreeDistribution("b"): ccm.Poisson([1, 1, 2])})
    inside = (w.degrees[:, own] <= 2).all(axis=1)
    return Case(model, w.law(w.degree_counts(2, own), poisson(1, 1, 2), inside))


@case()
def cross_edges_with_pooled_degrees():
    w = world(5)
    targets = {
        ccm.DegreeDistribution(): ccm.DirichletMultinomial([1, 2, 2]),
        ccm.CrossGroupEdges(): ccm.Poisson(1),
    }
    values = [w.degree_counts(2), w.mixing(TWO, [("a", "b")])]
    law = w.law(values, product(dirmult([1, 2, 2]), 3, poisson(1)), w.at_most(2))
    return Case(CCM(Population(5, groups=TWO), targets), law)


_MEAN, _COVARIANCE = [0.5, 1, 1, 1, 2, 1], 2 * np.eye(6) - 0.2
_NORMAL = stats.multivariate_normal(_MEAN, _COVARIANCE)


@case("approximate", 60_000)
def degree_mixing():
    w = world(6)
    model = CCM(6, {ccm.DegreeMixing(): ccm.MultivariateNormal(_MEAN, _COVARIANCE)})
    return Case(model, w.law(w.degree_mixing(3), lambda *x: _NORMAL.pdf(x), w.at_most(3)))


@case("approximate")
def degree_mixing_uniform_up_to_complete():
    w = world(5)
    return Case(CCM(5, {ccm.DegreeMixing(): ccm.Uniform()}), w.law(w.degree_mixing(4), flat))


@case("approximate")
def degree_mixing_proportions_with_edges():
    w, mean = world(6), [0.2, 0.4, 0.4]
    targets = {
        ccm.DegreeMixing(proportions=True): ccm.Normal(mean, sd=0.4),
        ccm.Edges(): ccm.Poisson(4),
    }
    density = product(poisson(4), 1, lambda *x: stats.norm.pdf(x, mean, 0.4).prod())
    law = w.law(
        [w.edges, _share(w.degree_mixing(2), w.edges)], density, w.at_most(2) & (w.edges > 0)
    )
    return Case(CCM(6, targets, shares="joint"), law)


@case("approximate", 30_000)
def degree_mixing_with_triangles():
    w = world(6)
    targets = {
        ccm.DegreeMixing(): ccm.MultivariateNormal(_MEAN, _COVARIANCE),
        ccm.Triangles(): ccm.Normal(1, sd=1),
    }
    density = product(stats.norm(1, 1).pdf, 1, lambda *x: _NORMAL.pdf(x))
    return Case(CCM(6, targets), w.law([w.triangles, w.degree_mixing(3)], density, w.at_most(3)))


@case("approximate")
def degree_mixing_with_clustering():
    w = world(5)
    targets = {ccm.DegreeMixing(3): ccm.Uniform(), ccm.Clustering(): ccm.Normal(0.5, sd=0.3)}
    values = [_share(3 * w.triangles, w.two_stars), w.degree_mixing(3)]
    law = w.law(
        values, product(stats.norm(0.5, 0.3).pdf, 1, flat), w.at_most(3) & (w.two_stars > 0)
    )
    return Case(CCM(5, targets, shares="joint"), law)


@case("approximate")
def degree_mixing_by_group():
    w = world(5)
    types = [(_in(TWO, label), k) for label in "ab" for k in (1, 2)]
    targets = {
        ccm.DegreeMixing(2, by_group=True): ccm.Uniform(),
        ccm.Mixing(): ccm.Poisson([1, 2, 1]),
    }
    values = [w.mixing(TWO, AB), w.joint(types, None)]
    law = w.law(values, product(poisson(1, 2, 1), 3, flat), w.at_most(2))
    return Case(CCM(Population(5, groups=TWO), targets), law)


@case()
def pooled_degree_mixing_with_mixing():
    w = world(5)
    targets = {ccm.DegreeMixing(2): ccm.Uniform(), ccm.Mixing(): ccm.Poisson([1, 2, 1])}
    values = [w.mixing(TWO, AB), w.degree_mixing(2)]
    law = w.law(values, product(poisson(1, 2, 1), 3, flat), w.at_most(2))
    return Case(CCM(Population(5, groups=TWO), targets), law)


DEGREES = [3, 2, 2, 1, 3, 1]


@case("exact")
def fixed_degrees():
    w = world(6)
    return Case(
        CCM(Population(6, degrees=DEGREES), {}), w.law(w.edges, flat, w.with_degrees(DEGREES))
    )


@case("approximate")
def fixed_degrees_with_degree_mixing():
    w = world(6)
    model = CCM(Population(6, degrees=DEGREES), {ccm.DegreeMixing(): ccm.Uniform()})
    return Case(model, w.law(w.degree_mixing(3), flat, w.with_degrees(DEGREES)))


@case("approximate")
def fixed_degrees_with_mixing():
    w, degrees = world(6), [3, 2, 2, 3, 3, 3]
    model = CCM(Population(6, groups=THREE, degrees=degrees), {ccm.Mixing(): ccm.Uniform()})
    return Case(model, w.law(w.mixing(THREE, ABC), flat, w.with_degrees(degrees)))


@case()
def fixed_degrees_with_cross_edges_of_three_groups():
    w = world(6)
    model = CCM(
        Population(6, groups=THREE, degrees=[2] * 6), {ccm.CrossGroupEdges(): ccm.Poisson(4)}
    )
    across = w.mixing(THREE, [("a", "b"), ("a", "c"), ("b", "c")]).sum(axis=1)
    return Case(model, w.law(across, poisson(4), w.with_degrees([2] * 6)))
