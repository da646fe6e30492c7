"""König's vertex cover, which proves a bipartite matching maximum."""

import numpy as np

from ._kernels.reach import reach
from ._problem import Mask, Problem


class NotMaximumError(ValueError):
    """An augmenting path ends at the column `col`."""

    def __init__(self, col: int) -> None:
        super().__init__(col)
        self.col = col


def konig_cover(problem: Problem) -> tuple[Mask, Mask]:
    """The rows and the columns of a minimum vertex cover, from a maximum matching."""
    cols = np.empty(problem.pattern.n_cols, bool)
    reach(problem, cols)
    mates = problem.col_mate[cols]
    if mates.min(initial=0) < 0:
        raise NotMaximumError(int(np.flatnonzero(cols)[mates.argmin()]))
    rows = problem.row_mate >= 0
    rows[mates] = False
    return rows, cols
