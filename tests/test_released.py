"""Programs and pickles of release 0.1.0 keep working. tests/released/README.md describes them."""

import json
import os
import pickle
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from interface import interface
from packaging.version import Version

import ccmnet_py as ccm

RELEASED = Path(__file__).parent / "released"
PROMISED = json.loads((RELEASED / "interface.json").read_text())
PICKLED = json.loads((RELEASED / "pickles" / "contents.json").read_text())
BY_POSITION = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


@pytest.fixture(scope="module")
def today():
    return interface()


def takes_the_same_calls(old, new):
    positional = [parameter for parameter in old if parameter[1] in BY_POSITION]
    required = [name for name, kind, default in new if default is None and "VAR" not in kind]
    return (
        new[: len(positional)] == positional
        and all(parameter in new for parameter in old)
        and set(required) <= {name for name, _, _ in old}
    )


def test_every_signature_takes_the_calls_that_it_took(today):
    new = today["signatures"]
    broken = [
        name
        for name, old in PROMISED["signatures"].items()
        if name not in new or not takes_the_same_calls(old, new[name])
    ]
    assert broken == []


@pytest.mark.parametrize(
    "changed",
    [
        [["size", "POSITIONAL_OR_KEYWORD", None], ["seed", "KEYWORD_ONLY", "0"]],
        [["count", "POSITIONAL_OR_KEYWORD", None], ["seed", "KEYWORD_ONLY", "None"]],
        [["size", "POSITIONAL_OR_KEYWORD", None]],
        [
            ["size", "POSITIONAL_OR_KEYWORD", None],
            ["seed", "KEYWORD_ONLY", "None"],
            ["method", "KEYWORD_ONLY", None],
        ],
    ],
)
def test_a_changed_signature_is_noticed(changed):
    old = [["size", "POSITIONAL_OR_KEYWORD", None], ["seed", "KEYWORD_ONLY", "None"]]
    assert not takes_the_same_calls(old, changed)


@pytest.mark.parametrize("kind", ["names", "base classes", "flags", "model file keys"])
def test_nothing_is_renamed_or_removed(kind, today):
    lost = {owner: set(old) - set(today[kind][owner]) for owner, old in PROMISED[kind].items()}
    assert {owner: names for owner, names in lost.items() if names} == {}


def test_columns_keep_their_names_and_places(today):
    for table, old in PROMISED["columns"].items():
        assert today["columns"][table][: len(old)] == old, table


@pytest.mark.parametrize("program", sorted(RELEASED.glob("programs/*.py")), ids=lambda p: p.stem)
def test_a_whole_program_prints_what_it_printed(program, tmp_path):
    environment = {**os.environ, "MPLBACKEND": "agg"}
    run = subprocess.run(
        [sys.executable, program], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert run.stdout == program.with_suffix(".txt").read_text(), run.stderr


@pytest.mark.skipif(
    Version(pd.__version__) < Version(PICKLED["pandas"]),
    reason="pandas cannot read the pickles of its later versions",
)
@pytest.mark.parametrize("path", sorted(RELEASED.glob("pickles/*.pickle")), ids=lambda p: p.stem)
def test_a_pickle_loads_and_works(path, tmp_path):
    value, expected = pickle.loads(path.read_bytes()), PICKLED[path.stem]
    described = value.model if isinstance(value, ccm.Sample) else value
    assert repr(described).splitlines()[0] == expected["text"]
    if isinstance(value, ccm.Sample):
        value.save(tmp_path / "again.ccm")
        for sample in (value, ccm.load(tmp_path / "again.ccm")):
            assert sample.stats.to_dict("list") == expected["stats"]
            assert [len(network.edges) for network in sample.networks] == expected["edges"]
    if isinstance(described, ccm.Population):
        described = ccm.CCM(described, {ccm.Mixing(): ccm.Poisson([5, 5, 5])})
    if isinstance(described, ccm.CCM | ccm.ERGM):
        assert len(described.sample(2, seed=1).networks[1].nodes) == described.population.n
