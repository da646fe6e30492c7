"""Exact bipartite matching from CSR, beside igraph, SciPy and BTF."""

from functools import partial
from typing import Any

import scipy.sparse as sp

import nx_fastmatch as fm

from . import instances, peers
from .measure import Table, best_of, checked_size, peak_bytes, product_time, race, require, within

_PATIENCE = 3.0  # seconds after which a peer counts as stalled


def time_exact(A: sp.csr_array, maximum: int, **options: Any) -> float:
    """Our time, once the answer is checked."""
    timing = best_of(partial(fm.sparse.maximum_matching, A, **options))
    require(checked_size(A, timing.result) == maximum, f"{options} did not find {maximum} pairs")
    return timing.seconds


def memory_share(A: sp.csr_array) -> float:
    """The peak of what `auto` allocates, over 5 bytes an edge and 48 a vertex."""
    _, peak = peak_bytes(partial(fm.sparse.maximum_matching, A))
    return float(peak / (5 * A.nnz + 48 * sum(A.shape)))


def suite() -> None:
    """The suite, against igraph."""
    methods = ["auto", "push_relabel", "pf+", "hkdw"]
    speedups = [f"igraph / {method}" for method in methods]
    table = Table("Suite", "Matrix", "igraph, s", "auto, s", *speedups, "auto / A @ x", "Memory")
    for name, A in instances.suite():
        igraph, maximum = peers.time_igraph(A)
        ours = [time_exact(A, maximum, method=method) for method in methods]
        ratios = [igraph / seconds for seconds in ours]
        table.add(name, igraph, ours[0], *ratios, ours[0] / product_time(A), memory_share(A))
    table.add_means(*speedups, "auto / A @ x")


def real() -> None:
    """The real matrices, against the faster of SciPy and BTF."""
    solvers = {"SciPy": peers.scipy_solver, "BTF": peers.btf_solver}
    if not peers.BTF:
        print("BTF is not installed (Debian: libsuitesparse-dev): comparing with SciPy alone.")
        del solvers["BTF"]
    headings = [f"{name}, ms" for name in (*solvers, "auto")]
    table = Table("Real matrices", "Matrix", *headings, "Faster peer / auto")
    for name, A, maximum in instances.real():
        calls = {peer: solver(A) for peer, solver in solvers.items()}
        calls = {peer: call for peer, call in calls.items() if within(call, _PATIENCE) is not None}
        ours, *theirs = race(partial(fm.sparse.maximum_matching, A), *calls.values(), seconds=0.3)
        require(checked_size(A, ours.result) == maximum, f"auto on {name}")
        require(all((mates >= 0).sum() == maximum for _, mates in theirs), f"a peer on {name}")
        times = {peer: timing.seconds for peer, timing in zip(calls, theirs, strict=True)}
        cells = [times[peer] * 1e3 if peer in times else "stalls" for peer in solvers]
        ratio = min(times.values(), default=_PATIENCE) / ours.seconds
        table.add(name, *cells, ours.seconds * 1e3, ratio)
    table.add_means("Faster peer / auto")
