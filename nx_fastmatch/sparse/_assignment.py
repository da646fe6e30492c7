"""Drop-ins for SciPy's two assignment solvers."""

import warnings
from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from .._kernels.weighted_real import assign_plainly
from .._solvers.weighted import costs as weights
from .._solvers.weighted.assignment import PLAIN_CELLS, InfeasibleError, best_assignment
from .._solvers.weighted.costs import Costs
from ._weights import dense_costs, naming_places, sparse_costs

_Pairs = tuple[NDArray[np.intp], NDArray[np.intp]]


def _fill_shorter_side(costs: Costs, maximize: bool, complaint: str) -> _Pairs:
    try:
        with naming_places(costs, maximize):
            row_mate = best_assignment(costs, maximize, must_fill=True).row_mate()
    except InfeasibleError as error:
        kinds = ("row", "column") if error.are_rows else ("column", "row")
        cause = error.describe(*kinds, error.members.tolist(), error.neighbours.tolist())
        raise ValueError(f"{complaint}: {cause}") from None
    rows = np.flatnonzero(row_mate >= 0)
    return rows, row_mate[rows].astype(np.intp)


def linear_sum_assignment(cost_matrix: Any, maximize: bool = False) -> _Pairs:
    """A drop-in for `scipy.optimize.linear_sum_assignment`.

    Integer costs are solved exactly, and floats to within rounding of the costs chosen. An array
    is read in place, and the memory beyond it is linear in its rows plus its columns.

    Parameters
    ----------
    cost_matrix : 2-D array_like
        +inf forbids a pair, or -inf if `maximize`. As in SciPy, a mask is ignored.
    maximize : bool
        Seek the greatest total instead of the least.

    Returns
    -------
    row_ind, col_ind : ndarray of intp
        The pairs, which fill the shorter side, by ascending row.

    Raises
    ------
    ValueError
        If a cost is NaN or the other infinity, or no assignment fills the shorter side. The
        message then names rows, or columns, that cannot all be placed.
    """
    array = cost_matrix if type(cost_matrix) is np.ndarray else _as_numbers(cost_matrix)
    pairs = assign_plainly(array, maximize, PLAIN_CELLS, weights.USES_VECTORS)
    if pairs is None:
        return _fill_shorter_side(dense_costs(array), bool(maximize), "cost matrix is infeasible")
    return pairs


def _as_numbers(cost_matrix: Any) -> NDArray[Any]:
    """SciPy turns what is not an array yet into floats, be it of fractions or of huge integers."""
    if sp.issparse(cost_matrix):
        raise ValueError(
            "expected a matrix (2-D array); min_weight_full_bipartite_matching takes sparse ones"
        )
    array = np.asarray(cost_matrix)
    is_foreign = array.dtype.kind in "OUS" and not hasattr(cost_matrix, "dtype")
    return array.astype(float) if is_foreign else array


def min_weight_full_bipartite_matching(biadjacency: Any, maximize: bool = False) -> _Pairs:
    """A drop-in for `scipy.sparse.csgraph.min_weight_full_bipartite_matching`.

    Parameters
    ----------
    biadjacency : sparse array or matrix
        As in SciPy, a stored zero is no edge and gets a warning. `weighted_matching` keeps it.
    maximize : bool
        Seek the greatest total instead of the least.

    Returns
    -------
    row_ind, col_ind : ndarray of intp
        The pairs, which fill the shorter side, by ascending row.

    Raises
    ------
    ValueError
        If a weight is NaN or the best of infinities, or no matching fills the shorter side.
    """
    if not sp.issparse(biadjacency):
        raise TypeError("graph must be sparse; linear_sum_assignment takes dense matrices")
    if biadjacency.dtype.kind not in "biuf":
        raise ValueError(f"expected a matrix containing numerical entries, got {biadjacency.dtype}")
    costs = sparse_costs(biadjacency)
    if not costs.values.all():
        warnings.warn("explicit zero weights are removed before matching", stacklevel=2)
        costs = costs.take(np.flatnonzero(costs.values))
    return _fill_shorter_side(costs, bool(maximize), "no full matching exists")
