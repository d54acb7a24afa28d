"""A folder of results that appears whole or not at all."""

from __future__ import annotations

import argparse
import shutil
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from .._base.errors import OutputExistsError
from .._io.atomic import as_path, remove, replace
from .._sampling.streaming import held


def add_output_options(parser: argparse.ArgumentParser, folder: str = "results") -> None:
    parser.add_argument(
        "--out",
        type=as_path,
        default=Path(folder),
        metavar="DIR",
        help=f"where to write (default: {folder})",
    )
    parser.add_argument("--overwrite", action="store_true", help="replace earlier results in DIR")


def _discard(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path)
    else:
        remove(path)


def _sweep(stage: Path, spared: Collection[str]) -> None:
    """Spares those samples, finished or not, which a later run can use."""
    for path in stage.iterdir():
        if path.name != "lock" and path.name.removesuffix(".unfinished") not in spared:
            _discard(path)


def discard_sample(path: Path) -> None:
    """Removes it, finished or not."""
    for part in (path, path.with_name(f"{path.name}.unfinished")):
        if part.exists():
            _discard(part)


def _samples_in(stage: Path) -> set[str]:
    return {path.name.removesuffix(".unfinished") for path in stage.glob("[!.]*.ccm*")}


def _check_free(folder: Path, names: Sequence[str], overwrite: bool, inputs: Iterable[Any]) -> None:
    taken = [folder / name for name in names if (folder / name).exists()]
    given = [as_path(path) for path in inputs if path is not None and as_path(path).exists()]
    for path in taken:
        if any(path.samefile(other) for other in given):
            raise ValueError(f"{path} is an input, and would be replaced; choose another --out")
    if taken and not overwrite:
        raise ValueError(
            f"{folder} already has {', '.join(path.name for path in taken)}; choose another --out, "
            "or add --overwrite to replace or remove " + ("them all" if len(taken) > 1 else "it")
        )


@contextmanager
def staged(
    folder: Path,
    names: Sequence[str],
    overwrite: bool,
    inputs: Iterable[Any] = (),
    samples: Collection[str] = (),
) -> Iterator[Path]:
    """A place to write any of these files, from which they move to the folder at the end.

    Earlier files of these names go even if there is no new one, lest they pass for this run's.
    `samples` are those that this run draws, and so may take over from one that was stopped.
    """
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file; give --out a folder")
    _check_free(folder, names, overwrite, inputs)
    stage, is_new = folder / ".unfinished", not folder.exists()
    another = ValueError(
        f"{folder} holds another run, which is unfinished; repeat its command to finish it, or add "
        "--overwrite to discard it"
    )
    try:
        with held(stage):
            if _samples_in(stage) - set(samples) and not overwrite:
                raise another
            _sweep(stage, samples)
            try:
                yield stage
                _check_free(folder, names, overwrite, ())
                for name in names:
                    _move(stage / name, folder / name)
            except OutputExistsError as error:
                raise (error if "unfinished run" in str(error) else another) from None
            finally:
                _sweep(stage, samples)
    finally:
        if is_new and folder.exists() and not any(folder.iterdir()):
            folder.rmdir()


def _move(new: Path, place: Path) -> None:
    if new.is_dir():
        place.mkdir(exist_ok=True)
        for path in new.iterdir():
            replace(path, place / path.name)
    elif new.exists():
        replace(new, place)
    elif place.is_file():
        remove(place)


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
