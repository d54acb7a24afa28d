"""Where the data is. Some may not ship with the project, and its tests skip where it is absent."""

import os
from pathlib import Path

import pytest

import ccmnet_py

PACKAGED = Path(ccmnet_py.__file__).parent / "data"
FOLDER = Path(os.environ.get("CCMNET_DATA", Path(__file__).parents[2] / "shared" / "data"))


def shared(name):
    if not (FOLDER / name).exists():
        pytest.skip(f"{name} is not in {FOLDER}; set CCMNET_DATA to its folder")
    return FOLDER / name


def statnet(name):
    """One of the statnet project's undirected networks."""
    return ccmnet_py.read_network(*(shared(f"statnet/{name}_{x}.csv") for x in ("edges", "nodes")))


def add_health(community):
    """An Add Health school, with a tie where either student named the other."""
    paths = (shared(f"add_health/{x}{community}.dat") for x in ("edgelist", "node_data"))
    with pytest.warns(ccmnet_py.DataWarning):
        return ccmnet_py.read_network(*paths)
