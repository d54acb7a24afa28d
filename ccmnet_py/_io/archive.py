"""A ZIP file of one JSON document and NumPy arrays. Nothing in it is ever run."""

from __future__ import annotations

import hashlib
import itertools
import json
import os
import shutil
import tempfile
import tokenize
import weakref
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from .values import decode, encode

# Raise it at any change that an earlier release could misread, and keep reading every lower one.
FORMAT_VERSION = 3
_FORMAT, _MANIFEST = "ccmnet_py", "manifest.json"


def fingerprint(value: Any) -> str:
    def digest(array: NDArray[Any]) -> str:
        return f"{array.dtype}{array.shape}{hashlib.sha256(array.tobytes()).hexdigest()}"

    return hashlib.sha256(json.dumps(encode(value, digest)).encode()).hexdigest()


class Writer:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._zip, self._numbers = archive, itertools.count()

    def put_array(self, name: str, array: NDArray[Any]) -> str:
        with self._zip.open(zipfile.ZipInfo(name), "w", force_zip64=array.nbytes > 2**30) as member:
            np.lib.format.write_array(member, array, allow_pickle=False)
        return name

    def put_manifest(self, content: Mapping[str, Any]) -> None:
        data = encode(content, lambda a: self.put_array(f"arrays/{next(self._numbers)}.npy", a))
        text = json.dumps({"format": _FORMAT, "format_version": FORMAT_VERSION, **data})
        self._zip.writestr(zipfile.ZipInfo(_MANIFEST), text, zipfile.ZIP_DEFLATED)


@contextmanager
def archive_in(file: IO[bytes]) -> Iterator[Writer]:
    with zipfile.ZipFile(file, "w") as archive:
        yield Writer(archive)


class Reader:
    """It keeps the file open, so it reads the same one even if that is moved or replaced."""

    def __init__(self, path: Path) -> None:
        self.path = path
        if path.is_dir():
            raise ValueError(f"{path} is a folder; name a saved sample")
        self._hold(path.open("rb"))
        try:
            self.manifest = self._read_manifest()
        except BaseException:
            self.close()
            raise
        _OPEN_READERS.add(self)

    def _hold(self, file: IO[bytes]) -> None:
        self._file = file
        # A sample has no `close`, so its file is closed when it is no longer used.
        self._close_file = weakref.finalize(self, file.close)

    def _read_manifest(self) -> dict[str, Any]:
        path = self.path
        foreign = ValueError(f"{path} is not a sample saved by ccmnet_py")
        if not b"PK\x03\x04".startswith(self._file.read(4)):
            raise foreign
        with self.checking():
            self._zip = zipfile.ZipFile(self._file)
            listed = _MANIFEST in self._zip.namelist()
            data = json.loads(self._zip.read(_MANIFEST)) if listed else None
        if not isinstance(data, dict) or data.get("format") != _FORMAT:
            raise foreign
        with self.checking():
            newer = data["format_version"] > FORMAT_VERSION
        if newer:
            raise ValueError(
                f"{path} has format version {data['format_version']}, and this ccmnet_py reads up "
                f"to {FORMAT_VERSION}; upgrade it to open the file"
            )
        with self.checking():
            return decode(data, self.array)

    @contextmanager
    def checking(self) -> Iterator[None]:
        try:
            yield
        except _FAULTS as error:
            raise ValueError(
                f"{self.path} is truncated or damaged ({error}); copy it again, or redraw it"
            ) from None

    def array(self, name: str) -> NDArray[Any]:
        with self._zip.open(name) as member:
            array = np.lib.format.read_array(member, allow_pickle=False)
            # The checksum is tested only at a member's end.
            if member.read(1):
                raise ValueError(f"{name} is too long")
        return array

    def is_whole(self) -> bool:
        with self.checking():
            return self._zip.testzip() is None

    def holds(self, path: Path) -> bool:
        return os.path.samestat(os.fstat(self._file.fileno()), path.stat())

    def move_to_copy(self) -> None:
        """Closes the file, and reads from a temporary copy of it from now on."""
        with ExitStack() as on_failure:
            copy = on_failure.enter_context(tempfile.TemporaryFile())
            self._file.seek(0)
            shutil.copyfileobj(self._file, copy)
            self._zip = zipfile.ZipFile(copy)
            on_failure.pop_all()
        self._close_file()
        self._hold(copy)

    def close(self) -> None:
        _OPEN_READERS.discard(self)
        self._close_file()


_OPEN_READERS: weakref.WeakSet[Reader] = weakref.WeakSet()


def release(path: Path) -> None:
    """Closes the file wherever this process reads it as an archive. Those readers still work."""
    for reader in list(_OPEN_READERS):
        if path.exists() and reader.holds(path):
            reader.move_to_copy()


_FAULTS = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    OSError,
    LookupError,
    TypeError,
    ValueError,
    RuntimeError,
    SyntaxError,
    tokenize.TokenError,
)
