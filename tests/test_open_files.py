"""Saving and loading under Windows' rule: an open file cannot be moved, replaced or removed."""

import gc
import os
from pathlib import Path

import psutil
import pytest
from shared_data import PACKAGED
from studies import assert_same, draw

import ccmnet_py as ccm
from ccmnet_py._cli import main
from ccmnet_py._io.archive import Reader
from ccmnet_py._results import loading


def is_open(path):
    return any(Path(file.path) == Path(path).resolve() for file in psutil.Process().open_files())


def refusing_open_files(function):
    def refusing(*paths, **options):
        for path in paths:
            # filelock has other code for Windows, and elsewhere may remove its lock while open.
            if is_open(path) and Path(path).name != "lock":
                raise PermissionError(f"{path} is being used by a process")
        return function(*paths, **options)

    return refusing


@pytest.fixture
def path(tmp_path, monkeypatch):
    """A place under that rule, where every sample is large enough to keep its file open."""
    for name in ("replace", "rename", "unlink", "remove"):
        monkeypatch.setattr(os, name, refusing_open_files(getattr(os, name)))
    monkeypatch.setattr(loading, "_SMALL", 0)
    # Nothing may depend on the collector's running in time.
    gc.disable()
    yield tmp_path / "study.ccm"
    gc.enable()


def test_the_rule_bites_until_the_sample_is_dropped(path):
    loaded = draw("table", path=path)
    with pytest.raises(PermissionError):
        path.unlink()
    del loaded
    path.unlink()


def test_a_sample_is_saved_over_its_own_file(path):
    sample = draw("rejection")
    sample.save(path)
    loaded, other = ccm.load(path), ccm.load(path)
    for _ in range(2):
        loaded.save(path, overwrite=True)
    for each in (loaded, other, ccm.load(path)):
        assert_same(sample, each)
    assert list(path.parent.iterdir()) == [path]


def test_a_sample_outlives_the_run_that_replaces_its_file(path):
    first = draw("rejection", path=path)
    second = draw("table", path=path, overwrite=True)
    assert_same(draw("rejection"), first)
    assert_same(draw("table"), second)


def test_a_file_that_something_else_holds_is_left_whole(path):
    draw("table").save(path)
    with open(path, "rb"), pytest.raises(PermissionError):
        draw("rejection").save(path, overwrite=True)
    assert_same(draw("table"), ccm.load(path))
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize("member", [b"PK", b"manifest.json", b"arrays/0.npy", b"networks/0/edges"])
def test_a_file_that_is_refused_is_closed(member, path, monkeypatch):
    monkeypatch.setattr(loading, "_SMALL", 2**30)
    draw("table").save(path)
    path.write_bytes(path.read_bytes().replace(member, member.swapcase(), 1))
    with pytest.raises(ValueError, match=r"not a sample|is truncated or damaged") as caught:
        ccm.load(path)
    # The error's traceback keeps the reader alive, as it does in a notebook.
    assert not is_open(path), caught.value


def test_the_command_moves_replaces_and_removes_its_samples(path, monkeypatch):
    command = ["sample", "--degrees", str(PACKAGED / "goyal2014_table1.csv"), "--size", "20"]
    command += ["--population", "100", "--out", str(path.parent)]
    with monkeypatch.context() as patch:
        patch.delattr(Reader, "move_to_copy")  # By itself, it has no need to copy a large file.
        assert main([*command, "--seed", "1", "--ergm"]) == 0
    names = ["sample.ccm", "ergm.ccm"]
    expected = [list(ccm.load(path.with_name(name)).networks) for name in names]
    held = [ccm.load(path.with_name(name)) for name in names]
    assert main([*command, "--seed", "2", "--overwrite"]) == 0
    assert ccm.load(path.with_name("sample.ccm")).seed == 2
    assert not path.with_name("ergm.ccm").exists()
    assert [list(sample.networks) for sample in held] == expected
