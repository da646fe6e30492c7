"""Matrices of ones, from their entries."""

from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray


def from_entries(rows: NDArray[Any], cols: NDArray[Any], shape: tuple[int, int]) -> sp.csr_array:
    """The matrix with ones at these places, repeats merged."""
    places = rows.astype(np.int32, copy=False), cols.astype(np.int32, copy=False)
    return as_ones(sp.coo_array((np.ones(len(rows), bool), places), shape=shape).tocsr())


def as_ones(A: sp.csr_array) -> sp.csr_array:
    """The pattern of `A`, sharing its index arrays."""
    return sp.csr_array((np.ones(A.nnz, np.float32), A.indices, A.indptr), shape=A.shape)
