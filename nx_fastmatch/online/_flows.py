"""Values on the entries of a pattern: their sums, and maximum flows."""

from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from .._core.problem import VERTEX, Pattern, Vertices
from .._kernels.online import send_flow


def entry_rows(pattern: Pattern) -> Vertices:
    """The row of each entry."""
    return np.arange(pattern.n_rows, dtype=VERTEX).repeat(np.diff(pattern.indptr))


def as_matrix(pattern: Pattern) -> sp.csr_array:
    """A Boolean matrix of its own with sorted rows and no repeated entry."""
    arrays = np.ones(len(pattern.indices), bool), pattern.indices, pattern.indptr
    matrix = sp.csr_array(arrays, shape=(pattern.n_rows, pattern.n_cols), copy=True)
    matrix.sum_duplicates()
    return matrix


def loads(pattern: Pattern, values: NDArray[Any]) -> NDArray[Any]:
    """The sum of the entries' values in each row, and then in each column."""
    by_row = np.bincount(entry_rows(pattern), values, pattern.n_rows)
    return np.concatenate([by_row, np.bincount(pattern.indices, values, pattern.n_cols)])


def maximum_flow(
    pattern: Pattern, supply: int | NDArray[Any], demand: int | NDArray[Any], limit: int
) -> Vertices:
    """The flow on each entry, at most `limit`, from the rows' supply to the columns' demand."""
    excess = np.empty(pattern.n_rows + pattern.n_cols, VERTEX)
    excess[: pattern.n_rows], excess[pattern.n_rows :] = supply, -demand
    flow = np.zeros(len(pattern.indices), VERTEX)
    send_flow(pattern, limit, flow, excess)
    return flow
