import copy
import pickle
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest

import nx_fastmatch as fm
from nx_fastmatch._graphs import conversion, reader

from ..support import as_graph


def match(G, top=(0, 2)):
    """With an option, so that a small graph goes the way of large ones."""
    return nx.bipartite.maximum_matching(G, top, threads=1, backend="fastmatch")


@pytest.fixture
def reads(monkeypatch):
    """Records each reading of a graph's edges."""
    calls, read_rows = [], conversion.read_rows
    monkeypatch.setattr(conversion, "read_rows", lambda *a: calls.append(1) or read_rows(*a))
    return calls


@pytest.mark.parametrize("top", [(0, 2), None])
def test_a_repeated_call_reuses_the_conversion_without_a_warning(reads, top, recwarn):
    G = nx.path_graph(4)
    assert match(G, top) == match(G, top) == fm.maximum_matching(G, top)
    assert len(reads) == 1
    assert not recwarn
    assert G.__networkx_cache__["backends"] == {}


def test_caching_can_be_turned_off(reads):
    G = nx.path_graph(4)
    with nx.config(cache_converted_graphs=False):
        assert match(G) == match(G)
    assert G.__networkx_cache__ == {}
    G.__networkx_cache__ = None
    assert match(G) == match(G)
    assert len(reads) == 4


def test_other_top_nodes():
    G = nx.path_graph(4)
    for top in ([0, 2], [1, 3], [0], None, [3]):
        assert list(match(G, top))[: len(top or [0, 2])] == (top or [0, 2])


@pytest.mark.parametrize(
    "view", [lambda G: G, lambda G: G.subgraph(G), lambda G: G.copy(as_view=True), copy.copy]
)
def test_a_change_shows_even_if_degrees_stay(view):
    G = nx.Graph([(0, 1), (2, 3)])
    H = view(G)
    assert match(H)[0] == 1
    G.clear_edges()
    G.add_edges_from([(0, 3), (2, 1)])
    assert match(H)[0] == 3


def test_a_change_that_raised_halfway_shows():
    G = nx.empty_graph(4)
    assert match(G) == {}
    with pytest.raises(nx.NetworkXError):
        G.add_edges_from([(0, 1), (2,)])
    assert match(G) == {0: 1, 1: 0}
    with pytest.raises(ValueError, match="None"):
        G.add_nodes_from([4, None])
    assert match(G, [0, 4]) == {0: 1, 1: 0}


def test_a_failure_is_not_remembered():
    G = nx.path_graph(4)
    for _ in range(2):
        with pytest.raises(nx.NetworkXError, match=r"\(0, 1\)"):
            match(G, [0, 1])
        assert len(match(G)) == 4


def test_pickles_and_copies_hold_nothing_of_ours():
    G = nx.path_graph(4)
    match(G)
    data = pickle.dumps(G)
    assert b"nx_fastmatch" not in data
    assert b"numpy" not in data
    assert match(pickle.loads(data)) == match(copy.deepcopy(G)) == match(G)


@pytest.mark.parametrize(
    "view",
    [
        lambda G: G,
        lambda G: G.subgraph(range(1, 9)),
        lambda G: nx.restricted_view(G, [0], list(G.edges)[::2]),
        lambda G: nx.DiGraph(list(G.edges(data=True))).to_undirected(as_view=True),
    ],
)
def test_neighbour_dicts_are_in_the_order_of_the_pattern(view):
    G = nx.gnm_random_graph(12, 40, seed=1)
    nx.set_edge_attributes(G, {edge: sum(edge) for edge in G.edges}, "sum")
    H = view(G)
    read = conversion.convert(H)
    nodes, numbers = read.table.nodes, np.array([1, 2, 5], np.int32)
    dicts = reader.neighbour_dicts(H, nodes)
    assert [v for row in dicts for v in row] == [nodes[i] for i in read.whole(H).indices]
    assert all(row[v] == {"sum": u + v} for u, row in zip(nodes, dicts, strict=True) for v in row)
    assert reader.neighbour_dicts(H, nodes, numbers) == [dicts[i] for i in numbers]


def test_calls_from_several_threads():
    G, top = as_graph(fm.generators.uniform(3000, 3, seed=1), str)
    sides = [top, list(G)[3000:], top[:1000]] * 8
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda side: fm.maximum_matching(G, side), sides))
    assert results == [fm.maximum_matching(G, side) for side in sides]
