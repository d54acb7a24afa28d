"""A folder of results that appears whole or not at all."""

from __future__ import annotations

import argparse
import os
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any


def add_output_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--out",
        type=Path,
        default=Path("results"),
        metavar="DIR",
        help="where to write (default: results)",
    )
    parser.add_argument("--overwrite", action="store_true", help="replace earlier results in DIR")


@contextmanager
def staged(folder: Path, names: Sequence[str], overwrite: bool) -> Iterator[Path]:
    """A place to write these files, from which they move to the folder once all are written."""
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file; give --out a folder")
    for name in names:
        if (folder / name).exists() and not overwrite:
            raise ValueError(f"{folder / name} exists; choose another --out, or add --overwrite")
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".unfinished-", dir=folder) as stage:
        yield Path(stage)
        for path in Path(stage).iterdir():
            os.replace(path, folder / path.name)


def use_files_for_plots() -> None:
    import matplotlib

    matplotlib.use("agg")


def save_figure(figure: Any, path: Path) -> None:
    from matplotlib import pyplot

    figure.savefig(path, dpi=150)
    pyplot.close(figure)


def number(text: str) -> int:
    """A whole number, which may be written 1e6 or 1,000,000."""
    digits = text.replace("_", "")
    if all(len(group) == 3 for group in digits.split(",")[1:]):
        digits = digits.replace(",", "")
    if digits.isdigit():
        return int(digits)
    if not float(digits).is_integer():
        raise ValueError(text)
    return int(float(digits))
