"""What the generators share."""

from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from .._core.arguments import Seed, seed_word


def generator(seed: Seed) -> np.random.Generator:
    """A NumPy generator from any seed."""
    return np.random.default_rng(seed_word(seed))


def from_ranges(starts: NDArray[Any], ends: NDArray[Any], n_cols: int) -> sp.csr_array:
    """The Boolean matrix whose row r holds the columns from `starts[r]` up to `ends[r]`."""
    indptr = np.append(0, np.cumsum(ends - starts))
    dtype = np.int32 if indptr[-1] < 2**31 else np.int64
    cols = np.arange(n_cols, dtype=dtype)
    indices = np.concatenate([cols[:0], *map(cols.__getitem__, map(slice, starts, ends))])
    arrays = np.ones(len(indices), bool), indices, indptr.astype(dtype)
    return sp.csr_array(arrays, shape=(len(starts), n_cols))
