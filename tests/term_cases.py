"""Each of ergm's terms, with its value worked out from adjacency matrices apart from the package.

A case is a term, and a function of a stack of matrices `A` and the table of nodes. test_terms.py
holds every case to that function, to enumeration, and to ergm's own summary.
"""

import numpy as np
import pandas as pd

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


ONE_MODE = {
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
}
