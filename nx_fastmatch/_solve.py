"""Running methods on a pattern, for graphs and matrices alike."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ._arguments import Seed, seed_word, thread_count
from ._kernels.reach import reach
from ._methods import APPROXIMATE, EXACT, canonical, look_up
from ._problem import Mask, Pattern, Problem


def new_problem(pattern: Pattern, threads: int | None = None) -> Problem:
    """The problem of matching `pattern`, with no pairs yet."""
    return Problem(pattern, thread_count(threads, len(pattern.indices)))


def solve_exactly(
    problem: Problem, method: str, init: Any, seed: Seed, resume: Callable[[Problem, Any], None]
) -> None:
    """Make the matching maximum. `resume` takes over an `init` that is an earlier matching."""
    exact = look_up(EXACT, method)
    if seed is not None:
        problem.seed = seed_word(seed)
    if isinstance(init, str):
        if canonical(init) == "auto":
            start = exact.start
        else:
            heuristic = look_up(APPROXIMATE, init, "init")
            if seed is None and heuristic.is_random:
                problem.seed = seed_word(None)
            start = heuristic.run
        if start(problem):
            return
    elif init is not None:
        resume(problem, init)
    exact.solve(problem)


class NotMaximumError(ValueError):
    """An augmenting path ends at the column `col`."""

    def __init__(self, col: int) -> None:
        super().__init__(col)
        self.col = col


def konig_cover(problem: Problem) -> tuple[Mask, Mask]:
    """The rows and the columns of a minimum vertex cover, from a maximum matching."""
    cols = np.empty(problem.pattern.n_cols, bool)
    reach(problem.pattern, problem.row_mate, problem.col_mate, cols, problem.threads)
    mates = problem.col_mate[cols]
    if mates.min(initial=0) < 0:
        raise NotMaximumError(int(np.flatnonzero(cols)[mates.argmin()]))
    rows = problem.row_mate >= 0
    rows[mates] = False
    return rows, cols
