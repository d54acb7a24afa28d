"""Files that appear whole or not at all, and replace others only when asked."""

from __future__ import annotations

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from .._base.checks import show
from .._base.errors import OutputExistsError
from .archive import release


def as_path(path: Any) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be the name of a file, not {show(path)}")
    return Path(path).expanduser()


def destination(path: Any, overwrite: bool) -> Path:
    """Where a file may be written. A link is followed, and missing folders are made."""
    place = as_path(path).resolve()
    if place.is_dir():
        raise ValueError(f"{path} is a folder; name a file in it")
    if place.exists() and not place.is_file():
        raise ValueError(f"{path} is not an ordinary file; choose another path")
    if place.exists() and not overwrite:
        raise OutputExistsError(f"{path} exists; choose another path, or pass overwrite=True")
    place.parent.mkdir(parents=True, exist_ok=True)
    return place


def replace(new: Path, place: Path) -> None:
    """Moves a file into place, even if a loaded sample is reading either.

    Windows refuses to move, replace or remove an open file. Releasing one costs a copy of it, so
    that waits for a refusal.
    """
    try:
        os.replace(new, place)
    except PermissionError:
        release(new)
        release(place)
        os.replace(new, place)


def remove(path: Path) -> None:
    """Removes a file, even if a loaded sample is reading it."""
    try:
        path.unlink()
    except PermissionError:
        release(path)
        path.unlink()


@contextmanager
def writing(path: Any, overwrite: bool, scratch: Path | None = None) -> Iterator[IO[bytes]]:
    """The file is written in `scratch`, or else beside its place, and moves once it is on disk."""
    place = destination(path, overwrite)
    draft = (scratch or place.parent) / f".{place.name[:50]}.{secrets.token_hex(4)}.draft"
    try:
        with open(draft, "xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        replace(draft, destination(place, overwrite))
    finally:
        draft.unlink(missing_ok=True)
