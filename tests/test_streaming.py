"""Runs that are written as they go, stopped, and resumed."""

import subprocess
import sys
import time

import numpy as np
import pytest
from enumeration import world
from scipy import stats
from studies import DEGREES, STUDIES, assert_same, draw, some_edges

import ccmnet_py as ccm
from ccmnet_py._sampling import chains, streaming

# The watched chain redraws a few classes, whose count must come out the same too.
pytestmark = pytest.mark.filterwarnings("ignore:.*were redrawn:ccmnet_py.SamplingWarning")


@pytest.fixture
def path(tmp_path, monkeypatch):
    """A place for a run, which takes many short batches."""
    monkeypatch.setattr(streaming, "_SECONDS", 0)
    monkeypatch.setattr(chains, "_LEG_STEPS", 1)
    return tmp_path / "study.ccm"


def stop_after(writes, call):
    """Lets the call write that many files. Returns its result, if it got so far."""
    put, left = streaming._put, [None] * writes

    def put_or_stop(*arguments):
        if not left:
            raise KeyboardInterrupt
        left.pop()
        put(*arguments)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(streaming, "_put", put_or_stop)
        try:
            return call()
        except KeyboardInterrupt:
            return None


@pytest.mark.parametrize("writes", [5, 6], ids=["within a batch", "between batches"])
@pytest.mark.parametrize("name", STUDIES)
def test_a_run_that_keeps_stopping_ends_as_an_unbroken_one(name, writes, path):
    for stops in range(40):
        workers = 1 + stops % 3
        if sample := stop_after(writes, lambda: draw(name, 44, path=path, workers=workers)):  # noqa: B023
            break
    assert 1 < stops < 39
    assert_same(draw(name, 44), sample)
    assert_same(sample, ccm.load(path))
    assert list(path.parent.iterdir()) == [path]


def test_a_run_with_no_seed_resumes_with_the_one_it_chose(path):
    stop_after(4, lambda: draw("rejection", seed=None, path=path))
    with pytest.raises(FileNotFoundError, match="unfinished"):
        ccm.load(path)
    chosen = streaming._get(path.with_suffix(".ccm.unfinished") / "progress")["seed"]
    assert_same(draw("rejection", seed=None, path=path), draw("rejection", seed=chosen))


@pytest.mark.parametrize(
    ("name", "options", "reason"),
    [
        ("rejection", {"seed": 6}, "the seed 5"),
        ("rejection", {"size": 61}, "another model, size or settings"),
        ("rejection", {"effort": 2}, "another model, size or settings"),
        ("table", {}, "another model, size or settings"),
    ],
)
def test_another_run_is_not_resumed_or_replaced_unasked(name, options, reason, path):
    stop_after(4, lambda: draw("rejection", path=path))
    with pytest.raises(FileExistsError, match=reason):
        draw(name, path=path, **options)
    assert_same(draw(name, **options), draw(name, path=path, overwrite=True, **options))
    before = path.read_bytes()
    with pytest.raises(FileExistsError, match="overwrite=True"):
        draw("rejection", path=path)
    assert path.read_bytes() == before


def test_other_versions_do_not_resume(path, monkeypatch):
    stop_after(4, lambda: draw("table", path=path))
    monkeypatch.setattr(streaming, "versions", lambda: {"ccmnet_py": "99"})
    with pytest.raises(FileExistsError, match="other versions"):
        draw("table", path=path)


def test_a_changed_function_does_not_resume(path):
    extra = []

    def rules(rng):
        rng.random(len(extra))
        return some_edges(rng)

    stop_after(4, lambda: ccm.Mechanism(rules).sample(50, seed=1, path=path))
    extra.append(1)
    with pytest.raises(FileExistsError, match="a function has changed"):
        ccm.Mechanism(rules).sample(50, seed=1, path=path)


def test_a_finished_run_is_not_drawn_again(path):
    sample = draw("rejection", path=path)
    assert_same(sample, stop_after(0, lambda: draw("rejection", path=path)))


def test_a_damaged_batch_is_named(path):
    stop_after(8, lambda: draw("rejection", path=path))
    (path.with_suffix(".ccm.unfinished") / "batch0").write_bytes(b"PK")
    with pytest.raises(FileExistsError, match=r"batch0 is truncated.*overwrite=True"):
        draw("rejection", path=path)
    assert_same(draw("rejection"), draw("rejection", path=path, overwrite=True))


def test_two_runs_cannot_share_a_path(path):
    with (
        streaming.held(path.with_suffix(".ccm.unfinished")),
        pytest.raises(FileExistsError, match="another run is writing"),
    ):
        draw("table", path=path)


@pytest.mark.parametrize("model", ["ccm", "ergm"])
def test_chains_keep_their_law_across_legs(model, path):
    """Here every draw ends a leg."""
    w = world(4)
    if model == "ccm":
        chain, law = ccm.CCM(4, {ccm.Edges(): ccm.Poisson(2)}), w.law(w.edges, stats.poisson(2).pmf)
        sample = chain.sample(6000, method="mcmc", interval=100, chains=8, seed=1)
    else:
        chain = ccm.ERGM(4, {ccm.Edges(): -1.2, ccm.Isolates(): -0.3})
        weights = np.exp(-1.2 * w.edges - 0.3 * w.degree_counts(0)[:, 0])
        law = w.law(np.arange(64), lambda g: weights[g])
        sample = chain.sample(6000, interval=100, chains=8, seed=1)
    law.check(sample)


def test_a_process_that_is_killed_resumes(tmp_path, monkeypatch):
    path = tmp_path / "study.ccm"
    script = (
        "import sys, time, ccmnet_py as ccm, ccmnet_py._sampling.streaming as streaming\n"
        "streaming.save = lambda *_: time.sleep(600)\n"
        "targets = {ccm.DegreeDistribution(): ccm.DirichletMultinomial([2, 5, 5, 3])}\n"
        "ccm.CCM(2000, targets).sample(3000, seed=1, workers=1, path=sys.argv[1])"
    )
    with subprocess.Popen([sys.executable, "-c", script, path]) as process:
        while process.poll() is None and not (tmp_path / "study.ccm.unfinished/batch3").exists():
            time.sleep(0.005)
        process.kill()
    assert (tmp_path / "study.ccm.unfinished/progress").exists()
    model = ccm.CCM(2000, DEGREES)
    put, written = streaming._put, []

    def put_and_note(file, content):
        written.append(file.name)
        put(file, content)

    monkeypatch.setattr(streaming, "_put", put_and_note)
    assert_same(model.sample(3000, seed=1), model.sample(3000, seed=1, path=path))
    assert written
    assert "batch0" not in written, "it began again"


def test_a_damaged_file_is_drawn_again_when_asked(path, monkeypatch):
    monkeypatch.setattr("ccmnet_py._results.loading._SMALL", 0)
    draw("rejection", path=path)
    whole = bytearray(path.read_bytes())
    whole[whole.index(b"networks/1/edges.npy") + 300] ^= 1
    path.write_bytes(whole)
    with pytest.raises(ValueError, match="is truncated or damaged"):
        list(ccm.load(path).networks)
    assert_same(draw("rejection"), draw("rejection", path=path, overwrite=True))
