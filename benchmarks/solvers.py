"""Every exact solver after a greedy start, under the four shuffles of Duff, Kaya and Uçar 2011."""

from collections.abc import Iterator
from functools import partial
from statistics import geometric_mean

import scipy.sparse as sp
from scipy.sparse.csgraph import structural_rank

import nx_fastmatch as fm
from nx_fastmatch._solvers.methods import EXACT

from . import instances
from .measure import capped, checked_size, require
from .tables import Table

_CAP = 0.3  # seconds


def _capped_time(A: sp.csr_array, maximum: int, method: str) -> float:
    """The time on one thread, start included, or the cap."""
    solve = partial(fm.sparse.maximum_matching, A, method=method, init="greedy", threads=1)
    timing = capped(solve, _CAP, seconds=0.015)
    if timing is None:
        return _CAP
    require(checked_size(A, timing.result) == maximum, method)
    return timing.seconds


def _matrices(side: int, least_entries: int) -> Iterator[tuple[sp.csr_array, int]]:
    for name in ("uniform-3", "banded-200-3", "power-law"):
        A = instances.families(side)[name](seed=1)
        yield A, structural_rank(A)
    for name, row in instances.answers().items():
        if int(row["stored_entries"]) >= least_entries:
            yield instances.read(name), int(row["maximum"])


def solvers(side: int = 200, least_entries: int = 80_000) -> None:
    """All exact solvers, on stored and shuffled matrices."""
    matrices = list(_matrices(side, least_entries))
    shuffled = [
        [(fm.generators.shuffle(A, rows=rows, cols=cols, seed=2), size) for A, size in matrices]
        for rows, cols in instances.SHUFFLES.values()
    ]
    headings = [f"{name}, ms" for name in instances.SHUFFLES]
    table = Table("Solvers", "Method", *headings, "Capped runs")
    for method in EXACT:
        times = [[_capped_time(*case, method) for case in cases] for cases in shuffled]
        n_capped = sum(seconds >= _CAP for column in times for seconds in column)
        table.add(method, *(1e3 * geometric_mean(column) for column in times), n_capped)
