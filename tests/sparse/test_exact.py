import random
from itertools import pairwise

import numpy as np
import pytest
import scipy.sparse as sp
from networkx.utils import PythonRandomInterface

import nx_fastmatch as fm
from nx_fastmatch import generators
from nx_fastmatch._solvers.methods import APPROXIMATE, EXACT

from ..support import (
    check_cover,
    check_maximum,
    each_real_matrix,
    from_rows,
    random_matrices,
    read_matrix,
)

each_method = pytest.mark.parametrize("method", EXACT)


@each_method
@pytest.mark.parametrize("init", [None, *APPROXIMATE])
def test_small_random_matrices(method, init):
    for A in random_matrices(60, seed=len(method) + len(str(init))):
        check_maximum(A, fm.sparse.maximum_matching(A, method=method, init=init, seed=1))


@each_method
@pytest.mark.parametrize("init", ["auto", None])
def test_larger_random_matrices(method, init):
    for A in random_matrices(40, largest=3000):
        check_maximum(A, fm.sparse.maximum_matching(A, method=method, init=init))


@pytest.mark.parametrize("method", ["auto", "push_relabel", "hkdw", "abmp"])
@pytest.mark.parametrize(
    "family",
    [
        lambda: generators.uniform(80_000, 4, seed=1),
        lambda: generators.power_law(80_000, 4, seed=1),
        lambda: generators.shuffle(generators.mesh(300, keep=0.7, seed=1), seed=1),
    ],
)
def test_threads_do_not_change_the_pairs(method, family):
    A = family()
    one, *others = (fm.sparse.maximum_matching(A, method=method, threads=n) for n in (1, 2, 5))
    check_maximum(A, one)
    assert all(np.array_equal(one.row_mate, other.row_mate) for other in others)


@each_real_matrix
def test_real_matrices(answer):
    A = read_matrix(answer["name"])
    for method in EXACT:
        for matrix in (A, generators.shuffle(A, seed=1)):
            matching = fm.sparse.maximum_matching(matrix, method=method)
            assert check_maximum(matrix, matching) == int(answer["maximum"])
    size = fm.sparse.maximum_matching(A, ignore_zeros=True).size
    assert size == int(answer["maximum_without_zeros"])


@each_method
def test_one_augmenting_path_through_a_million_nodes(method):
    n = 500_000
    A = sp.diags([1.0, 1.0], [0, 1], shape=(n, n), format="csr")[:, ::-1].sorted_indices()
    assert fm.sparse.maximum_matching(A, method=method, init="greedy").size == n


@each_method
@pytest.mark.parametrize("init", ["auto", "greedy"])
def test_corridor_beside_a_dead_end_with_exponentially_many_paths(method, init):
    layers = [[i, *range(i // 3 * 3 + 3, min(i // 3 * 3 + 6, 72))] for i in range(72)]
    corridor = [[i, i + 1] for i in range(72, 97)]
    A = from_rows([*layers, *corridor, [0, 1, 2, 72]], 98)
    assert check_maximum(A, fm.sparse.maximum_matching(A, method=method, init=init)) == 98


@each_method
def test_shuffled_grid(method):
    A = generators.shuffle(generators.mesh(200), seed=3)
    assert check_maximum(A, fm.sparse.maximum_matching(A, method=method)) == 40_000


@each_method
@pytest.mark.parametrize("init", [None, *APPROXIMATE])
def test_one_entry_stored_200000_times(method, init):
    A = from_rows([[0, 1], [0] * 200_000, [0]], 3)
    assert check_maximum(A, fm.sparse.maximum_matching(A, method=method, init=init)) == 2


@each_method
@pytest.mark.parametrize("shape", [(0, 0), (0, 3), (3, 0), (2, 3)])
def test_no_entries(method, shape):
    for init in (None, *APPROXIMATE):
        for A in (sp.csr_array(shape), np.zeros(shape)):
            assert check_maximum(A, fm.sparse.maximum_matching(A, method=method, init=init)) == 0


@each_method
@pytest.mark.parametrize("form", ["csr", "csc"])
def test_continues_from_the_matching_of_another_matrix(method, form):
    matrices = [A.asformat(form) for A in random_matrices(60)]
    for old, new in pairwise(matrices):
        earlier = fm.sparse.maximum_matching(old)
        kept = earlier.row_mate.copy()
        check_maximum(new, fm.sparse.maximum_matching(new, method=method, init=earlier))
        assert np.array_equal(earlier.row_mate, kept)


@each_method
@pytest.mark.parametrize("form", ["csr", "csc"])
def test_a_maximum_init_is_kept(method, form):
    A = sp.csr_array(np.ones((3, 4))).asformat(form)
    matching = fm.sparse.maximum_matching(A, method=method, init=[3, 0, 2])
    assert matching.row_mate.tolist() == [3, 0, 2]


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"method": "pfplus"}, ValueError, r"'pfplus'.*'pf\+'"),
        ({"method": None}, ValueError, "method None is unknown"),
        ({"init": "hkdw"}, ValueError, "init 'hkdw' is exact.*'greedy'"),
        ({"init": [0, 0]}, ValueError, "column 0"),
        ({"init": [0, -2]}, ValueError, "row 1"),
        ({"init": [0, 2**32 + 1]}, ValueError, "row 1"),
        ({"init": [0.0, 1.0]}, TypeError, "integer array"),
        ({"init": {0: 1}}, TypeError, "dict"),
        ({"method": "one_out"}, ValueError, "is approximate"),
        ({"ignore_zeros": "False"}, TypeError, "ignore_zeros"),
        ({"threads": 0}, ValueError, "threads"),
        ({"threads": 1.5}, TypeError, "threads"),
        ({"seed": "x"}, ValueError, "seed"),
    ],
)
def test_bad_options(options, error, message):
    with pytest.raises(error, match=message):
        fm.sparse.maximum_matching(np.ones((2, 2)), **options)


def test_names_ignore_case_and_hyphens():
    for method in ("PF+", "Push-Relabel"):
        assert fm.sparse.maximum_matching(np.eye(2), method=method, init="Karp-Sipser").size == 2


@pytest.mark.parametrize(
    "seed",
    [
        int,
        np.int64,
        lambda n: -n,
        lambda n: n << 70,
        random.Random,
        lambda n: PythonRandomInterface(np.random.RandomState(n)),
        np.random.RandomState,
        np.random.default_rng,
        np.random.PCG64,
        np.random.SeedSequence,
    ],
)
def test_seeds(seed):
    first, again, other = (
        fm.sparse.maximum_matching(np.ones((30, 30)), init="karp_sipser", seed=seed(n)).row_mate
        for n in (1, 1, 2)
    )
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


def test_drop_ins_agree_with_scipy():
    for A in random_matrices(50):
        A = sp.csr_matrix(A.toarray())
        for perm_type in ("row", "column"):
            theirs = sp.csgraph.maximum_bipartite_matching(A, perm_type)
            ours = fm.sparse.maximum_bipartite_matching(A, perm_type)
            assert (ours.shape, ours.dtype) == (theirs.shape, theirs.dtype)
            assert (ours >= 0).sum() == (theirs >= 0).sum()
            B = A.T if perm_type == "row" else A
            assert all(B[i, j] for i, j in enumerate(ours) if j >= 0)
        assert fm.sparse.structural_rank(A) == sp.csgraph.structural_rank(A)


def test_mistyped_perm_type():
    with pytest.raises(ValueError, match="'col'"):
        fm.sparse.maximum_bipartite_matching(np.eye(2), "col")


def test_vertex_cover():
    for A in random_matrices(100):
        matching = fm.sparse.maximum_matching(A)
        for given in (None, matching, matching.row_mate):
            for B in (A, A.tocsc()):
                check_cover(A, *fm.sparse.vertex_cover(B, given), matching.size)


def test_vertex_cover_without_stored_zeros():
    A = sp.csr_array(([1, 0], [0, 1], [0, 1, 2]))
    matching = fm.sparse.maximum_matching(A, ignore_zeros=True)
    cover = fm.sparse.vertex_cover(A, matching, ignore_zeros=True)
    assert cover.rows.tolist() == [0] and cover.cols.tolist() == []
    assert cover.rows.dtype == matching.row_mate.dtype


@pytest.mark.parametrize(
    ("row_mate", "message"),
    [([0, -1], "not maximum.*column 1"), ([0, 1], r"\(1, 1\)"), ([0, 0], "column 0")],
)
def test_vertex_cover_needs_a_maximum_matching(row_mate, message):
    with pytest.raises(ValueError, match=message):
        fm.sparse.vertex_cover(np.array([[1, 1], [1, 0]]), row_mate)
