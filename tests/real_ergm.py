"""R's ergm, for tests that compare with it."""

import shutil
import tempfile
from importlib.util import find_spec
from pathlib import Path

import pandas as pd
import pytest

from ccmnet_py import r_bridge
from ccmnet_py.r_bridge._session import call


def need_ergm():
    if shutil.which("R") is None or find_spec("rpy2") is None:
        pytest.skip("R or rpy2 is not installed")
    if not call("has_package", package="ergm")[0]:
        pytest.skip("R's ergm package is not installed")


def in_r(network, code):
    """The value of R code in which the network is `nw`."""
    need_ergm()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "nw.rds")
        r_bridge.save_r(network, path)
        script = f'nw <- readRDS("{path.as_posix()}"); fit <- suppressWarnings({{ {code} }})'
        return call("run_script", code=script, seconds=300)


def summary_in_r(network, formula):
    names, values = in_r(network, f"s <- summary(nw ~ {formula}); list(names(s), as.numeric(s))")
    return pd.Series(values, list(names))
