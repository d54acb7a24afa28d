"""The distributions that `gof` compares (Hunter, Goodreau and Handcock 2008)."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..._base.arrays import Ints
from ..._base.checks import choice, show
from ..._base.run import Run
from ..._graph.network import Network
from ..._graph.tallies import degree_tally, distance_tally, partner_tally

# The panel of a model's own terms, and the row of the pairs that no path joins.
MODEL, UNREACHABLE = "model", "unreachable"


@dataclass(frozen=True)
class Panel:
    tally: Callable[[Network], Ints]
    # A row's name is this and a number.
    stem: str
    x_label: str
    y_label: str


_edgewise = partial(partner_tally, edges_only=True)
_dyadwise = partial(partner_tally, edges_only=False)
PANELS = {
    "degree": Panel(degree_tally, "degree", "Degree", "Nodes"),
    "b1degree": Panel(partial(degree_tally, mode=1), "b1deg", "Degree in mode 1", "Nodes"),
    "b2degree": Panel(partial(degree_tally, mode=2), "b2deg", "Degree in mode 2", "Nodes"),
    "espartners": Panel(_edgewise, "esp", "Edgewise shared partners", "Edges"),
    "dspartners": Panel(_dyadwise, "dsp", "Dyadwise shared partners", "Pairs"),
    "distance": Panel(distance_tally, "distance", "Geodesic distance", "Pairs"),
}


def listed_panels(panels: Any, known: Sequence[str]) -> list[str]:
    """An argument that names one panel or several."""
    listed = list(panels) if np.iterable(panels) and not isinstance(panels, str) else [panels]
    if not listed:
        raise ValueError(f"panels is {show(panels)}; choose from {', '.join(known)}")
    return list(dict.fromkeys(choice("panel", name, known) for name in listed))


def chosen_panels(panels: Any, two_mode: bool) -> list[str]:
    if panels is None and two_mode:
        return ["b1degree", "b2degree", "dspartners", "distance", MODEL]
    if panels is None:
        return ["degree", "espartners", "distance", MODEL]
    chosen = listed_panels(panels, [*PANELS, MODEL])
    if two_mode and "espartners" in chosen:
        raise ValueError("with two modes, the ends of an edge share no partners; use dspartners")
    if not two_mode and {"b1degree", "b2degree"} & set(chosen):
        raise ValueError("b1degree and b2degree need two modes, and observed has one; use degree")
    return chosen


def tally_networks(
    networks: Iterable[Network], panels: Sequence[str], run: Run
) -> dict[str, list[Ints]]:
    """For each panel but the model's own, a tally for each network."""
    tallies: dict[str, list[Ints]] = {name: [] for name in panels if name != MODEL}
    for network in networks:
        for name, found in tallies.items():
            found.append(PANELS[name].tally(network))
        run.advance(1)
    return tallies


def as_table(panel: str, tallies: Sequence[Ints], width: int) -> pd.DataFrame:
    """A row for each tally, filled out with zeros."""
    counts = np.zeros((len(tallies), width), np.int64)
    for row, tally in zip(counts, tallies, strict=True):
        row[: len(tally)] = tally
    names = [f"{PANELS[panel].stem}{k}" for k in range(width)]
    if panel == "distance":
        return pd.DataFrame(np.roll(counts, -1, axis=1), columns=[*names[1:], UNREACHABLE])
    return pd.DataFrame(counts, columns=names)
