"""Online matching: quality beside Borodin, Karavasilis and Pankratov 2019, and speed."""

from collections import deque
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import scipy.sparse as sp

import nx_fastmatch as fm
from nx_fastmatch import generators

from . import instances
from .measure import best_of, product_time, race, require
from .tables import Table

_PLANNED = ["feldman", "bahmani_kapralov", "manshadi", "jaillet_lu", "brubach"]
_SIMPLE = ["min_degree", "karp_sipser", "simple_greedy", "ranking"]
_VARIANTS = [(method, greedy) for method in _PLANNED for greedy in (False, True)] + [
    (method, True) for method in (*_SIMPLE, "category_advice", "three_pass")
]
# The columns of the paper's Tables 3 and 5 in hundredths, in the order of _VARIANTS.
_PAPER = {
    "UT": (76, 90, 76, 90, 77, 89, 78, 90, 78, 91, 98, 82, 66, 92, 76, 77),
    "MH": (76, 87, 76, 87, 79, 87, 80, 87, 81, 87, 87, 87, 87, 87, 95, 95),
    "FH": (67, 88, 80, 93, 84, 96, 78, 87, 78, 92, 91, 92, 91, 95, 99, 99),
    "FewG": (77, 89, 77, 89, 78, 89, 79, 89, 79, 89, 89, 88, 86, 87, 92, 92),
    "ManyG": (80, 92, 80, 92, 80, 92, 82, 92, 82, 92, 92, 92, 90, 91, 95, 95),
    "Rope": (92, 99, 93, 99, 91, 99, 93, 99, 94, 99, 99, 99, 99, 99, 100, 100),
    "Hexa": (75, 89, 76, 89, 77, 89, 78, 89, 78, 89, 89, 87, 86, 87, 92, 92),
    "Zipf": (86, 96, 93, 98, 89, 96, 87, 94, 87, 95, 92, 91, 87, 93, 97, 97),
    "Caltech36": (77, 90, 78, 91, 79, 90, 79, 90, 80, 91, 88, 82, 72, 86, 82, 83),
    "Reed98": (77, 90, 78, 91, 78, 90, 79, 90, 79, 91, 87, 82, 72, 86, 83, 84),
    "CE-GN": (77, 95, 82, 97, 84, 96, 79, 95, 80, 94, 94, 91, 95, 93, 98, 98),
    "CE-PG": (80, 95, 88, 98, 86, 97, 81, 96, 82, 95, 95, 93, 95, 94, 99, 99),
    "beause": (74, 94, 76, 95, 78, 95, 77, 95, 77, 95, 95, 91, 91, 94, 96, 96),
    "mbeaflw": (73, 97, 75, 97, 77, 96, 76, 97, 76, 97, 98, 94, 94, 97, 97, 97),
}
_TOLERANCE = 0.02


def _stand_alone() -> Iterator[tuple[str, sp.csr_array]]:
    """The paper gives no sizes for these; its other experiments have 1,000 nodes a side.

    "UT 200" and "Rope cut" trace the gaps on UT and Rope; docs/papers.md says how.
    """
    yield "UT", generators.upper_triangular(1000)
    yield "UT 200", generators.upper_triangular(200)
    yield "MH", generators.manshadi_hard(1000)
    yield "FH", generators.feldman_hard(1000)
    yield "FewG", generators.grouped(1024, 32, seed=1)
    yield "ManyG", generators.grouped(1024, 256, seed=1)
    yield "Rope", (rope := generators.rope(1002, seed=1))
    rows, cols = rope.nonzero()
    yield "Rope cut", sp.csr_array((cols // 6 >= rows // 6, (rows, cols)), shape=rope.shape) > 0
    yield "Hexa", generators.hexa(1024, seed=1)
    yield "Zipf", generators.zipf(1000, seed=1)


def _real() -> Iterator[tuple[str, sp.csr_array]]:
    """The paper's figures for undirected graphs come out only if each edge is used one way."""
    halves = {"socfb": sp.tril, "bio": sp.triu}
    for file in instances.answers():
        kind, _, name = file.partition("-")
        if name in _PAPER:
            A = instances.read(file)
            yield name, sp.csr_array(halves[kind](A)) if kind in halves else A


def _compare(title: str, graphs: dict[str, sp.csr_array], trials: int) -> None:
    table = Table(f"Borodin 2019, {title}", "Method", *graphs)
    for place, (method, greedy) in enumerate(_VARIANTS):
        cells = []
        for name, A in graphs.items():
            ours = fm.online.competitive_ratio(A, method, trials=trials, greedy=greedy, seed=1)
            require(0 < ours <= 1, f"{method} on {name}")
            theirs = _PAPER[name.split()[0]][place] / 100
            mark = "**" * (abs(ours - theirs) > _TOLERANCE)
            cells.append(f"{mark}{ours:.3f}{mark} ({theirs:.2f})")
        table.add(method if greedy else f"{method}, bare", *cells)


def ratios(trials: int = 100) -> None:
    """Competitive ratios of the online methods, beside the paper's Tables 3 and 5."""
    _compare("Table 3", dict(_stand_alone()), trials)
    if real := dict(_real()):
        _compare("Table 5", real, trials)


def _check_greedy(A: sp.csr_array, chosen: Any, what: str) -> None:
    """Require a maximal matching of the rows."""
    rows = np.flatnonzero(chosen >= 0)
    uses = np.bincount(chosen[rows], minlength=A.shape[1])
    require(uses.max() == 1 and A[rows, chosen[rows]].all(), f"{what} gave no matching")
    require(not (A @ (uses == 0))[chosen < 0].any(), f"{what} left a free neighbour")


def _batch(n: int) -> None:
    A = generators.uniform(n, 5, seed=1)
    table, product = Table("Online, in batch", "Method", "ms", "match / A @ x"), product_time(A)
    for method in _SIMPLE:
        timing = best_of(partial(fm.online.match, A, method, seed=1))
        _check_greedy(A, timing.result, method)
        table.add(method, timing.seconds * 1e3, timing.seconds / product)


def _plain_matcher(nodes: Any) -> Callable[[list[Any]], Any]:
    """What a user would write."""
    free = set(nodes)

    def arrive_with(neighbours: list[Any]) -> Any:
        for node in neighbours:
            if node in free:
                free.remove(node)
                return node
        return None

    return arrive_with


def _time_arrivals(
    fresh: Callable[[], Callable[[Any], Any]], stream: list[Any]
) -> tuple[float, Any]:
    """The time of one call from a Python loop, and the answers. Setting up is not timed."""
    current = deque([fresh()], maxlen=1)

    def feed() -> list[Any]:
        call = current[0]
        return [call(neighbours) for neighbours in stream]

    timing = best_of(feed, lambda: current.append(fresh()), seconds=0.2)
    return timing.seconds / len(stream), timing.result


def _single(n: int) -> None:
    A = generators.left_regular(n, 5, seed=1)
    headings = "Nodes", "Method", "Python, ns", "arrive_with, ns", "arrive_with / Python"
    table = Table("Online, one arrival with five neighbours", *headings)
    for kind, nodes in ("range", range(n)), ("strings", [f"node {i}" for i in range(n)]):
        stream = [[nodes[col] for col in row] for row in A.indices.reshape(n, 5).tolist()]
        numbers = {None: -1, **{node: col for col, node in enumerate(nodes)}}
        plain, _ = _time_arrivals(partial(_plain_matcher, nodes), stream)
        for method in _SIMPLE:
            ours, answers = _time_arrivals(partial(_our_matcher, nodes, method), stream)
            _check_greedy(A, np.array([numbers[node] for node in answers]), method)
            table.add(kind, method, plain * 1e9, ours * 1e9, ours / plain)


def _our_matcher(nodes: Any, method: str) -> Callable[[list[Any]], Any]:
    return fm.online.Matcher(nodes, method, seed=1).arrive_with


def _preprocessing(n: int) -> None:
    A = generators.uniform(n, 5, seed=1)
    table = Table("Online, preprocessing", "Method", "ms", "Exact solve, ms", "Plan / exact solve")
    for method in "feldman", "bahmani_kapralov", "jaillet_lu":
        ours, exact = race(
            partial(fm.online.Matcher, A, method, seed=1), partial(fm.sparse.maximum_matching, A)
        )
        _check_greedy(A, ours.result.arrive_all(np.arange(n)), method)
        table.add(method, ours.seconds * 1e3, exact.seconds * 1e3, ours.seconds / exact.seconds)


def arrivals(n: int = 1_000_000) -> None:
    """Speed of online matching: in batch, one arrival at a time, and preprocessing."""
    _batch(n)
    _single(n // 10)
    _preprocessing(n // 10)
