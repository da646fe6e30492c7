"""The weighted blossom solver. `conftest.py` checks the duals of every call, here as everywhere.

A long run takes the first case and the end:
``python -m tests.solvers.weighted.test_pairing 0 1000000``.
"""

import sys

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp
from scipy.spatial import Delaunay
from scipy.spatial.distance import cdist

from nx_fastmatch._core.problem import Pattern
from nx_fastmatch._solvers.weighted import pairing
from nx_fastmatch._solvers.weighted.costs import Costs, widened
from nx_fastmatch.sparse import general_weighted_matching

from .cases import WEIGHTS, options
from .proofs import check_against_brute_force, check_blossom_duals, edges_of, proving, score


def graph(n, ones, others, weights):
    low, high = np.minimum(ones, others), np.maximum(ones, others)
    first = np.unique(low * n + high, return_index=True)[1]
    first = first[low[first] != high[first]]
    return sp.coo_array((weights[first], (low[first], high[first])), shape=(n, n))


def any_weights(rng, n):
    ones, others = rng.integers(n, size=(2, n * rng.choice([1, 2, 6])))
    return graph(
        n, ones, others, list(WEIGHTS.values())[rng.integers(len(WEIGHTS))](rng, len(ones))
    )


def ties(rng, n):
    ones, others = rng.integers(n, size=(2, n * rng.choice([2, 4])))
    return graph(n, ones, others, rng.integers(1, 4, len(ones)))


def clusters(rng, n):
    """Triples within triples, which nest blossoms and then force them open."""
    ones, others = np.triu_indices(n, 1)
    levels = sum(ones // 3**k != others // 3**k for k in range(4))
    is_kept = rng.random(len(ones)) < 1.3 / levels**1.5
    weights = rng.choice([2, 5]) * levels + rng.integers(rng.integers(1, 9), size=len(ones))
    return graph(n, ones[is_kept], others[is_kept], weights[is_kept])


def points(rng, n):
    ones, others = np.triu_indices(n, 1)
    places = rng.integers(12, size=(n, 2))
    return graph(n, ones, others, abs(places[ones] - places[others]).sum(axis=1))


def onion(rng, n):
    """Each pair closes an odd cycle round all earlier vertices. A far triangle then wants one."""
    tips, wanted = np.arange(1, n - 4, 2), rng.integers(max(1, n - 3))
    ones = np.r_[tips, rng.integers(tips), rng.integers(tips), n - 3, n - 3, n - 2, wanted]
    others = np.r_[tips + 1, tips, tips + 1, n - 2, n - 1, n - 1, n - 1]
    return graph(n, ones, others, np.r_[tips * 0, tips**2, tips**2, 0, 0, 0, 4 * n * n].astype(int))


def triangles(rng, n):
    """Good triangles among poorer edges, so many trees grow at once and some vertices stay free."""
    corners = np.arange(rng.integers(1, n // 3 + 1) * 3)
    ones, others = rng.integers(n, size=(2, 3 * n // 2))
    ones, others = np.r_[corners, ones], np.r_[corners // 3 * 3 + (corners + 1) % 3, others]
    costs = np.r_[rng.integers(-22, -17, len(corners)), rng.integers(-16, 0, 3 * n // 2)]
    return graph(n, ones, others, costs)


FAMILIES = [any_weights, ties, clusters, points, onion, triangles, triangles]


def pairs_of(A, result):
    pairs = [(u, v) for u, v in enumerate(result.mate.tolist()) if u < v]
    assert len(pairs) == result.size
    return pairs


def case(number):
    rng = np.random.default_rng(number)
    n = int(rng.integers(4, 11) if number % 3 == 0 else rng.integers(11, 36))
    A = FAMILIES[number % len(FAMILIES)](rng, n)
    return n, A, options(rng, A.data)


def prove_case(number):
    """Behind the door, where only the duals check the answer, at a third of the cost."""
    n, A, chosen = case(number)
    pattern = Pattern(n, n, A.row.searchsorted(np.arange(n + 1)), A.col.astype(np.int32))
    pairing.best_pairing(Costs(widened(A.data), pattern).mirrored(), **chosen)


def check_case(number, with_networkx=False):
    n, A, chosen = case(number)
    result = general_weighted_matching(
        A + A.T if number % 11 == 0 and A.data.all() else A, **chosen
    )
    if n <= 10:
        is_exact = A.dtype.kind != "f"
        check_against_brute_force(edges_of(A), pairs_of(A, result), is_exact=is_exact, **chosen)
    elif with_networkx and A.dtype.kind != "f" and not (chosen["threshold"] or 0) % 1:
        edges, G = edges_of(A), nx.Graph()
        G.add_weighted_edges_from((*e, int(score([w], **chosen)[1])) for e, w in edges.items())
        theirs = nx.max_weight_matching(G, chosen["threshold"] is None, backend="networkx")
        expected = score([edges[min(pair), max(pair)] for pair in theirs], **chosen)
        assert score([edges[pair] for pair in pairs_of(A, result)], **chosen) == expected


@pytest.mark.parametrize("first", range(0, 1500, 150))
def test_against_brute_force_and_networkx(first, blossom_depths):
    for number in range(first, first + 150):
        check_case(number, with_networkx=True)
    assert max(blossom_depths) >= 5


@pytest.mark.parametrize("seed", range(20))
def test_many_trees_beside_vertices_that_may_stay_free(seed):
    """Triangles with tails. A tree that ends at a free vertex must leave it open to the others."""
    rng, n = np.random.default_rng(seed), 900
    corners = np.arange(2 * n // 3)
    ones = np.r_[corners, rng.integers(len(corners), size=n)]
    others = np.r_[corners // 3 * 3 + (corners + 1) % 3, rng.integers(len(corners), n, n)]
    A = graph(n, ones, others, np.r_[rng.integers(90, 110, len(corners)), rng.integers(50, size=n)])
    assert general_weighted_matching(A, maximize=True, threshold=0).size > n // 3


@pytest.mark.parametrize("chosen", [{}, {"maximize": True}, {"threshold": 0.012}], ids=str)
@pytest.mark.parametrize("n", [3001, 18_000])
def test_a_triangulation(n, chosen, blossom_depths):
    places = np.random.default_rng(n).random((n, 2))
    corners = Delaunay(places).simplices
    ones, others = corners.ravel(), np.roll(corners, 1, axis=1).ravel()
    A = graph(n, ones, others, np.linalg.norm(places[ones] - places[others], axis=1))
    assert general_weighted_matching(A, **chosen).size == n // 2 or "threshold" in chosen
    assert max(blossom_depths) >= 2


@pytest.mark.parametrize("chosen", [{}, {"maximize": True}, {"threshold": 0.3}], ids=str)
@pytest.mark.parametrize("family", ["even", "clustered", "products", "tied"])
def test_dense_graphs_are_priced_to_the_optimum_of_all_edges(family, chosen, monkeypatch):
    rng, n = np.random.default_rng(1), 225
    places = rng.random((n, 2))
    if family == "clustered":
        places = places[:15].repeat(15, axis=0) + places / 100
    C = np.outer(places[:, 0], places[:, 0]) if family == "products" else cdist(places, places)
    C = np.round(C, 1) if family == "tied" else C
    priced = general_weighted_matching(C, **chosen)
    monkeypatch.setattr(pairing, "_DENSE", 10**9)
    whole = general_weighted_matching(C, **chosen)
    shift = chosen.get("threshold", 0) * (priced.size - whole.size)
    assert priced.total - shift == pytest.approx(whole.total, rel=1e-13)


def test_blossoms_nested_100_000_deep(blossom_depths):
    n = 210_000
    assert general_weighted_matching(onion(np.random.default_rng(1), n)).size == n // 2
    assert max(blossom_depths) >= 100_000


@pytest.mark.parametrize("huge", [1e18, 1e300, -1e18, -1e300])
def test_an_unused_huge_edge_does_not_blur_the_rest(huge):
    ones, others = [0, 2, 0, 1, 4, 0], [1, 3, 2, 3, 5, 4]
    A = sp.coo_array(([1, 1, 3, 3, 0, huge], (ones, others)), shape=(6, 6))
    assert general_weighted_matching(A).total == 2
    assert general_weighted_matching(A, maximize=True).total == 6


@pytest.mark.parametrize("kind", WEIGHTS)
def test_suitor_gives_the_greedy_matching(kind):
    rng = np.random.default_rng(1)
    for _ in range(10):
        ones, others = rng.integers(30, size=(2, 70))
        A = graph(30, ones, others, WEIGHTS[kind](rng, 70))
        chosen = {"maximize": bool(rng.integers(2)), "threshold": rng.choice(A.data).item()}
        gains = {pair: score([weight], **chosen)[1] for pair, weight in edges_of(A).items()}
        expected, taken = [], set()
        for pair in sorted(gains, key=lambda pair: (-gains[pair], pair)):
            if gains[pair] > 0 and taken.isdisjoint(pair):
                expected.append(pair)
                taken.update(pair)
        assert pairs_of(A, general_weighted_matching(A, method="suitor", **chosen)) == sorted(
            expected
        )
        best = pairs_of(A, general_weighted_matching(A, **chosen))
        assert 2 * sum(map(gains.get, expected)) >= sum(map(gains.get, best))


def test_the_checker_rejects_wrong_answers():
    gains = {(0, 1): 10, (0, 2): 10, (1, 2): 10, (2, 3): 2}
    mate, parents, duals = [1, 0, 3, 2], [4, 4, 4, -1, -1], [2, 2, 2, 0, 3]
    assert check_blossom_duals(gains, mate, parents, duals) == 1
    for wrong in [
        ([2, -1, 0, -1], parents, duals),  # lighter
        ([2, -1, 0, -1], parents, [0, 0, 0, 0, 5]),  # and with duals that miss an edge
        ([1, 0, 3, 1], parents, duals),  # no matching
        (mate, [4, 4, -1, -1, -1], duals),  # a vertex outside its blossom
        (mate, parents, [3, 3, 3, -1, 2]),  # a negative dual
        (mate, parents, [2, 2, 2, 0, 4]),  # a bound that is not tight
    ]:
        with pytest.raises(AssertionError):
            check_blossom_duals(gains, *wrong)


if __name__ == "__main__":
    depths = []
    pairing.pair_up = proving(pairing.pair_up, depths)
    for number in range(*map(int, sys.argv[1:])):
        try:
            prove_case(number) if number % 19 else check_case(number, number % 2)
        except BaseException:
            print("case", number)
            raise
    print(f"{len(depths)} solves are proven, with blossoms up to {max(depths)} deep")
