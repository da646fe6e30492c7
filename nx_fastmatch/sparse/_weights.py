"""Reading a matrix of weights, and naming the places at which it is wrong."""

from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from typing import Any

import numpy as np
import scipy.sparse as sp

from .._core.arguments import thread_count
from .._core.problem import MAX_VERTICES
from .._solvers.weighted.costs import Costs, WeightError, widened
from ._reader import stored_pattern, to_csr


def _require_real(dtype: np.dtype[Any]) -> None:
    if dtype.kind not in "biuf":
        raise TypeError(f"weights must be real numbers of at most 64 bits, not {dtype}")


def dense_costs(A: Any, threads: int | None = None) -> Costs:
    """The array itself, unless the kernels cannot read its type."""
    values, mask = np.asarray(A), None
    if values.ndim != 2:
        raise ValueError(f"expected a matrix (2-D array), not shape {values.shape}")
    if max(values.shape) > MAX_VERTICES:
        raise ValueError(f"at most 2**31 - 1 rows and columns are supported, not {values.shape}")
    _require_real(values.dtype)
    if np.ma.is_masked(A):
        mask = np.ma.getmaskarray(A)
    if not (values.dtype.isnative and values.flags.aligned) or values.dtype.char in "eg":
        values = widened(values)
    elif values.dtype.byteorder in "<>":  # native, but its buffer would say so
        values = values.view(values.dtype.newbyteorder("="))
    return Costs(values, mask=mask, threads=thread_count(threads, values.size))


def sparse_costs(A: Any) -> Costs:
    """The stored entries by rows, with repeats added up."""
    _require_real(A.dtype)
    if A.format == "coo" and A.ndim == 2 and A.dtype.itemsize < 8:  # so that no sum wraps round
        A = copy(A)
        A.data = widened(A.data)
    if A.format != "csr" or A.ndim != 2:
        if A.format == "csc" or A.ndim != 2:
            stored_pattern(A)  # SciPy's own routines trust their input
        A = to_csr(A)
    pattern, _ = stored_pattern(A)
    if not A.has_canonical_format:
        A = sp.csr_array((widened(A.data), A.indices, A.indptr), shape=A.shape, copy=True)
        A.sum_duplicates()
        pattern, _ = stored_pattern(A)
    return Costs(widened(A.data[: len(pattern.indices)]), pattern)


def costs_of(A: Any, threads: int | None) -> Costs:
    """The weights of any matrix."""
    thread_count(threads, 0)
    if sp.issparse(A):
        return sparse_costs(A)
    if not isinstance(A, np.ndarray | list | tuple) and not hasattr(A, "__array__"):
        raise TypeError(
            f"expected a SciPy sparse array or matrix or a 2-D NumPy array, not {type(A).__name__}"
        )
    return dense_costs(A, threads)


@contextmanager
def naming_places(costs: Costs, maximize: bool) -> Iterator[None]:
    """Turn a solver's complaint about a weight into a ValueError for the caller."""
    try:
        yield
    except WeightError as error:
        row, col = error.row, error.col
        if error.is_clash:
            raise ValueError(
                f"the entries ({row}, {col}) and ({col}, {row}) give one edge two weights, "
                f"{costs.at(row, col)} and {costs.at(col, row)}; a graph's matrix must be "
                "symmetric or hold each edge once"
            ) from None
        raise ValueError(
            f"the matrix contains invalid numeric entries: ({row}, {col}) is {costs.at(row, col)}; "
            f"only {'-inf' if maximize else '+inf'} stands for no edge"
        ) from None
