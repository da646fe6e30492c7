"""The assignment solver, against brute force, SciPy and its own duals."""

import dataclasses
import tracemalloc

import numpy as np
import pytest
import scipy.optimize
import scipy.sparse as sp
from scipy.spatial.distance import cdist

from nx_fastmatch._solvers.weighted import costs
from nx_fastmatch.sparse import linear_sum_assignment, weighted_matching

from .cases import WEIGHTS, as_dense, options, random_matrix
from .proofs import check_against_brute_force, check_bipartite_duals, edges_of

each_kind = pytest.mark.parametrize("kind", WEIGHTS)


@pytest.fixture(params=["vectors", "plain"])
def scans(request, monkeypatch):
    monkeypatch.setattr(costs, "USES_VECTORS", request.param == "vectors")


def check_small(A, rows, cols, maximize, threshold=None):
    edges = {(i, ~j): weight for (i, j), weight in edges_of(A, maximize).items()}
    pairs = [(i, ~j) for i, j in zip(rows.tolist(), cols.tolist(), strict=True)]
    check_against_brute_force(edges, pairs, maximize, threshold, A.dtype.kind != "f")


def check_case(kind, seed):
    rng = np.random.default_rng(seed)
    A = random_matrix(rng, tuple(rng.integers(7, size=2)), WEIGHTS[kind], rng.choice([0.3, 0.6, 1]))
    chosen = options(rng, A.data)
    for given in A, as_dense(rng, A, chosen["maximize"]):
        result = weighted_matching(given, **chosen)
        rows = np.flatnonzero(result.row_mate >= 0)
        check_small(A, rows, result.row_mate[rows], **chosen)
        check_bipartite_duals(given, result, **chosen)


@each_kind
def test_small_matrices_against_brute_force(kind):
    for seed in range(60):
        check_case(kind, seed)


@each_kind
def test_the_drop_in_against_brute_force(kind, scans):
    rng = np.random.default_rng(1)
    for case in range(60):
        shape = rng.integers(1, 7, 2)
        A = np.asarray(WEIGHTS[kind](rng, shape.prod()).reshape(shape), order="CF"[case % 2])
        rows, cols = linear_sum_assignment(A, case % 3 == 0)
        assert len(rows) == min(shape) and (np.diff(rows) > 0).all()
        check_small(A, rows, cols, case % 3 == 0)


@each_kind
def test_larger_matrices_by_their_duals(kind, scans):
    for seed in range(8):
        rng = np.random.default_rng(seed)
        n = rng.integers(40, 160)
        shape, density = (n, n + rng.choice([0, 0, 1, -5, 30])), rng.choice([0.02, 0.05, 0.5, 1])
        A = random_matrix(rng, shape, WEIGHTS[kind], density)
        if kind in (
            "ties",
            "millions",
            "near 2**45",
            "uniform",
            "tenths",
        ):  # so that paths are long
            A.data = A.data + A.indices * np.arange(n).repeat(np.diff(A.indptr))
        chosen = options(rng, A.data)
        for given in A, as_dense(rng, A, chosen["maximize"]):
            check_bipartite_duals(given, weighted_matching(given, **chosen), **chosen)


HARD = {
    "geometric": lambda rng, n: cdist(*rng.random((2, n, 2)), "sqeuclidean"),
    "shifted": lambda rng, n: cdist(
        rng.normal(size=(n, 2)), rng.normal(3, 2, (n, 2)), "sqeuclidean"
    ),
    "products": lambda rng, n: np.outer(np.arange(n), np.arange(n)),
    "on a line": lambda rng, n: abs(rng.random((n, 1)) - rng.random(n)),
    "row + column": lambda rng, n: np.add.outer(*rng.integers(n, size=(2, n))),
    "repeated columns": lambda rng, n: rng.random((n, n))[:, np.arange(n) // 50],
    "0 or 1": lambda rng, n: (rng.random((n, n)) > 2 / n).astype(np.float32),
    "equal": lambda rng, n: np.full((n, n), 0.1),
}


@pytest.mark.parametrize("family", HARD)
@pytest.mark.parametrize("shape", [(150, 150), (90, 150), (450, 450), (400, 450), (450, 200)])
def test_hard_dense_families_against_scipy(family, shape, scans):
    C = HARD[family](np.random.default_rng(1), max(shape))[: shape[0], : shape[1]]
    expected = pytest.approx(C[scipy.optimize.linear_sum_assignment(C)].sum(dtype=float), rel=1e-12)
    assert C[linear_sum_assignment(C)].sum(dtype=float) == expected
    result = weighted_matching(C)
    assert result.total == expected
    check_bipartite_duals(C, result)
    threshold = np.median(C[linear_sum_assignment(C)]).item()
    check_bipartite_duals(C, weighted_matching(C, threshold=threshold), threshold=threshold)


@pytest.mark.parametrize("threshold", [None, 3_000, 30_000])
@pytest.mark.parametrize("n_cols", [19_000, 20_000, 20_020])
def test_sparse_geometry_by_its_duals(threshold, n_cols):
    rng = np.random.default_rng(1)
    before, after = rng.random((20_000, 2)), rng.random((n_cols, 2))
    lengths, cols = scipy.spatial.KDTree(after).query(before, 9)
    squares = np.rint(lengths.ravel() ** 2 * 1e8).astype(int)
    A = sp.csr_array((squares, cols.ravel(), 9 * np.arange(20_001)), shape=(20_000, n_cols))
    check_bipartite_duals(A, weighted_matching(A, threshold=threshold), threshold=threshold)


@pytest.mark.parametrize("forbidden", [1e9, 1e18, 1e300, np.finfo(float).max])
@pytest.mark.parametrize("n", [8, 60, 400])
def test_forbidden_pairs_that_must_be_taken_do_not_blur_the_others(forbidden, n):
    rng = np.random.default_rng(n)
    C = np.where(rng.random((n, n)) < 2 / n, rng.normal(size=(n, n)), np.inf)
    best = weighted_matching(C)
    assert best.size < n
    chosen = C[linear_sum_assignment(np.minimum(C, forbidden))]
    assert np.isfinite(chosen).sum() == best.size
    assert chosen[np.isfinite(chosen)].sum() == pytest.approx(best.total, rel=1e-12)


def test_threads_and_vectors_do_not_change_the_pairs(monkeypatch):
    C = np.round(HARD["geometric"](np.random.default_rng(1), 600), 3)
    results = [weighted_matching(C, threads=threads) for threads in (1, 2, 3)]
    small = linear_sum_assignment(C[:99, :130])[1]
    monkeypatch.setattr(costs, "USES_VECTORS", False)
    for result in results:
        assert np.array_equal(result.row_mate, weighted_matching(C).row_mate)
    assert np.array_equal(linear_sum_assignment(C[:99, :130])[1], small)


@pytest.mark.parametrize("dtype", ["f4", "f8", "i4", "i8"])
@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("shape", [(1500, 1500), (1000, 2000)])
def test_dense_input_is_read_in_place(dtype, order, shape):
    C = np.asarray(np.random.default_rng(1).random(shape) * 10**6, dtype, order)
    C.flags.writeable = False
    tracemalloc.start()
    linear_sum_assignment(C, maximize=True)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 500 * sum(shape) < C.size


@pytest.mark.parametrize("dtype", [int, float])
def test_the_checker_rejects_wrong_answers(dtype):
    A = np.array([[1, 5, 9], [2, 8, 9]], dtype)
    right = weighted_matching(A)
    check_bipartite_duals(A, right)
    worse = {"row_mate": np.array([0, 1]), "col_mate": np.array([0, 1, -1]), "total": 9}
    smaller = {"row_mate": np.array([0, -1]), "col_mate": np.array([0, -1, -1]), "total": 1}
    nothing = np.zeros(3, dtype)
    for changes in [
        worse,
        worse | {"row_duals": np.array([-7, 0], dtype), "col_duals": nothing, "pair_dual": 8},
        smaller | {"row_duals": nothing[:2], "col_duals": nothing, "pair_dual": 1},
        {"col_duals": right.col_duals + np.array([-1, 0, 1])},
        {"total": 6},
    ]:
        with pytest.raises(AssertionError):
            check_bipartite_duals(A, dataclasses.replace(right, **changes))
    with pytest.raises(AssertionError):
        check_small(A, np.array([0, 1]), np.array([0, 1]), False)
