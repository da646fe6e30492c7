"""What the generators share."""

import math
from numbers import Real
from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from .._arguments import Seed, seed_word


def generator(seed: Seed) -> np.random.Generator:
    """A NumPy generator from any seed."""
    return np.random.default_rng(seed_word(seed))


def amount(value: Any, name: str, most: float = math.inf) -> float:
    """`value` as a finite float from 0 to `most`."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be a number, not {value!r}")
    if not (math.isfinite(value) and 0 <= float(value) <= most):
        raise ValueError(f"{name} must be a finite number from 0 to {most}, not {value!r}")
    return float(value)


def from_entries(rows: NDArray[Any], cols: NDArray[Any], shape: tuple[int, int]) -> sp.csr_array:
    """The matrix with ones at these places, repeats merged."""
    places = rows.astype(np.int32, copy=False), cols.astype(np.int32, copy=False)
    return as_ones(sp.coo_array((np.ones(len(rows), bool), places), shape=shape).tocsr())


def as_ones(A: sp.csr_array) -> sp.csr_array:
    """The pattern of `A`, sharing its index arrays."""
    return sp.csr_array((np.ones(A.nnz, np.float32), A.indices, A.indptr), shape=A.shape)


def from_ranges(starts: NDArray[Any], ends: NDArray[Any], n_cols: int) -> sp.csr_array:
    """The Boolean matrix whose row r holds the columns from `starts[r]` up to `ends[r]`."""
    indptr = np.append(0, np.cumsum(ends - starts))
    dtype = np.int32 if indptr[-1] < 2**31 else np.int64
    cols = np.arange(n_cols, dtype=dtype)
    indices = np.concatenate([cols[:0], *map(cols.__getitem__, map(slice, starts, ends))])
    arrays = np.ones(len(indices), bool), indices, indptr.astype(dtype)
    return sp.csr_array(arrays, shape=(len(starts), n_cols))
