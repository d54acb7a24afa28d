"""`ccmnet doctor`, on a real R that is broken in one way at a time."""

import subprocess
from importlib.metadata import PackageNotFoundError

import psutil
import pytest
from test_r_bridge import need

from ccmnet_py._cli import doctor, main

KILL = "tools::pskill(Sys.getpid(), tools::SIGKILL)"


@pytest.fixture
def report(capsys, monkeypatch):
    """Runs the command. It leaves out igraph and reticulate, which take long to load."""
    monkeypatch.setattr(doctor, "_PACKAGES", ("ergm", "network"))

    def run():
        assert main(["doctor"]) == 0
        *rows, verdict, _ = capsys.readouterr().out.splitlines()
        return dict(row.split(maxsplit=1) for row in rows) | {"verdict": verdict}

    return run


@pytest.fixture
def profile(tmp_path, monkeypatch):
    """R runs this file as it starts. It is interactive under rpy2, and not under Rscript."""
    need()
    monkeypatch.setenv("R_PROFILE_USER", str(tmp_path / "profile.R"))
    return tmp_path / "profile.R"


def test_all_is_well(report):
    need("ergm")
    found = report()
    assert found["verdict"] == "The R bridge starts R and loads ergm."
    assert not any(":" in text for text in found.values())


def test_no_r(report, monkeypatch, tmp_path):
    monkeypatch.setenv("R_HOME", str(tmp_path))
    assert report()["R"].endswith("correct or unset R_HOME")
    monkeypatch.delenv("R_HOME")
    monkeypatch.setenv("PATH", "")
    found = report()
    assert found["R"].startswith("missing: install R")
    assert found["verdict"] == "The R bridge cannot start R."


@pytest.mark.parametrize(("r", "wanted"), [("4.4.3", "==3.5.17"), ("4.10.0", ">=3.6")])
def test_no_rpy2(r, wanted, monkeypatch):
    def absent(name):
        raise PackageNotFoundError(name)

    monkeypatch.setattr(doctor, "version", absent)
    assert doctor._check_rpy2(r, [])[0].remedy == f'pip install "rpy2{wanted}"'


def test_an_r_that_does_not_run(report, profile):
    profile.write_text('stop("a typo")\n')
    found = report()
    assert "a typo" in found["R"]
    assert ".Rprofile" in found["R"]
    assert found["verdict"] == "The R bridge cannot start R."


def test_an_r_that_crashes_only_under_rpy2(report, profile):
    profile.write_text(f"if (interactive()) {KILL}\n")
    found = report()
    assert ":" not in found["R"]
    assert "it crashed" in found["rpy2"]
    assert found["verdict"] == "The R bridge cannot start R."


def test_an_r_that_hangs_is_stopped(profile, monkeypatch):
    profile.write_text("Sys.sleep(600)\n")
    monkeypatch.setattr(doctor, "_SECONDS", 4)
    before = set(psutil.Process().children(recursive=True))
    assert "it hung" in doctor._check_r()[0].state
    assert "it hung" in doctor._check_rpy2("4.5.0", [])[0].state
    assert set(psutil.Process().children(recursive=True)) <= before


@pytest.mark.parametrize(
    ("number", "on_load", "cause"),
    [
        ("4.9.0", 'stop("no such library")', "no such library"),
        ("4.9.0", KILL, "it crashed"),
        ("3.11.0", "NULL", "needs ergm 4 or later"),
    ],
)
def test_an_ergm_that_cannot_be_used(number, on_load, cause, report, tmp_path, monkeypatch):
    need("network")
    source, library = tmp_path / "ergm", tmp_path / "library"
    (source / "R").mkdir(parents=True)
    library.mkdir()
    (source / "DESCRIPTION").write_text(f"Package: ergm\nVersion: {number}\n")
    (source / "NAMESPACE").touch()
    (source / "R" / "load.R").write_text(f".onLoad <- function(...) {on_load}\n")
    subprocess.run(["R", "CMD", "INSTALL", "--no-test-load", "-l", library, source], check=True)
    monkeypatch.setenv("R_LIBS", str(library))
    found = report()
    assert cause in found["ergm"]
    assert 'install.packages("ergm")' in found["ergm"]
    assert ":" not in found["network"]
    assert found["verdict"] == "The R bridge starts R, but cannot use ergm."


def test_a_missing_package(report, monkeypatch):
    need("network")
    monkeypatch.setattr(doctor, "_PACKAGES", ("ergm", "network", "nonesuch"))
    assert report()["nonesuch"] == 'missing: in R, install.packages("nonesuch")'


# These take two installations of R to bring about. Each is what a real mismatch printed.
NO_SYMBOL = (
    "ImportError: R could not be started (symbol 'R_getVar' not found in library 'libR.so': "
    "libR.so: undefined symbol: R_getVar); run `ccmnet doctor`"
)
OLD_LIBRARY = (
    "ImportError: R could not be started (cannot load library 'libR.so': libstdc++.so.6: version "
    "`CXXABI_1.3.15' not found (required by libicui18n.so.78)); run `ccmnet doctor`"
)
ANOTHER_R = "Fatal error: unable to initialize the JIT"


@pytest.mark.parametrize(
    ("output", "rpy2", "r", "cause", "remedy"),
    [
        (NO_SYMBOL, "3.6.9", "4.2.2", "too new for R 4.2.2", "rpy2==3.5.17"),
        (OLD_LIBRARY, "3.6.9", "4.5.3", "libstdc++ or ICU", "the same conda environment"),
        (ANOTHER_R, "3.5.17", "4.6.1", "too old for R 4.6.1", "rpy2>=3.6"),
        (ANOTHER_R, "3.5.17", "4.5.3", "built for another R", "--no-cache-dir"),
    ],
)
def test_a_mismatch_is_named(output, rpy2, r, cause, remedy):
    finding = doctor._explain_start(doctor._Attempt(output, 1), rpy2, r)
    assert cause in finding.state
    assert remedy in finding.remedy
