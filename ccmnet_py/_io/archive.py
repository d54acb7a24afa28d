"""A ZIP file of one JSON document and NumPy arrays. Nothing in it is ever run."""

from __future__ import annotations

import hashlib
import itertools
import json
import tokenize
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from .values import decode, encode

# Raise it at any change that an earlier release could misread, and keep reading every lower one.
FORMAT_VERSION = 1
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
        with open(path, "rb") as file:
            start = file.read(4)
        foreign = ValueError(f"{path} is not a sample saved by ccmnet_py")
        if not b"PK\x03\x04".startswith(start):
            raise foreign
        with self.checking():
            self._zip = zipfile.ZipFile(path)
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
            self.manifest: dict[str, Any] = decode(data, self.array)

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

    def close(self) -> None:
        self._zip.close()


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
