from functools import partial

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp

from nx_fastmatch import generators


def power_law_entries(n):
    chances = np.diff((np.arange(n + 1) / n) ** 0.25)
    return -np.expm1(-8 * n * np.outer(chances, chances)).sum()


@pytest.mark.parametrize(
    ("family", "n_entries"),
    [
        (partial(generators.uniform, 10_000, 3), 30_000),
        (partial(generators.uniform, 10_000, 3, n_cols=12_000), 30_000),
        (partial(generators.banded, 10_000, 20, 3), 30_000),
        (partial(generators.mesh, 100, keep=0.7), 34_720),
        (partial(generators.power_law, 2000), power_law_entries(2000)),
        (partial(generators.shuffle, np.eye(100)), 100),
    ],
)
def test_form_size_and_seed(family, n_entries):
    A = family(seed=1)
    assert isinstance(A, sp.csr_array) and A.has_canonical_format
    assert A.dtype == np.float32 and A.indices.dtype == np.int32 and (A.data == 1).all()
    assert A.nnz == pytest.approx(n_entries, rel=0.03)
    assert (family(seed=1) != A).nnz == 0
    assert (family(seed=2) != A).nnz > 0


def test_banded_joins_neighbouring_groups():
    entries = generators.banded(1003, 10, 5, seed=1).tocoo()
    assert set((entries.row * 10 // 1003 - entries.col * 10 // 1003) % 10) == {0, 1, 9}


def test_mesh_is_the_grid_with_its_diagonal():
    grid = nx.to_numpy_array(nx.grid_2d_graph(5, 5))
    assert np.array_equal(generators.mesh(5).toarray(), grid + np.eye(25))


def test_shuffle_moves_only_what_it_is_asked_to():
    A = generators.power_law(200, seed=1).toarray()
    B = generators.shuffle(A, cols=False, seed=1).toarray()
    assert sorted(A.tolist()) == sorted(B.tolist()) != B.tolist() != A.tolist()


def test_family_i():
    expected = np.eye(10, k=5) + np.eye(10, k=-5)
    expected[:5, :5] = expected[3:5] = expected[:, 3:5] = 1
    assert np.array_equal(generators.family_i(10, 2).toarray(), expected)


def test_family_j():
    expected = np.triu(np.ones((8, 8)))
    expected[[1, 7, 2, 2, 7, 6], [0, 6, 0, 1, 5, 5]] = 1
    assert np.array_equal(generators.family_j(8).toarray(), expected)


def test_triangular_mesh():
    G = nx.from_scipy_sparse_array(generators.triangular_mesh(5))
    assert G.number_of_edges() == 56 and sum(nx.triangles(G).values()) == 3 * 32


def test_empty():
    for A in (generators.uniform(0, 3), generators.banded(0, 1, 3), generators.mesh(0)):
        assert A.shape == generators.power_law(0).shape == (0, 0)


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: generators.uniform(-1, 3), "n"),
        (lambda: generators.uniform(5, float("nan")), "degree"),
        (lambda: generators.banded(5, 6, 1), "groups"),
        (lambda: generators.mesh(5, keep=2), "keep"),
    ],
)
def test_bad_arguments(call, name):
    with pytest.raises(ValueError, match=f"^{name} must"):
        call()


def test_flags_and_numbers_do_not_pass_for_each_other():
    with pytest.raises(TypeError, match="rows must be True or False"):
        generators.shuffle(np.eye(2), rows=[1, 0])
    with pytest.raises(TypeError, match="keep must be a number"):
        generators.mesh(2, keep=True)
