"""Where NetworkX answers correctly, so do we, on small graphs and on large ones."""

import itertools
import random
from collections import UserDict

import networkx as nx
import numpy as np
import pytest
from networkx import bipartite
from networkx.algorithms.approximation.kcomponents import _AntiGraph

import nx_fastmatch as fm

from ..support import run_python

each_size = pytest.mark.parametrize("padding", [0, 300])


def padded(G, padding):
    G.add_nodes_from(f"alone {i}" for i in range(padding))
    return G


@each_size
def test_a_subgraph_with_the_arguments_of_its_parent(ours, padding):
    G = padded(nx.Graph([(0, 1), (2, 3)]), padding)
    part = G.subgraph(set(G) - {2, 3})
    assert bipartite.eppstein_matching(part, {0, 2}, **ours) == {0: 1, 1: 0}
    assert bipartite.to_vertex_cover(part, {0: 1, 1: 0, 2: 3, 3: 2}, {0}, **ours) == {0}
    assert bipartite.to_vertex_cover(part, {0: 1, 2: 3}, {0, 2}, **ours) == {0}


@each_size
def test_a_cover_holds_arcs_that_point_up(ours, padding):
    G = padded(nx.DiGraph([("t1", "b1"), ("b2", "t2")]), padding)
    cover = bipartite.to_vertex_cover(G, {"t1": "b1", "b1": "t1"}, ["t1", "t2"], **ours)
    assert cover == {"t1", "t2"}


@pytest.mark.parametrize("n", [4, 300])
def test_a_subclass_whose_adjacency_yields_sets(ours, n):
    G = _AntiGraph()
    G.add_nodes_from(range(n))
    G.add_edges_from((u, v) for u, v in itertools.combinations(range(n), 2) if u ^ 1 != v)
    for function in nx.max_weight_matching, nx.min_weight_matching, nx.min_edge_cover:
        assert sorted(map(sorted, function(G, **ours))) == [[u, u + 1] for u in range(0, n, 2)]


def test_a_subclass_with_its_own_neighbors_goes_to_networkx(monkeypatch):
    class Shy(nx.Graph):
        def neighbors(self, node):
            return (other for other in self[node] if 0 not in (node, other))

    monkeypatch.setattr(nx.config.backend_priority, "algos", ["fastmatch"])
    G = Shy([(0, 1, {"weight": 0.5}), (1, 2, {"weight": 0.5})])
    assert list(map(sorted, nx.max_weight_matching(G))) == [[1, 2]]


@each_size
def test_nodes_whose_hashes_differ_are_never_compared(ours, padding):
    one, other = np.int64(143489), (122043, 0)
    G = padded(nx.Graph([(one, other)]), padding)
    for _ in range(2):
        assert len(fm.maximum_matching(G)) == len(bipartite.maximum_matching(G, [one], **ours)) == 2
        assert len(nx.max_weight_matching(G, **ours)) == len(nx.maximal_matching(G, **ours)) == 1
        assert bipartite.to_vertex_cover(G, {one: other}, [(122043, 0)], **ours) == {other}


@pytest.mark.parametrize("weights", ["abc", "aaa", [1, None, 2], [1, np.nan, 2], [1, "b", 2]])
def test_min_edge_cover_takes_any_weights(ours, weights):
    G = nx.Graph((u, u + 1, {"weight": weight}) for u, weight in enumerate(weights))
    assert nx.min_edge_cover(G, **ours) == {(0, 1), (2, 3)}


def shuffled(G, seed):
    edges = list(G.edges)
    random.Random(seed).shuffle(edges)
    H = nx.empty_graph(len(G))
    H.add_edges_from(edges)
    return H


@pytest.mark.parametrize(
    "view",
    [
        lambda G: G,
        lambda G: G.subgraph(G),
        lambda G: nx.restricted_view(G, [], []),
        lambda G: G.to_directed().to_undirected(as_view=True),
    ],
)
@pytest.mark.parametrize("copies", [1, 50])
def test_ties_follow_the_order_of_edges(ours, view, copies):
    clique, biclique = (
        nx.disjoint_union_all([G] * copies)
        for G in (nx.complete_graph(12), nx.complete_bipartite_graph(6, 6))
    )
    top = [node for node in biclique if node % 12 < 6]
    for G, draw in [
        (clique, lambda G: nx.max_weight_matching(G, **ours)),
        (clique, lambda G: fm.maximum_matching(G).items()),
        (biclique, lambda G: nx.min_edge_cover(G, **ours)),
        (biclique, lambda G: bipartite.maximum_matching(G, top, **ours).items()),
    ]:
        assert len({frozenset(draw(view(shuffled(G, seed)))) for seed in range(4)}) == 4


def test_a_full_diagonal_does_not_settle_ties():
    G = nx.empty_graph(600)
    G.add_edges_from((u, 300 + (u + step) % 300) for step in (1, 0) for u in range(299))
    G.add_edges_from([(299, 300), (299, 599)])
    assert fm.maximum_matching(G, range(300))[0] == 301


def test_small_graphs_do_not_depend_on_the_hash_seed():
    script = """
import networkx as nx
G = nx.relabel_nodes(nx.complete_bipartite_graph(3, 4), str)
for H in G, G.subgraph("01345"):
    for match in nx.bipartite.hopcroft_karp_matching, nx.bipartite.eppstein_matching:
        print(match(H, set("012") & set(H)), match(H))
    for function in nx.max_weight_matching, nx.min_edge_cover, nx.bipartite.min_edge_cover:
        print(sorted(function(H)))
"""
    settings = (
        {"PYTHONHASHSEED": seed, "NETWORKX_BACKEND_PRIORITY": "fastmatch"} for seed in "012"
    )
    assert len({run_python("-c", script, **setting) for setting in settings}) == 1


class Wrapped(nx.Graph):
    adjlist_inner_dict_factory = edge_attr_dict_factory = UserDict


def sloppy_case(rng):
    """A graph that is nearly bipartite, and top nodes and a matching that nearly fit it."""
    label = rng.choice([int, str, lambda n: (n, 0), lambda n: n if n % 2 else str(n)])
    n = rng.randrange(11)
    G = rng.choice([nx.Graph] * 4 + [Wrapped, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])()
    G.add_nodes_from(map(label, rng.sample(range(n), n)))
    data, slip = rng.choice([{}, {}, {"weight": 2.5}, {"weight": -1}]), rng.choice([0, 0, 0.2])
    for _ in range(rng.randrange(2 * n + 1)):
        u, v = rng.randrange(n), rng.randrange(n)
        if (u + v) % 2 or rng.random() < slip:
            G.add_edge(label(u), label(v), **data)
    top = [label(u) for u in range(rng.choice([n, n, n + 3])) if (u % 2) ^ (rng.random() < slip)]
    pairs = list(
        nx.maximal_matching(nx.Graph(G)) if slip else nx.max_weight_matching(nx.Graph(G), 1)
    )
    kept = [node for node in G if rng.random() < 0.8]
    if rng.random() < 0.05:
        kept += [f"alone {i}" for i in range(260)]
        padded(G, 260)
    G = rng.choice(
        [G, G, G.subgraph(kept), G.edge_subgraph(list(G.edges)[1:]), G.to_undirected(as_view=True)]
    )
    return (
        G,
        rng.choice([top, top, top * 2, set(top), None]),
        dict(pairs + [p[::-1] for p in pairs]),
    )


def is_edge(G, u, v):
    return G.has_edge(u, v) or G.has_edge(v, u)


def score_of_pairs(G, pairs):
    if all(u != v and pairs.get(v) == u and is_edge(G, u, v) for u, v in pairs.items()):
        return len(pairs)


def score_of_edges(G, edges):
    return len(edges) if nx.is_matching(G, edges) else None


def score_of_vertex_cover(G, cover):
    return -len(cover) if all(u in cover or v in cover for u, v in G.edges()) else None


def score_of_edge_cover(G, cover):
    if nx.is_edge_cover(G, cover) and all(is_edge(G, *edge) for edge in cover):
        return -len(cover)


def test_whenever_networkx_is_right_we_are_as_good(ours):
    compared = 0
    for seed in range(600):
        G, top, matching = sloppy_case(random.Random(seed))
        for function, arguments, score in [
            (bipartite.hopcroft_karp_matching, [top], score_of_pairs),
            (bipartite.eppstein_matching, [top], score_of_pairs),
            (bipartite.to_vertex_cover, [matching, top], score_of_vertex_cover),
            (bipartite.min_edge_cover, [], score_of_edge_cover),
            (nx.min_edge_cover, [], score_of_edge_cover),
            (nx.max_weight_matching, [seed % 2], score_of_edges),
            (nx.min_weight_matching, [], score_of_edges),
            (nx.maximal_matching, [], score_of_edges),
        ]:
            try:
                with nx.config(backend_priority=[]):
                    theirs = score(G, function(G, *arguments))
            except (nx.NetworkXException, KeyError):
                continue
            if theirs is not None:
                result = score(G, function(G, *arguments, **ours))
                assert result is not None and result >= theirs, (seed, function)
                compared += 1
    assert compared > 2000
