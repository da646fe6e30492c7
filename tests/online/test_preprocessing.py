"""The invariant of each step, against NetworkX and the paper's own linear program."""

import math
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp
from scipy.optimize import linprog

import nx_fastmatch as fm
from nx_fastmatch.online import _brubach, _plans
from nx_fastmatch.online._brubach_lp import solve_lp
from nx_fastmatch.online._flows import maximum_flow
from nx_fastmatch.sparse._reader import pattern_of

from ..support import from_rows, random_matrices

RNG = np.random.default_rng(0)


def patterns(count, largest=25):
    return (pattern_of(A.toarray()) for A in random_matrices(count, largest))


def dense(pattern, values):
    shape = pattern.n_rows, pattern.n_cols
    return sp.csr_array((values, pattern.indices, pattern.indptr), shape=shape).toarray()


def flow_value(pattern, supply, demand, limit):
    G = nx.DiGraph()
    G.add_edges_from((("s", row) for row in range(pattern.n_rows)), capacity=supply)
    G.add_edges_from(((~col, "t") for col in range(pattern.n_cols)), capacity=demand)
    entries = np.argwhere(dense(pattern, np.ones(len(pattern.indices)))).tolist()
    G.add_edges_from(((row, ~col) for row, col in entries), capacity=limit)
    return nx.maximum_flow_value(G, "s", "t")


@pytest.mark.parametrize(("node", "limit"), [(2, 1), (3, 2), (100, 43)])
def test_flows_are_maximum(node, limit):
    for pattern in patterns(60):
        F = dense(pattern, maximum_flow(pattern, node, node, limit))
        assert F.min() >= 0 and F.max() <= limit
        assert max(F.sum(0).max(), F.sum(1).max()) <= node
        assert F.sum() == flow_value(pattern, node, node, limit)


def test_balancing_keeps_the_value_and_reaches_the_most_nodes():
    improved = 0
    for pattern in patterns(100):
        F = dense(pattern, _plans.balanced_flow(pattern))
        assert F.max() <= 1 and max(F.sum(0).max(), F.sum(1).max()) <= 2
        assert F.sum() == flow_value(pattern, 2, 2, 1)
        assert F.any(1).sum() == flow_value(pattern, 1, 2, 1)
        assert F.any(0).sum() == flow_value(pattern, 2, 1, 1)
        improved += (dense(pattern, maximum_flow(pattern, 2, 2, 1)) != F).any()
    assert improved > 20


def test_colouring_follows_algorithm_3():
    for pattern in patterns(150):
        F = dense(pattern, maximum_flow(pattern, 2, 2, 1))
        G = nx.Graph()
        for place, col in enumerate(_plans.feldman(pattern, RNG).options.indices.tolist()):
            if col >= 0:
                G.add_edge(place // 2, ~col, colour="br"[place % 2])
        assert sorted([max(edge), ~min(edge)] for edge in G.edges) == np.argwhere(F).tolist()
        for part in nx.connected_components(G):
            ends = [node for node in part if G.degree[node] == 1]
            walk = nx.eulerian_path(G.subgraph(part))
            word = "".join(G.edges[edge]["colour"] for edge in walk)
            pairs = len(word) // 2
            if len(word) % 2:
                expected = "br" * pairs + "b"
            elif ends and min(ends) >= 0:
                expected = "bb" + "rb" * (pairs - 1)
            else:
                expected = "br" * pairs
            assert expected in (word, word[::-1])


def test_manshadi_weights_are_sorted_probabilities():
    for pattern in patterns(6):
        options, weights = _plans.manshadi(pattern, RNG)
        F = dense(options, weights)
        assert max(F.sum(0).max(), F.sum(1).max()) <= 1 + 1e-9
        assert not F[dense(pattern, np.ones(len(pattern.indices))) == 0].any()
        assert all((np.diff(row) <= 0).all() for row in np.split(weights, options.indptr))
    weights = _plans.manshadi(pattern_of(np.eye(200)), RNG).weights
    assert weights.mean() == pytest.approx(1 - 1 / math.e, abs=0.02)


def test_the_linear_size_program_equals_the_papers():
    skewed = [pattern_of(fm.generators.zipf(40, seed=seed)) for seed in range(3)]
    for pattern in *patterns(30), *skewed, pattern_of(fm.generators.manshadi_hard(20)):
        if not len(pattern.indices):
            continue
        rows, cols = dense(pattern, np.ones(len(pattern.indices))).nonzero()
        sums = [rows == row for row in set(rows)] + [cols == col for col in set(cols)]
        pairs = [
            np.isin(np.arange(len(cols)), pair)
            for col in set(cols)
            for pair in combinations(np.flatnonzero(cols == col), 2)
        ]
        matrix = np.array(sums + pairs, float)
        bounds = np.repeat([1, 1 - math.e**-2], [len(sums), len(pairs)])
        best = linprog(-np.ones(len(cols)), matrix, bounds, bounds=(0, 1 - 1 / math.e))
        values = solve_lp(pattern)
        assert values.sum() == pytest.approx(-best.fun)
        assert (matrix @ values <= bounds + 1e-6).all()
        assert values.min() >= 0 and values.max() <= 1 - 1 / math.e


def test_rounding_keeps_degrees():
    rng = np.random.default_rng(1)
    for seed, pattern in enumerate(patterns(150)):
        values = rng.integers(6, size=len(pattern.indices)) / 8
        before = dense(pattern, 3 * values)
        after = dense(pattern, _brubach.round_to_thirds(pattern, values, seed))
        assert (abs(after - before) < 1).all()
        for axis in 0, 1:
            assert (abs(after.sum(axis) - before.sum(axis)) < 1).all()


def test_rounding_keeps_expectations():
    pattern = pattern_of(fm.generators.uniform(8, 2.5, seed=1))
    values = np.random.default_rng(1).random(len(pattern.indices)) * 0.6
    samples = [_brubach.round_to_thirds(pattern, values, seed) for seed in range(3000)]
    assert np.mean(samples, axis=0) == pytest.approx(3 * values, abs=0.035)


def cycle_sums(H):
    blocks = (
        H[np.ix_(rows, cols)]
        for rows in combinations(range(H.shape[0]), 2)
        for cols in combinations(np.flatnonzero(H[list(rows)].all(0)), 2)
    )
    return {int(block.sum()) for block in blocks}


def broken(H):
    pattern = pattern_of(H)
    return dense(pattern, _brubach.break_cycles(pattern, H[H > 0]))


def test_no_c2_or_c3_cycle_is_left_and_loads_stay():
    rng, seen = np.random.default_rng(1), set()
    for _ in range(400):
        n = rng.integers(2, 8)
        H = sum(np.eye(n, dtype=int)[rng.permutation(n)] for _ in range(3))
        H = np.minimum(H, 2) * (rng.random((n, n)) < 0.9)
        after = broken(H)
        seen |= cycle_sums(H)
        assert cycle_sums(after) <= {6} and after.max() <= 2 and not after[H == 0].any()
        assert all((after.sum(axis) == H.sum(axis)).all() for axis in (0, 1))
    assert seen == {4, 5, 6}
    assert broken(np.array([[2, 1], [1, 1]])).tolist() == [[1, 2], [2, 0]]


@pytest.mark.parametrize(
    ("thirds", "expected"),
    [
        ([[2, 1], [1, 0]], [0.9, 0.1]),
        ([[2, 1], [0, 1]], [0.7, 0.3]),
        ([[2, 1, 0], [0, 2, 1]], [0.6, 0.4]),
        ([[1, 2], [2, 1]], [0.2744, 0.7256]),
        ([[1, 2], [1, 1], [1, 0]], [0.15877, 0.84123]),
        ([[1, 1, 1], [2, 0, 1]], [0.65, 0.15, 0.2]),
        ([[1, 1, 1], [1, 1, 1]], [1 / 3] * 3),
        ([[1, 1], [2, 0]], [1 / 3] * 2),
    ],
)
def test_second_modification(thirds, expected):
    H = np.array(thirds)
    assert _brubach.reweight(pattern_of(H), H[H > 0])[: len(expected)] == pytest.approx(expected)


def test_a_long_path_needs_no_recursion():
    n = 50_000
    A = from_rows([[row, row + 1] for row in range(n)], n + 1)
    assert (fm.online.match(A, "bahmani_kapralov", greedy=False) >= 0).all()
