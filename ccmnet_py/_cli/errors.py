"""The errors that the command reports in a line, with no traceback."""

from __future__ import annotations

EXPECTED_ERRORS = (ValueError, TypeError, OSError, MemoryError, ImportError, RuntimeError)


def describe(error: Exception) -> str:
    message = str(error).replace("pass overwrite=True", "add --overwrite")
    # A MemoryError usually has no text.
    return message or "out of memory"
