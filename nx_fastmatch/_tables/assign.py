"""Matching without a graph: items to options that have a number of seats."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from .._core.arguments import Seed, draw_seed, flag
from .._core.problem import OFFSET, VERTEX, Pattern, Vertices
from .._kernels.exact import fill_seats
from .._kernels.labels import integer_assignment
from .._solvers.shuffle import shuffled
from .._solvers.solve import draw_maximum, new_problem, solved
from .._solvers.weighted.assignment import best_assignment
from .._solvers.weighted.costs import Costs, WeightError, threshold_of
from .._solvers.weighted.draws import draw
from .choices import read_choices
from .costs import read_costs
from .counts import read_capacity
from .pairs import Labels

_TINY = 256  # items on which setting up the default solver costs more than it saves


def _seated(pattern: Pattern, seats: int | Vertices) -> Vertices:
    if pattern.n_rows >= _TINY and np.all(seats == 1):
        return solved(pattern).row_mate
    row_mate = np.empty(pattern.n_rows, VERTEX)
    fill_seats(pattern, seats, row_mate)
    return row_mate


def _drawn(pattern: Pattern, seats: int | Vertices, seed: int) -> Vertices:
    if pattern.n_rows >= _TINY and np.all(seats == 1):
        problem = new_problem(pattern)
        draw_maximum(problem, seed)
        return problem.row_mate
    order, pattern, _ = shuffled(pattern, seed)
    # `fill_seats` keeps its greedy start if that is largest.
    return order.restore(_seated(pattern, seats if isinstance(seats, int) else seats[order.cols]))


def _answer(items: Labels, options: Labels, row_mate: Vertices) -> dict[Any, Any]:
    if isinstance(items, list) or isinstance(options, list):
        mates = zip(items, row_mate.tolist(), strict=True)
        return {item: options[col] for item, col in mates if col >= 0}
    return integer_assignment(items, options, row_mate)


def assign(
    choices: Mapping[Any, Iterable[Any]] | Iterable[Any],
    *,
    capacity: float | Mapping[Any, float] = 1,
    shuffle: bool = False,
    seed: Seed = None,
) -> dict[Any, Any]:
    """Give as many items as possible one of their options.

    Items and options are separate name spaces. The order of an item's options is no ranking.
    This takes O(pairs * sqrt(items + options)) time at worst, and memory linear in the input
    whatever the capacities.

    Parameters
    ----------
    choices : mapping, pandas Series, iterable of pairs, or two-column array or data frame
        The options of each item, or ``(item, option)`` pairs. Both may be anything hashable.
        Repeated pairs are one pair. Where an item's options are the keys of a mapping, those with
        False or NaN do not count.
    capacity : number, mapping, pandas Series or two-column data frame
        How many items an option can take: a whole number or ``math.inf``. An option that a
        mapping leaves out takes 1, or the default of a ``defaultdict`` or ``Counter``.
    shuffle : bool
        Draw fairly among the largest matchings: each can come up, and items or options that the
        input cannot tell apart have the same chances. The draw is not uniform over the matchings.
    seed : int, random number generator or None
        For `shuffle`. None draws on NumPy's global state.

    Returns
    -------
    dict
        The option of each item that got one. A mapping's items keep their order.

    Raises
    ------
    ValueError
        If a value is missing (None, NaN, NaT or NA), a pair has more or fewer than two values,
        or a capacity is negative or fractional.
    TypeError
        If a string or other single value stands where options or a pair belong, or a value is
        not hashable.

    Warns
    -----
    UserWarning
        If `capacity` repeats a key or has none that is an option, if inner mappings hold zeros
        and else only ones, or if an undirected graph's edges put a node on both sides.

    Examples
    --------
    >>> assign({0: [0, 1], 1: [0]})
    {0: 1, 1: 0}
    """
    pattern, items, options = read_choices(choices)
    seats = read_capacity(capacity, options, pattern.indices)
    word = draw_seed(shuffle, seed)
    return _answer(
        items, options, _seated(pattern, seats) if word is None else _drawn(pattern, seats, word)
    )


def _with_seats(costs: Costs, seats: int | Vertices) -> Costs:
    """No option gets more seats than it has entries, and one without a seat loses those."""
    if isinstance(seats, int) and seats == 1:
        return costs
    cols = costs.entries.indices
    counts = np.minimum(np.bincount(cols, minlength=costs.shape[1]), seats)
    if not np.all(seats):
        costs = costs.take(np.flatnonzero(counts[cols]))
    return (
        costs
        if counts.max(initial=0) <= 1
        else costs._replace(seats=np.append(0, counts.cumsum(dtype=OFFSET)))
    )


def assign_by_cost(
    costs: Mapping[Any, Any] | Iterable[Any],
    *,
    capacity: float | Mapping[Any, float] = 1,
    maximize: bool = False,
    threshold: float | None = None,
    shuffle: bool = False,
    seed: Seed = None,
) -> dict[Any, Any]:
    """Give items their options at the least total cost.

    Integer costs are solved exactly, and floats to within rounding of the costs chosen. The memory
    is linear in the input whatever the capacities.

    Parameters
    ----------
    costs : mapping, iterable of triples, three-column array or data frame, or pandas Series
        For each item a mapping from option to cost, or a list of options whose places 1, 2, 3, ...
        are the costs. Or ``(item, option, cost)`` rows, or a Series of costs whose two index levels
        are item and option. Of a repeated pair the best cost counts. +inf rules a pair out, or
        -inf if `maximize`.
    capacity : number, mapping, pandas Series or two-column data frame
        As for `assign`.
    maximize : bool
        Seek the greatest total instead of the least.
    threshold : number or None
        With None, as many items as possible get an option, and the total is the best for that
        number. Otherwise the sum of ``cost - threshold`` over the pairs is best, so an item rather
        goes without than pays more.
    shuffle, seed
        As for `assign`, among the best assignments.

    Returns
    -------
    dict
        The option of each item that got one. A mapping's items keep their order.

    Raises
    ------
    ValueError
        If a label is missing, a cost is NaN or the other infinity, or a capacity is negative or
        fractional.
    TypeError
        If a cost is no number, or an item's options are a set or a single value.

    Examples
    --------
    >>> assign_by_cost({"al": {"x": 1, "y": 2}, "bo": {"x": 1, "y": 5}})
    {'al': 'y', 'bo': 'x'}
    """
    maximize, word = flag(maximize, "maximize"), draw_seed(shuffle, seed)
    threshold = threshold_of(threshold, maximize)
    given, items, options = priced = read_costs(costs, -1 if maximize else 1)

    def solve(costs: Costs) -> Vertices:
        return best_assignment(costs, maximize, threshold).row_mate()

    try:
        edges, _ = given.checked(-1 if maximize else 1)
    except WeightError as error:
        raise ValueError(
            f"{priced.place(error.row, error.col)} is {given.at(error.row, error.col)}; to rule "
            f"a pair out, leave it out or give it {'-inf' if maximize else 'inf'}"
        ) from None
    edges = _with_seats(edges, read_capacity(capacity, options, given.entries.indices))
    return _answer(
        items, options, solve(edges) if word is None else draw(edges, solve, threshold, word)[0]
    )
