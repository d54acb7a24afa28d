"""The package's version."""

from __future__ import annotations

from functools import cache

import numpy as np

__version__ = "0.1.0"


@cache
def versions() -> dict[str, str]:
    """The versions of the packages on which a seed's draws depend."""
    from importlib.metadata import version

    return {"ccmnet_py": __version__, "numpy": np.__version__, "scipy": version("scipy")}
