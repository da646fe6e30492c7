"""What the kernels work on: a checked CSR pattern and a matching that grows in place."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._kernels.memory import empty
from ._kernels.transpose import transpose

VERTEX = np.int32
OFFSET = np.int64
MAX_VERTICES = int(np.iinfo(VERTEX).max)

Vertices = NDArray[np.int32]
Offsets = NDArray[np.int64]
Mask = NDArray[np.bool_]


class Pattern(NamedTuple):
    """Row ``r`` has the columns ``indices[indptr[r]:indptr[r + 1]]``, perhaps unsorted or repeated.

    Kernels trust it: the arrays are contiguous, `indptr` rises from 0 to ``len(indices)``, and
    every index is below `n_cols`.
    """

    n_rows: int
    n_cols: int
    indptr: Offsets
    indices: Vertices

    def transpose(self, threads: int = 1) -> "Pattern":
        """The transpose, with sorted rows."""
        indptr = empty(self.n_cols + 1, OFFSET)
        indices = empty(len(self.indices), VERTEX)
        transpose(self, indptr, indices, threads)
        return Pattern(self.n_cols, self.n_rows, indptr, indices)

    def keep(self, mask: Mask) -> "Pattern":
        """The pattern of the entries that `mask` selects."""
        dropped = np.flatnonzero(~mask)
        indptr = self.indptr - np.searchsorted(dropped, self.indptr)
        return Pattern(self.n_rows, self.n_cols, indptr, self.indices[mask])

    def keep_rows(self, mask: Mask) -> "Pattern":
        """A copy of the rows that `mask` selects."""
        degrees = self.indptr[1:] - self.indptr[:-1]
        kept = degrees[mask]
        indptr = np.zeros(len(kept) + 1, OFFSET)
        kept.cumsum(out=indptr[1:])
        return Pattern(len(kept), self.n_cols, indptr, self.indices[mask.repeat(degrees)])

    def row_of(self, place: int) -> int:
        """The row that holds ``indices[place]``."""
        return int(np.searchsorted(self.indptr, place, side="right")) - 1


def unmatched(count: int) -> Vertices:
    """The mates of `count` free vertices."""
    mates = empty(count, VERTEX)
    mates.fill(-1)
    return mates


class Problem:
    """One call's state. Starts and solvers all enlarge `row_mate` and `col_mate` in place."""

    __slots__ = ("_transposed", "col_mate", "pattern", "row_mate", "seed", "threads")

    def __init__(self, pattern: Pattern, threads: int = 1, seed: int = 0) -> None:
        self.pattern = pattern
        self.threads = threads
        self.seed = seed
        self.row_mate = unmatched(pattern.n_rows)
        self.col_mate = unmatched(pattern.n_cols)
        self._transposed: Pattern | None = None

    def transposed(self) -> Pattern:
        """The pattern's transpose, built on first need."""
        if self._transposed is None:
            self._transposed = self.pattern.transpose(self.threads)
        return self._transposed

    def size(self) -> int:
        """The number of pairs."""
        return int(np.count_nonzero(self.row_mate >= 0))

    def drop_repeats(self) -> None:
        """Go on with a copy of the pattern in which no entry is repeated, if any is."""
        transposed = self.transposed()
        is_first = np.ones(len(transposed.indices) + 1, bool)
        np.not_equal(transposed.indices[1:], transposed.indices[:-1], out=is_first[1:-1])
        is_first[transposed.indptr] = True
        if not is_first.all():
            self._transposed = transposed.keep(is_first[:-1])
            self.pattern = self._transposed.transpose(self.threads)
