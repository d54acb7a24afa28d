"""The nearest right name to a wrong one."""

from __future__ import annotations

import difflib
from collections.abc import Iterable

from .checks import show

# A longer list would bury the suggestion.
_MOST_LISTED = 12


def unknown(what: str, name: str, known: Iterable[str]) -> str:
    """A message that names the nearest known one, and all of them if they are few."""
    names = list(known)
    if not names:
        return f"unknown {what} {show(name)}; there are none"
    folded = {other.casefold(): other for other in names}
    nearest = difflib.get_close_matches(name[:100].casefold(), folded, 1, cutoff=0)[0]
    message = f"unknown {what} {show(name)}; the nearest is {show(folded[nearest])}"
    if 1 < len(names) <= _MOST_LISTED:
        message += f", among {', '.join(names)}"
    return message
