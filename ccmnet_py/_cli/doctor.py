"""`ccmnet doctor`: what the R bridge needs, and what is missing."""

from __future__ import annotations

import argparse
import platform
import shutil
import subprocess
import sys
from importlib.metadata import PackageNotFoundError, version
from typing import Any

from .. import __version__

_VERSIONS = r"""cat("R", format(getRversion()), fill = TRUE)
for (p in c("network", "ergm", "igraph", "reticulate"))
  cat(p, tryCatch(format(packageVersion(p)), error = function(e) "missing"), fill = TRUE)"""
_RPY2 = 'pip install "rpy2>=3.5.17,<3.6", which is what the r extra installs'


def register(commands: Any) -> None:
    commands.add_parser("doctor", help="report on R, rpy2 and ergm").set_defaults(run=run)


def _output(*command: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, capture_output=True, text=True, timeout=120)


def _rpy2() -> tuple[str, str | None]:
    try:
        installed = version("rpy2")
    except PackageNotFoundError:
        return "missing", _RPY2
    # A mismatch with R can crash the process that loads it.
    tried = _output(sys.executable, "-c", "import rpy2.robjects")
    if tried.returncode == 0:
        return installed, None
    cause = (tried.stderr.strip().splitlines() or ["it crashed"])[-1]
    return f"{installed}, which cannot start this R ({cause})", _RPY2


def run(_: argparse.Namespace) -> None:
    found: dict[str, tuple[str, str | None]] = {
        "ccmnet_py": (__version__, None),
        "Python": (platform.python_version(), None),
    }
    lines = (
        _output("Rscript", "-e", _VERSIONS).stdout.splitlines() if shutil.which("Rscript") else []
    )
    found["R"] = "missing", "install R, and put Rscript on the PATH"
    for name, number in (line.split() for line in lines if len(line.split()) == 2):
        found[name] = number, f'in R, install.packages("{name}")' if number == "missing" else None
        if name == "ergm" and number[0] in "123":
            found[name] = number, "the bridge needs ergm 4 or later; update it in R"
    found["rpy2"] = _rpy2()
    for name, (state, remedy) in found.items():
        print(f"{name:<12}{state}" + (f": {remedy}" if remedy else ""))
    print("Only the R bridge needs R. Everything else works without it.")
