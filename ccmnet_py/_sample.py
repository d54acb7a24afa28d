"""The result of every generator of networks."""

from __future__ import annotations

import operator
from collections.abc import Mapping, Sequence
from os import PathLike
from typing import TYPE_CHECKING, Any, overload

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._checks import Floats, Ints, choice
from ._network import Network
from ._run import versions

if TYPE_CHECKING:
    from ._summary import Summary


class Networks(Sequence[Network]):
    """Networks on the same nodes, held as batches of edges and the offsets that divide them."""

    def __init__(
        self,
        batches: Sequence[tuple[NDArray[Any], Ints]],
        sizes: tuple[int, ...],
        nodes: pd.DataFrame | None,
        lengths: Sequence[int] | None = None,
    ) -> None:
        """With their `lengths`, the batches are not read until they are needed."""
        self._batches, self._sizes, self._nodes = batches, sizes, nodes
        self._starts = np.cumsum([0, *(lengths or (len(offsets) - 1 for _, offsets in batches))])

    def __len__(self) -> int:
        return int(self._starts[-1])

    @overload
    def __getitem__(self, index: int) -> Network: ...
    @overload
    def __getitem__(self, index: slice) -> list[Network]: ...
    def __getitem__(self, index: int | slice) -> Network | list[Network]:
        if isinstance(index, slice):
            return [self[i] for i in range(len(self))[index]]
        if not -len(self) <= operator.index(index) < len(self):
            raise IndexError(f"there is no network {index} among {len(self):,}")
        index %= len(self)
        number = int(np.searchsorted(self._starts, index, side="right")) - 1
        edges, offsets = self._batches[number]
        i = index - self._starts[number]
        # A copy does not hold its whole batch in memory.
        return Network._of(edges[offsets[i] : offsets[i + 1]].copy(), self._sizes, self._nodes)

    def __repr__(self) -> str:
        return (
            f"<{len(self):,} networks on {' + '.join(f'{size:,}' for size in self._sizes)} nodes>"
        )


class Graphs(Sequence[Any]):
    """Networks as igraph graphs, converted when asked for."""

    def __init__(self, networks: Sequence[Network]) -> None:
        self._networks = networks

    def __len__(self) -> int:
        return len(self._networks)

    def __getitem__(self, index: int | slice) -> Any:
        if isinstance(index, slice):
            return [network.to_igraph() for network in self._networks[index]]
        return self._networks[index].to_igraph()

    def __repr__(self) -> str:
        return f"<{len(self):,} igraph graphs>"


class Sample:
    """Networks, their statistics, and how they were drawn.

    Attributes
    ----------
    stats : DataFrame
        A row for each draw.
    networks : sequence of Network
    model
        What they were drawn from.
    method : str
        Which sampler ran.
    seed : int
    settings : dict
        With the size, method and seed, the arguments that replay the run.
    versions : dict
        Those of the packages that drew it.
    chains : int
        Draw i came from chain `i % chains`.
    guarantee : str
        What is exact, and what holds in the limit.
    diagnostics : dict
        `exact`, `independent`, and the sampler's own rates and counts.
    warnings : list of str
        Those raised while drawing.
    target_distr : DataFrame or None
        Draws from the target, once `sample_target_distr` has added them.
    mcmc_stats, g
        CCMnet's names for `stats`, and for the networks as igraph graphs.

    Examples
    --------
    >>> sample = ccm.CCM(ccm.Population(20), {ccm.Edges(): ccm.Fixed(30)}).sample(5, seed=1)
    >>> sample.networks[0]
    <Network: 20 nodes, 30 edges>
    """

    # What sample_ccm was called with.
    population: Any
    network_stats: Any
    prob_distr: Any
    prob_distr_params: Any
    cov_pattern: Any

    def __init__(
        self,
        stats: pd.DataFrame,
        networks: Sequence[Network],
        *,
        model: Any,
        method: str,
        seed: int,
        chains: int = 1,
        settings: Mapping[str, Any] | None = None,
        diagnostics: Mapping[str, Any] | None = None,
        guarantee: str = "",
        warnings: Sequence[str] = (),
    ) -> None:
        self.stats, self.networks, self._model = stats, networks, model
        self.method, self.seed, self.chains = method, seed, chains
        self.settings, self.diagnostics = dict(settings or {}), dict(diagnostics or {})
        self.guarantee, self.warnings = guarantee, list(warnings)
        self.versions = dict(versions())
        self.target_distr: pd.DataFrame | None = None
        # From the model's names for columns to those in `stats`, where they differ.
        self._renamed: dict[str, str] = {}

    @property
    def model(self) -> Any:
        from ._storage.models import build

        # That of a loaded sample is made when it is first needed, since that can take a while.
        self._model = build(self._model)
        return self._model

    @property
    def mcmc_stats(self) -> pd.DataFrame:
        return self.stats

    @property
    def g(self) -> Sequence[Any]:
        return Graphs(self.networks)

    def __len__(self) -> int:
        return len(self.stats)

    def _reference(self) -> tuple[pd.DataFrame, Floats]:
        """Values of the target, and their probabilities. There may be no columns."""
        values, weights = getattr(self.model, "_reference", (pd.DataFrame(), np.empty(0)))
        return values.rename(columns=self._renamed), weights

    def _select(self, stats: str | Sequence[str] | None) -> list[str]:
        """The columns asked for, or up to twelve of those that vary most."""
        if stats is not None:
            names = [stats] if isinstance(stats, str) else stats
            return [choice("statistic", name, self.stats.columns) for name in names]
        spread = self.stats.std(ddof=0)
        if len(spread) <= 12:
            return list(spread.index)
        return [name for name in spread.index if name in spread.nlargest(12).index]

    def summary(self) -> Summary:
        """Each statistic beside its target, with diagnostics and any reason for distrust.

        Returns
        -------
        DataFrame
            `mean` and `sd`; `target_mean` and `target_sd`, of the target restricted to realisable
            values; the bulk effective sample size `ess`; and the rank-normalised split `r_hat`.
            It prints with a description of the run, and has a list of `warnings`.
        """
        from ._summary import summarise

        return summarise(self)

    def plot(
        self,
        stats: str | Sequence[str] | None = None,
        type: str = "hist",
        target_distr: bool = True,
        *,
        ax: Any = None,
    ) -> Any:
        """Draw each statistic's distribution over its target's, and return the Matplotlib figure.

        Parameters
        ----------
        stats : str or sequence of str, optional
            Which columns: by default, up to twelve.
        type : {"hist", "density"}
        target_distr : bool
            Whether to draw the target.
        ax : Axes or array of Axes, optional
            Where to draw: one for each column.
        """
        from ._plots import draw_marginals

        kind = choice("type", type, ["hist", "density"])
        return draw_marginals(self, self._select(stats), kind, target_distr, ax)

    def plot_trace(self, stats: str | Sequence[str] | None = None, *, ax: Any = None) -> Any:
        """Draw each chain's values and running mean, and return the Matplotlib figure."""
        from ._plots import draw_traces

        return draw_traces(self, self._select(stats), ax)

    def save(self, path: str | PathLike[str], *, overwrite: bool = False) -> None:
        """Write the statistics, networks, model, seed and versions to one file, for `load`.

        The file appears whole or not at all. Its usual ending is `.ccm`.
        """
        from ._storage.samples import save

        save(self, path, overwrite)

    def to_csv(
        self,
        path: str | PathLike[str],
        nodes: str | PathLike[str] | None = None,
        *,
        overwrite: bool = False,
    ) -> None:
        """Write a row for each edge of each network: `draw`, and `source` and `target` by name.

        `nodes` is a path for the table of nodes, which alone shows isolates and attributes.
        """
        from ._files.export import sample_to_csv

        sample_to_csv(self, path, nodes, overwrite)

    def to_graphml(self, folder: str | PathLike[str], *, overwrite: bool = False) -> None:
        """Write a GraphML file for each network, named by its number.

        With `overwrite`, all earlier files with such names go, lest two samples be mixed.
        """
        from ._files.export import sample_to_graphml

        sample_to_graphml(self, folder, overwrite)

    def to_arviz(self) -> Any:
        """The statistics by chain and draw, as the `posterior` group of an ArviZ DataTree.

        Chains are cut to the length of the shortest. It needs the `arviz` extra.
        """
        from ._files.export import sample_to_arviz

        return sample_to_arviz(self)

    def __repr__(self) -> str:
        from ._summary import describe

        return "\n".join([*describe(self), "", repr(self.stats)])
