"""Readies the chains on an observed network's class: their weights, starts and interval.

It runs once, with a fixed seed, so tuning is a property of the model. The constants are judgements.
"""

from __future__ import annotations

import numpy as np

from ..._base.arrays import Ints
from ..._base.run import Run
from .layout import Layout
from .memory import overlap
from .moves import Moves
from .roamer import Roamer, Task
from .settling import settle_cliques, settle_degrees

# Draws are far enough apart when they share no more than this part of the edges that a longer run
# would renew. The gap starts at the first of these numbers of sweeps, and stops at the second.
_REMEMBERED, _FIRST_GAP, _LONGEST_GAP = 0.15, 12, 400
_LEAST_GAP_STEPS, _GAP_GROWTH = 2000, 1.6
# Which nodes have which degrees changes more slowly than the edges do. So the interval is this many
# gaps and, where steps are so cheap, at least the lesser of these numbers of steps and of sweeps.
_GAPS, _CHEAP_STEPS, _AMPLE_SWEEPS = 2.5, 150_000, 500
# Where degrees are carried between kinds, they change more slowly still, so more steps are taken.
_CARRYING_STEPS = 400_000


def _cheap_steps(roamer: Roamer) -> int:
    most = _CARRYING_STEPS if roamer.moves.carries else _CHEAP_STEPS
    return 0 if roamer.layout.inline else min(most, _AMPLE_SWEEPS * roamer.sweep)


class Tuning:
    """`starts` are in the class, far from the witness. `interval` counts steps that end inside.

    `degrees` and `cliques` say how those settled, or are None if the terms leave no such doubt.
    """

    def __init__(self, layout: Layout) -> None:
        self.moves = Moves(layout)
        with Run(1, inline=layout.inline, progress=None, unit="rounds of tuning") as run:
            roamer = Roamer(layout, self.moves, run)
            gap = max(_cheap_steps(roamer), _FIRST_GAP * roamer.sweep)
            self.degrees = settle_degrees(roamer, gap)
            self.cliques = settle_cliques(roamer, gap)
            roamer.measure_inside()
            self.inside, self.kernel = roamer.inside, roamer.kernel
            entered = roamer.enter_class(roamer.start)
            self._measure_memory(roamer, layout.witness if entered is None else entered)
            for settling in filter(None, [self.degrees, self.cliques]):
                # Going back to the witness undoes the settling.
                settling.agree &= entered is not None
                # More starts make the chains less alike in what changes slowly.
                if settling.agree and (far := roamer.enter_class(settling.far)) is not None:
                    self.starts.append(far)

    def _measure_memory(self, roamer: Roamer, start: Ints) -> None:
        """Lengthens the gap until neighbouring draws share few more edges than distant ones."""
        chain, quiet = roamer.chain(Task.WATCHING, start), roamer.run.quietly()
        steps = float(max(_FIRST_GAP * roamer.sweep, _LEAST_GAP_STEPS))
        # A chain that is caught in cliques warns, and no gap would make it forget them.
        is_caught = self.cliques is not None and not self.cliques.agree
        longest = steps if is_caught else max(_LONGEST_GAP * roamer.sweep, steps)
        records = int(np.clip(5000 / roamer.sweep, 6, 60))
        while True:
            roamer.run.advance(1)
            batch = chain.draw(records, 0, int(steps * self.inside) + 1, 0, quiet)
            drawn = [batch.edges_of(i) for i in range(records)]
            near, far = (
                float(np.mean([overlap(*pair) for pair in zip(drawn, drawn[lag:], strict=False)]))
                for lag in (1, 4)
            )
            self.forgets = near - far <= _REMEMBERED * (1 - far)
            if self.forgets or steps >= longest:
                break
            steps *= _GAP_GROWTH
        self.interval = int(max(_GAPS * steps, _cheap_steps(roamer)) * self.inside) + 1
        self.starts = [drawn[-1].copy()]
        self.edges_vary = any(len(edges) != len(roamer.layout.witness) for edges in drawn)
