"""Weighted matching in general graphs, beside LEMON and NetworkX."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import networkx as nx
import numpy as np
import scipy.sparse as sp

import nx_fastmatch as fm

from . import instances, lemon
from . import weighted_instances as families
from .measure import best_of, fresh_rng, peak_bytes, race, require, within
from .tables import Table

_PATIENCE = 30.0  # seconds, after which LEMON's time is given as that
_HEAVIEST: dict[str, Any] = {"maximize": True, "threshold": 0}
_WORK = [
    *((name, True) for name in ("random", "few_weights", "grid", "power_law")),
    *((name, False) for name in ("random", "delaunay", "nearest", "complete_euclidean", "swiss")),
]
_OTHER_WORK = [
    *((name, True) for name in ("delaunay", "complete_euclidean", "products", "onion")),
    *((name, False) for name in ("few_weights", "grid", "clustered", "clustered_delaunay")),
    *((name, False) for name in ("products", "onion", "triangle_chain")),
]


def _graphs(work: list[tuple[str, bool]]) -> Iterator[tuple[str, sp.coo_array, bool]]:
    for name, is_heaviest in work:
        yield name, getattr(families, name)(fresh_rng()), is_heaviest


def _real_graphs() -> Iterator[tuple[str, sp.coo_array, bool]]:
    for name in sorted(instances.answers().keys() & {"me2010", "wy2010"}):
        yield name, sp.coo_array(sp.triu(instances.read_values(name), 1), dtype=np.int64), True


def _against_lemon(title: str, graphs: Iterator[tuple[str, sp.coo_array, bool]]) -> None:
    if lemon.library() is None:
        return
    table = Table(
        f"Weighted graphs, {title}", "Graph", "Matching", "LEMON, ms", "Ours, ms", "LEMON / ours"
    )
    for name, A, is_heaviest in graphs:
        theirs = within(partial(lemon.time_weighted, A, is_heaviest), _PATIENCE)
        options = _HEAVIEST if is_heaviest else {}
        ours = best_of(partial(fm.sparse.general_weighted_matching, A, **options), seconds=0.5)
        mate = ours.result.mate
        is_pair = (mate[A.row] == A.col) & (mate[A.col] == A.row)
        require(
            is_pair.sum() == ours.result.size and A.data[is_pair].sum() == ours.result.total, name
        )
        require(theirs is None or theirs.result == ours.result.total, f"{name} is not optimal")
        slow, kind = (
            _PATIENCE if theirs is None else theirs.seconds,
            "heaviest" if is_heaviest else "lightest perfect",
        )
        table.add(name, kind, slow * 1e3, ours.seconds * 1e3, slow / ours.seconds)
    table.headline(f"Best total, {title} general graphs", "LEMON")


def pairing() -> None:
    """general_weighted_matching, against LEMON."""
    _against_lemon("generated", _graphs(_WORK))
    _against_lemon("real", _real_graphs())


def pairing_others() -> None:
    """The same on families that are built to be hard."""
    _against_lemon("hard", _graphs(_OTHER_WORK))


def _as_graph(A: sp.coo_array, unit: float = 1) -> nx.Graph:
    G = nx.Graph()
    G.add_weighted_edges_from(
        zip(A.row.tolist(), A.col.tolist(), (A.data * unit).tolist(), strict=True)
    )
    return G


def _weight(G: nx.Graph, edges: Any) -> float:
    return math.fsum(G[u][v]["weight"] for u, v in edges)


def nx_pairing() -> None:
    """First calls through NetworkX, and christofides end to end."""
    table = Table(
        "Weighted calls through NetworkX", "Call", "Graph", "NetworkX, ms", "Ours, ms", "Ratio"
    )

    def points(n: int) -> nx.Graph:
        return _as_graph(families.complete_euclidean(fresh_rng(), n), 1e-7)

    def first_call(function: Any, G: nx.Graph) -> Any:
        G.__networkx_cache__.clear()
        return function(G, backend="fastmatch")

    for function, name, G in [
        (nx.min_weight_matching, "200 points", points(200)),
        (
            nx.max_weight_matching,
            "random, 1,000 nodes",
            _as_graph(families.random(fresh_rng(), 1000)),
        ),
        (nx.min_weight_matching, "K10", points(10)),
        (nx.max_weight_matching, "K10", points(10)),
    ]:
        calls = partial(function, G), partial(first_call, function, G)
        theirs, ours = race(*calls, rounds=1 if len(G) > 10 else 5)
        require(math.isclose(_weight(G, ours.result), _weight(G, theirs.result)), name)
        times = theirs.seconds * 1e3, ours.seconds * 1e3, theirs.seconds / ours.seconds
        table.add(function.__name__, name, *times)
        if len(table.columns["Call"]) == 2:
            table.headline("`min_weight_matching`, `max_weight_matching`", "NetworkX")
    G = points(500)
    theirs = best_of(partial(nx.approximation.christofides, G))
    with nx.config(backend_priority=["fastmatch"]):
        ours = best_of(partial(nx.approximation.christofides, G))
    require(sorted(ours.result[1:]) == sorted(G), "christofides")
    times = theirs.seconds * 1e3, ours.seconds * 1e3, theirs.seconds / ours.seconds
    table.add("christofides", "500 points", *times)


def pairing_growth() -> None:
    """Time and memory on a million vertices."""
    table = Table("A million vertices", "Graph", "Matching", "Edges", "s", "Allocated, MiB")
    for name, is_heaviest in ("random", True), ("random", False), ("delaunay", False):
        A = getattr(families, name)(fresh_rng(), 10**6)
        call = partial(fm.sparse.general_weighted_matching, A, **(_HEAVIEST if is_heaviest else {}))
        (seconds, result), peak = peak_bytes(call)
        require(is_heaviest or result.size == 10**6 // 2, name)
        table.add(
            name,
            "heaviest" if is_heaviest else "lightest perfect",
            float(A.nnz),
            seconds,
            peak / 2**20,
        )
