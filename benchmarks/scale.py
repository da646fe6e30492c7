"""The largest matrices that one machine holds. Linux only; files go to a temporary folder."""

import multiprocessing
import os
import re
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

import nx_fastmatch as fm

from .measure import require
from .tables import Table

GIB = 2**30
_CHUNK = 1 << 22  # entries that are generated or checked at once

_Result = TypeVar("_Result")


def peak_memory() -> float:
    """The most GiB that this process has held, pages of mapped files included."""
    (kib,) = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text(encoding="utf-8"))
    return int(kib) * 1024 / GIB


def in_new_process(call: Callable[..., _Result], *arguments: Any) -> _Result:
    """Run `call` where no earlier work counts towards the peak of memory."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(call, *arguments).result()


class _Cost(NamedTuple):
    seconds: float
    allocated: int  # bytes, at the call's peak
    peak: float


def _once(call: Callable[[], _Result]) -> tuple[_Cost, _Result]:
    tracemalloc.start()
    start = time.perf_counter()
    result = call()
    cost = _Cost(time.perf_counter() - start, tracemalloc.get_traced_memory()[1], peak_memory())
    tracemalloc.stop()
    return cost, result


def _store(folder: Path, indptr: NDArray[Any], chunks: Iterable[NDArray[Any]]) -> None:
    """Write a square matrix whose indices have the type of `indptr`."""
    np.save(folder / "indptr.npy", indptr)
    header = {"descr": indptr.dtype.str, "fortran_order": False, "shape": (int(indptr[-1]),)}
    with (folder / "indices.npy").open("wb") as file:
        np.lib.format.write_array_header_1_0(file, header)
        for chunk in chunks:
            file.write(chunk.astype(indptr.dtype, copy=False).data)
        file.flush()
        os.fsync(file.fileno())  # or the writing would go on during the measurement


def _load(folder: Path, is_mapped: bool) -> sp.csr_array:
    indptr, indices = (
        np.load(folder / f"{name}.npy", mmap_mode="r" if is_mapped else None)
        for name in ("indptr", "indices")
    )
    n = len(indptr) - 1
    A = sp.csr_array((np.broadcast_to(True, len(indices)), indices, indptr), shape=(n, n))
    require(np.may_share_memory(A.indices, indices), "SciPy copied the indices")
    return A


def _row_blocks(A: sp.csr_array) -> Iterator[tuple[slice, NDArray[Any], NDArray[Any]]]:
    """Rows, their degrees and their entries, a chunk at a time."""
    step = max(1, _CHUNK * A.shape[0] // A.nnz)
    for first in range(0, A.shape[0], step):
        offsets = A.indptr[first : first + step + 1]
        yield slice(first, first + step), np.diff(offsets), A.indices[offsets[0] : offsets[-1]]


def _check_disjoint(matching: fm.sparse.Matching) -> None:
    rows = np.flatnonzero(matching.row_mate >= 0)
    is_mutual = np.array_equal(matching.col_mate[matching.row_mate[rows]], rows)
    require(is_mutual, "a column is used twice")


def _check_entries(A: sp.csr_array, matching: fm.sparse.Matching) -> None:
    for rows, degrees, cols in _row_blocks(A):
        mates = matching.row_mate[rows]
        places = np.flatnonzero(cols == mates.repeat(degrees))
        is_found = np.zeros(len(mates), bool)
        is_found[degrees.cumsum().searchsorted(places, side="right")] = True
        require(np.array_equal(is_found, mates >= 0), "a pair is no entry")


def _check_cover(A: sp.csr_array, matching: fm.sparse.Matching) -> None:
    if matching.size == A.shape[0]:
        return  # the rows are such a cover
    has_row, has_col = is_covered = np.zeros((2, A.shape[0]), bool)
    cover_rows, cover_cols = fm.sparse.vertex_cover(A, matching)
    has_row[cover_rows] = has_col[cover_cols] = True
    require(is_covered.sum() == matching.size, "the cover is larger than the matching")
    for rows, degrees, cols in _row_blocks(A):
        require(has_col[cols[(~has_row[rows]).repeat(degrees)]].all(), "the cover misses an entry")


def _match_stored(folder: Path, is_exact: bool, is_mapped: bool) -> tuple[_Cost, int]:
    A = _load(folder, is_mapped)
    solve = fm.sparse.maximum_matching if is_exact else fm.sparse.approximate_matching
    cost, matching = _once(partial(solve, A, seed=0))
    _check_disjoint(matching)
    _check_entries(A, matching)
    if is_exact:
        _check_cover(A, matching)
    return cost, matching.size


def _store_uniform(folder: Path, n: int, n_entries: int) -> None:
    """Uniform draws, as in `generators.uniform`, but with unsorted rows and repeats left in."""
    rng = np.random.default_rng(1)
    indptr = np.zeros(n + 1, np.int32)
    rng.multinomial(n_entries, np.full(n, 1 / n)).cumsum(out=indptr[1:])
    sizes = (min(_CHUNK, n_entries - first) for first in range(0, n_entries, _CHUNK))
    _store(folder, indptr, (rng.integers(n, size=size, dtype=np.int32) for size in sizes))


def growth(rows: int = 28_000_000, entries: int = 760_000_000) -> None:
    """Time and memory at 1, 10 and 100 times a base size, up to 760 million entries."""
    costs = "s", "ns an entry", "Allocated, bytes an entry", "Process peak, GiB"
    table = Table("Growth", "Rows", "Entries", "Matching", "CSR", *costs, "Size / maximum")
    for divisor in (100, 10, 1):
        n, n_entries = rows // divisor, entries // divisor
        with tempfile.TemporaryDirectory() as folder:
            _store_uniform(Path(folder), n, n_entries)
            maximum = 0
            for kind in ("exact", "approximate"):
                for place in ("in memory", "mapped"):
                    options = kind == "exact", place == "mapped"
                    cost, size = in_new_process(_match_stored, Path(folder), *options)
                    maximum = maximum or size
                    shares = cost.seconds * 1e9 / n_entries, cost.allocated / n_entries
                    cells = kind, place, cost.seconds, *shares, cost.peak, f"{size / maximum:.6f}"
                    table.add(f"{n:,}", f"{n_entries:,}", *cells)


def _match_band(folder: Path, degree: int) -> _Cost:
    A = _load(folder, is_mapped=True)
    rows = np.arange(A.shape[0])
    init = np.append(rows[1:], -1)
    cost, matching = _once(partial(fm.sparse.maximum_matching, A, method="push_relabel", init=init))
    require(matching.size == len(rows), "the augmenting path was not found")
    _check_disjoint(matching)
    steps = rows + 1 - matching.row_mate  # the band's formula saves reading it again
    require(steps.min() >= 0 and steps.max() < degree, "a pair is no entry")
    return cost


def offsets(entries: int = 2**31 + 2**25, degree: int = 2048) -> None:
    """More than 2**31 entries, matched and transposed: needs 17 GiB of memory and of disk."""
    # Row r has the columns r + 1, r, r - 1 and so on, clipped to the matrix, and starts with the
    # first. The last row and the first column stay free. A path between them crosses the whole
    # band, and push-relabel finds it only through the last entries of matrix and transpose.
    n, step = entries // degree, max(1, _CHUNK // degree)
    line = np.arange(n, 1 - degree, -1).clip(0, n - 1)
    band = np.lib.stride_tricks.sliding_window_view(line, degree)[::-1]
    chunks = (band[first : first + step].ravel() for first in range(0, n, step))
    with tempfile.TemporaryDirectory() as folder:
        _store(Path(folder), np.arange(n + 1, dtype=np.int64) * degree, chunks)
        cost = in_new_process(_match_band, Path(folder), degree)
    table = Table("Wide offsets", "Rows", "Entries", "s", "Allocated, GiB", "Process peak, GiB")
    table.add(f"{n:,}", f"{n * degree:,}", cost.seconds, cost.allocated / GIB, cost.peak)
