"""Matching without a graph: items to options that have a number of seats."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from .._core.problem import VERTEX
from .._kernels.exact import fill_seats
from .._kernels.labels import integer_assignment
from .._solvers.solve import solved
from .choices import read_choices
from .counts import read_capacity

_TINY = 256  # items on which setting up the default solver costs more than it saves


def assign(
    choices: Mapping[Any, Iterable[Any]] | Iterable[Any],
    *,
    capacity: float | Mapping[Any, float] = 1,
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
    if pattern.n_rows >= _TINY and np.all(seats == 1):
        row_mate = solved(pattern).row_mate
    else:
        row_mate = np.empty(pattern.n_rows, VERTEX)
        fill_seats(pattern, seats, row_mate)
    if isinstance(items, list) or isinstance(options, list):
        mates = zip(items, row_mate.tolist(), strict=True)
        return {item: options[col] for item, col in mates if col >= 0}
    return integer_assignment(items, options, row_mate)
