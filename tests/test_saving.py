"""Saved samples."""

import json
import pickle
import re
import zipfile
from pathlib import Path

import cases_one_mode  # noqa: F401
import cases_two_mode  # noqa: F401
import cases_watched  # noqa: F401
import numpy as np
import pandas as pd
import pytest
from cases import CASES
from studies import AWKWARD, DEGREES, STUDIES, assert_same, draw

import ccmnet_py as ccm
from ccmnet_py._io import archive
from ccmnet_py._results import loading

KEPT = Path(__file__).parent / "saved"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "study.ccm"


def reloaded(sample, path):
    sample.save(path)
    loaded = ccm.load(path)
    assert_same(sample, loaded)
    assert loaded.versions == sample.versions
    return loaded


def replayed(sample):
    method = {"method": sample.method} if isinstance(sample.model, ccm.CCM) else {}
    return sample.model.sample(len(sample), seed=sample.seed, **method, **sample.settings)


@pytest.mark.parametrize("name", [name for name in STUDIES if name != "function"])
def test_a_file_has_all_that_replays_the_run(name, path):
    sample = draw(name, 12)
    loaded = reloaded(sample, path)
    assert repr(loaded.model) == repr(sample.model)
    assert_same(sample, replayed(loaded))


@pytest.mark.filterwarnings("ignore::ccmnet_py.SamplingWarning")
@pytest.mark.parametrize("name", CASES)
def test_every_statistic_and_target_comes_back(name, path):
    sample = CASES[name]().model.sample(5, seed=1)
    loaded = reloaded(sample, path)
    assert repr(loaded.model) == repr(sample.model)
    if isinstance(loaded.model, ccm.CCM):
        assert_same(sample, replayed(loaded))
    else:
        assert re.search("LogDensity|CustomStatistic|mu=", repr(sample.model))


def test_a_target_is_saved_as_it_was_used(path):
    alpha = np.array([2.0, 5, 5, 3])
    model = ccm.CCM(40, {ccm.DegreeDistribution(): ccm.DirichletMultinomial(alpha)})
    sample = model.sample(5, seed=1)
    alpha[0] = 50
    assert_same(sample, replayed(reloaded(sample, path)))


def test_a_model_with_code_comes_back_as_its_description(path):
    target = ccm.LogDensity(lambda edges: -abs(edges - 9))
    sample = ccm.CCM(8, {ccm.Edges(): target}).sample(200, seed=1)
    loaded = reloaded(sample, path)
    assert repr(loaded.summary()) == repr(sample.summary())
    with pytest.raises(TypeError, match="held code"):
        loaded.model.sample(1)
    loaded.save(path, overwrite=True)
    assert repr(ccm.load(path).model) == repr(sample.model)


@pytest.mark.parametrize(
    "labels",
    [
        AWKWARD,
        list(range(10, 0, -1)),
        [1, "1", 2.5, "$", ("a", 1), "NA", "", "nan", -7, 2**70],
        pd.Categorical(AWKWARD),
        pd.to_datetime([f"2020-01-{day}" for day in range(11, 21)]),
    ],
)
def test_names_keep_their_types(labels, path):
    population = ccm.Population(10, names=labels, groups=["=a", "$"] * 5)
    sample = ccm.CCM(population, {ccm.Mixing(): ccm.Poisson([3, 4, 2])}).sample(3, seed=1)
    assert_same(sample, replayed(reloaded(sample, path)))


def test_ccmnet_s_result_comes_back(path):
    fit = ccm.sample_ccm(["degmixing"], ["poisson"], [[[3, 6, 4]]], 30, sample_size=20, seed=1)
    ccm.sample_target_distr(fit, 10)
    loaded = reloaded(fit, path)
    assert loaded.target_distr.equals(fit.target_distr)
    assert (loaded.population, loaded.prob_distr_params) == (30, [[[3, 6, 4]]])
    assert repr(loaded.summary()) == repr(fit.summary())


def test_a_trajectory_comes_back(path):
    assert len(reloaded(ccm.KretzschmarMorris(20, 20).trajectory(30, seed=1), path)) >= 30


def test_a_large_file_is_read_as_it_is_used(path, monkeypatch):
    monkeypatch.setattr(loading, "_SMALL", 0)
    sample = draw("rejection")
    loaded = reloaded(sample, path)
    assert isinstance(loaded.networks._batches, loading._OnDisk)
    loaded.save(path, overwrite=True)
    assert_same(sample, ccm.load(path))
    assert_same(sample, pickle.loads(pickle.dumps(loaded)))


def test_a_failed_save_leaves_the_earlier_file(path, monkeypatch):
    draw("table").save(path)
    before = path.read_bytes()
    with pytest.raises(FileExistsError, match="overwrite=True"):
        draw("rejection").save(path)

    def full(*_):
        raise OSError("no space left")

    monkeypatch.setattr(archive.Writer, "put_array", full)
    with pytest.raises(OSError, match="no space"):
        draw("rejection").save(path, overwrite=True)
    assert list(path.parent.iterdir()) == [path]
    assert path.read_bytes() == before


def test_a_file_cut_anywhere_is_refused(path):
    draw("table", 5).save(path)
    whole = path.read_bytes()
    for length in [0, 1, 3, *range(4, len(whole), 53), len(whole) - 1]:
        path.write_bytes(whole[:length])
        with pytest.raises(ValueError, match="truncated or damaged"):
            ccm.load(path)


def test_a_changed_byte_never_changes_the_sample(path):
    sample = draw("table", 5)
    sample.save(path)
    whole, refused = path.read_bytes(), 0
    for place in range(len(whole))[::3]:
        path.write_bytes(whole[:place] + bytes([whole[place] ^ 0x55]) + whole[place + 1 :])
        try:
            loaded = ccm.load(path)
        except ValueError as error:
            assert "damaged" in str(error) or "not a sample" in str(error)
            refused += 1
        else:
            assert_same(sample, loaded)
    assert refused > len(whole) / 6


def rewrite(path, change):
    with zipfile.ZipFile(path) as file:
        members = {name: file.read(name) for name in file.namelist()}
    manifest = json.loads(members["manifest.json"])
    change(manifest)
    with zipfile.ZipFile(path, "w") as file:
        for name, content in (members | {"manifest.json": json.dumps(manifest)}).items():
            file.writestr(name, content)


def test_a_newer_file_asks_for_an_upgrade(path):
    draw("table").save(path)
    rewrite(path, lambda manifest: manifest.update(format_version=99, stats={"$": "new"}))
    with pytest.raises(ValueError, match=r"format version 99.*upgrade"):
        ccm.load(path)


def test_a_file_can_name_only_our_own_classes(path):
    draw("table").save(path)
    rewrite(path, lambda manifest: manifest["model"]["of"].__setitem__(0, "builtins.print"))
    with pytest.raises(ValueError, match=r"builtins\.print"):
        ccm.load(path).model  # noqa: B018


def test_other_files_are_named_as_such(path):
    with pytest.raises(FileNotFoundError, match="no file"):
        ccm.load(path)
    path.write_bytes(pickle.dumps([1]))
    with pytest.raises(ValueError, match="not a sample saved by ccmnet_py"):
        ccm.load(path)
    with pytest.raises(ValueError, match="folder"):
        ccm.load(path.parent)


def test_a_sample_that_warned_says_so_again(path):
    with pytest.warns(ccm.SamplingWarning, match="class-size ratio"):
        sample = ccm.CCM(6, DEGREES).sample(5, method="mcmc", seed=1)
    assert "class-size ratio" in repr(reloaded(sample, path).summary())


@pytest.mark.parametrize("kept", sorted(KEPT.glob("*.ccm")), ids=lambda kept: kept.stem)
def test_files_of_every_released_version_open_whole(kept):
    """Those files are never written again. The .json files have what went into them."""
    listed = [json.loads(path.read_text()) for path in KEPT.glob("contents*.json")]
    (expected,), sample = [each[kept.stem] for each in listed if kept.stem in each], ccm.load(kept)
    assert expected == {
        "model": repr(sample.model).splitlines()[0],
        "seed": sample.seed,
        "versions": sample.versions,
        "stats": sample.stats.to_dict("list"),
        "names": sample.networks[0].nodes.index.tolist(),
        "edges": [network.edges.tolist() for network in sample.networks],
    }
    if "function" not in kept.stem:
        assert sample.model.sample(2, seed=1).networks[0].sizes == sample.networks[0].sizes


def test_this_version_has_kept_files():
    assert list(KEPT.glob(f"version{archive.FORMAT_VERSION}_*.ccm"))
