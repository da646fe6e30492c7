"""The cost of each item's options: a mapping, triples or a table in, checked weights out."""

from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from fractions import Fraction
from itertools import chain
from reprlib import repr as brief
from typing import Any, NamedTuple

import numpy as np

from .._core.ambiguity import warn
from .._core.problem import OFFSET, VERTEX, Pattern
from .._kernels.labels import Inexact, in_order, read_numbers
from .._kernels.patterns import drop_worse_repeats
from .._solvers.weighted.costs import Costs, Values, widened
from .choices import Choices, by_item, from_mapping, holds_collections
from .columns import Column, columns_of
from .labels import is_series, unpack
from .pairs import Labels, Side, grouped, number_columns


class Priced(NamedTuple):
    """Items are rows and options columns. Integer labels may have some without an entry."""

    costs: Costs
    items: Labels
    options: Labels

    def place(self, row: int, col: int) -> str:
        """An entry in the caller's words."""
        item, option = unpack(self.items[row : row + 1]), unpack(self.options[col : col + 1])
        return f"the cost of option {option[0]!r} for item {item[0]!r}"


def _as_weights(column: Column) -> Values:
    """Raises Inexact at a value that is no number."""
    if not isinstance(column, list):
        return widened(column).copy()  # repeats are dropped in place
    try:
        return read_numbers(column)
    except Inexact:
        return read_numbers([float(x) if isinstance(x, Decimal | Fraction) else x for x in column])


def _priced(choices: Choices, column: Column, order: Values | None, sign: int) -> Priced:
    """Entry i of the pattern has the cost ``column[order[i]]``."""
    pattern, items, options = choices
    try:
        values = _as_weights(column)
    except Inexact as error:
        place, cause = error.args
        place = place if order is None else int(np.argmax(order == place))
        where = Priced(Costs(np.empty(0)), items, options).place(
            pattern.row_of(place), pattern.indices[place]
        )
        raise (TypeError if "no integer" in cause else ValueError)(f"{where} {cause}") from None
    values = values if order is None else values[order]
    count = drop_worse_repeats(pattern, values, sign)
    costs = Costs(values[:count], pattern._replace(indices=pattern.indices[:count]))
    return Priced(costs, items, options)


def _row(item: Any, options: Any) -> Any:
    """A dict of costs, or a list by rank."""
    if is_series(options):
        return dict(zip(unpack(options.index), unpack(options), strict=True))
    if isinstance(options, Mapping):
        return dict(options)
    if isinstance(options, set | frozenset):
        raise TypeError(f"the options of item {item!r} are a set, which has no ranking or costs")
    options = unpack(options)
    is_list = isinstance(options, Iterable) and not isinstance(options, str | bytes | bytearray)
    return list(options) if is_list else options


def _from_mapping(costs: Mapping[Any, Any], sign: int) -> Priced:
    rows = costs
    if not (kinds := set(map(type, rows.values()))) <= {dict, list, tuple}:
        rows = {item: _row(item, options) for item, options in costs.items()}
        kinds = set(map(type, rows.values()))
    if dict not in kinds:
        choices = from_mapping(rows)
        starts = choices.pattern.indptr
        places = np.arange(1, starts[-1] + 1, dtype=OFFSET) - starts[:-1].repeat(np.diff(starts))
        return _priced(choices, places, None, sign)
    choices = from_mapping(rows, reads_values=False)
    cells = (row.values() if type(row) is dict else range(1, len(row) + 1) for row in rows.values())
    return _priced(choices, list(chain.from_iterable(cells)), None, sign)


def _from_columns(items: Column, options: Column, costs: Column, sign: int) -> Priced:
    if any(
        isinstance(x, np.ndarray) and x.dtype.kind == "f" and (x % 1 > 0).any()
        for x in (items, options)
    ):
        warn(
            "the first two columns are read as items and options, but hold fractions; for a table "
            "with a column for each option, pass .stack() or use sparse.weighted_matching"
        )
    rows, cols = number_columns(items, options)
    numbers, order = np.ascontiguousarray(rows.numbers), None
    if (numbers[1:] >= numbers[:-1]).all():
        indptr = np.append(
            numbers.searchsorted(np.arange(len(rows.labels)) + rows.lowest), len(numbers)
        )
        indices = (cols.numbers - cols.lowest).astype(VERTEX)
    else:
        _, _, indptr, order = grouped(rows, Side([], np.arange(len(numbers), dtype=VERTEX)))
        indices = (cols.numbers[order] - cols.lowest).astype(VERTEX)
    pattern = Pattern(len(rows.labels), len(cols.labels), indptr.astype(OFFSET), indices)
    return _priced(Choices(pattern, rows.labels, cols.labels), costs, order, sign)


def _columns_of_triples(triples: Iterable[Any]) -> list[Column]:
    rows = list(in_order(triples))
    if not (set(map(type, rows)) <= {tuple, list} and set(map(len, rows)) <= {3}):
        for place, row in enumerate(rows):
            if isinstance(row, str | bytes | Set | Mapping) or not np.iterable(row):
                raise TypeError(f"row {place} must be (item, option, cost), not {brief(row)}")
            rows[place] = row = tuple(row)
            if len(row) != 3:
                raise ValueError(f"row {place} must be (item, option, cost), not {brief(row)}")
    return [[row[0] for row in rows], [row[1] for row in rows], [row[2] for row in rows]]


def _columns_of_series(series: Any) -> list[Column] | None:
    """An index of two levels holds the items and the options; one level, the items alone."""
    if series.index.nlevels == 1 or holds_collections(series):
        return [unpack(series.index), unpack(series)]
    if series.index.nlevels != 2:
        raise ValueError(f"a Series of costs needs two index levels, not {series.index.nlevels}")
    frame = series.index.to_frame(index=False, name=["item", "option"])
    return columns_of(frame.assign(cost=series.array))


def read_costs(costs: Any, sign: int) -> Priced:
    """Number and check whatever `assign_by_cost` accepts. Of a repeated pair the best counts."""
    if isinstance(costs, Mapping) and not isinstance(costs, Set):  # a graph's edges are both
        return _from_mapping(costs, sign)
    columns = _columns_of_series(costs) if is_series(costs) else columns_of(costs)
    if columns is None:
        if (
            isinstance(costs, str | bytes)
            or not isinstance(costs, Iterable)
            or hasattr(costs, "nnz")
        ):
            raise TypeError(
                f"costs must be a mapping, triples or a table, not {type(costs).__name__}; "
                "sparse.weighted_matching takes matrices"
            )
        columns = _columns_of_triples(unpack(costs))
    if len(columns) == 2 and (holds_collections(columns[1]) or not len(columns[1])):
        return _from_mapping(by_item(unpack(columns[0]), unpack(columns[1])), sign)
    if len(columns) != 3:
        raise ValueError(
            f"a table of costs must have three columns, item, option and cost, not {len(columns)}; "
            "for one with a column for each option, pass .stack()"
        )
    return _from_columns(columns[0], columns[1], columns[2], sign)
