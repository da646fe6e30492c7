"""The solver for general graphs, as a bipartite method."""

import numpy as np

from ._kernels.blossom import blossom
from ._kernels.memory import empty
from ._problem import VERTEX, GeneralProblem, Pattern, Problem


def solve_as_general(problem: Problem) -> None:
    """Run the blossom solver on a bipartite problem, whose columns follow its rows."""
    n, top, bottom = problem.n_vertices(), problem.pattern, problem.transposed()
    indptr = np.concatenate([top.indptr, bottom.indptr[1:] + len(top.indices)])
    indices = empty(2 * len(top.indices), VERTEX)
    np.add(top.indices, VERTEX(top.n_rows), out=indices[: len(top.indices)])
    indices[len(top.indices) :] = bottom.indices
    graph = GeneralProblem(Pattern(n, n, indptr, indices))
    rows, cols = graph.row_mate[: top.n_rows], graph.row_mate[top.n_rows :]
    np.add(problem.row_mate, top.n_rows, out=rows, where=problem.row_mate >= 0)
    cols[:] = problem.col_mate
    blossom(graph)
    np.subtract(rows, top.n_rows, out=problem.row_mate, where=rows >= 0)
    problem.col_mate[:] = cols
