"""The columns of a data frame or an array."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .labels import may_be_frame, unpack

# Numbers may stay in a 1-D array, perhaps the caller's. `unpack` makes a list of either form.
Column: TypeAlias = NDArray[Any] | list[Any]


def _array_column(values: NDArray[Any]) -> Column:
    is_plain = values.dtype.kind in "iuf" and values.ndim == 1 and not np.ma.is_masked(values)
    column: Column = np.asarray(values) if is_plain else unpack(values)
    return column


def _array_columns(array: NDArray[Any]) -> list[Column] | None:
    if array.ndim == 1 and array.dtype.names:
        return [_array_column(array[name]) for name in array.dtype.names]
    if array.ndim != 2:
        return None
    plain: Any = np.asarray(array)  # a column of a `matrix` would have two dimensions
    if np.ma.is_masked(array):
        plain = np.ma.array(plain, mask=np.ma.getmaskarray(array))
    return [_array_column(column) for column in plain.T]


def _lazy(table: Any) -> TypeError:
    return TypeError(f"this {type(table).__name__} is lazy: collect or compute it first")


def _frame_columns(table: Any) -> list[Column] | None:
    if hasattr(type(table), "__dask_graph__"):
        raise _lazy(table)
    import narwhals.stable.v2 as nw
    from narwhals.exceptions import DuplicateError

    try:
        frame = nw.from_native(table, pass_through=True)
    except DuplicateError:  # pandas and Arrow allow a name twice
        names = [str(place) for place in range(table.shape[1])]
        is_pandas = hasattr(table, "set_axis")
        frame = nw.from_native(
            table.set_axis(names, axis=1) if is_pandas else table.rename_columns(names)
        )
    if isinstance(frame, nw.LazyFrame):
        raise _lazy(table)
    if not isinstance(frame, nw.DataFrame):
        if not hasattr(table, "__arrow_c_stream__"):
            return None
        frame = nw.from_arrow(table, backend="pyarrow")
    columns: list[Column] = []
    for series in frame.iter_columns():
        dtype, array = series.dtype, None
        fits = dtype.is_numeric() and dtype not in (nw.Int128, nw.UInt128, nw.Decimal)
        if (fits or dtype in (nw.Categorical, nw.Enum)) and not series.null_count():
            array = series.to_numpy()
        is_plain = array is not None and array.dtype.kind in "iuf"
        columns.append(np.asarray(array) if is_plain else unpack(series.to_native()))
    return columns


def columns_of(table: Any) -> list[Column] | None:
    """The columns of a data frame, a 2-D array or an array of records; None for anything else."""
    if isinstance(table, np.ndarray):
        return _array_columns(table)
    return _frame_columns(table) if may_be_frame(table) else None
