"""The two terms that take more than attributes: against ergm, against enumeration, and in files."""

import pickle

import numpy as np
import pandas as pd
import pytest
from enumeration import world
from real_ergm import in_r
from scipy.sparse import csr_array
from shared_data import statnet
from term_cases import nodes_for
from test_terms import DRAWS, random_network

import ccmnet_py as ccm
from ccmnet_py import terms as t
from ccmnet_py._statistics.terms.r_syntax import r_code

either = pytest.mark.parametrize("two_mode", [False, True])


def values_for(sizes):
    """Real values of both signs, and some zeros."""
    values = np.random.default_rng(1).normal(size=(sizes[0], sizes[-1]))
    values[abs(values) < 0.4] = 0
    return values if len(sizes) == 2 else values + values.T


def at(values, sizes, dyads):
    return values[dyads[:, 0], dyads[:, 1] - (sizes[0] if len(sizes) == 2 else 0)]


def in_r_as(name, values):
    return f"{name} <- {r_code(tuple(map(tuple, values.tolist())))}"


def check_summary(network, formula, covariates, preamble):
    code = f"{preamble}; s <- summary(nw ~ {formula}); list(names(s), as.numeric(s))"
    names, values = in_r(network, code)
    ours = ccm.summary_stats(network, formula, covariates=covariates)
    assert list(ours.index) == list(names)
    assert ours.tolist() == pytest.approx(list(values), rel=1e-9)


@either
def test_a_matrix_is_summed_as_in_ergm(two_mode):
    network = random_network(two_mode, 1, 0.4)
    values = values_for(network.sizes)
    formula = 'edgecov(m) + edgecov("m") + edgecov(m, "far") + offset(edgecov(m))'
    check_summary(network, formula, {"m": values}, f'{in_r_as("m", values)}; nw %n% "m" <- m')


def test_a_network_is_summed_as_in_ergm():
    business = statnet("flobusiness")
    loans = pd.DataFrame({"loans": np.arange(len(business.edges)) / 7 + 1})
    valued = ccm.Network.from_edges(business.edges, 16, nodes=business.nodes, edge_attributes=loans)
    matrix = np.zeros((16, 16))
    matrix[tuple(valued.edges.T)] = valued.edge_attributes.loans
    preamble = f"""{in_r_as("m", matrix + matrix.T)}
        business <- network::network(m, directed = FALSE, ignore.eval = FALSE, names.eval = "loans")
        nw %n% "business" <- business"""
    formula = 'edgecov(business) + edgecov("business") + edgecov(business, "loans")'
    formula += ' + edgecov("business", "loans")'
    check_summary(statnet("flomarriage"), formula, {"business": valued}, preamble)


def test_every_form_of_matrix_gives_one_value():
    names, values = list("abcdef"), values_for((6,))
    network = ccm.Network.from_edges([(0, 1), (1, 4), (2, 5)], 6, nodes=pd.DataFrame(index=names))
    shuffled = pd.DataFrame(values, names, names).loc[list("fcabed"), list("bdfeca")]
    for matrix in [values, values.tolist(), csr_array(values), shuffled]:
        expected = at(values, (6,), network.edges).sum()
        assert t.edgecov(matrix).of(network).item() == pytest.approx(expected)


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        (np.ones((3, 4)), r"shape \(3, 3\)"),
        (np.tri(3), "symmetric"),
        (np.full((3, 3), np.nan), "missing or infinite"),
        ([["a"] * 3] * 3, "matrix of numbers"),
    ],
)
def test_a_bad_matrix_is_named(matrix, message):
    with pytest.raises(ValueError, match=message):
        t.edgecov(matrix).of(ccm.Network.from_edges([(0, 1)], 3))


@either
def test_an_ergm_with_both_has_the_exact_law(two_mode):
    w = world(3, 3) if two_mode else world(5)
    values = values_for(w.sizes)
    sums, isolates = w.bits @ at(values, w.sizes, w.dyads), (w.degrees == 0).sum(axis=1)
    model = ccm.ERGM(w.sizes, {t.edgecov(values): 0.7, t.offset(t.isolates()): 0.8})
    sample = model.sample(DRAWS, seed=1, interval=150)
    law = w.weighted(0.7 * sums + 0.8 * isolates)
    law.check(sample)
    expected = np.column_stack([sums, isolates])[law.numbers(sample.networks)]
    assert sample.stats.to_numpy() == pytest.approx(expected)


def test_minus_infinity_rules_dyads_out():
    w, nodes = world(5), nodes_for(5)
    network = ccm.Network.from_edges([(0, 1), (1, 2), (3, 4), (0, 4)], 5, nodes=nodes)
    fit = ccm.ergm(network, 'edges + offset(nodematch("sex"))', offset_coef=-np.inf)
    # Four of the six mixed dyads are edges.
    assert fit.coef["edges"] == pytest.approx(np.log(4 / 2))
    is_girl = (nodes.sex == "F").to_numpy()
    allowed = w.between(is_girl, ~is_girl) == w.edges
    law = w.weighted(np.where(allowed, np.log(2) * w.edges, -np.inf))
    law.check(fit.sample(DRAWS, seed=1, interval=150))


@either
def test_a_fit_with_both_is_ergm_s(two_mode):
    network = random_network(two_mode, 1, 0.4)
    values = values_for(network.sizes)
    formula = 'edges + edgecov(m) + offset(nodematch("sex", diff = TRUE), 2)'
    fitted = f"f <- suppressMessages(ergm(nw ~ {formula}, offset.coef = -0.5))"
    code = f"{in_r_as('m', values)}; {fitted}; list(names(coef(f)), as.numeric(coef(f)))"
    names, coef = in_r(network, code)
    ours = ccm.ergm(network, formula, covariates={"m": values}, offset_coef=-0.5).coef
    assert list(ours.index) == list(names)
    assert ours.tolist() == pytest.approx(list(coef), abs=1e-6)


@either
@pytest.mark.parametrize("form", ["array", "sparse", "table", "network", "valued", "offset"])
def test_they_can_be_recorded_saved_and_pickled(two_mode, form, tmp_path):
    like = random_network(two_mode, 2, 0.3)
    values = values_for(like.sizes)
    weights = pd.DataFrame({"w": at(values, like.sizes, like.edges)})
    other = ccm.Network.from_edges(like.edges, like.sizes, edge_attributes=weights)
    term = {
        "array": t.edgecov(values),
        "sparse": t.edgecov(csr_array(values), "far"),
        "table": t.edgecov(pd.DataFrame(values), name="m"),
        "network": t.edgecov(other),
        "valued": t.edgecov(other, "w"),
        "offset": t.offset(t.degree([1, 2], by="sex"), [True, False]),
    }[form]
    population = ccm.Population.from_network(like)
    model = ccm.CCM(population, {ccm.Edges(): ccm.Poisson(20)}, record=[term])
    model.sample(3, seed=1).save(tmp_path / "study.ccm")
    sample = pickle.loads(pickle.dumps(ccm.load(tmp_path / "study.ccm").model)).sample(3, seed=1)
    expected = pd.DataFrame([term.of(network) for network in sample.networks])
    assert sample.stats[expected.columns].to_numpy() == pytest.approx(expected.to_numpy())
    assert expected.to_numpy().any()
