import igraph
import numpy as np
import pytest
from enumeration import world
from hypothesis import given, settings
from hypothesis import strategies as st
from shared_data import PACKAGED

import ccmnet_py as ccm

degree_lists = st.lists(st.integers(0, 6), max_size=8)
quick = settings(max_examples=300, deadline=None, derandomize=True, database=None)


def passes(test, *arguments, **options):
    try:
        test(*arguments, **options)
    except ccm.UnrealisableError:
        return False
    return True


@quick
@given(degree_lists)
def test_degrees_agree_with_igraph(degrees):
    assert passes(ccm.check_degrees, degrees) == igraph.is_graphical(degrees)


@quick
@given(degree_lists, st.integers(1, 7), st.integers(0, 999))
def test_two_mode_degrees_agree_with_igraph(first, size, seed):
    second = np.random.default_rng(seed).multinomial(sum(first), [1 / size] * size).tolist()
    assert passes(ccm.check_degrees, first, second) == igraph.is_bigraphical(first, second)


@pytest.mark.parametrize("sizes", [(6,), (3, 4)])
def test_joint_degrees_agree_with_enumeration(sizes):
    w, two_mode = world(*sizes), len(sizes) == 2
    real = np.unique(w.degree_mixing(*[3] * len(sizes))[w.at_most(3)], axis=0)
    nudged = real[:, None] + np.random.default_rng(1).choice(
        [-1, 0, 0, 0, 1, 2], (60, real.shape[1])
    )
    known = set(map(tuple, real))
    for row in known | set(map(tuple, abs(nudged).reshape(-1, real.shape[1]))):
        matrix = (
            np.reshape(row, (3, 3))
            if two_mode
            else np.array(row)[[[0, 1, 3], [1, 2, 4], [3, 4, 5]]]
        )
        assert passes(ccm.check_joint_degrees, matrix, two_mode=two_mode, n=sizes) == (row in known)


def joint_degrees(network, shape):
    matrix = np.zeros(shape, dtype=int)
    np.add.at(matrix, tuple(network.degrees[network.edges].T - 1), 1)
    return matrix if network.two_mode else matrix + matrix.T - np.diag(np.diag(matrix))


def check_realised(matrix, **options):
    network = ccm.realize_joint_degrees(matrix, seed=1, **options)
    assert network.to_igraph().is_simple()
    assert (joint_degrees(network, matrix.shape) == matrix).all()
    return network


def test_new_orleans():
    path = PACKAGED / "new_orleans_joint_degrees.csv"
    network = check_realised(np.loadtxt(path, delimiter=",", dtype=int))
    assert (network.sizes, len(network.edges)) == ((9427, 5023), 11_496)
    assert (
        network
        == ccm.realize_joint_degrees(path, seed=1)
        != ccm.realize_joint_degrees(path, seed=2)
    )


@pytest.mark.parametrize("two_mode", [True, False])
def test_heavy_tails(two_mode):
    rng = np.random.default_rng(1)
    first, second = rng.pareto(1.2, (2, 1500)) + 0.3
    ties = rng.random((1500, 1500)) < np.outer(first, second if two_mode else first) / 1500
    if not two_mode:
        ties = np.triu(ties, 1) | np.triu(ties, 1).T
    source = ccm.Network.from_scipy(ties, two_mode=two_mode)
    assert source.degrees.max() > 200
    check_realised(joint_degrees(source, (source.degrees.max(),) * 2), two_mode=two_mode)


def test_realised_networks_are_uniform():
    w, matrix = world(3, 4), [[0, 1], [1, 1], [1, 2]]
    law = w.law(w.degree_mixing(3, 2), lambda *row: row == (0, 1, 1, 1, 1, 2), w.at_most(3))
    drawn = [ccm.realize_joint_degrees(matrix, seed=seed) for seed in range(2500)]
    assert law.p_value(law.numbers(drawn)) > 1e-5


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        ([[1, 0], [1, 0]], "row for degree 2 has 1 edge ends"),
        ([[1, 1], [0, 0]], "column for degree 2"),
        ([[1, -1]], r"matrix\[0, 1\] is -1"),
    ],
)
def test_an_unrealisable_matrix_names_the_entry(matrix, message):
    with pytest.raises(ValueError, match=message):
        ccm.realize_joint_degrees(matrix)
