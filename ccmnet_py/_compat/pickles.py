"""Pickles name the modules that classes were in, so release 0.1.0's modules stay importable."""

import sys
from importlib import import_module
from types import ModuleType

# Each module of that release that has moved, and where its classes are now.
_MOVED = {
    "_compare": ["_results.compare"],
    "_model": ["_ccm.model"],
    "_network": ["_graph.network"],
    "_population": ["_graph.population"],
    "_sample": ["_results.sample", "_results.networks"],
    "_storage": [],
    "_storage.models": ["_results.calls"],
    "_storage.values": ["_io.values"],
    "_summary": ["_results.summary"],
}


def keep_old_paths() -> None:
    for old, places in _MOVED.items():
        module = ModuleType(f"ccmnet_py.{old}")
        for place in places:
            names = vars(import_module(f"ccmnet_py.{place}"))
            vars(module).update({k: v for k, v in names.items() if not k.startswith("__")})
        sys.modules[module.__name__] = module
