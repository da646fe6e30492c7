"""Matchings of best total weight in matrices, bipartite and general."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core.arguments import Seed, draw_seed, flag, one_of
from .._core.problem import Vertices, inverse
from .._solvers.weighted.assignment import best_assignment
from .._solvers.weighted.costs import Costs, threshold_of, total_of
from .._solvers.weighted.draws import draw
from .._solvers.weighted.pairing import best_pairing, suitor_pairing
from ._general import GeneralMatching
from ._matching import Matching
from ._weights import costs_of, naming_places


@dataclass(frozen=True, eq=False, repr=False)
class WeightedMatching(Matching):
    """Pairs of rows and columns, their total weight, and the duals that prove it best.

    When minimising, no dual of a row or column is above 0, and every edge has
    ``row_duals[i] + col_duals[j] + pair_dual <= A[i, j]``. So no matching with `size` pairs weighs
    less than ``row_duals.sum() + col_duals.sum() + size * pair_dual``, which equals `total`. When
    maximising, the inequalities turn round.

    Attributes
    ----------
    row_mate, col_mate : ndarray of int32
        As in `Matching`.
    total : int or float
        The sum of the pairs' weights.
    row_duals, col_duals : ndarray
        Exact integers for integer weights and thresholds, as objects if int64 could overflow.
        Otherwise floats.
    pair_dual : int or float
        The threshold, if there is one. A stricter value may stand in for a threshold so lax that
        the matching is a largest.
    """

    total: int | float
    row_duals: NDArray[Any]
    col_duals: NDArray[Any]
    pair_dual: int | float

    def __repr__(self) -> str:
        shape = f"{len(self.row_mate)} x {len(self.col_mate)}"
        return f"<WeightedMatching of size {self.size} and total {self.total} in a {shape} matrix>"


@dataclass(frozen=True, eq=False, repr=False)
class GeneralWeightedMatching(GeneralMatching):
    """Pairs of vertices, and their total weight.

    Attributes
    ----------
    mate : ndarray of int32
        The mate of each vertex, or -1.
    total : int or float
        The sum of the pairs' weights.
    """

    total: int | float

    def __repr__(self) -> str:
        return (
            f"<GeneralWeightedMatching of size {self.size} and total {self.total} "
            f"on {len(self.mate)} vertices>"
        )


def weighted_matching(
    A: Any,
    *,
    maximize: bool = False,
    threshold: float | None = None,
    threads: int | None = None,
    shuffle: bool = False,
    seed: Seed = None,
) -> WeightedMatching:
    """Pair rows with columns for the least or the greatest total weight. No input is infeasible.

    Integer weights are solved exactly, and floats to within rounding of the weights chosen.

    Parameters
    ----------
    A : sparse array or matrix, or 2-D ndarray
        Every stored entry and every dense cell is an edge, zero included. A masked cell is none,
        and neither is +inf when minimising or -inf when maximising. Repeated entries add up.
    maximize : bool
        Seek the greatest total instead of the least.
    threshold : number or None
        With None the result is the best among the largest matchings. Otherwise size does not
        count, and the sum of ``weight - threshold`` over the pairs is best. So no pair is worse
        than the threshold, and ``maximize=True, threshold=0`` gives the heaviest matching.
    threads : int or None
        At most this many; by default the cores that the process may use. The pairs do not
        depend on it.
    shuffle : bool
        Draw fairly among the best matchings: each can come up, and rows or columns that the input
        cannot tell apart have the same chances. The draw is not uniform over the matchings.
        It works on a copy of `A`.
    seed : int, random number generator or None
        For `shuffle`. None draws on NumPy's global state.

    Returns
    -------
    WeightedMatching

    Raises
    ------
    ValueError
        If a weight is NaN or the other infinity.
    """
    maximize = flag(maximize, "maximize")
    costs, threshold = costs_of(A, threads), threshold_of(threshold, maximize)
    word, solutions = draw_seed(shuffle, seed), []

    def solve(costs: Costs) -> Vertices:
        solutions.append(best_assignment(costs, maximize, threshold))
        return solutions[-1].row_mate()

    with naming_places(costs, maximize):
        row_mate, order = (
            (solve(costs), None) if word is None else draw(costs, solve, threshold, word)
        )
    row_duals, col_duals, pair_dual = solutions[-1].duals(threshold)
    if order is not None:
        row_duals, col_duals = order.restore_values(row_duals, col_duals)
    col_mate, total = inverse(row_mate, costs.shape[1]), total_of(costs.chosen(row_mate))
    return WeightedMatching(row_mate, col_mate, total, row_duals, col_duals, pair_dual)


def general_weighted_matching(
    A: Any,
    *,
    maximize: bool = False,
    threshold: float | None = None,
    method: str = "auto",
    threads: int | None = None,
    shuffle: bool = False,
    seed: Seed = None,
) -> GeneralWeightedMatching:
    """Pair the vertices of a graph for the least or the greatest total weight.

    The default takes O(vertices * edges * log(vertices)) time at worst, and linear memory.

    Parameters
    ----------
    A : square sparse array or matrix, or 2-D ndarray
        Symmetric, or with each edge once. Its edges are those of `weighted_matching`, so the zeros
        of a dense triangle are edges too. The diagonal is ignored.
    maximize, threshold
        As for `weighted_matching`.
    method : {"auto", "suitor"}
        ``"suitor"`` is the half-approximation of Manne and Halappanavar 2014. It needs a
        `threshold`, and gets at least half of the best sum of the weights less that.
    threads, shuffle, seed
        As for `weighted_matching`. The Suitor algorithm takes no `shuffle`.

    Returns
    -------
    GeneralWeightedMatching

    Raises
    ------
    ValueError
        If a weight is NaN or the wrong infinity, or an edge has two different weights.
    """
    maximize, method = flag(maximize, "maximize"), one_of(method, "method", ("auto", "suitor"))
    given, threshold = costs_of(A, threads), threshold_of(threshold, maximize)
    if given.shape[0] != given.shape[1]:
        raise ValueError(f"the matrix of a graph must be square, not of shape {given.shape}")
    word = draw_seed(shuffle, seed)
    if method == "suitor" and (threshold is None or word is not None):
        raise ValueError(
            "method 'suitor' does not seek a largest matching, so it needs a threshold, and takes "
            "no shuffle; maximize=True, threshold=0 asks for a heavy matching"
        )
    with naming_places(given, maximize):
        costs = given.as_graph(-1 if maximize else 1)
    if method == "suitor" and threshold is not None:
        mate = suitor_pairing(costs, maximize, threshold)
    else:
        solve = partial(best_pairing, maximize=maximize, threshold=threshold)
        mate = solve(costs) if word is None else draw(costs, solve, threshold, word, True)[0]
    firsts = np.where(mate > np.arange(len(mate)), mate, mate.dtype.type(-1))
    return GeneralWeightedMatching(mate, total_of(costs.chosen(firsts)))
