"""Exact bipartite matching from CSR, beside igraph, SciPy and BTF."""

from functools import partial
from statistics import geometric_mean

import scipy.sparse as sp

import nx_fastmatch as fm

from . import instances, peers
from .measure import (
    best_of,
    checked_size,
    fresh_rng,
    peak_bytes,
    product_time,
    race,
    require,
    within,
)
from .tables import Table

_PATIENCE = 3.0  # seconds after which a peer counts as stalled


def memory_share(A: sp.csr_array) -> float:
    """The peak of what `auto` allocates, over 5 bytes an edge and 48 a vertex."""
    _, peak = peak_bytes(partial(fm.sparse.maximum_matching, A))
    return float(peak / (5 * A.nnz + 48 * sum(A.shape)))


def suite() -> None:
    """The suite on three seeds, against igraph."""
    headings = "igraph, s", "auto, s", "auto / A @ x", "One thread / two", "Memory", "igraph / auto"
    table = Table("Suite", "Matrix", *headings)
    for name, family in instances.families().items():
        runs = []
        for rng in map(fresh_rng, range(3)):
            A = fm.generators.shuffle(family(seed=rng), seed=rng)
            igraph, maximum = peers.time_igraph(A)
            calls = (partial(fm.sparse.maximum_matching, A, threads=count) for count in (1, 2))
            one, (ours, result) = race(*calls, rounds=3, seconds=1e-3)
            require(checked_size(A, result) == maximum, f"auto on {name}")
            require((one.result.row_mate == result.row_mate).all(), "threads changed pairs")
            shares = ours / product_time(A), one.seconds / ours, memory_share(A), igraph / ours
            runs.append((igraph, ours, *shares))
        table.add(name, *map(geometric_mean, zip(*runs, strict=True)))
    table.add_means(*headings[2:])
    table.headline("Most pairs, a million rows", "igraph")


def real() -> None:
    """The real matrices, against SciPy, BTF and plain PF+."""
    solvers = {"SciPy": peers.scipy_solver, "BTF": peers.btf_solver}
    if not peers.BTF:
        print("BTF is not installed (Debian: libsuitesparse-dev): comparing with SciPy alone.")
        del solvers["BTF"]
    headings = [f"{name}, ms" for name in (*solvers, "Plain PF+", "auto")]
    ratios = "Our pf+ / plain", "Faster library / auto", "Plain / auto"
    table = Table("Real matrices", "Matrix", *headings, *ratios)
    for name, A, maximum in instances.real():
        solve = partial(fm.sparse.maximum_matching, A)
        calls = solve, partial(solve, method="pf+", init="greedy"), peers.plain_solver(A)
        ours, named, plain = race(*calls, seconds=0.1)
        require(checked_size(A, ours.result) == checked_size(A, named.result) == maximum, name)
        timed = (partial(best_of, solver(A), seconds=0.1) for solver in solvers.values())
        theirs = [within(call, _PATIENCE) for call in timed]
        ended = list(filter(None, theirs))
        require(all((mates >= 0).sum() == maximum for _, mates in [plain, *ended]), "a peer")
        cells = [timing.seconds * 1e3 if timing else "stalls" for timing in (*theirs, plain, ours)]
        library = min((timing.seconds for timing in ended), default=_PATIENCE)
        shares = library / ours.seconds, plain.seconds / ours.seconds
        table.add(name, *cells, named.seconds / plain.seconds, *shares)
    table.add_means(*ratios)
    table.headline("Most pairs, real matrices", "the faster of SciPy and BTF", ratios[1])
    table.headline("The same, against fifty lines of C", "plain PF+")
