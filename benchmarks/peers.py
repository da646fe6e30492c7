"""Other libraries' solvers. Each is timed without building its input."""

import ctypes
import ctypes.util
import sys
import threading
from collections.abc import Callable
from typing import Any

import igraph
import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import maximum_bipartite_matching

from .measure import Timing, best_of, compiled

BTF = ctypes.util.find_library("btf")


def time_igraph(A: sp.csr_array) -> Timing:
    """igraph's push-relabel, without the Python wrapper that checks the result; its size."""
    n_rows, n_cols = A.shape
    entries = A.tocoo()
    graph = igraph.Graph(n_rows + n_cols, np.column_stack([entries.row, entries.col + n_rows]))
    types = [False] * n_rows + [True] * n_cols
    seconds, mates = best_of(lambda: graph._maximum_bipartite_matching(types, None, 1e-12))
    return Timing(seconds, sum(mate >= 0 for mate in mates[:n_rows]))


def scipy_solver(A: sp.csr_array) -> Callable[[], Any]:
    """SciPy's Hopcroft-Karp. The call returns the row of each column."""
    return lambda: maximum_bipartite_matching(A)


def btf_solver(A: sp.csr_array) -> Callable[[], Any]:
    """``btf_maxtrans`` of SuiteSparse, on the same arrays: our rows are its columns."""
    maxtrans = ctypes.CDLL(BTF).btf_maxtrans
    n_rows, n_cols = A.shape
    arrays = A.indptr, A.indices, np.empty(n_cols, np.int32), np.empty(5 * n_rows, np.int32)
    indptr, indices, mates, work = (ctypes.c_void_p(array.ctypes.data) for array in arrays)
    no_limit, effort = ctypes.c_double(0), ctypes.byref(ctypes.c_double())

    def solve() -> Any:
        maxtrans(n_cols, n_rows, indptr, indices, no_limit, effort, mates, work)
        return arrays[2]

    return solve


def plain_solver(A: sp.csr_array) -> Callable[[], Any]:
    """Greedy and PF+ in fifty lines of C, and one ``indices.max()`` for the input check."""
    library = compiled("plain_pf.c")
    assert library is not None
    mates = np.empty(A.shape[1], np.int32)
    pointers = [ctypes.c_void_p(array.ctypes.data) for array in (A.indptr, A.indices, mates)]

    def solve() -> Any:
        A.indices.max()
        library.plain_pf(*A.shape, *pointers)
        return mates

    return solve


def with_deep_stack(call: Callable[[], Any]) -> Any:
    """Give NetworkX's recursion the room that it needs."""
    results = []
    sys.setrecursionlimit(10**6)
    threading.stack_size(1 << 29)
    thread = threading.Thread(target=lambda: results.append(call()))
    thread.start()
    thread.join()
    threading.stack_size(0)
    return results[0]
