"""The boundary with C++ refuses what it does not understand."""

import ast
from pathlib import Path

import numpy as np
import pytest

import ccmnet_py as ccm
from ccmnet_py import _core
from ccmnet_py._base.run import Run
from ccmnet_py._engine.engine import Engine, NetworkChains
from ccmnet_py._engine.spec import Spec

EDGES = np.array([[0, 1], [1, 2]])


def engine(**integers):
    spec = Spec("isolates", {"offset": 0, "size": 1, **integers})
    return Engine((4,), np.full(4, 3), np.empty(0, int), [spec])


def test_a_right_spec_counts():
    assert engine(member=[0, 0, 0, 1]).count(EDGES, Run()).tolist() == [1]


def test_a_misspelt_key_is_an_error():
    with pytest.raises(ValueError, match="isolates needs the whole numbers 'member'"):
        engine(membre=[0, 0, 0, 1]).count(EDGES, Run())
    with pytest.raises(ValueError, match="isolates has no use for 'membre'"):
        engine(member=(), membre=[0, 0, 0, 1]).count(EDGES, Run())


def test_a_misspelt_key_of_a_chain_is_an_error():
    terms = ccm.ERGM(4, {ccm.Edges(): 0})._terms
    kernel = terms.proposal(np.zeros(1)).adding(leest=1)
    with pytest.raises(ValueError, match="has no use for 'leest'"):
        NetworkChains(terms.engine(np.zeros(1)), kernel, [EDGES], 1, Run())


def test_an_unknown_part_is_an_error():
    with pytest.raises(ValueError, match="no part named isolate"):
        Engine((4,), np.full(4, 3), np.empty(0, int), [Spec("isolate")]).count(EDGES, Run())


@pytest.mark.parametrize("member", [[0, 0, 0, 0.5], np.ones(4), ["a"] * 4])
def test_real_numbers_are_not_counts(member):
    with pytest.raises(TypeError, match="whole numbers for 'member'"):
        engine(member=member).count(EDGES, Run())


def test_real_numbers_are_not_nodes_or_classes():
    with pytest.raises(TypeError, match="whole numbers"):
        engine(member=()).count(EDGES + 0.5, Run())
    plan = ccm.CCM(4, {ccm.Edges(): ccm.Poisson(2)})._plan
    with pytest.raises(TypeError, match="whole numbers"):
        plan.engine.log_density(np.array([[2.5]]), Run())


def test_numbers_too_large_do_not_wrap_round():
    with pytest.raises(OverflowError):
        engine(member=()).count(EDGES + 2**32, Run())


def test_the_stub_has_every_function_with_its_number_of_arguments():
    tree = ast.parse((Path(ccm.__file__).parent / "_core.pyi").read_text())
    compiled = [n for n in tree.body if "type_check_only" not in ast.unparse(n).split("\n")[0]]
    stated = {n.name: n for n in compiled if isinstance(n, ast.FunctionDef | ast.ClassDef)}
    assert set(stated) == {name for name in dir(_core) if not name.startswith("_")}
    functions = [(_core, n) for n in stated.values() if isinstance(n, ast.FunctionDef)]
    for name in ("Model", "NetworkChains"):
        functions += [(getattr(_core, name), n) for n in stated[name].body]
    for owner, node in functions:
        stub = [argument for argument in node.args.args if argument.arg != "self"]
        assert getattr(owner, node.name).__doc__.count("arg") == len(stub), node.name
