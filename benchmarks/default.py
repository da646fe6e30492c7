"""The default exact method away from the suite: on other families, and from an earlier matching."""

from collections.abc import Iterator
from functools import partial
from statistics import mean

import numpy as np
import scipy.sparse as sp

import nx_fastmatch as fm
from nx_fastmatch._solvers.methods import EXACT

from . import instances
from .measure import best_of, capped, checked_size, race, require
from .tables import Table

_CHANGES = 10
_DRAWS = 8


def _against_the_best(A: sp.csr_array) -> tuple[float, float, str]:
    """The time of `auto`, that time over the best named method's, and the name."""
    auto = partial(fm.sparse.maximum_matching, A)
    calls = {name: partial(auto, method=name) for name in EXACT if name != "auto"}
    cap = 2 * best_of(auto, seconds=0.05).seconds
    times: dict[str, float] = {}
    while not times:
        for name, call in calls.items():
            if timing := capped(call, 1.5 * min([cap, *times.values()]), seconds=0.02):
                times[name] = timing.seconds
        cap *= 4
    best = min(times, key=times.__getitem__)
    ours, theirs = race(auto, calls[best], rounds=3, seconds=0.1)
    require(checked_size(A, ours.result) == checked_size(A, theirs.result), f"auto or {best}")
    return ours.seconds, ours.seconds / theirs.seconds, best


def families() -> None:
    """`auto` against the best named method, on families outside the suite."""
    headings = "Entries", "Slowest auto, ms", *instances.SHUFFLES
    table = Table("auto over the best named method", "Family", *headings)
    for name, A in instances.others():
        results = [
            _against_the_best(fm.generators.shuffle(A, rows=rows, cols=cols, seed=2))
            for rows, cols in instances.SHUFFLES.values()
        ]
        cells = [f"{ratio:.2f} {best}" for _, ratio, best in results]
        table.add(name, f"{A.nnz:,}", 1e3 * max(results)[0], *cells)


def _edited(A: sp.csr_array, removable: sp.coo_array, n_removed: int) -> Iterator[sp.csr_array]:
    """Copies of `A` that each lose some `removable` entries, and gain the rest of the changes."""
    rng = np.random.default_rng(3)
    for _ in range(_DRAWS):
        gone = rng.choice(removable.nnz, n_removed, replace=False)
        rows, cols = rng.integers(min(A.shape), size=(2, _CHANGES))
        rows[:n_removed], cols[:n_removed] = removable.row[gone], removable.col[gone]
        signs = np.where(np.arange(_CHANGES) < n_removed, -1, 1)
        yield fm.generators.shuffle(
            A + sp.csr_array((signs, (rows, cols)), A.shape), rows=False, cols=False, seed=0
        )


def resume() -> None:
    """Solving again from `init` after ten entries change, against solving from scratch."""
    headings = "Change", "From scratch, ms", "From init, ms", "Ratio of means", "Least ratio"
    table = Table("Solving again", "Matrix", *headings)
    for name in ("uniform-3", "mesh-holes"):
        A = fm.generators.shuffle(instances.families()[name](seed=1), seed=2)
        earlier = fm.sparse.maximum_matching(A)
        rows = np.flatnonzero(earlier.row_mate >= 0)
        pairs = sp.coo_array((np.ones(len(rows)), (rows, earlier.row_mate[rows])))
        for change, copies in {
            "5 entries go, 5 come": _edited(A, A.tocoo(), _CHANGES // 2),
            "10 matched entries go": _edited(A, pairs, _CHANGES),
        }.items():
            times = []
            for B in copies:
                solve = partial(fm.sparse.maximum_matching, B)
                anew, again = race(solve, partial(solve, init=earlier), rounds=2, seconds=0.1)
                require(checked_size(B, anew.result) == checked_size(B, again.result), change)
                times.append((1e3 * anew.seconds, 1e3 * again.seconds))
            scratch, resumed = map(mean, zip(*times, strict=True))
            least = min(one / other for one, other in times)
            table.add(name, change, scratch, resumed, scratch / resumed, least)
