"""Matching without a graph: items to options that have a number of seats."""

from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np

from .._core.problem import MAX_VERTICES, VERTEX, Vertices
from .._kernels.exact import fill_seats
from .._kernels.labels import integer_assignment
from .._solvers.solve import solved
from .choices import Labels, read_choices
from .counts import default_count, is_by_label

_TINY = 256  # items on which setting up the default solver costs more than it saves


def _seats(value: Any, name: str, option: Any = None) -> int:
    """A capacity, cut to the most that could be used. `name` is formatted with `option`."""
    if type(value) is not int and (isinstance(value, bool) or not isinstance(value, Real)):
        raise TypeError(f"{name.format(option)} must be a whole number, not {value!r}")
    number: Any = value
    if number > MAX_VERTICES:
        return MAX_VERTICES
    if not number >= 0 or number % 1:
        raise ValueError(f"{name.format(option)} must be a whole number, 0 or more, not {value!r}")
    return int(number)


def _read_capacity(capacity: Any, options: Labels) -> int | Vertices:
    """The seats of all options, or of each."""
    if type(capacity) is int or not is_by_label(capacity):
        return _seats(capacity, "capacity")
    name = "the capacity of option {!r}"
    seats = {option: _seats(value, name, option) for option, value in capacity.items()}
    labels = options if isinstance(options, list) else options.tolist()
    default = _seats(default_count(capacity), "the default capacity")
    return np.array([seats.get(option, default) for option in labels], VERTEX)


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
    choices : mapping, iterable of pairs, two-column array or two-column DataFrame
        The options of each item, or ``(item, option)`` pairs. Both may be anything hashable.
        Repeated pairs are one pair.
    capacity : number, mapping or pandas Series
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

    Examples
    --------
    >>> assign({0: [0, 1], 1: [0]})
    {0: 1, 1: 0}
    """
    pattern, items, options = read_choices(choices)
    seats = _read_capacity(capacity, options)
    if pattern.n_rows >= _TINY and np.all(seats == 1):
        row_mate = solved(pattern).row_mate
    else:
        row_mate = np.empty(pattern.n_rows, VERTEX)
        fill_seats(pattern, seats, row_mate)
    if isinstance(items, list) or isinstance(options, list):
        mates = zip(items, row_mate.tolist(), strict=True)
        return {item: options[col] for item, col in mates if col >= 0}
    return integer_assignment(items, options, row_mate)
