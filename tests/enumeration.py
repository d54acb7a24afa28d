"""The exact law of a model, from every network on a few nodes, and a test of a sample against it.

Nothing here uses the package's statistics or targets.
"""

import itertools
from functools import cache, cached_property

import numpy as np
from scipy import stats

# Each test fails by chance this seldom. A wrong law gives far smaller values.
LEVEL = 1e-5


class World:
    """Every network on the nodes. Network g has dyad d where bit d of g is set."""

    def __init__(self, sizes):
        self.sizes, self.n = sizes, sum(sizes)
        nodes = range(self.n)
        self.dyads = np.array(
            [
                (u, v)
                for u, v in itertools.combinations(nodes, 2)
                if len(sizes) == 1 or u < sizes[0] <= v
            ]
        )
        numbers = np.arange(2 ** len(self.dyads), dtype=np.int32)
        self.bits = np.stack(
            [(numbers >> d & 1).astype(np.int8) for d in range(len(self.dyads))], 1
        )
        self.bit = np.zeros((self.n, self.n), dtype=np.int64)
        self.bit[tuple(self.dyads.T)] = 2 ** np.arange(len(self.dyads))

    @cached_property
    def edges(self):
        return self.bits.sum(axis=1)

    @cached_property
    def degrees(self):
        ends = [self.bits[:, (self.dyads == v).any(axis=1)] for v in range(self.n)]
        return np.stack([end.sum(axis=1, dtype=np.int8) for end in ends], axis=1)

    def degree_counts(self, largest, nodes=slice(None)):
        return np.stack([(self.degrees[:, nodes] == k).sum(axis=1) for k in range(largest + 1)], 1)

    def between(self, first, second):
        """Edges from the nodes marked in one array to those marked in the other, each once."""
        u, v = self.dyads.T
        joins = (first[..., u] & second[..., v]) | (first[..., v] & second[..., u])
        return (self.bits * joins).sum(axis=1)

    def mixing(self, groups, pairs):
        groups = np.array(groups)
        return np.stack([self.between(groups == a, groups == b) for a, b in pairs], axis=1)

    def joint(self, first, second):
        """Degree mixing, between two lists of (nodes marked, degree), or within one."""
        if second is None:
            pairs = [(a, b) for i, b in enumerate(first) for a in first[: i + 1]]
        else:
            pairs = list(itertools.product(first, second))
        marks = {id(t): t[0] & (self.degrees == t[1]) for t in [*first, *(second or [])]}
        return np.stack([self.between(marks[id(a)], marks[id(b)]) for a, b in pairs], axis=1)

    def degree_mixing(self, *largest):
        first = np.arange(self.n) < self.sizes[0]
        types = [[(first ^ bool(m), k + 1) for k in range(top)] for m, top in enumerate(largest)]
        return self.joint(types[0], types[1] if len(types) > 1 else None)

    def _walks(self, length, closed):
        """Sequences of distinct nodes joined in turn."""
        numbers, both = np.arange(len(self.bits)), self.bit + self.bit.T
        masks = set()
        for walk in itertools.permutations(range(self.n), length):
            steps = [both[u, v] for u, v in itertools.pairwise(walk + walk[:closed])]
            if all(steps):
                masks.add(sum(steps))
        return sum((numbers & mask) == mask for mask in masks)

    @cached_property
    def triangles(self):
        return self._walks(3, True)

    @cached_property
    def two_stars(self):
        return self._walks(3, False)

    @cached_property
    def three_paths(self):
        return self._walks(4, False)

    @cached_property
    def four_cycles(self):
        return self._walks(4, True)

    @cached_property
    def _roots(self):
        """The smallest node in each node's component."""
        roots = np.tile(np.arange(self.n, dtype=np.int8), (len(self.bits), 1))
        for _ in range(self.n):
            for (u, v), present in zip(self.dyads, self.bits.T == 1, strict=True):
                roots[present, u] = roots[present, v] = np.minimum(roots[:, u], roots[:, v])[
                    present
                ]
        return roots

    @cached_property
    def components(self):
        return (self._roots == np.arange(self.n)).sum(axis=1)

    @cached_property
    def largest_component(self):
        return np.max([(self._roots == v).sum(axis=1) for v in range(self.n)], axis=0)

    @cached_property
    def matrices(self):
        """Every network's adjacency matrix."""
        matrices = np.zeros((len(self.bits), self.n, self.n), dtype=np.int64)
        u, v = self.dyads.T
        matrices[:, u, v] = matrices[:, v, u] = self.bits
        return matrices

    def weighted(self, log_weights, space=True):
        """The law in which each network has this log-weight."""
        weights = np.exp(log_weights - np.max(log_weights))
        return Law(self, np.arange(len(weights)), lambda g: weights[g], space)

    def at_most(self, largest):
        return (self.degrees <= largest).all(axis=1)

    def with_degrees(self, degrees):
        return (self.degrees == degrees).all(axis=1)

    def law(self, values, density, space=True):
        return Law(self, values, density, space)


@cache
def world(*sizes):
    return World(sizes)


class Law:
    """A network's probability is its class's density over its class's size."""

    def __init__(self, world, values, density, space):
        self.world = world
        values = np.column_stack(values if isinstance(values, list) else [values])
        inside = np.broadcast_to(space, len(values))
        self.classes, member, sizes = np.unique(
            values[inside], axis=0, return_inverse=True, return_counts=True
        )
        weights = np.array([density(*row) for row in self.classes], dtype=float).ravel()
        self.member = np.full(len(values), -1)
        self.member[inside] = member.ravel()
        self.class_probability = weights / weights.sum()
        each = (self.class_probability / sizes)[self.member]
        self.probability = np.where(self.member >= 0, each, 0)

    def numbers(self, networks):
        both = self.world.bit + self.world.bit.T
        return np.array([both[tuple(network._pairs.T)].sum() for network in networks])

    def p_value(self, numbers):
        """The smaller of two chi-squared tests: by network, and by class, which is sharper."""
        if not self.probability[numbers].all():
            return 0.0
        by_class = _chi_squared(self.member[numbers], self.class_probability)
        return min(_chi_squared(numbers, self.probability), by_class)

    def class_distance(self, numbers):
        """The total variation between the sample's classes and the target's."""
        seen = np.bincount(self.member[numbers], minlength=len(self.classes)) / len(numbers)
        return abs(seen - self.class_probability).sum() / 2

    def check(self, sample):
        p = self.p_value(self.numbers(sample.networks))
        assert p > LEVEL, f"the sample does not follow the exact law (p = {p:.2g})"


def _chi_squared(draws, probability):
    """Cells that expect few draws are pooled with their neighbours in probability."""
    order = np.argsort(probability, kind="stable")
    order = order[probability[order] > 0]
    expected = probability[order] * len(draws)
    observed = np.bincount(draws, minlength=len(probability))[order]
    starts = np.unique(np.searchsorted(np.cumsum(expected), np.arange(0, len(draws) - 16, 8)))
    starts = starts[np.append(True, np.diff(np.cumsum(np.append(0, expected))[starts]) > 4)]
    # One cell has nothing to be tested against, so such a sample is only held to the support.
    if len(starts) < 2:
        return 1.0
    cells = [np.add.reduceat(counts, starts) for counts in (observed, expected)]
    return stats.chisquare(*cells).pvalue
