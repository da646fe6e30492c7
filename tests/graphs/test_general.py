from decimal import Decimal

import networkx as nx
import numpy as np
import pytest

import nx_fastmatch as fm
from nx_fastmatch._solvers.methods import APPROXIMATE, GENERAL_APPROXIMATE

from ..support import as_graph, check_pairs, random_matrices


def graphs(count=60):
    """Small ones with string labels, a few self-loops, and nodes out of order."""
    for seed in range(count):
        G = nx.gnm_random_graph(seed % 17, seed % 29, seed=seed)
        G.add_edges_from((node, node) for node in list(G)[seed % 7 :: 9])
        H = nx.Graph((f"n{u}", f"n{v}") for u, v in reversed(list(G.edges)))
        H.add_nodes_from(f"n{node}" for node in G)
        yield H


def maximum(G):
    return len(nx.max_weight_matching(nx.Graph(G), backend="networkx"))


def check_edges(G, edges):
    assert type(edges) is set and nx.is_matching(G, edges)
    return len(edges)


def check_dict(G, pairs):
    assert all(pairs[v] is u and u != v and v in G[u] for u, v in pairs.items())
    return len(pairs) // 2


@pytest.mark.parametrize("method", ["auto", "blossom"])
def test_maximum_matching(method):
    earlier = None
    for G in graphs():
        for H in (G, nx.MultiGraph(G), G.subgraph(list(G)[1:])):
            assert check_dict(H, fm.maximum_matching(H, method=method)) == maximum(H)
        earlier = fm.maximum_matching(G, method=method, init=earlier)
        assert check_dict(G, earlier) == maximum(G)


def test_gallai_edmonds():
    G = nx.Graph(["ab", "bc", "ca", "cx", "xd", "xe", "xp", "pq"])
    result = fm.gallai_edmonds(G)
    assert (result.inessential, result.barrier, result.rest) == (set("abcde"), {"x"}, set("pq"))
    assert sorted(map(sorted, result.components)) == [["a", "b", "c"], ["d"], ["e"]]
    assert check_dict(G, result.matching) == 3
    assert "2 vertices stay free" in repr(result)
    assert fm.gallai_edmonds(nx.Graph()).components == []


@pytest.mark.parametrize("method", APPROXIMATE)
def test_approximate_methods(ours, method):
    cases = [as_graph(A, str) for A in random_matrices(10)]
    for G, top in cases:
        pairs = fm.approximate_matching(G, top, method=method, seed=1)
        assert nx.is_maximal_matching(G, pairs) and check_pairs(G, pairs, top) <= maximum(G)
        exact = nx.bipartite.maximum_matching(G, top, init=method, seed=1, **ours)
        assert check_pairs(G, exact, top) == maximum(G)
    for G in graphs() if method in GENERAL_APPROXIMATE else (G for G, _ in cases):
        edges = nx.maximal_matching(G, method=method, seed=1, **ours)
        assert check_edges(G, edges) == check_dict(
            G, fm.approximate_matching(G, method=method, seed=1)
        )
        G.remove_edges_from(list(nx.selfloop_edges(G)))
        assert nx.is_maximal_matching(G, edges)


def test_a_bipartite_method_on_an_odd_cycle():
    with pytest.raises(ValueError, match=r"bipartite.*'blossom'"):
        fm.maximum_matching(nx.cycle_graph(5), method="hkdw")
    with pytest.raises(ValueError, match=r"bipartite.*'two_out'"):
        nx.maximal_matching(nx.cycle_graph(5), method="auction", backend="fastmatch")
    with pytest.raises(ValueError, match="maximal=False"):
        nx.maximal_matching(nx.cycle_graph(5), method="one_out", maximal=False, backend="fastmatch")


def test_maximal_matching_is_exactly_that_of_networkx(ours):
    for G in [*graphs(200), nx.gnm_random_graph(300, 9000, seed=1)]:
        for H in (G, G.subgraph(list(G)[::3])):
            assert nx.maximal_matching(H, **ours) == nx.maximal_matching(H, backend="networkx")


@pytest.mark.parametrize("value", [None, 1, 2.5, 0, 0.0, -1, -0.5, np.float32(3)])
@pytest.mark.parametrize(
    ("function", "options"),
    [
        (nx.max_weight_matching, {}),
        (nx.max_weight_matching, {"maxcardinality": True}),
        (nx.min_weight_matching, {}),
    ],
)
def test_equal_weights(ours, value, function, options):
    for G in graphs(30):
        if value is not None:
            nx.set_edge_attributes(G, value, "cost")
        theirs = function(G, weight="cost", backend="networkx", **options)
        assert check_edges(G, function(G, weight="cost", **options, **ours)) == len(theirs)


def test_weights_of_self_loops_and_other_attributes_do_not_count():
    G = nx.path_graph(4)
    G.add_edge(1, 1, weight=9)
    G.add_edge(1, 2, weight=Decimal(1), cost=9)
    assert check_edges(G, nx.max_weight_matching(G, backend="fastmatch")) == 2


@pytest.mark.parametrize("function", [nx.max_weight_matching, nx.min_weight_matching])
@pytest.mark.parametrize("weights", [[np.nan] * 3, [1, 1, np.nan], ["a"] * 3, [None] * 3])
def test_other_weights_are_refused_by_name(function, weights):
    G = nx.Graph((u, u + 1, {"weight": weight}) for u, weight in enumerate(weights))
    with pytest.raises(NotImplementedError) as error:
        function(G, backend="fastmatch")
    assert "'weight' of the edge" in str(error.value.__cause__)


def test_min_edge_cover(ours):
    for G in graphs():
        if list(nx.isolates(G)):
            with pytest.raises(nx.NetworkXException, match="no edge cover"):
                nx.min_edge_cover(G, **ours)
        G.remove_nodes_from(list(nx.isolates(G)))
        cover = nx.min_edge_cover(G, **ours)
        assert nx.is_edge_cover(G, cover) and all(edge in G.edges for edge in cover)
        assert len(cover) == len(G) - maximum(G)


def test_min_edge_cover_keeps_the_heavy_edges_that_networkx_prefers(ours):
    G = nx.cycle_graph(4)
    G[1][2]["weight"] = G[0][3]["weight"] = 9
    assert sorted(map(sorted, nx.min_edge_cover(G, **ours))) == [[0, 3], [1, 2]]
