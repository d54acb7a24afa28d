"""`ccmnet doctor`: whether the R bridge works, and if not, why and what to do.

R is only ever started in a child process, since a mismatch can crash or hang whatever loads it.
"""

from __future__ import annotations

import argparse
import os
import platform
import re
import shutil
import subprocess
import sys
import tempfile
from contextlib import suppress
from dataclasses import dataclass
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

from .. import __version__

# R and its packages usually load within ten seconds.
_SECONDS = 90
_PACKAGES = ("network", "ergm", "igraph", "reticulate")
# The first R for the latest rpy2, which calls R_getVar; and the first R that is too
# new for rpy2 3.5.
_R_FOR_NEW_RPY2, _R_WITHOUT_OLD_RPY2 = (4, 5), (4, 6)

# Both scripts print "found NAME VERSION" after each step that works.
_IN_R = """
cat("\\nfound R", format(getRversion()), "\\n")
for (p in commandArgs(TRUE)) if (nzchar(system.file(package = p)))
  cat("found", p, format(packageVersion(p)), "\\n")
"""
_THROUGH_THE_BRIDGE = """
import sys
from ccmnet_py.r_bridge._session import call

# A mismatched R can start without stats, which is one of its own packages.
for package in ["stats", *sys.argv[1:]]:
    print("\\nfound", package, call("load_package", package=package)[0], flush=True)
"""


@dataclass(frozen=True)
class _Finding:
    state: str
    remedy: str | None = None


@dataclass(frozen=True)
class _Attempt:
    """What a child process printed, and its exit status, which is None if it had to be stopped."""

    output: str
    status: int | None

    @property
    def found(self) -> dict[str, str]:
        return dict(re.findall(r"^found (\S+) (\S+)", self.output, re.MULTILINE))

    @property
    def failure(self) -> str:
        if self.status is None:
            return f"it hung, and was stopped after {_SECONDS} seconds"
        # Windows has no signals, and reports a crash as a status with its top two bits set.
        if self.status < 0 or self.status >= 0xC0000000:
            return f"it crashed, with status {self.status}"
        errors = re.findall(r"^(?:[\w.]*Error\b|Fatal error).*(?:\n .*)*", self.output, re.M)
        if not errors:
            return f"it quit, with status {self.status}"
        message = re.sub(r"^[\w.]+Error: ", "", errors[-1])
        message = re.sub(r"R could not be started \((.*)\); run `ccmnet doctor`", r"\1", message)
        return " ".join(message.split())


def register(commands: Any) -> None:
    commands.add_parser("doctor", help="report on R, rpy2 and ergm").set_defaults(run=run)


def _attempt(*command: str) -> _Attempt:
    import psutil

    # The child is to import the same packages as this process.
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    with tempfile.TemporaryFile() as log:
        child = psutil.Popen(
            command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, env=environment
        )
        try:
            status = int(child.wait(_SECONDS))
        except psutil.TimeoutExpired:
            status = None
            # rpy2 runs R as a program too, and that may be the one which hangs.
            for process in [*child.children(recursive=True), child]:
                with suppress(psutil.NoSuchProcess):
                    process.kill()
            child.wait()
        log.seek(0)
        return _Attempt(log.read().decode(errors="replace"), status)


def _release(number: str) -> tuple[int, ...]:
    """The major and minor parts of a version."""
    return tuple(int(part) for part in re.findall(r"\d+", number)[:2])


def _check_r() -> tuple[_Finding, dict[str, str]]:
    """R by itself, and the versions of it and its packages. Like rpy2, it puts R_HOME first."""
    home = os.environ.get("R_HOME")
    rscript = shutil.which("Rscript", path=os.path.join(home, "bin") if home else None)
    if rscript is None and home:
        return _Finding(f"missing from R_HOME, which is {home}", "correct or unset R_HOME"), {}
    if rscript is None:
        return _Finding("missing", "install R, and put Rscript on the PATH"), {}
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder, "versions.R")
        script.write_text(_IN_R, encoding="utf-8")
        attempt = _attempt(rscript, str(script), *_PACKAGES)
    if attempt.status != 0 or "R" not in attempt.found:
        remedy = "if `R --vanilla` starts, correct your .Rprofile or .Renviron; if not, reinstall R"
        return _Finding(f"{rscript} does not run ({attempt.failure})", remedy), {}
    return _Finding(attempt.found["R"]), attempt.found


def _rpy2_for(r: str | None) -> str:
    is_old = r is not None and _release(r) < _R_FOR_NEW_RPY2
    return '"rpy2==3.5.17"' if is_old else '"rpy2>=3.6"'


def _explain_start(attempt: _Attempt, rpy2: str, r: str) -> _Finding:
    """Why this rpy2 did not start an R that runs by itself."""
    # rpy2 is compiled for the R that it finds, so a copy in pip's cache may be for another.
    reinstall = f"pip install --force-reinstall --no-cache-dir {_rpy2_for(r)}"
    is_new = _release(rpy2) >= (3, 6)
    if re.search(r"(GLIBCXX|CXXABI)_[\d.]+' not found|libicu\w+\.so", attempt.failure):
        cause = "in a Python whose libstdc++ or ICU library does not suit this R"
        remedy = "use a Python from the same place as R, such as the same conda environment"
    elif is_new and _release(r) < _R_FOR_NEW_RPY2 and "symbol" in attempt.failure:
        cause, remedy = f"which is too new for R {r}", f"{reinstall}, or update R"
    elif not is_new and _release(r) >= _R_WITHOUT_OLD_RPY2:
        cause, remedy = f"which is too old for R {r}", reinstall
    elif attempt.status is None:
        cause = f"which cannot start R {r}"
        remedy = f"see that your .Rprofile waits for nothing when interactive; or {reinstall}"
    else:
        cause = f"which cannot start R {r}, and may have been built for another R"
        remedy = f"put that R first on the PATH, or {reinstall}"
    return _Finding(f"{rpy2}, {cause} ({attempt.failure})", remedy)


def _load(packages: list[str]) -> _Attempt:
    return _attempt(sys.executable, "-P", "-c", _THROUGH_THE_BRIDGE, *packages)


def _check_rpy2(r: str | None, packages: list[str]) -> tuple[_Finding, _Attempt | None]:
    """rpy2, and if it started R, the attempt to load the packages there."""
    try:
        rpy2 = version("rpy2")
    except PackageNotFoundError:
        return _Finding("missing", f"pip install {_rpy2_for(r)}"), None
    if r is None:
        return _Finding(f"{rpy2}, not tried"), None
    attempt = _load(packages)
    if "stats" not in attempt.found:
        return _explain_start(attempt, rpy2, r), None
    return _Finding(rpy2), attempt


def _check_package(name: str, installed: str | None, together: _Attempt | None) -> _Finding:
    install = f'in R, install.packages("{name}")'
    if installed is None:
        return _Finding("missing", install)
    if name == "ergm" and _release(installed) < (4, 0):
        return _Finding(installed, f"the bridge needs ergm 4 or later; {install}")
    if together is None:
        return _Finding(f"{installed}, not tried")
    # The attempt to load them all together ends at the first that fails.
    attempt = together if name in together.found else _load([name])
    if name not in attempt.found:
        return _Finding(
            f"{installed}, which does not load ({attempt.failure})",
            f"{install}, and likewise any package that the error names",
        )
    return _Finding(installed)


def _verdict(findings: dict[str, _Finding]) -> str:
    if any(findings[name].remedy for name in ("R", "rpy2")):
        return "The R bridge cannot start R."
    if any(findings[name].remedy for name in ("network", "ergm")):
        return "The R bridge starts R, but cannot use ergm."
    return "The R bridge starts R and loads ergm."


def run(_: argparse.Namespace) -> None:
    findings = {"ccmnet_py": _Finding(__version__), "Python": _Finding(platform.python_version())}
    findings["R"], versions = _check_r()
    installed = [name for name in _PACKAGES if name in versions]
    findings["rpy2"], attempt = _check_rpy2(versions.get("R"), installed)
    if "R" in versions:
        for name in _PACKAGES:
            findings[name] = _check_package(name, versions.get(name), attempt)
    for name, finding in findings.items():
        print(f"{name:<12}{finding.state}" + (f": {finding.remedy}" if finding.remedy else ""))
    print(_verdict(findings))
    print("Only the R bridge needs R. Everything else works without it.")
