from collections import OrderedDict, UserDict

import networkx as nx
import numpy as np
import pytest

import nx_fastmatch as fm

from ..support import as_graph, check_pairs, random_matrices, run_python


class Colliding:
    def __init__(self, number):
        self.number = number

    def __hash__(self):
        return self.number % 3

    def __eq__(self, other):
        return isinstance(other, Colliding) and self.number == other.number


def mixed(number):
    return [number, str(number), (number,), number + 0.5, frozenset([number])][number % 5]


def size_by_networkx(G, top):
    return len(nx.bipartite.maximum_matching(G, top, backend="networkx")) // 2


@pytest.mark.parametrize(
    "label",
    [
        int,
        "n{}".format,
        lambda n: -n,  # hash(-1) == hash(-2)
        lambda n: n * (2**61 - 1),  # all hash to 0
        lambda n: n * 10**6,
        lambda n: (n % 2, str(n)),
        np.int64,
        Colliding,
        mixed,
    ],
)
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_labels_and_classes(label, kind):
    for A in random_matrices(8, largest=150):
        G, top = as_graph(A, label, kind)
        pairs = fm.maximum_matching(G, map(label, range(len(top))))
        assert check_pairs(G, pairs, top) == size_by_networkx(G, top)


def test_equal_numbers_are_one_node():
    G = nx.Graph()
    G.add_nodes_from([1, 2, 1000, 2000])
    G.add_edges_from([(1.0, np.int64(1000)), (True, 2000.0), (np.int64(2), np.float64(1000))])
    pairs = fm.maximum_matching(G, np.array([1.0, 2.0]))
    assert check_pairs(G, pairs, [1, 2]) == 2
    assert {type(node) for node in pairs} == {int}


@pytest.mark.parametrize("stranger", [-2, 7, 2**61, "a"])
def test_a_top_node_with_the_hash_of_another_is_not_in_the_graph(stranger):
    with pytest.raises(nx.NetworkXError, match=f"{stranger!r} is not in the graph"):
        fm.maximum_matching(nx.Graph([(-1, 0), (1, 0)]), [stranger])


@pytest.mark.parametrize("factory", [OrderedDict, UserDict])
@pytest.mark.parametrize("field", ["adjlist_outer_dict_factory", "adjlist_inner_dict_factory"])
def test_subclass_with_other_dicts(factory, field):
    for A in random_matrices(10):
        G, top = as_graph(A, str, type("Custom", (nx.Graph,), {field: factory}))
        assert check_pairs(G, fm.maximum_matching(G, top), top) == size_by_networkx(G, top)


def test_subclass_that_computes_its_neighbours():
    class Hiding(nx.Graph):
        hidden = None

        def __getitem__(self, node):
            return {v: d for v, d in self._adj[node].items() if v != self.hidden}

    G = Hiding([(0, "a"), (1, "b")])
    assert len(fm.maximum_matching(G, [0, 1])) == 4
    G.hidden = "a"
    assert fm.maximum_matching(G, [0, 1]) == {1: "b", "b": 1}


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph])
@pytest.mark.parametrize(
    "view",
    [
        lambda G: G.subgraph(list(G)[::3]),
        lambda G: G.subgraph(list(G)[1:]).subgraph(list(G)[:-2]),
        lambda G: G.edge_subgraph(list(G.edges)[::2]),
        lambda G: nx.restricted_view(G, [0], list(G.edges)[::2]),
        lambda G: G.to_undirected(as_view=True),
        lambda G: G.to_directed(as_view=True),
    ],
)
def test_views(kind, view):
    for A in random_matrices(15):
        G, top = as_graph(A, kind=kind)
        H = view(G)
        top = [node for node in top if node in H]
        assert check_pairs(H, fm.maximum_matching(H, top), top) == size_by_networkx(H, top)


def test_finds_the_sides_of_a_disconnected_graph():
    for A in random_matrices(60):
        G, top = as_graph(A)
        H = nx.Graph()
        H.add_nodes_from(np.random.default_rng(0).permutation(len(G)).tolist())
        H.add_edges_from(G.edges)
        sides = [node for node, colour in nx.bipartite.color(H).items() if colour]
        assert check_pairs(H, fm.maximum_matching(H), sides) == size_by_networkx(G, top)
    assert fm.maximum_matching(nx.Graph()) == {}


def test_other_inputs_are_refused():
    with pytest.raises(nx.NetworkXNotImplemented, match="top_nodes"):
        fm.maximum_matching(nx.DiGraph([(0, 1)]))
    with pytest.raises(TypeError, match="sparse"):
        fm.maximum_matching(np.eye(2))


@pytest.mark.parametrize(
    "init",
    [
        {0: 4, 4: 0, 1: 2, 2: 1},
        {0: 4, 1: 2},
        {4: 0, 2: 1},
        {(4, 0), (1, 2)},
        nx.Graph([(4, 0), (1, 2)]).edges,
    ],
)
def test_forms_of_init(init):
    assert fm.maximum_matching(nx.complete_bipartite_graph(2, 3), [0, 1], init=init) == {
        0: 4, 1: 2, 2: 1, 4: 0,
    }  # fmt: skip


def test_init_outlives_edges_and_nodes():
    for A in random_matrices(40):
        G, top = as_graph(A, str)
        earlier = fm.maximum_matching(G, top)
        G.remove_edges_from(list(earlier.items())[:2])
        G.remove_nodes_from(list(earlier)[-2:])
        top = [node for node in top if node in G]
        pairs = fm.maximum_matching(G, top, init=earlier)
        assert check_pairs(G, pairs, top) == size_by_networkx(G, top)
    assert fm.maximum_matching(nx.Graph(), [], init={0: 1}) == {}


@pytest.mark.parametrize(
    ("init", "message"), [({0: 2, 1: 2}, r"\(1, 2\)"), ([(0, 1, 2)], "not a pair")]
)
def test_bad_init(init, message):
    with pytest.raises(nx.NetworkXError, match=message):
        fm.maximum_matching(nx.complete_bipartite_graph(2, 3), [0, 1], init=init)


@pytest.mark.parametrize(
    "view",
    [
        lambda nodes: nx.path_graph(1000).subgraph(np.array(nodes)),
        lambda nodes: nx.subgraph_view(nx.path_graph(10_000), filter_node=nodes.__contains__),
    ],
)
def test_a_small_view_keeps_its_parents_nodes_and_order(view):
    pairs = fm.maximum_matching(view([11, 10, 9, 8]), [8, 10])
    assert list(pairs) == [8, 10, 9, 11] and all(type(node) is int for node in pairs)


def test_hash_seed_does_not_change_the_pairs():
    script = """
import networkx as nx
G = nx.relabel_nodes(nx.bipartite.random_graph(60, 60, 0.2, seed=1), str)
top = set(map(str, range(60)))
big = G.copy()
big.add_nodes_from(range(10000))
some = [str(n) for n in range(35, 85)]
for H in (G, G.subgraph(some), big.subgraph(some), nx.MultiGraph(G).subgraph(some),
          nx.DiGraph(G).to_undirected(as_view=True)):
    print(nx.bipartite.maximum_matching(H, top & set(H), backend="fastmatch"))
print(nx.bipartite.maximum_matching(G, backend="fastmatch"))
"""
    assert len({run_python("-c", script, PYTHONHASHSEED=str(seed)) for seed in range(5)}) == 1


@pytest.mark.parametrize("special", ["__hash__", "__eq__"])
@pytest.mark.parametrize("mischief", ["raise", "clear", "empty rows", "grow"])
def test_nodes_that_raise_or_change_the_graph(special, mischief):
    def act():
        if mischief == "raise":
            raise ZeroDivisionError
        if mischief == "clear":
            G.clear()
        for row in rows:
            row.clear() if mischief == "empty rows" else row.update(dict.fromkeys(range(50)))

    def method(self, *others):
        nonlocal countdown
        countdown -= 1
        if countdown == 0:
            act()
        return getattr(Colliding, special)(self, *others)

    node = type("Node", (Colliding,), {"__hash__": Colliding.__hash__, special: method})
    errors = 0
    for fuse in (1, 30, 70, 400):
        countdown = -1
        G, top = as_graph(np.ones((25, 25)), node)
        rows = list(G._adj.values())
        countdown = fuse
        try:
            assert check_pairs(G, fm.maximum_matching(G, top), top) == 25
        except (ZeroDivisionError, RuntimeError, nx.NetworkXError):
            errors += 1
        except AssertionError:
            assert mischief != "raise"  # the pairs may be those of the graph before its change
    assert errors or mischief == "clear"
