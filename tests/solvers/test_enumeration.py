import itertools
import math
import tracemalloc

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp

import nx_fastmatch as fm

from ..support import check_matching, check_pairs, random_matrices


def by_brute_force(A):
    found = [()]
    for row in A.toarray():
        cols = [-1, *np.flatnonzero(row).tolist()]
        found = [(*mates, col) for mates in found for col in cols if col < 0 or col not in mates]
    fewest = min(mates.count(-1) for mates in found)
    return sorted(mates for mates in found if mates.count(-1) == fewest)


def test_against_brute_force():
    for A in random_matrices(400, largest=7):
        matchings = list(fm.sparse.all_maximum_matchings(A))
        assert sorted(tuple(each.row_mate.tolist()) for each in matchings) == by_brute_force(A)
        check_matching(A, matchings[-1])


@pytest.mark.parametrize(
    ("G", "count"),
    [
        (nx.complete_bipartite_graph(8, 8), math.factorial(8)),
        (nx.complete_bipartite_graph(7, 3), 7 * 6 * 5),
        (nx.grid_2d_graph(6, 6), 6728),
        (nx.MultiGraph([(0, 1), (0, 1), (1, 2)]), 2),
        (nx.empty_graph(3), 1),
        (nx.Graph(), 1),
    ],
)
def test_known_counts(G, count):
    top = [node for node, side in nx.bipartite.color(G).items() if side]
    matchings = list(fm.all_maximum_matchings(G, top))
    assert len(matchings) == len({frozenset(pairs.items()) for pairs in matchings}) == count
    assert len({check_pairs(G, pairs, top) for pairs in matchings[::50]}) == 1


def test_memory_does_not_grow_with_the_number_given():
    matchings = fm.sparse.all_maximum_matchings(np.ones((200, 200)))
    assert len({each.row_mate.tobytes() for each in itertools.islice(matchings, 100)}) == 100
    tracemalloc.start()
    assert sum(each.size for each in itertools.islice(matchings, 2000)) == 2000 * 200
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20_000


def test_a_cycle_of_a_million_rows():
    n = 10**6
    A = sp.csr_array((np.ones(2 * n), (np.arange(2 * n) + 1) // 2 % n, 2 * np.arange(n + 1)))
    assert [each.size for each in fm.sparse.all_maximum_matchings(A)] == [n, n]


def test_the_input_is_checked_and_copied_at_the_call():
    with pytest.raises(nx.NetworkXError, match="joins two top nodes"):
        fm.all_maximum_matchings(nx.path_graph(3), [0, 1])
    A = sp.csr_array(np.ones((3, 3)))
    matchings = fm.sparse.all_maximum_matchings(A)
    A.indices[:] = 0
    assert len(list(matchings)) == 6
