"""Calls through NetworkX, with conversion and result, beside NetworkX's own code."""

import gc
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

import networkx as nx
import scipy.sparse as sp

from nx_fastmatch import generators

from . import instances, peers
from .measure import Table, best_of, require

LABELS: dict[str, Callable[[int], Any]] = {"integers": int, "strings": "node{}".format}


def compare(G: nx.Graph, top: list[Any] | None, seconds: float) -> tuple[float, float, float]:
    """The times of NetworkX, of our first call, and of a repeated one."""
    call = partial(nx.bipartite.maximum_matching, G, top)
    theirs = peers.with_deep_stack(partial(best_of, call, seconds=seconds))
    ours = partial(call, backend="fastmatch")
    first = best_of(ours, before=G.__networkx_cache__.clear, seconds=seconds)
    again = best_of(ours, seconds=seconds)
    for pairs in (first.result, again.result):
        require(len(pairs) == len(theirs.result), "the size differs from NetworkX's")
        require(all(pairs[v] == u and v in G[u] for u, v in pairs.items()), "not a matching")
    return theirs.seconds, first.seconds, again.seconds


def _matrices(n: int, *real: str) -> Iterator[tuple[str, sp.csr_array]]:
    yield "uniform-5", generators.uniform(n, 5, seed=1)
    yield "power-law", generators.power_law(n, seed=1)
    for name in filter(instances.answers().__contains__, real):
        yield name, instances.read(name)


def _report(title: str, graphs: Iterable[tuple[str, nx.Graph, list[Any]]]) -> None:
    headings = "NetworkX, s", "First call, s", "Repeated, s", "NetworkX / first"
    table = Table(title, "Shuffled graph", *headings)
    for name, G, top in graphs:
        gc.collect()
        theirs, first, again = compare(G, top, seconds=0.7)
        table.add(name, theirs, first, again, theirs / first)
    table.add_means("NetworkX / first")


def _graphs(
    label: Callable[[int], Any], n: int, *real: str
) -> Iterator[tuple[str, nx.Graph, list[Any]]]:
    for name, A in _matrices(n, *real):
        yield name, *instances.as_graph(generators.shuffle(A, seed=2), label)


def networkx() -> None:
    """Large graphs, by the type of their labels."""
    for kind, label in LABELS.items():
        _report(f"NetworkX calls with {kind}", _graphs(label, 200_000, "bayer10", "road-usroads"))


def views() -> None:
    """Smaller graphs with tuples for labels, and subgraph views that hide every tenth node."""
    _report("NetworkX calls with tuples", _graphs(lambda n: divmod(n, 1000), 50_000, "bayer10"))
    shown = (
        (name, G.subgraph(node for node in G if node % 10), [node for node in top if node % 10])
        for name, G, top in _graphs(int, 50_000, "bayer10")
    )
    _report("NetworkX calls on subgraph views", shown)


def small() -> None:
    """Graphs so small that the cost of a call is all there is."""
    table = Table("Small graphs", "Graph", "NetworkX, µs", "First call, µs", "Repeated, µs")
    davis = nx.davis_southern_women_graph()
    cases = {"Davis": (davis, davis.graph["top"]), "Davis, no top_nodes": (davis, None)}
    for n in (2, 8, 16, 32):
        cases[f"Path of {n}"] = nx.path_graph(n), list(range(0, n, 2))
    for name, (G, top) in cases.items():
        table.add(name, *(seconds * 1e6 for seconds in compare(G, top, seconds=0.3)))
    for n in (30, 100, 1000):
        G = nx.gnm_random_graph(n, 2 * n, seed=1)
        ours = partial(nx.maximal_matching, G, backend="fastmatch")
        timings = [
            best_of(partial(nx.maximal_matching, G), seconds=0.3),
            best_of(ours, before=G.__networkx_cache__.clear, seconds=0.3),
            best_of(ours, seconds=0.3),
        ]
        require(timings[0].result == timings[1].result == timings[2].result, "maximal_matching")
        table.add(f"maximal_matching on {n} nodes", *(timing.seconds * 1e6 for timing in timings))
