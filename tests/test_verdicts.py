"""A CCM is called unrealisable only with a proof, and classes at a boundary are reached."""

import pickle

import pytest

import ccmnet_py as ccm


def verdict(population, targets):
    with pytest.raises(ccm.UnrealisableError) as caught:
        ccm.CCM(population, targets).sample(5, seed=1, workers=1)
    return caught.value


@pytest.mark.parametrize("proven", [True, False])
def test_proven_survives_pickling(proven):
    error = pickle.loads(pickle.dumps(ccm.UnrealisableError("why", proven=proven)))
    assert (error.proven, str(error)) == (proven, "why")
    assert ccm.UnrealisableError("why").proven


def test_a_failed_condition_is_a_proof():
    error = verdict(4, {ccm.DegreeDistribution(): ccm.Fixed([0, 2, 0, 2])})
    assert error.proven
    assert "Erdős-Gallai" in str(error)


def test_a_failed_search_is_no_proof():
    # Two triangles need five edges, and any five that make them have a four-cycle.
    fixed = {ccm.Edges(): 5, ccm.Triangles(): 2, ccm.FourCycles(): 0}
    error = verdict(6, {statistic: ccm.Fixed(value) for statistic, value in fixed.items()})
    assert not error.proven
    assert "gave up" in str(error)
