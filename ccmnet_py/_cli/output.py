"""A folder of results that appears whole or not at all."""

from __future__ import annotations

import argparse
import os
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from .._files.atomic import as_path
from .._storage.streaming import held


def add_output_options(parser: argparse.ArgumentParser, folder: str = "results") -> None:
    parser.add_argument(
        "--out",
        type=as_path,
        default=Path(folder),
        metavar="DIR",
        help=f"where to write (default: {folder})",
    )
    parser.add_argument("--overwrite", action="store_true", help="replace earlier results in DIR")


def _sweep(stage: Path) -> None:
    """Leaves only the samples, which a later run can finish or use."""
    for path in stage.iterdir():
        if path.name != "lock" and ".ccm" not in path.suffixes:
            shutil.rmtree(path) if path.is_dir() else path.unlink()


@contextmanager
def staged(folder: Path, names: Sequence[str], overwrite: bool) -> Iterator[Path]:
    """A place to write any of these files, from which they move to the folder at the end.

    Earlier files of these names go even if there is no new one, lest they pass for this run's.
    """
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file; give --out a folder")
    for name in names:
        if (folder / name).exists() and not overwrite:
            raise ValueError(f"{folder / name} exists; choose another --out, or add --overwrite")
    stage, is_new = folder / ".unfinished", not folder.exists()
    try:
        with held(stage):
            _sweep(stage)
            try:
                yield stage
                for name in names:
                    _move(stage / name, folder / name)
            finally:
                _sweep(stage)
    finally:
        if is_new and folder.exists() and not any(folder.iterdir()):
            folder.rmdir()


def _move(new: Path, place: Path) -> None:
    if new.is_dir():
        place.mkdir(exist_ok=True)
        for path in new.iterdir():
            os.replace(path, place / path.name)
    elif new.exists():
        os.replace(new, place)
    elif place.is_file():
        place.unlink()


def finish(stage: Path, summary: str, folder: Path) -> str:
    """Writes the summary, and returns what to print."""
    (stage / "summary.txt").write_text(summary + "\n", encoding="utf-8")
    names = sorted(path.name for path in stage.iterdir() if path.is_file() and path.suffix)
    return f"{summary}\n\nWrote {', '.join(names)} to {folder}"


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
