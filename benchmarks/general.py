"""Matching in general graphs, beside LEMON and NetworkX."""

from collections.abc import Iterator
from functools import partial

import networkx as nx
import scipy.sparse as sp

import nx_fastmatch as fm
from nx_fastmatch import generators

from . import instances, lemon
from .measure import Table, Timing, best_of, checked_size, race, require

N = instances.SIDE**2


def _real_graphs() -> Iterator[tuple[str, sp.csr_array]]:
    for name, row in instances.answers().items():
        if row["general_maximum"]:
            yield name, instances.graph_of(instances.read(name))


def _graphs() -> Iterator[tuple[str, sp.csr_array]]:
    yield from _real_graphs()
    for degree in (3, 10):
        yield f"uniform-{degree}", instances.graph_of(generators.uniform(N, degree / 2, seed=1))
    yield "power-law", instances.graph_of(generators.power_law(N, 4, seed=1), shuffled=True)
    yield "triangular-mesh", instances.graph_of(generators.triangular_mesh(instances.SIDE), shuffled=True)


def blossom() -> None:
    """The exact solver, against LEMON's MaxMatching::run."""
    if lemon.library() is None:
        return
    table = Table("General graphs", "Graph", "LEMON, ms", "blossom, ms", "LEMON / blossom")
    for name, A in _graphs():
        theirs: list[Timing] = []
        ours: list[Timing] = []
        while len(ours) < 3 and sum(timing.seconds for timing in theirs) < 2:
            theirs.append(lemon.time_maximum(A))
            ours.append(best_of(partial(fm.sparse.general_maximum_matching, A), seconds=0.02))
        require(checked_size(A, ours[0].result) == theirs[0].result, f"blossom on {name}")
        slow, fast = (min(timing.seconds for timing in side) for side in (theirs, ours))
        table.add(name, slow * 1e3, fast * 1e3, slow / fast)
    table.add_means("LEMON / blossom")


def unweighted() -> None:
    """nx.max_weight_matching on PGPgiantcompo. NetworkX takes minutes."""
    if "PGPgiantcompo" not in instances.answers():
        return
    edges = sp.triu(instances.read("PGPgiantcompo")).tocoo()
    G = nx.Graph(zip(edges.row.tolist(), edges.col.tolist(), strict=True))
    theirs = best_of(partial(nx.max_weight_matching, G))
    call = partial(nx.max_weight_matching, G, backend="fastmatch")
    ours = best_of(call, before=G.__networkx_cache__.clear)
    require(nx.is_matching(G, ours.result) and len(ours.result) == len(theirs.result), "PGP")
    table = Table("max_weight_matching", "Graph", "NetworkX, s", "First call, s", "Ratio")
    table.add("PGPgiantcompo", theirs.seconds, ours.seconds, theirs.seconds / ours.seconds)


def dense() -> None:
    """one_out on two threads against karp_sipser, on graphs of mean degree 20 or more."""
    graphs = [(name, A) for name, A in _real_graphs() if A.nnz >= 20 * A.shape[0]]
    graphs += [(f"uniform-{d}", instances.graph_of(generators.uniform(N, d / 2, seed=1))) for d in (20, 40)]
    table = Table("Dense graphs", "Graph", "karp_sipser, ms", "one_out, ms", "Ratio")
    for name, A in graphs:
        call = partial(fm.sparse.general_approximate_matching, A, seed=1, threads=2)
        timings = race(
            partial(call, method="karp_sipser"),
            partial(call, method="one_out"),
            rounds=2,
            seconds=0.1,
        )
        for timing in timings:
            checked_size(A, timing.result)
        slow, fast = (timing.seconds for timing in timings)
        table.add(name, slow * 1e3, fast * 1e3, slow / fast)
    table.add_means("Ratio")
