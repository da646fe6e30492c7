from itertools import product

import numpy as np
import pytest
import scipy.sparse as sp

import nx_fastmatch as fm

from ..support import each_real_matrix, from_rows, random_matrices, read_matrix


def rank(dense):
    return sp.csgraph.structural_rank(sp.csr_matrix(dense)) if dense.size else 0


def entries_of(A):
    entries = sp.coo_array(A)
    return list(zip(entries.row.tolist(), entries.col.tolist(), strict=True))


def all_maximum_matchings(A):
    options = [[None, *np.flatnonzero(row).tolist()] for row in A.toarray()]
    picks = (
        {pair for pair in enumerate(cols) if pair[1] is not None} for cols in product(*options)
    )
    matchings = [pairs for pairs in picks if len({col for _, col in pairs}) == len(pairs)]
    size = max(map(len, matchings))
    return [pairs for pairs in matchings if len(pairs) == size]


def check_form(A, result):
    """Assert the triangular form, its pairs and its irreducible blocks; return the rank."""
    assert np.array_equal(np.sort(result.row_perm), np.arange(A.shape[0]))
    assert np.array_equal(np.sort(result.col_perm), np.arange(A.shape[1]))
    A = sp.csr_array((np.ones(A.nnz), A.indices, A.indptr), shape=A.shape, copy=True)
    entries = A[result.row_perm][:, result.col_perm].tocoo()
    row_block = np.searchsorted(result.row_bounds, entries.row, "right")
    assert (row_block <= np.searchsorted(result.col_bounds, entries.col, "right")).all()

    parts = [result.underdetermined, *result.blocks[::-1], result.overdetermined]
    filled = [part for part in parts if len(part.rows) + len(part.cols)]
    for side, perm, bounds in (
        (0, result.row_perm, result.row_bounds),
        (1, result.col_perm, result.col_bounds),
    ):
        assert np.array_equal(np.concatenate([part[side] for part in parts]), perm)
        assert np.array_equal(np.cumsum([0, *(len(part[side]) for part in filled)]), bounds)
        assert np.array_equal(
            perm[len(parts[0][side]) :][: len(result.square.rows)], result.square[side]
        )
    pairs = [pair for part in parts for pair in zip(*part, strict=False)]
    assert not pairs or A[tuple(np.transpose(pairs))].all()
    if result.blocks:
        entries = sp.coo_array(A[result.square.rows][:, result.square.cols])
        places = entries.row.astype(np.int32), entries.col.astype(np.int32)  # for SciPy 1.11
        square = sp.csr_matrix((np.ones(entries.nnz), places), shape=entries.shape)
        assert sp.csgraph.connected_components(square, connection="strong")[0] == len(result.blocks)
    return len(pairs)


def test_parts_hold_the_vertices_that_a_maximum_matching_can_miss():
    for A in random_matrices(150, largest=14):
        dense, result = A.toarray(), fm.sparse.dulmage_mendelsohn(A)
        size = rank(dense)
        assert check_form(A, result) == size
        for lines, (spare, neighbours) in (
            (dense, result.overdetermined),
            (dense.T, result.underdetermined[::-1]),
        ):
            expected = [i for i in range(len(lines)) if rank(np.delete(lines, i, 0)) == size]
            assert sorted(spare) == expected
            assert sorted(neighbours) == np.flatnonzero(lines[expected].any(0)).tolist()


def test_larger_random_matrices():
    for A in random_matrices(40, largest=3000):
        assert check_form(A, fm.sparse.dulmage_mendelsohn(A)) == fm.sparse.structural_rank(A)


@each_real_matrix
def test_real_matrices(answer):
    stored = read_matrix(answer["name"])
    for A in (stored, fm.generators.shuffle(stored, seed=1)):
        result = fm.sparse.dulmage_mendelsohn(A)
        assert check_form(A, result) == int(answer["maximum"])
        for name in ("underdetermined", "overdetermined"):
            assert "{}x{}".format(*map(len, getattr(result, name))) == answer[name]
        assert len(result.square.rows) == int(answer["square"])
        assert len(result.blocks) == int(answer["square_blocks"])


@pytest.mark.parametrize(
    ("n_cols", "offsets", "n_bounds"),
    [(300_000, [0, 1], 300_001), (300_000, [-1, 0, 1], 2), (300_001, [0, 1], 2)],
)
def test_a_deep_search(n_cols, offsets, n_bounds):
    A = sp.diags([1.0] * len(offsets), offsets, shape=(300_000, n_cols), format="csr")
    assert len(fm.sparse.dulmage_mendelsohn(A).row_bounds) == n_bounds


def test_edge_classes_against_brute_force():
    for A in random_matrices(300, largest=5):
        matchings = all_maximum_matchings(A)
        always, ever = set.intersection(*matchings), set.union(*matchings)
        for B in (A, A.tocsc()):
            classes = fm.sparse.classify_edges(B)
            expected = always, ever - always, set(entries_of(A)) - ever
            assert [sorted(entries_of(kind)) for kind in classes] == list(map(sorted, expected))
            assert all(kind.shape == A.shape and kind.dtype == bool for kind in classes)


def test_violators_are_minimal():
    for A in random_matrices(300, largest=30):
        dense, violator = A.toarray(), fm.sparse.hall_violator(A)
        assert (violator is None) == (rank(dense) == len(dense))
        if violator is not None:
            rows = dense[violator.rows]
            assert violator.cols.tolist() == np.flatnonzero(rows.any(0)).tolist()
            assert len(violator.cols) == len(set(violator.rows)) - 1
            assert all(rank(np.delete(rows, i, 0)) == len(rows) - 1 for i in range(len(rows)))


def test_a_small_violator_is_found_among_large_ones():
    n = 20_000
    large = sp.eye(n + 1, n) + sp.eye(n + 1, n, k=-1)
    A = sp.block_diag([large] * 8 + [np.ones((3, 2))] + [large] * 8)
    assert fm.sparse.hall_violator(A).cols.tolist() == [8 * n, 8 * n + 1]
    assert len(fm.sparse.hall_violator(sp.block_diag([large] * 16)).rows) == n + 1


@pytest.mark.parametrize("shape", [(0, 0), (0, 3), (3, 0), (2, 3)])
def test_no_entries(shape):
    A = sp.csr_array(shape)
    result, violator = fm.sparse.dulmage_mendelsohn(A), fm.sparse.hall_violator(A)
    assert check_form(A, result) == 0
    assert (len(result.overdetermined.rows), len(result.underdetermined.cols)) == shape
    assert list(map(len, violator)) == [1, 0] if shape[0] else violator is None
    assert [kind.nnz for kind in fm.sparse.classify_edges(A)] == [0, 0, 0]


def test_stored_zeros():
    A = from_rows([[0, 1], [0, 1]], 2)
    A.data[1::2] = 0
    assert fm.sparse.hall_violator(A) is None
    assert fm.sparse.hall_violator(A, ignore_zeros=True).cols.tolist() == [0]
    assert fm.sparse.dulmage_mendelsohn(A, ignore_zeros=True).blocks == []
    assert fm.sparse.classify_edges(A, ignore_zeros=True).sometimes.nnz == 2


def test_summaries():
    A = from_rows([[0, 1, 2], [3], [2, 3], [3]], 4)
    assert repr(fm.sparse.dulmage_mendelsohn(A)) == (
        "<Decomposition: under-determined 1 x 2, square 1 x 1 in 1 block, over-determined 2 x 1>"
    )
    assert repr(fm.sparse.hall_violator(A)) == "<2 rows [1, 3] with 1 column [3]>"
    assert "1 always, 4 sometimes, 2 never" in repr(fm.sparse.classify_edges(A))
    assert "99 rows [0, 1, 2, 3, 4, 5, ...]" in repr(
        fm.sparse.dulmage_mendelsohn(np.ones((99, 99))).square
    )
