"""The door for online matching: types, offline nodes, their numbers and their names."""

from collections.abc import Collection, Hashable, Iterable, Mapping, Set
from typing import Any, NamedTuple, TypeAlias

import networkx as nx
import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from .._core.arguments import whole_number
from .._core.problem import MAX_VERTICES, OFFSET, VERTEX, Pattern, Vertices
from .._graphs.conversion import convert
from .._graphs.nodes import nodes_at
from .._kernels.labels import in_order
from .._kernels.memory import empty
from .._kernels.online import Names
from .._tables.choices import is_pandas
from .._tables.counts import default_count, is_by_label
from ..sparse._reader import pattern_of

Counts: TypeAlias = int | Mapping[Any, int] | Iterable[int]

_TYPE, _NODE = "type", "offline node"


class Market(NamedTuple):
    """Types are rows and offline nodes columns. Counts that are all 1 are None."""

    pattern: Pattern
    types: Names
    nodes: Names
    capacity: Vertices | None
    rates: Vertices | None

    def rows_of(self, arrivals: Iterable[Hashable]) -> Vertices:
        """The rows of these types, in an array of our own."""
        if isinstance(arrivals, str | bytes) or not isinstance(arrivals, Iterable):
            raise TypeError(f"arrivals must be a sequence of types, not {arrivals!r}")
        if self.types.labels is None and _is_integer_vector(arrivals):
            array = np.asarray(arrivals)
            if len(array):
                self.types.number(int(array.min()))
                self.types.number(int(array.max()))
            rows = empty(len(array), VERTEX)
            rows[:] = array
            return rows
        return np.fromiter(map(self.types.number, arrivals), VERTEX)

    def answer(self, chosen: Vertices) -> Any:
        """These columns as the caller knows them."""
        labels = self.nodes.labels
        if labels is None:
            return chosen
        return [None if col < 0 else labels[col] for col in chosen.tolist()]


def or_ones(counts: Vertices | None, size: int) -> Vertices:
    """A market's capacities or rates, spelled out."""
    return np.ones(size, VERTEX) if counts is None else counts


def _is_integer_vector(values: Any) -> bool:
    return isinstance(values, np.ndarray) and values.ndim == 1 and values.dtype.kind in "iu"


def _counts(given: Any, names: Names, argument: str) -> Vertices | None:
    counts: NDArray[Any]
    if is_by_label(given):
        default = whole_number(default_count(given), f"the default of {argument}")
        counts = np.full(names.count, default, VERTEX)
        for label, count in given.items():
            counts[names.number(label)] = whole_number(count, f"{argument}[{label!r}]")
    elif not isinstance(given, Iterable) or isinstance(given, str | bytes | Set):
        if whole_number(given, argument) == 1:
            return None
        counts = np.full(names.count, given)
    elif _is_integer_vector(given):
        counts = np.asarray(given)
        for extreme in counts.min(initial=0), counts.max(initial=0):
            whole_number(extreme, argument)
    else:
        counts = np.array([whole_number(count, argument) for count in given])
    if len(counts) != names.count:
        raise ValueError(
            f"{argument} must have one number for each {names.kind}: "
            f"{names.count}, not {len(counts)}"
        )
    return None if (counts == 1).all() else counts.astype(VERTEX)


def _sides(graph: Any, top_nodes: Iterable[Hashable] | None) -> tuple[Pattern, Names, Names]:
    if isinstance(graph, nx.Graph):
        if top_nodes is None:
            raise TypeError("a NetworkX graph needs top_nodes, the nodes that are types")
        conversion = convert(graph)
        sides, pattern = conversion.split(graph, conversion.mark(top_nodes))
        types = Names(_TYPE, pattern.n_rows, nodes_at(sides.table, sides.rows))
        return pattern, types, Names(_NODE, pattern.n_cols, nodes_at(sides.table, sides.cols))
    if top_nodes is not None:
        raise TypeError("top_nodes is only for a NetworkX graph")
    if sp.issparse(graph) or isinstance(graph, np.ndarray):
        pattern = pattern_of(graph)
        return pattern, Names(_TYPE, pattern.n_rows), Names(_NODE, pattern.n_cols)
    passes_for_nodes = isinstance(graph, str | bytes | Mapping) or is_pandas(graph, "DataFrame")
    if passes_for_nodes or not isinstance(graph, Collection):
        raise TypeError(
            "expected a NetworkX graph, a SciPy sparse array, a 2-D NumPy array or a list of "
            f"offline nodes, not {type(graph).__name__}"
        )
    count = whole_number(len(graph), "the number of offline nodes")
    if isinstance(graph, range) and graph == range(count):
        nodes = Names(_NODE, count)
    elif all(node is not None and isinstance(node, Hashable) for node in graph):
        nodes = Names(_NODE, count, list(in_order(graph)))
    else:
        raise TypeError("offline nodes must be hashable and not None; a matrix must be an array")
    return Pattern(0, count, np.zeros(1, OFFSET), np.zeros(0, VERTEX)), Names(_TYPE, 0, []), nodes


def market_of(
    graph: Any, top_nodes: Iterable[Hashable] | None, capacity: Counts, rates: Counts
) -> Market:
    """Check what the caller gave. The pattern may share its indices with a caller's matrix."""
    pattern, types, nodes = _sides(graph, top_nodes)
    type_rates = _counts(rates, types, "rates")
    if type_rates is not None and type_rates.sum(dtype=OFFSET) > MAX_VERTICES:
        raise ValueError("rates must sum to at most 2**31 - 1")
    return Market(pattern, types, nodes, _counts(capacity, nodes, "capacity"), type_rates)
