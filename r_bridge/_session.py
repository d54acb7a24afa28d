"""The one embedded R. Values cross as R vectors, so no conversion rule is needed in any thread."""

from __future__ import annotations

import signal
import threading
import warnings
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

_LOCK = threading.RLock()


class RError(RuntimeError):
    """An error in R."""


class RWarning(UserWarning):
    """A warning from R."""


@cache
def _start() -> tuple[Any, Any]:
    """rpy2's low-level interface, and an environment with the functions of our R files."""
    handler = signal.getsignal(signal.SIGINT)
    try:
        from rpy2 import rinterface

        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)
            # In rpy2 3.5, only `initr_simple` has R remove its temporary files at exit.
            if hasattr(rinterface, "initr_simple"):
                rinterface.initr_simple()
            else:
                rinterface.initr()
    except Exception as error:
        raise ImportError(f"R could not be started ({error}); run `ccmnet doctor`") from None
    finally:
        # R takes Ctrl-C for itself.
        if handler is not None and threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGINT, handler)
    functions = rinterface.baseenv["new.env"]()
    for name in ("bridge.R", "fits.R"):
        script = rinterface.StrSexpVector([str(Path(__file__).with_name(name))])
        rinterface.baseenv["sys.source"](script, functions)
    return rinterface, functions


def _to_r(value: Any) -> Any:
    r, _ = _start()
    if value is None or isinstance(value, r.Sexp):
        return r.NULL if value is None else value
    if isinstance(value, bytes):
        return r.ByteSexpVector.from_memoryview(memoryview(value))
    if isinstance(value, list) and value and isinstance(value[0], r.Sexp):
        return r.ListSexpVector(value)
    if isinstance(value, Mapping):
        items = r.ListSexpVector([_to_r(item) for item in value.values()])
        return r.baseenv["names<-"](items, r.StrSexpVector([str(name) for name in value]))
    column = pd.Series(value if pd.api.types.is_list_like(value) else [value])
    column = column.astype(object) if isinstance(column.dtype, pd.CategoricalDtype) else column
    kind, present = pd.api.types.infer_dtype(column, skipna=True), column.notna().tolist()
    if kind == "integer" and column.dropna().abs().max() >= 2**31:
        kind = "floating"
    vector, convert, missing = {
        "boolean": (r.BoolSexpVector, bool, r.NA_Logical),
        "integer": (r.IntSexpVector, int, r.NA_Integer),
        "empty": (r.IntSexpVector, int, r.NA_Integer),
        "floating": (r.FloatSexpVector, float, r.NA_Real),
        "mixed-integer-float": (r.FloatSexpVector, float, r.NA_Real),
    }.get(kind, (r.StrSexpVector, str, r.NA_Character))
    return vector(
        [convert(x) if ok else missing for x, ok in zip(column.tolist(), present, strict=True)]
    )


def _from_r(value: Any) -> Any:
    """Plain lists and vectors become Python's. Objects with a class stay R's."""
    r, _ = _start()
    if value is r.NULL:
        return None
    if r.baseenv["is.object"](value)[0] or not isinstance(value, r.SexpVector):
        return value
    if isinstance(value, r.ListSexpVector):
        items, names = [_from_r(item) for item in value], r.baseenv["names"](value)
        return items if names is r.NULL else dict(zip(names, items, strict=True))
    if isinstance(value, r.ByteSexpVector):
        return np.array(r.baseenv["as.integer"](value).memoryview()).astype(np.uint8).tobytes()
    missing = np.array(list(r.baseenv["is.na"](value)), dtype=bool)
    if isinstance(value, r.StrSexpVector):
        return np.array([None if gap else x for x, gap in zip(value, missing, strict=True)], object)
    values = np.array(value.memoryview()).ravel(order="F") if len(value) else np.empty(0, dtype=int)
    if isinstance(value, r.FloatSexpVector):
        return values
    # R's missing integer would otherwise arrive as -2147483648.
    logical = isinstance(value, r.BoolSexpVector)
    values = values.astype(bool if logical else np.int64)
    masked = pd.arrays.BooleanArray if logical else pd.arrays.IntegerArray
    return masked(values, missing) if missing.any() else values


def call(function: str, **arguments: Any) -> Any:
    """A function of our R files. R's warnings and errors arrive as Python's."""
    with _LOCK:
        _, functions = _start()
        result = _from_r(functions["guarded"](functions[function], _to_r(arguments)))
    for message in dict.fromkeys(result["warnings"]):
        warnings.warn(message, RWarning, stacklevel=3)
    if result["error"] is not None:
        raise RError(result["error"][0])
    return result["value"]


def r_seed(seed: int) -> int:
    return seed % (2**31 - 1)


class Kept:
    """An object of R's, which is pickled as bytes, and needs R again only when it is used."""

    def __init__(self, value: Any) -> None:
        self._value = value

    @property
    def value(self) -> Any:
        if isinstance(self._value, bytes):
            self._value = call("from_bytes", bytes=self._value)
        return self._value

    def __reduce__(self) -> tuple[Any, ...]:
        held = self._value
        return Kept, (held if isinstance(held, bytes) else call("to_bytes", x=held),)
