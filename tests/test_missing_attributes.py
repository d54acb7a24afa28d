"""Nodes whose attribute is missing."""

import numpy as np
import pytest

import ccmnet_py as ccm
from ccmnet_py import terms as t

EDGES = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 5), (3, 5)]
GRADES = [7, 7, 8, np.nan, np.nan, np.nan]


def network():
    return ccm.Network.from_edges(EDGES, 6, nodes={"grade": GRADES})


@pytest.mark.parametrize(
    ("term", "values"),
    [
        (t.nodematch("grade"), [1]),
        (t.nodematch("grade", diff=True), [1, 0]),
        (t.triangle("grade"), [0]),
        (t.degree([0, 1, 2], by="grade", homophily=True), [4, 2, 0]),
        (t.nodefactor("grade"), [2, 7]),
        (t.nodemix("grade", levels2=True), [1, 1, 0, 0, 1, 3]),
    ],
    ids=str,
)
def test_they_match_no_one_and_have_a_level_of_their_own(term, values):
    with pytest.warns(ccm.DataWarning, match="3 nodes have no grade"):
        assert term.of(network()).tolist() == values


def test_a_fit_warns_once():
    with pytest.warns(ccm.DataWarning) as caught:
        fit = ccm.ergm(network(), 'edges + nodematch("grade")')
        fit.sample(2, seed=1)
    assert len(caught) == 1


def test_they_are_a_last_group():
    with pytest.warns(ccm.DataWarning) as caught:
        population = ccm.Population.from_network(network(), groups="grade")
        model = ccm.CCM(
            population,
            {ccm.Mixing(): ccm.Fixed([1, 1, 0, 0, 1, 3])},
            record=[t.nodematch("grade"), t.nodematch("group")],
        )
        stats = model.sample(5, seed=1).stats
    assert len(caught) == 1
    assert population.groups.categories.tolist() == [7, 8, "(missing)"]
    assert (stats[["nodematch.grade", "nodematch.group"]] == 1).all(axis=None)


def test_a_number_is_not_invented():
    with pytest.raises(ValueError, match="3 nodes have no grade"):
        t.absdiff("grade").of(network())
