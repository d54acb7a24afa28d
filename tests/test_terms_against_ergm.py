"""Every term with each of its arguments, against ergm's summary on real networks."""

import os
from string import Template

import numpy as np
import pytest
from real_ergm import in_r
from shared_data import statnet
from term_formulas import EITHER, ONE_MODE, TWO_MODES

import ccmnet_py as ccm
from ccmnet_py._statistics.formulas.formula import Formula
from ccmnet_py._statistics.registry import REGISTRY
from ccmnet_py._statistics.terms.r_syntax import r_code

# Each network's categorical and numeric attribute. The small ones have levels of equal size.
NETWORKS = {
    "faux.mesa.high": ("Race", "Grade"),
    "faux.magnolia.high": ("Race", "Grade"),
    "flomarriage": ("priorates", "wealth"),
    "flobusiness": ("totalties", "wealth"),
    "kapferer": ("initial", "letters"),
}
# R is slow, so unless the tests are scaled up the networks share out the ways to choose levels.
SHARES = 1 if float(os.environ.get("CCMNET_TEST_SCALE", "1")) > 1 else len(NETWORKS)


def filled(formulas, categorical, numeric):
    names = {"A": categorical, "B": "side", "K": "team", "X": numeric, "Y": "noise"}
    quoted = {key: r_code(name) for key, name in names.items()}
    return [Template(f).substitute(quoted, a=categorical, x=numeric) for f in formulas]


def share_of(formulas, turn):
    return [f for k, f in enumerate(formulas) if "levels =" not in f or (k - turn) % SHARES == 0]


def with_more_attributes(network):
    nodes, n = network.nodes.reset_index(drop=True), network.n
    if "names" in nodes:
        nodes = nodes.assign(initial=nodes.names.str[0], letters=nodes.names.str.len())
    return nodes.assign(
        side=np.resize(["left", "left", "right", "right"], n),
        team=np.resize([2, 1, 3, 2, 3, 2, 2], n),
        noise=np.random.default_rng(1).normal(size=n),
    )


def differences(network, formulas):
    code = f"""lapply({r_code(tuple(formulas))}, function(text) {{
        s <- summary(as.formula(paste("nw ~", text)))
        list(names(s), as.numeric(s))
    }})"""
    found = {}
    for formula, (names, values) in zip(formulas, in_r(network, code), strict=True):
        ours = ccm.summary_stats(network, formula)
        close = pytest.approx(list(values), rel=1e-9, abs=1e-9)
        if list(ours.index) != list(names) or ours.tolist() != close:
            found[formula] = ours.to_dict(), dict(zip(names, values, strict=True))
    return found


@pytest.mark.parametrize(("turn", "name"), list(enumerate(NETWORKS)))
def test_on_the_statnet_networks(turn, name):
    read = statnet(name)
    network = ccm.Network.from_edges(read.edges, read.n, nodes=with_more_attributes(read))
    formulas = filled(share_of(EITHER + ONE_MODE, turn), *NETWORKS[name])
    assert differences(network, formulas) == {}


def test_on_two_modes():
    """The school's friendships between girls and boys."""
    school = statnet("faux.mesa.high")
    is_boy = (school.nodes.Sex == "M").to_numpy()
    order = np.argsort(is_boy, kind="stable")
    mixed = school.edges[is_boy[school.edges].sum(axis=1) == 1]
    network = ccm.Network.from_edges(
        np.argsort(order)[mixed],
        (int((~is_boy).sum()), int(is_boy.sum())),
        nodes=with_more_attributes(school).iloc[order].reset_index(drop=True),
    )
    assert differences(network, filled(share_of(EITHER + TWO_MODES, 0), "Race", "Grade")) == {}


def test_every_argument_of_every_term_is_compared():
    """test_edgecov_and_offset.py has edgecov."""
    parsed = Formula("formula", filled(EITHER + ONE_MODE + TWO_MODES, "a", "x"))
    given = {(type(term), name) for term, _, arguments in parsed._places for name in arguments}
    entries = [e for name, e in REGISTRY.items() if e.formula_names and name != "edgecov"]
    assert {type(term) for term in parsed.statistics} == {entry.kind for entry in entries}
    assert given == {(e.kind, field.name.rstrip("_")) for e in entries for field in e.arguments}
