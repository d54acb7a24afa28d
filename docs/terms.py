"""Writes the table in terms.md from the registry: python docs/terms.py"""

import dataclasses
import re
from pathlib import Path

from ccmnet_py._statistics.registry import REGISTRY, Entry
from ccmnet_py._statistics.terms.r_syntax import r_code

PAGE = Path(__file__).with_name("terms.md")


def row(entry: Entry) -> str:
    arguments = [
        field.name
        if field.default is dataclasses.MISSING
        else f"{field.name}={r_code(field.default)}"
        for field in entry.arguments
    ]
    name, *others = entry.formula_names
    call = f"`{name}({', '.join(arguments)})`" if arguments else f"`{name}`"
    call += "".join(f", or `{other}`" for other in others)
    counts = " ".join(entry.kind.__doc__.split("\n\n")[0].split()).rstrip(".")
    columns = re.sub(r"[^\s,]{3,}", r"`\g<0>`", entry.columns)
    return f"| {call} | {counts} | {columns} | {'Yes' if entry.dyad_independent else 'No'} |"


def page() -> str:
    """The page as it should be."""
    rows = [row(entry) for entry in REGISTRY.values() if entry.formula_names]
    head = ["| Term | Counts | Columns | Dyad-independent |", "| --- | --- | --- | --- |"]
    table = "\n".join(head + rows) + "\n"
    return re.sub(r"\| Term \|.*\n(\|.*\n)*", lambda _: table, PAGE.read_text("utf-8"))


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
