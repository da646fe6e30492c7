"""The approximate methods that need no scaling, and the passes that make a matching maximal."""

import math
from fractions import Fraction

import numpy as np

from .._core.problem import OFFSET, VERTEX, GeneralProblem, Pattern, Problem
from .._kernels.approximate import karp_sipser, reduce
from .._kernels.exact import auction as _auction
from .._kernels.general import blossom
from .._kernels.memory import empty
from .._kernels.patterns import is_sorted
from . import auto as exact

_EPSILON = 0.01


def _least_k(epsilon: float) -> int:
    """The least k with k / (k + 1) >= 1 - epsilon."""
    return math.ceil(1 / Fraction(epsilon)) - 1


def auction(problem: Problem, *, epsilon: float = _EPSILON) -> None:
    """At least 1 - epsilon of the maximum, by push-relabel with capped labels."""
    _auction(problem, min(_least_k(epsilon), problem.pattern.n_cols + 1))


def auto(problem: Problem, *, epsilon: float = _EPSILON) -> bool:
    """The quickest way that we know to a proven 1 - epsilon. Returns True if plainly maximum."""
    if isinstance(problem, GeneralProblem):
        exact.start_general(problem)
        blossom(problem, problem.size() // _least_k(epsilon))
    elif exact.first_pass(problem):
        return True
    else:
        auction(problem, epsilon=epsilon)
    return False


def karp_sipser2(problem: Problem) -> None:
    """Karp-Sipser with both reduction rules."""
    n_rows, n_cols = problem.pattern.n_rows, problem.pattern.n_cols
    if not is_sorted(problem.pattern):
        problem.pattern = problem.transposed().transpose(problem.threads)
    rows, cols = empty(problem.n_vertices(), VERTEX), empty(problem.n_vertices(), VERTEX)
    count = reduce(problem, rows, cols)
    # Transposing one entry a row sorts the edges by their rows.
    by_row = Pattern(count, n_rows, np.arange(count + 1, dtype=OFFSET), rows[:count]).transpose()
    forest = Pattern(n_rows, n_cols, by_row.indptr, cols[by_row.indices])
    karp_sipser(problem.on(forest))  # exact, on a forest


def karp_sipser_on_the_rest(problem: Problem) -> None:
    """Run Karp-Sipser on the graph of the free vertices."""
    rows = np.flatnonzero(problem.row_mate < 0).astype(VERTEX)
    cols = np.flatnonzero(problem.col_mate < 0).astype(VERTEX)
    rest = type(problem)(problem.pattern.select(rows, cols), problem.threads, problem.seed)
    karp_sipser(rest)
    is_matched = rest.row_mate >= 0
    rows, cols = rows[is_matched], cols[rest.row_mate[is_matched]]
    problem.row_mate[rows], problem.col_mate[cols] = cols, rows
