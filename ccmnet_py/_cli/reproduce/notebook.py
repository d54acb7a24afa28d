"""Runs a notebook of plain Python without Jupyter, and yields what it would show."""

from __future__ import annotations

import ast
import contextlib
import io
import json
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from ... import __path__ as package_folders


@dataclass(frozen=True)
class Output:
    kind: Literal["prose", "text", "warning", "table", "figure"]
    # The id of the cell that it came from.
    name: str
    value: Any


def find_notebook(name: str) -> Path:
    for folder in package_folders:
        if (path := Path(folder, "vignettes", f"{name}.ipynb")).exists():
            return path
    raise FileNotFoundError(f"the notebook {name} is missing; install ccmnet_py again")


def _evaluate(source: str, origin: str, names: dict[str, Any]) -> Any:
    """Runs a cell, and returns the value of any expression that ends it."""
    tree = ast.parse(source, origin)
    last = tree.body[-1] if tree.body else None
    if not isinstance(last, ast.Expr):
        exec(compile(tree, origin, "exec"), names)
        return None
    tree.body.pop()
    exec(compile(tree, origin, "exec"), names)
    return eval(compile(ast.Expression(last.value), origin, "eval"), names)


def run_notebook(path: Path, quick: bool) -> Iterator[Output]:
    """`QUICK` is set after the cell tagged "parameters", as papermill would set it."""
    from matplotlib import pyplot, rc_context

    names: dict[str, Any] = {"__name__": "__main__"}
    with rc_context():
        for cell in json.loads(path.read_text("utf-8"))["cells"]:
            source, name = "".join(cell["source"]), cell["id"]
            if cell["cell_type"] != "code":
                yield Output("prose", name, source)
                continue
            with (
                contextlib.redirect_stdout(io.StringIO()) as printed,
                warnings.catch_warnings(record=True) as caught,
            ):
                warnings.simplefilter("default", UserWarning)
                value = _evaluate(source, f"<{path.name}, cell {name}>", names)
            if "parameters" in cell["metadata"].get("tags", ()):
                names["QUICK"] = quick
            for message in dict.fromkeys(str(warning.message) for warning in caught):
                yield Output("warning", name, message)
            if printed.getvalue():
                yield Output("text", name, printed.getvalue())
            for i, number in enumerate(pyplot.get_fignums()):
                figure_name = name if i == 0 else f"{name}-{i + 1}"
                yield Output("figure", figure_name, pyplot.figure(number))
            pyplot.close("all")
            if isinstance(value, pd.DataFrame):
                yield Output("table", name, value)
            elif value is not None:
                yield Output("text", name, repr(value))
