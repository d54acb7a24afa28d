"""A model, checked and laid out for the engine."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Protocol

import numpy as np
import pandas as pd

from .._base.arrays import Ints
from .._base.errors import UnrealisableError
from .._base.run import Run
from .._engine.batch import Batch
from .._engine.spec import Spec
from .._graph.network import Network
from .._graph.population import Population
from .._graph.space import Space
from .._statistics.base import Statistic
from .._statistics.edges import edges_term
from .._statistics.forms import Equality, Form, combine
from .._statistics.mixing import cells_term
from .._statistics.namesakes import refuse_namesakes
from .._statistics.term import Columns, Term
from .._statistics.unknowns import Unknowns
from .._targets.base import Constraint, Generator, Grid, Target
from .._targets.labels import aligned
from .._targets.listed import Fixed
from .families import Blocks, Family, degree_families, finest_cells
from .lattice import Elimination


@dataclass(frozen=True)
class Part:
    """One target, on a run of the counts."""

    target: Target
    grid: Grid
    entries: slice


class Listed(Protocol):
    """A target that lists shares, whose counts depend on their totals."""

    def draw(self, rng: np.random.Generator, size: int) -> Ints: ...

    def put(self, atoms: Ints, classes: Ints) -> None: ...


@dataclass(frozen=True)
class _Sized:
    statistics: tuple[Statistic, ...]
    lengths: list[int | None]
    target: Target


def _size(statistics: tuple[Statistic, ...], target: Target, space: Space) -> _Sized:
    """Lets the target's length settle that of a statistic which has none of its own."""
    if isinstance(target, Fixed) and target.value.ndim == 2:
        given = [*target._given[0], *target._given[1].values()]
        statistic, values = statistics[0]._flatten(pd.DataFrame(given[0]), space)
        statistics, target = (statistic, *statistics[1:]), Fixed(values)
    lengths = [statistic._length(space) for statistic in statistics]
    if target._size is not None and lengths.count(None) == 1:
        lengths[lengths.index(None)] = max(target._size - sum(filter(None, lengths)), 1)
    if target._size is not None and None not in lengths:
        _check_length(statistics, target, sum(filter(None, lengths)))
    return _Sized(statistics, lengths, target)


def _check_length(statistics: tuple[Statistic, ...], target: Target, length: int) -> None:
    if target._size not in (None, length):
        hint = "; check max_degree" if any(hasattr(s, "max_degree") for s in statistics) else ""
        raise ValueError(
            f"{' with '.join(map(repr, statistics))} has {length:,} "
            f"{'entry' if length == 1 else 'entries'}, but {target!r} has {target._size:,}{hint}"
        )


class Plan:
    """The counts that define a model's classes, and all that is known of their possible values.

    The targeted counts come first. Hidden ones follow, which those determine. If shares are
    `conditional` on their totals, `shares.py` completes their targets.
    """

    def __init__(
        self,
        population: Population,
        targets: Sequence[tuple[tuple[Statistic, ...], Target]],
        record: Sequence[Statistic],
        conditional: bool = False,
    ) -> None:
        self._conditional = conditional
        # By each part's first entry.
        self.nearest: Mapping[int, Listed] = {}
        self.share_warnings: list[str] = []
        self.keys = [key for key, _ in targets]
        self.statistics = [statistic for key in self.keys for statistic in key]
        self.space = space = Space(population, any(s._by_group for s in self.statistics))
        sized = [_size(key, target, space) for key, target in targets]
        pairs = [pair for one in sized for pair in zip(one.statistics, one.lengths, strict=True)]
        self.lengths = pairs
        wider = Space(population, space.by_group or any(s._by_group for s in record))
        for statistic, length in pairs:
            statistic._restrict(space, length)
            statistic._restrict(wider, length)
        self._terms = [statistic._term(space, length) for statistic, length in pairs]
        for term in self._terms:
            if term.rounded:
                raise ValueError(
                    f"{term.columns[0]} has real values, and a class is the networks with exactly "
                    "one value; record it, or use it in an ERGM"
                )
        self.columns = Columns(self._terms)
        self.parts = list(self._bind(sized))
        self.inline = any(s._is_users for s in self.statistics) or any(
            part.target._is_users for part in self.parts
        )
        self._users = [statistic for statistic in record if statistic._is_users]
        self.recorded = Columns([s._term(wider, None) for s in record if not s._is_users])
        self._check_names([name for s in self._users for name in s._term(wider, None).columns])
        refuse_namesakes([*self.statistics, *record], wider)
        self._analyse()

    def _bind(self, sized: Sequence[_Sized]) -> Iterator[Part]:
        terms, start = iter(self._terms), 0
        for one in sized:
            own = [next(terms) for _ in one.statistics]
            sizes = [term.size for term in own]
            _check_length(one.statistics, one.target, sum(sizes))
            grid = Grid(
                [name for term in own for name in term.columns],
                np.repeat([term.lower for term in own], sizes),
                np.concatenate([term.upper for term in own]).astype(np.int64),
                np.repeat([0 if term.denominator else int(term.scale) for term in own], sizes),
                own[0].total if len(own) == 1 else None,
                own[0].trials if len(own) == 1 else None,
            )
            target = aligned(one.target, grid.columns, self.space.two_mode)
            target._check(grid)
            yield Part(target, grid, slice(start, start + grid.size))
            start += grid.size

    def _check_names(self, users: list[str]) -> None:
        for names in (self.columns.names + users, self.recorded.names + users):
            index = pd.Index(names)
            if not index.is_unique:
                raise ValueError(f"two statistics have the column {index[index.duplicated()][0]}")

    def _analyse(self) -> None:
        """Finds the family, the hidden counts, and the lattice that the counts lie on."""
        space, columns = self.space, self.columns
        self.unknowns = Unknowns(space)
        self._forms: dict[Term, list[Form]] = {}
        for term in sorted(columns.terms, key=lambda term: term.late):
            self._forms_of([term])
        families = list(degree_families(space, self.unknowns))
        cells = finest_cells(space, self._terms)
        all_cells = cells_term(space, cells, [""] * len(set(cells.values())))
        edges = edges_term(space)
        others = [*columns.terms[len(self._terms) :], edges, all_cells]
        others += dict.fromkeys(term for family in families for term in family.terms)
        self._forms_of(others)
        self._identities = list(self.unknowns.identities())
        self._check_shares()

        lower, upper = self._target_bounds()
        self.equalities = list(self._equalities(lower, upper))
        found, rows = self._eliminate(self._terms, others, self.equalities)
        fixed = [cell for cell, row in enumerate(rows[all_cells]) if found.determines([row])]
        self.family: Family = next(
            (f for f in families if all(found.determines(rows[term]) for term in f.terms)),
            Blocks(space, cells, fixed),
        )
        if isinstance(self.family, Blocks):
            rows.update((term, [rows[all_cells][k] for k in fixed]) for term in self.family.terms)
        self.edges_entry = columns.place(edges) if found.determines(rows[edges]) else None
        self.complete = self._fixes(self.family.terms, self._terms)
        closing = any(term.spec.kind in ("triangles", "edgewise_partners") for term in self._terms)
        tell_nodes_apart = any(
            s._is_users or s._in_formulas or (s._by_group and self.family.pools_groups)
            for s in self.statistics
        )
        filler = self.family.filler(columns, closing, tell_nodes_apart and not space.fixed)
        self.lattice = found.lattice([row for term in columns.terms for row in rows[term]])

        hidden = columns.terms[len(self._terms) :]
        lower = np.concatenate([lower, *(np.full(term.size, term.lower) for term in hidden)])
        upper = np.concatenate([upper, *(term.upper for term in hidden)])
        self.bounds = np.array([lower, upper], dtype=np.int64)
        below = columns.denominator[columns.denominator >= 0]
        self.bounds[0, below] = np.maximum(self.bounds[0, below], 1)
        self.engine = replace(
            space.engine(columns.specs()),
            recorded=self.recorded.specs(),
            targets=list(self._target_specs()),
            filler=filler,
            complete=self.complete,
        )

    def _forms_of(self, terms: Sequence[Term]) -> list[Form]:
        for term in terms:
            if term not in self._forms:
                self._forms[term] = term.forms(self.unknowns)
        return [form for term in terms for form in self._forms[term]]

    def count_forms(self) -> list[Form]:
        """Every count, hidden or not, in terms of the unknowns."""
        return self._forms_of(self.columns.terms)

    def _eliminate(
        self, given: Sequence[Term], others: Sequence[Term], equalities: Sequence[Equality] = ()
    ) -> tuple[Elimination, dict[Term, Sequence[int]]]:
        terms = [*given, *others]
        starts = np.cumsum([0, *(term.size for term in terms)]).tolist()
        rows: dict[Term, Sequence[int]] = {
            term: range(start, start + term.size)
            for term, start in zip(terms, starts, strict=False)
        }
        known = [*equalities, *self._identities]
        return Elimination(self._forms_of(terms), [range(starts[len(given)])], known), rows

    def _fixes(self, given: Sequence[Term], others: Sequence[Term]) -> bool:
        """Whether the counts of some terms fix those of others."""
        others = [term for term in others if not any(term.counts_as(known) for known in given)]
        if not others:
            return True
        found, rows = self._eliminate(given, others)
        return all(found.determines(rows[term]) for term in others)

    def _check_shares(self) -> None:
        """A share says nothing of the whole, so the other statistics must."""
        known = [term for term in self._terms if not term.denominator]
        waiting = {term: term.denominator for term in self._terms if term.denominator}
        while waiting:
            ready = [term for term, below in waiting.items() if self._fixes(known, [below])]
            if not ready:
                term, below = next(iter(waiting.items()))
                remedy = "Edges(), a" if below.spec.kind == "edges" else "a"
                raise ValueError(
                    f"{term.columns[0]} is a share of {below.columns[0]}, which no other target "
                    f"fixes; add a target on {remedy} degree distribution, or fix the degrees"
                )
            known += ready
            waiting = {term: below for term, below in waiting.items() if term not in ready}

    def _target_bounds(self) -> tuple[Ints, Ints]:
        lower, upper = np.zeros((2, len(self.columns.names)), dtype=np.int64)
        for part in self.parts:
            lower[part.entries], upper[part.entries] = part.target._bounds(part.grid)
            empty = lower[part.entries] > upper[part.entries]
            if empty.any():
                k = empty.argmax()
                raise UnrealisableError(
                    f"no network realises {part.target!r}: here {part.grid.columns[k]} lies "
                    f"between {part.grid.lower[k]} and {part.grid.largest[k]:g}"
                )
        return lower, upper

    def _equalities(self, lower: Ints, upper: Ints) -> Iterator[Equality]:
        forms = self._forms_of(self._terms)
        for k in np.flatnonzero(lower == upper).tolist():
            value = lower[k] / self.columns.scale[k]
            meaning = f"{self.columns.names[k]} cannot be {value:g}"
            yield Equality(combine([(1, forms[k]), (-int(lower[k]), {None: 1})]), meaning)
        for part in self.parts:
            for constraint in part.target._constraints(part.grid):
                # Only none and all are the same share of every total.
                if not self._is_rounded(part) or constraint.value in (0, 1):
                    yield self._equality(part, constraint)

    def _is_rounded(self, part: Part) -> bool:
        """Whether it lists shares, which stand for the nearest counts."""
        return self._conditional and part.grid.has_shares and part.target._is_listed

    def generator(self, part: Part) -> Generator | None:
        """Draws a part's counts. For listed shares, each column has the number of a value."""
        if listed := self.nearest.get(part.entries.start):
            return lambda rng, size: np.repeat(listed.draw(rng, size)[:, None], part.grid.size, 1)
        return part.target._generator(part.grid)

    def _equality(self, part: Part, constraint: Constraint) -> Equality:
        """A constraint on values, as one on counts."""
        columns, forms = self.columns, self._forms_of(self.columns.terms)
        times = {part.entries.start + k: multiple for k, multiple in constraint.times.items()}
        names = [
            columns.names[k] if m == 1 else f"{m} × {columns.names[k]}" for k, m in times.items()
        ]
        sum_ = " + ".join(names if len(names) < 5 else [*names[:2], "...", names[-1]])
        meaning = f"{part.target!r} holds {sum_} at {constraint.value:.10g}, which cannot be"
        divisors = {(int(columns.scale[k]), int(columns.denominator[k])) for k in times}
        if len(divisors) > 1:
            raise ValueError(f"{part.target!r} ties counts to proportions; target one kind")
        ((scale, below),) = divisors
        exact = constraint.value * scale
        value = Fraction(round(exact))
        if abs(exact - value) > min(constraint.slack * scale, 0.25) + 1e-6:
            value = Fraction(exact).limit_denominator(10**6)
            if below < 0:
                raise UnrealisableError(f"no network meets the targets: {meaning}")
        parts = [(multiple * value.denominator, forms[k]) for k, multiple in times.items()]
        whole: Form = {None: 1} if below < 0 else forms[below]
        return Equality(combine([*parts, (-value.numerator, whole)]), meaning)

    def _target_specs(self) -> Iterator[Spec]:
        for part in self.parts:
            if not self._is_rounded(part) and (spec := part.target._spec(part.grid)):
                yield self.placed(spec, part)

    def placed(self, spec: Spec, part: Part) -> Spec:
        return spec.adding(
            offset=part.entries.start,
            size=part.grid.size,
            scale=self.columns.scale[part.entries].astype(np.int64),
            denominator=self.columns.denominator[part.entries],
        )

    def ratio(self) -> Spec | None:
        """The papers' ratio of class sizes, where they have one."""
        if self.complete:
            return self.family.ratio(self.columns, None)
        for term in self._terms:
            if term.spec.kind == "triangles" and self._fixes(
                [*self.family.terms, term], self._terms
            ):
                return self.family.ratio(self.columns, term)
        return None

    def is_held(self) -> bool:
        """Whether the targets hold some combination of the counts fixed that could vary."""
        free = [term for term in self._terms if any(term.upper)]
        possible = [
            Equality(form, "")
            for term in self._terms
            for form, most in zip(self._forms[term], term.upper, strict=True)
            if most == 0
        ]
        return self._eliminate(free, [], possible)[0].rank > len(self.lattice.basis)

    def in_bounds(self, counts: Ints) -> Ints:
        return ((self.bounds[0] <= counts) & (counts <= self.bounds[1])).all(axis=-1)

    def run(self) -> Run:
        return Run(inline=self.inline)

    def network(self, batch: Batch, i: int) -> Network:
        return Network._of(batch.edges_of(i), self.space.sizes, self.space.population._node_table)

    @property
    def records_in_python(self) -> bool:
        return bool(self._users)

    def table(self, batch: Batch) -> pd.DataFrame:
        """The targeted statistics of a batch, then the recorded ones."""
        table = self.columns.table(batch.counts)
        extra = []
        if self.recorded.names:
            extra.append(self.recorded.table(batch.recorded).drop(columns=table, errors="ignore"))
        for statistic in self._users:
            extra.append(
                pd.DataFrame([statistic.of(self.network(batch, i)) for i in range(len(batch))])
            )
        return pd.concat([table, *extra], axis=1) if extra else table
