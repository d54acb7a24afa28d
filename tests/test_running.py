"""Seeds, threads, streaming, progress and interrupts."""

import itertools
import pickle
import signal
import subprocess
import sys
import time

import pytest
from signals import RECEIVE_CTRL_C

import ccmnet_py as ccm
from ccmnet_py._base.run import Run
from ccmnet_py._sampling import sampler

DEGREES = {ccm.DegreeDistribution(): ccm.DirichletMultinomial([2, 5, 5, 3])}
MODELS = {
    "rejection": (DEGREES, "direct"),
    "value chain": (
        {ccm.DegreeMixing(): ccm.MultivariateNormal([9, 20, 9], [[9, 1, 0], [1, 9, 0], [0, 0, 9]])},
        "direct",
    ),
    "watched": ({**DEGREES, ccm.Triangles(): ccm.Poisson(2)}, "direct"),
    "mcmc": (DEGREES, "mcmc"),
}


@pytest.mark.parametrize("name", MODELS)
def test_a_seed_gives_the_same_networks_however_they_are_drawn(name, monkeypatch):
    targets, method = MODELS[name]
    model = ccm.CCM(1500 if name == "value chain" else 80, targets)
    first = model.sample(40, method=method, seed=7, workers=1)
    networks = list(first.networks)
    assert len(set(networks)) == 40
    assert networks != list(model.sample(40, method=method, seed=8).networks)
    monkeypatch.setattr(sampler, "_BATCH", 700)
    again = pickle.loads(pickle.dumps(model)).sample(40, method=method, seed=7, workers=3)
    assert networks == list(again.networks)
    assert first.stats.equals(again.stats)
    assert networks == list(itertools.islice(model.stream(10**9, method=method, seed=7), 40))


@pytest.mark.parametrize("method", ["direct", "mcmc"])
def test_a_sample_records_how_to_replay_it(method):
    first = ccm.CCM(80, DEGREES).sample(9, method=method)
    again = first.model.sample(len(first), method=first.method, seed=first.seed, **first.settings)
    assert list(first.networks) == list(again.networks)
    assert first.versions["ccmnet_py"] == ccm.__version__


def test_a_starting_network_selects_mcmc():
    start = ccm.Network.from_edges([(0, 1)], 30)
    model = ccm.CCM(30, {ccm.Edges(): ccm.Poisson(50)})
    sample = model.sample(1, start=start.to_igraph(), burnin=0, interval=1, seed=1)
    assert (sample.method, model.sample(1).method) == ("mcmc", "direct")
    assert len(sample.networks[0].edges) <= 2


def test_the_chain_s_defaults_grow_with_the_network():
    small, large = (ccm.CCM(n, DEGREES).sample(1, method="mcmc").settings for n in (60, 3000))
    assert large["interval"] > 20 * small["interval"]
    assert large["burnin"] > 20 * small["burnin"]


def test_a_long_run_shows_its_progress(monkeypatch, capsys):
    monkeypatch.setattr(Run, "_DELAY", 0)
    ccm.CCM(80, DEGREES).sample(50, progress=True)
    assert "/50" in capsys.readouterr().err
    ccm.CCM(80, DEGREES).sample(50)
    assert not capsys.readouterr().err


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
@pytest.mark.parametrize(
    "call",
    [
        "ccm.CCM(500, {ccm.Edges(): ccm.Poisson(900)}).sample(2, method='mcmc', burnin=10**15)",
        "ccm.CCM(500, {ccm.Edges(): ccm.Fixed(900), ccm.Triangles(): ccm.Fixed(9)}).sample(2, "
        "effort=1e9)",
        "ccm.CCM(ccm.Population(500, degrees=[40] * 500), {}).sample(2, effort=1e9)",
    ],
)
def test_ctrl_c_stops_a_run_that_would_never_end(call):
    script = (
        f"{RECEIVE_CTRL_C}\n"
        "import ccmnet_py as ccm, ccmnet_py._base.run as run\n"
        "run.Run.advance = lambda self, units: self._total and print(flush=True)\n"
        f"try: {call}\n"
        "except KeyboardInterrupt: raise SystemExit(7)"
    )
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as process:
        try:
            assert process.stdout.readline()
            time.sleep(0.5)  # Python would stop of itself, so let the engine get under way.
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == 7
        finally:
            process.kill()


def test_importing_loads_nothing_heavy():
    heavy = "{'scipy.stats', 'matplotlib', 'igraph', 'arviz_stats', 'statsmodels', 'rpy2'}"
    script = f"import sys, ccmnet_py; print(sorted({heavy} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"
