"""Fair draws among optimal matchings.

The solver sees a copy whose vertices and entries are in uniformly random order, so vertices that
the input cannot tell apart have the same chances. The greedy matching of that copy is preferred
whenever it is optimal too. Each optimal matching is the greedy one of some order, so can come up.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._core.problem import OFFSET, VERTEX, GeneralProblem, Pattern, Problem, Vertices, inverse
from .._kernels.exact import greedy
from .._kernels.memory import empty
from .._kernels.patterns import has_repeats, shuffle_pattern, unshuffle


class Order(NamedTuple):
    """The old number of each new row and of each new column. In a graph they are one array."""

    rows: Vertices
    cols: Vertices

    def restore(self, row_mate: Vertices, out: Vertices | None = None) -> Vertices:
        """The rows' mates in the old numbers."""
        out = empty(len(self.rows), VERTEX) if out is None else out
        unshuffle(row_mate, self.rows, self.cols, out)
        return out

    def restore_values(self, of_rows: Any, of_cols: Any) -> tuple[Any, Any]:
        """An array over the rows and one over the columns, in the old order."""
        rows, cols = np.empty_like(of_rows), np.empty_like(of_cols)
        rows[self.rows], cols[self.cols] = of_rows, of_cols
        return rows, cols

    def carry(self, source: Problem, target: Problem) -> None:
        """Copy a matching from the new numbers to the old."""
        self.restore(source.row_mate, target.row_mate)
        if self.rows is not self.cols:
            unshuffle(source.col_mate, self.cols, self.rows, target.col_mate)

    def inverse(self) -> "Order":
        """The way from the old numbers to the new."""
        rows = inverse(self.rows, len(self.rows))
        return Order(rows, rows if self.rows is self.cols else inverse(self.cols, len(self.cols)))


def shuffled(
    pattern: Pattern,
    seed: int,
    is_graph: bool = False,
    values: NDArray[Any] | None = None,
    threads: int = 1,
) -> tuple[Order, Pattern, Any]:
    """A random order, and the pattern and its `values` in it.

    Repeated entries are dropped, lest they be favoured. Graphs and weights have none.
    """
    if values is None and not is_graph and has_repeats(pattern):
        problem = Problem(pattern, threads)
        problem.drop_repeats()
        pattern = problem.pattern
    n_rows, n_cols, n_entries = pattern.n_rows, pattern.n_cols, len(pattern.indices)
    rows = empty(n_rows, VERTEX)
    order = Order(rows, rows if is_graph else empty(n_cols, VERTEX))
    indptr, indices = empty(n_rows + 1, OFFSET), empty(n_entries, VERTEX)
    moved = None if values is None else empty(n_entries, values.dtype)
    shuffle_pattern(pattern, values, seed, order, indptr, indices, moved, threads)
    return order, Pattern(n_rows, n_cols, indptr, indices), moved


def shuffled_problem(problem: Problem, seed: int) -> tuple[Order, Problem]:
    """A random order, and the problem in it with no pairs yet."""
    if isinstance(problem, GeneralProblem):
        problem.symmetrise()
        order, pattern, _ = shuffled(problem.pattern, seed, True, threads=problem.threads)
        graph = GeneralProblem(pattern, problem.threads)
        graph.assume_symmetrised()
        return order, graph
    order, pattern, _ = shuffled(problem.pattern, seed, threads=problem.threads)
    return order, Problem(pattern, problem.threads)


def greedy_problem(pattern: Pattern, is_graph: bool) -> Problem:
    """The problem in which each row in turn has taken its first free column."""
    problem = (GeneralProblem if is_graph else Problem)(pattern)
    greedy(problem)
    return problem
