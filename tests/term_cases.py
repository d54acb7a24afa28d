"""Each of ergm's terms, with its value worked out from adjacency matrices apart from the package.

A case is a term, and a function of a stack of matrices `A` and the table of nodes. test_terms.py
holds every case to that function, to enumeration, and to ergm's own summary.
"""

import numpy as np
import pandas as pd
from scipy.special import comb

from ccmnet_py import terms as t


def nodes_for(n):
    """The first five or six are those of the enumerated networks."""
    cycles = {
        "sex": ["F", "M", "F", "F", "M", "M", "M"],
        "grade": [10, 9, 9, 10, 10, 11],
        "age": [1.5, -0.25, 2.0, 0.75, 1.0],
        "root": np.sqrt([2, 3, 5, 7]) / 3,
    }
    return pd.DataFrame({name: np.resize(values, n) for name, values in cycles.items()})


def over_edges(A, weights):
    return (A * weights).sum(axis=(1, 2)) / 2


def same(values):
    return np.equal.outer(*[np.asarray(values)] * 2)


def both(marks):
    return np.outer(marks, marks)


def geometric(counts, decay):
    return np.exp(decay) * (1 - (1 - np.exp(-decay)) ** counts)


def degrees(A):
    return A.sum(axis=2)


def among(values, marks=True):
    """The sum over the marked nodes."""
    return (values * np.asarray(marks)).sum(axis=1)


def over_pairs(values):
    return np.triu(values, 1).sum(axis=(1, 2))


def triangles(A):
    return np.trace(A @ A @ A, axis1=1, axis2=2) / 6


def cycles(A, length):
    """Closed walks on distinct nodes, grown a node at a time from their smallest."""
    total = np.zeros(len(A))

    def grow(walk, present):
        if len(walk) == length:
            total[:] += present * A[:, walk[-1], walk[0]]
            return
        for node in range(walk[0] + 1, A.shape[1]):
            if node not in walk and (longer := present * A[:, walk[-1], node]).any():
                grow([*walk, node], longer)

    for start in range(A.shape[1]):
        grow([start], 1)
    return total / 2


def gaps(values):
    return abs(np.subtract.outer(*[np.asarray(values)] * 2))


def cell(first, second):
    return np.outer(first, second) | np.outer(second, first)


def paths_through(A, middles):
    return A * np.asarray(middles) @ A


def discounted_paths(A, ends, beta, middles=True):
    """Half the sum, over the edges at these ends, of the paths that they begin to the power."""
    others = among(A, np.asarray(ends)[:, None])[:, None, :] - 1
    powers = np.where(others > 0, np.maximum(others, 1) ** beta, 0)
    return (A * np.outer(ends, middles * np.ones(len(ends))) * powers).sum(axis=(1, 2)) / 2


ONE_MODE = {
    t.edges(): lambda A, x: [over_edges(A, 1)],
    t.density(): lambda A, x: [over_edges(A, 1) / comb(len(x), 2)],
    t.meandeg(): lambda A, x: [degrees(A).mean(axis=1)],
    t.nodematch("grade", diff=True, keep=2): lambda A, x: [over_edges(A, both(x.grade == 10))],
    t.nodefactor("sex"): lambda A, x: [among(degrees(A), x.sex == "M")],
    t.nodefactor("sex", base=0): lambda A, x: [among(degrees(A), x.sex == s) for s in "FM"],
    t.nodefactor("grade", levels=["10", "9"]): lambda A, x: [
        among(degrees(A), x.grade == grade) for grade in (10, 9)
    ],
    t.nodemix("sex"): lambda A, x: [
        over_edges(A, cell(x.sex == a, x.sex == b)) for a, b in ("FM", "MM")
    ],
    t.nodemix("sex", base=2): lambda A, x: [over_edges(A, both(x.sex == s)) for s in "FM"],
    t.nodemix("grade", levels=[2, 1], levels2=[3, 2]): lambda A, x: [
        over_edges(A, cell(x.grade == a, x.grade == b)) for a, b in ((9, 9), (9, 10))
    ],
    t.nodemix("sex", levels2=[["A", ""], [None, "A"]]): lambda A, x: [
        over_edges(A, same(x.sex)),
        over_edges(A, ~same(x.sex)),
    ],
    t.nodemix("sex", levels2=[[False, False], [True, False]]): lambda A, x: [
        over_edges(A, ~same(x.sex))
    ],
    t.nodemix("sex", levels2=[[2, 2], [1, 1]]): lambda A, x: [
        over_edges(A, both(x.sex == s)) for s in "FM"
    ],
    t.absdiff("age"): lambda A, x: [over_edges(A, gaps(x.age))],
    t.absdiff("age", pow=2): lambda A, x: [over_edges(A, gaps(x.age) ** 2)],
    t.absdiff("root", pow=0.5): lambda A, x: [over_edges(A, gaps(x.root) ** 0.5)],
    t.degree([0, 2]): lambda A, x: [among(degrees(A) == k) for k in (0, 2)],
    t.degree([1, 2], by="sex"): lambda A, x: [
        among(degrees(A) == k, x.sex == s) for s in "FM" for k in (1, 2)
    ],
    t.degree(1, by="grade", levels=2): lambda A, x: [among(degrees(A) == 1, x.grade == 10)],
    t.degree([0, 1], by="sex", homophily=True): lambda A, x: [
        among(degrees(A * same(x.sex)) == k) for k in (0, 1)
    ],
    t.degree(1, by="grade", homophily=True, levels=1): lambda A, x: [
        among(degrees(A * same(x.grade == 9)) == 1)
    ],
    t.degrange([1, 2], [3, np.inf]): lambda A, x: [
        among(np.isin(degrees(A), [1, 2])),
        among(degrees(A) >= 2),
    ],
    t.degrange(0, 2, by="sex", levels=-1): lambda A, x: [among(degrees(A) < 2, x.sex == "M")],
    t.degrange(1, by="sex", homophily=True): lambda A, x: [among(degrees(A * same(x.sex)) >= 1)],
    t.isolates(): lambda A, x: [among(degrees(A) == 0)],
    t.concurrent(): lambda A, x: [among(degrees(A) >= 2)],
    t.concurrent("sex", levels=[2, 1]): lambda A, x: [
        among(degrees(A) >= 2, x.sex == s) for s in "MF"
    ],
    t.kstar([2, 3]): lambda A, x: [among(comb(degrees(A), k)) for k in (2, 3)],
    t.kstar([1, 2], attr="sex"): lambda A, x: [
        among(comb(degrees(A * same(x.sex)), k)) for k in (1, 2)
    ],
    t.kstar(2, attr="grade", levels=2): lambda A, x: [
        among(comb(degrees(A * same(x.grade == 10)), 2))
    ],
    t.gwdegree(0.7, fixed=True): lambda A, x: [among(geometric(degrees(A), 0.7))],
    t.gwdegree(0.7, fixed=True, attr="sex", levels=2): lambda A, x: [
        among(geometric(degrees(A), 0.7), x.sex == "M")
    ],
    t.triangle(): lambda A, x: [triangles(A)],
    t.triangle("sex"): lambda A, x: [triangles(A * same(x.sex))],
    t.triangle("grade", diff=True, levels=2): lambda A, x: [triangles(A * both(x.grade == 10))],
    t.cycle(4): lambda A, x: [cycles(A, 4)],
    t.cycle([3, 4, 5]): lambda A, x: [cycles(A, k) for k in (3, 4, 5)],
    t.threetrail(): lambda A, x: [
        over_edges(A, (degrees(A) - 1)[:, None] * (degrees(A) - 1)[:, :, None])
    ],
    t.esp([0, 2]): lambda A, x: [over_edges(A, k == A @ A) for k in (0, 2)],
    t.dsp([0, 2]): lambda A, x: [over_pairs(k == A @ A) for k in (0, 2)],
    t.gwdsp(0.5, fixed=True): lambda A, x: [over_pairs(geometric(A @ A, 0.5))],
    t.nodematch("sex"): lambda A, x: [over_edges(A, same(x.sex))],
    t.nodematch("grade", diff=True, levels=[2, 1]): lambda A, x: [
        over_edges(A, both(x.grade == grade)) for grade in (10, 9)
    ],
    t.nodematch(["sex", "grade"]): lambda A, x: [over_edges(A, same(x.sex) & same(x.grade))],
    t.nodematch("sex", levels="M"): lambda A, x: [over_edges(A, both(x.sex == "M"))],
    t.nodecov("age"): lambda A, x: [A.sum(axis=2) @ x.age],
    t.nodecov(["root", "grade"]): lambda A, x: [A.sum(axis=2) @ x.root, A.sum(axis=2) @ x.grade],
    t.gwesp(0.25, fixed=True): lambda A, x: [over_edges(A, geometric(A @ A, 0.25))],
    t.gwesp(0, fixed=True): lambda A, x: [over_edges(A, A @ A > 0)],
    t.gwesp(3.5, fixed=True): lambda A, x: [over_edges(A, geometric(A @ A, 3.5))],
}

# These functions also take `first`, which marks the nodes of the first mode.
TWO_MODES = {
    t.nodematch("sex", diff=True): lambda A, x, first: [
        over_edges(A, both(x.sex == sex)) for sex in "FM"
    ],
    t.density(): lambda A, x, first: [over_edges(A, 1) / first.sum() / (~first).sum()],
    t.nodemix("sex"): lambda A, x, first: [
        over_edges(A, cell(first & (x.sex == a), ~first & (x.sex == b)))
        for a, b in ("MF", "FM", "MM")
    ],
    t.nodemix("sex", b1levels=2, b2levels=[2, 1], levels2=True): lambda A, x, first: [
        over_edges(A, cell(first & (x.sex == "M"), ~first & (x.sex == b))) for b in "MF"
    ],
    t.b1factor("sex"): lambda A, x, first: [among(degrees(A), first & (x.sex == "M"))],
    t.b2factor("sex", levels=1): lambda A, x, first: [among(degrees(A), ~first & (x.sex == "F"))],
    t.b1cov("age"): lambda A, x, first: [among(degrees(A), first * x.age)],
    t.b2cov("root"): lambda A, x, first: [among(degrees(A), ~first * x.root)],
    t.b1degree([0, 1]): lambda A, x, first: [among(degrees(A) == k, first) for k in (0, 1)],
    t.b2degree(2): lambda A, x, first: [among(degrees(A) == 2, ~first)],
    t.b1degree(1, by="sex"): lambda A, x, first: [
        among(degrees(A) == 1, first & (x.sex == s)) for s in "FM"
    ],
    t.b2degree([1, 2], by="sex", levels=-1): lambda A, x, first: [
        among(degrees(A) == k, ~first & (x.sex == "M")) for k in (1, 2)
    ],
    t.b1degrange(1, 3): lambda A, x, first: [among(np.isin(degrees(A), [1, 2]), first)],
    t.b2degrange(2, by="sex"): lambda A, x, first: [
        among(degrees(A) >= 2, ~first & (x.sex == s)) for s in "FM"
    ],
    t.b1concurrent(): lambda A, x, first: [among(degrees(A) >= 2, first)],
    t.b2concurrent("sex", levels=2): lambda A, x, first: [
        among(degrees(A) >= 2, ~first & (x.sex == "M"))
    ],
    t.b1star([2, 3]): lambda A, x, first: [among(comb(degrees(A), k), first) for k in (2, 3)],
    t.b2star(2, attr="sex"): lambda A, x, first: [among(comb(degrees(A * same(x.sex)), 2), ~first)],
    t.b1star(2, attr="grade", levels=1): lambda A, x, first: [
        among(comb(degrees(A * same(x.grade == 9)), 2), first)
    ],
    t.gwb1degree(0.4, fixed=True): lambda A, x, first: [among(geometric(degrees(A), 0.4), first)],
    t.gwb2degree(0.4, fixed=True, attr="sex"): lambda A, x, first: [
        among(geometric(degrees(A), 0.4), ~first & (x.sex == s)) for s in "FM"
    ],
    t.cycle(4): lambda A, x, first: [cycles(A, 4)],
    t.dsp([0, 1]): lambda A, x, first: [over_pairs(k == A @ A) for k in (0, 1)],
    t.b1nodematch("sex"): lambda A, x, first: [over_pairs(A @ A * both(first) * same(x.sex))],
    t.b2nodematch("sex", diff=True, levels=2): lambda A, x, first: [
        over_pairs(A @ A * both(~first & (x.sex == "M")))
    ],
    t.b1nodematch("sex", alpha=0.5): lambda A, x, first: [
        over_pairs((A @ A) ** 0.5 * both(first) * same(x.sex))
    ],
    t.b1nodematch("sex", keep=1, alpha=0.3, byb2attr="sex"): lambda A, x, first: [
        over_pairs(paths_through(A, x.sex == s) ** 0.3 * both(first & (x.sex == "F"))) for s in "FM"
    ],
    t.b2nodematch("sex", beta=0.5): lambda A, x, first: [
        sum(discounted_paths(A, ~first & (x.sex == s), 0.5) for s in "FM")
    ],
    t.b2nodematch("sex", diff=True, beta=0, byb1attr="sex"): lambda A, x, first: [
        discounted_paths(A, ~first & (x.sex == s), 0, x.sex == by) for s in "FM" for by in "FM"
    ],
}
