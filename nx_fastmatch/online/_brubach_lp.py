"""LP (2) of Borodin et al. 2019, in a form of linear size, for HiGHS."""

import math

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from .._core.problem import Pattern
from ._flows import entry_rows, loads, maximum_flow

_EDGE_BOUND = 1 - math.exp(-1)
_PAIR_BOUND = 1 - math.exp(-2)
_TOLERANCE = 1e-7
_TIE_BREAK = 1e-5  # also a bound on the share of the optimum that it can cost
# Values that an optimum is apt to have: the edge bound, half the pair bound, and their difference.
_PERCENTS = (63, 43, 23)

Floats = NDArray[np.float64]


def _solve_on(pattern: Pattern, gains: Floats) -> tuple[Floats, Floats]:
    """The optimal values of the entries, and the dual prices of the rows and then the columns.

    A column's two largest values sum to at most b exactly if some t and s >= 0 have
    ``s[e] >= f[e] - t`` and ``2 t + sum(s) <= b``. The variables are f, s and t in this order.
    """
    from scipy.optimize import linprog  # slow to import

    n_rows, n_cols, n_edges = pattern.n_rows, pattern.n_cols, len(pattern.indices)
    ones, edges = np.ones(n_edges), np.arange(n_edges)
    in_row = sp.csr_array((ones, (entry_rows(pattern), edges)), shape=(n_rows, n_edges))
    in_col = sp.csr_array((ones, (pattern.indices, edges)), shape=(n_cols, n_edges))
    each_edge = sp.identity(n_edges)
    constraints = sp.bmat(
        [
            [in_row, None, None],
            [in_col, None, None],
            [None, in_col, 2 * sp.identity(n_cols)],
            [each_edge, -each_edge, -in_col.T],
        ]
    )
    sizes = [n_edges, n_edges + n_cols]
    result = linprog(
        np.concatenate([-gains, np.zeros(n_edges + n_cols)]),
        constraints,
        np.repeat([1, _PAIR_BOUND, 0], [n_rows + n_cols, n_cols, n_edges]),
        bounds=np.repeat([[0, _EDGE_BOUND], [0, np.inf]], sizes, axis=0),
        method="highs-ipm",
    )
    if not result.success:
        raise RuntimeError(f"HiGHS did not solve the linear program: {result.message}")
    return result.x[:n_edges], -result.ineqlin.marginals[: n_rows + n_cols]


def solve_lp(pattern: Pattern) -> Floats:
    """An optimal value for each entry.

    An optimum uses few entries a node, so HiGHS starts on those of some maximum flows.
    Entries that the dual prices call profitable join them until there is none, which proves the
    result optimal on the whole pattern.

    There are many optima. Ties go to the entries of one maximum matching, which gives the
    ratios that the paper reports.
    """
    values = np.zeros(len(pattern.indices))
    if not len(values):
        return values
    rows, cols = entry_rows(pattern), pattern.indices + np.int64(pattern.n_rows)
    matching = maximum_flow(pattern, 1, 1, 1)
    is_in = sum((maximum_flow(pattern, 100, 100, limit) for limit in _PERCENTS), matching) > 0
    while True:
        values[is_in], prices = _solve_on(pattern.keep(is_in), 1 + _TIE_BREAK * matching[is_in])
        is_wanted = ~is_in & (prices[rows] + prices[cols] < 1 - _TOLERANCE)
        if not is_wanted.any():
            break
        # A flow spreads the newcomers over the nodes, and keeps them few.
        is_in[is_wanted] = maximum_flow(pattern.keep(is_wanted), 3, 3, 1) > 0
    values = values.clip(0, _EDGE_BOUND)
    excess = np.maximum(loads(pattern, values), 1)  # within HiGHS's tolerance
    values /= np.maximum(excess[rows], excess[cols])
    return values
