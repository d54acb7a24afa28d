"""Statistics that need the watched chain."""

import numpy as np
from cases import Case, case, dirmult, flat, poisson, product
from enumeration import world

import ccmnet_py as ccm
from ccmnet_py import CCM, Population


def _alone(statistic, values, mean):
    return Case(CCM(5, {statistic: ccm.Poisson(mean)}), world(5).law(values, poisson(mean)))


@case()
def triangles():
    return _alone(ccm.Triangles(), world(5).triangles, 2)


@case()
def three_paths():
    return _alone(ccm.ThreePaths(), world(5).three_paths, 8)


@case()
def four_cycles():
    return _alone(ccm.FourCycles(), world(5).four_cycles, 2)


@case()
def isolates():
    return _alone(ccm.Isolates(), (world(5).degrees == 0).sum(axis=1), 1)


@case()
def concurrent():
    return _alone(ccm.Concurrent(), (world(5).degrees >= 2).sum(axis=1), 2)


@case()
def components():
    return _alone(ccm.Components(), world(5).components, 2)


@case()
def largest_component():
    return _alone(ccm.LargestComponent(), world(5).largest_component, 3)


@case("approximate")
def isolates_in_matchings():
    w = world(6)
    model = CCM(Population(6, max_degree=1), {ccm.Isolates(): ccm.Poisson(2)})
    return Case(model, w.law((w.degrees == 0).sum(axis=1), poisson(2), w.at_most(1)))


@case()
def concurrent_in_a_group_with_edges():
    w = world(5)
    targets = {ccm.Edges(): ccm.Poisson(3), ccm.Concurrent("a"): ccm.Poisson(1)}
    values = [w.edges, (w.degrees[:, :2] >= 2).sum(axis=1)]
    return Case(CCM(Population(5, groups=list("aabbb")), targets), w.law(values, poisson(3, 1)))


@case()
def triangles_with_edges():
    w = world(6)
    targets = {ccm.Edges(): ccm.Fixed(6), ccm.Triangles(): ccm.Uniform(0, 2)}
    return Case(CCM(6, targets), w.law([w.edges, w.triangles], lambda m, t: m == 6 and t <= 2))


@case(size=30_000)
def triangles_with_degrees():
    w, alpha = world(6), [1, 1, 2, 3]
    targets = {
        ccm.DegreeDistribution(): ccm.DirichletMultinomial(alpha),
        ccm.Triangles(): ccm.Poisson(1),
    }
    law = w.law(
        [w.degree_counts(3), w.triangles], product(dirmult(alpha), 4, poisson(1)), w.at_most(3)
    )
    return Case(CCM(6, targets), law)


@case()
def triangles_at_fixed_degrees_on_seven_nodes():
    w, degrees = world(7), [4, 3, 3, 3, 3, 2, 2]
    model = CCM(Population(7, degrees=degrees), {ccm.Triangles(): ccm.Uniform(1, 4)})
    return Case(model, w.law(w.triangles, lambda t: 1 <= t <= 4, w.with_degrees(degrees)))


@case()
def trees():
    w = world(6)
    model = CCM(6, {ccm.Edges(): ccm.Fixed(5), ccm.Components(): ccm.Fixed(1)})
    return Case(model, w.law([w.edges, w.components], lambda m, c: (m, c) == (5, 1)))


@case()
def largest_component_at_fixed_degrees():
    w, degrees = world(6), [2, 2, 2, 2, 1, 1]
    model = CCM(Population(6, degrees=degrees), {ccm.LargestComponent(): ccm.Uniform()})
    return Case(model, w.law(w.largest_component, flat, w.with_degrees(degrees)))


@case()
def joint_empirical_on_edges_and_triangles():
    w, rows = world(5), [(4, 1), (4, 1), (6, 0), (7, 3)]
    model = CCM(5, {(ccm.Edges(), ccm.Triangles()): ccm.Empirical(rows)})
    return Case(model, w.law([w.edges, w.triangles], lambda *row: rows.count(row)))


@case(size=6000)
def matches_with_degrees():
    w, sex = world(5), np.array(list("FMFFM"))
    targets = {
        ccm.DegreeDistribution(): ccm.DirichletMultinomial([1, 2, 2]),
        ccm.terms.nodematch("sex"): ccm.Poisson(1),
    }
    values = [w.degree_counts(2), w.mixing(sex, ["FF", "MM"]).sum(axis=1)]
    law = w.law(values, product(dirmult([1, 2, 2]), 3, poisson(1)), w.at_most(2))
    return Case(CCM(Population(5, attributes={"sex": sex}), targets), law)


@case(size=6000)
def edges_in_triangles():
    """Its statistic keeps a cache, which must follow the excursions that are undone."""
    w = world(5)
    closed = ((w.matrices @ w.matrices > 0) * w.matrices).sum(axis=(1, 2)) // 2
    targets = {ccm.Edges(): ccm.Fixed(6), ccm.terms.gwesp(0, fixed=True): ccm.Poisson(4)}
    return Case(CCM(5, targets), w.law(closed, poisson(4), w.edges == 6))


@case(size=3000)
def python_statistic_that_tells_nodes_apart():
    w = world(4)
    lead = ccm.CustomStatistic(lambda g: g.degrees[0] - g.degrees[1], "lead")
    targets = {ccm.DegreeDistribution(): ccm.Fixed([0, 2, 2]), lead: ccm.Categorical([1, 3])}
    inside = (w.degree_counts(2) == [0, 2, 2]).all(axis=1)
    values = np.subtract(*w.degrees[:, :2].T)
    return Case(CCM(4, targets), w.law(values, lambda x: {0: 1, 1: 3}.get(x, 0), inside))
