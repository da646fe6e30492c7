"""Choosing among equally good matchings: fair draws, and all of them."""

from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import Any

import networkx as nx
import numpy as np

import nx_fastmatch as fm

from . import instances
from . import weighted_instances as families
from .measure import best_of, fresh_rng, race, require
from .tables import Table


def _first_call(G: nx.Graph, top: list[Any], **options: Any) -> Any:
    G.__networkx_cache__.clear()
    return fm.maximum_matching(G, top, **options)


def _calls() -> Iterator[tuple[str, Any]]:
    """Each is on shuffled input."""
    rng, sparse = fresh_rng(), fm.sparse
    for name in "uniform-5", "mesh-holes", "power-law":
        A = fm.generators.shuffle(instances.families(400)[name](seed=rng), seed=rng)
        yield f"maximum_matching, {name}", partial(sparse.maximum_matching, A)
    A = fm.generators.uniform(2000, 500, seed=rng)
    yield "maximum_matching, dense", partial(sparse.maximum_matching, A)
    A = instances.graph_of(fm.generators.uniform(160_000, 2.5, seed=rng))
    yield "general_maximum_matching", partial(sparse.general_maximum_matching, A)
    A = fm.generators.uniform(30_000, 5, seed=rng)
    yield "fm.maximum_matching", partial(_first_call, *instances.as_graph(A, int))
    yield "assign, 150,000 pairs", partial(fm.assign, np.column_stack(A.nonzero()))
    yield "assign, 10 items", partial(fm.assign, {item: ["a", "b"] for item in range(10)})
    for kind in "sparse", "uniform", "tied":
        A = getattr(families, f"{kind}_costs")(rng)
        yield f"weighted_matching, {kind}", partial(sparse.weighted_matching, A)
    A = families.few_weights(rng)
    options: dict[str, Any] = {"maximize": True, "threshold": 0}
    yield "general_weighted_matching", partial(sparse.general_weighted_matching, A, **options)


def _worth(result: Any) -> Any:
    return len(result) if isinstance(result, dict) else getattr(result, "total", result.size)


def shuffle() -> None:
    """A fair draw against the plain call."""
    table = Table("Fair draws", "Call", "Plain, ms", "shuffle=True, ms", "Ratio")
    for name, call in _calls():
        plain, drawn = race(call, partial(call, shuffle=True, seed=1), rounds=3, seconds=0.1)
        require(np.isclose(_worth(plain.result), _worth(drawn.result), rtol=1e-12), name)
        table.add(name, plain.seconds * 1e3, drawn.seconds * 1e3, drawn.seconds / plain.seconds)


def _count(G: nx.Graph, most: int | None) -> int:
    top = nx.bipartite.sets(G)[0]
    return sum(1 for _ in islice(fm.all_maximum_matchings(G, top), most))


def enumeration() -> None:
    """all_maximum_matchings, on graphs whose number of matchings is known."""
    table = Table("All maximum matchings", "Graph", "Matchings", "ms", "µs each")
    for name, G, most, count in [
        ("K8,8", nx.complete_bipartite_graph(8, 8), None, 40_320),
        ("6 x 6 board", nx.grid_2d_graph(6, 6), None, 6728),
        ("K200,200, the first", nx.complete_bipartite_graph(200, 200), 100, 100),
    ]:
        seconds, found = best_of(partial(_count, G, most), seconds=0.3)
        require(found == count, name)
        table.add(name, count, seconds * 1e3, seconds * 1e6 / count)
