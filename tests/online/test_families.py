from functools import partial

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp

from nx_fastmatch import generators

from ..support import as_graph

RANKS = np.arange(1, 1001)
CHANCES = RANKS**-1.0 * np.exp(-RANKS / 10)


@pytest.mark.parametrize(
    ("family", "n_entries"),
    [
        (partial(generators.erdos_renyi, 2000, 4), 8000),
        (partial(generators.left_regular, 1000, 4), 4000),
        (partial(generators.molloy_reed, 5000, 1, 10), 2500 * RANKS @ CHANCES / CHANCES.sum()),
        (partial(generators.preferential_attachment, 2000, 4), 8000),
        (partial(generators.grouped, 1024, 256), 5120),
        (partial(generators.rope, 600), 600 + 99 * 30),
        (partial(generators.hexa, 900), 5400),
        (
            partial(generators.zipf, 1000),
            np.minimum(6000 / np.log(1000) ** 2 / np.outer(RANKS, RANKS), 1).sum(),
        ),
    ],
)
def test_random_families_have_their_size_and_follow_the_seed(family, n_entries):
    A = family(seed=1)
    assert isinstance(A, sp.csr_array) and A.has_canonical_format and A.dtype == np.float32
    assert A.shape == (family.args[0],) * 2
    assert A.nnz == pytest.approx(n_entries, rel=0.04)
    assert (family(seed=1) != A).nnz == 0 < (family(seed=2) != A).nnz


def test_fixed_families():
    assert generators.upper_triangular(3).toarray().tolist() == [[1, 1, 1], [1, 1, 0], [1, 0, 0]]
    assert np.array_equal(generators.manshadi_hard(6).toarray(), [*np.eye(6), *np.ones((2, 6))])
    assert generators.manshadi_hard(np.int8(120)).shape == (164, 120)
    same, every, none = np.eye(2), np.ones((2, 2)), np.zeros((2, 2))
    blocks = [
        [same, same, none, every],
        [none, same, same, none],
        [same, none, same, none],
        [none, none, every, none],
    ]
    assert np.array_equal(generators.feldman_hard(8).toarray(), np.block(blocks))


def test_structure():
    assert (generators.left_regular(50, 7, seed=1).sum(axis=1) == 7).all()
    blocks = generators.hexa(25, seed=1).toarray().reshape(5, 5, 5, 5)
    assert set(blocks.sum(axis=1).flat) == set(blocks.sum(axis=3).flat) == {0, 2}
    assert (blocks.sum(axis=(1, 3)) == 6).all()
    for row in generators.grouped(80, 10, seed=1).toarray():
        assert any(((row.nonzero()[0] // 8 - first) % 10 < 3).all() for first in range(10))
    attached = generators.preferential_attachment(2000, 4, seed=1).sum(axis=0)
    assert attached.var() > 3 * attached.mean()  # uniform choices would make them equal


@pytest.mark.parametrize("n_blocks", [4, 5])
def test_rope_alternates_matchings_and_random_links(n_blocks):
    links = generators.rope(6 * n_blocks, seed=1).toarray().reshape(n_blocks, 6, n_blocks, 6)
    sizes = links.sum(axis=(1, 3))
    path = list(nx.eulerian_path(as_graph(sp.csr_array(sizes))[0], 0))
    is_matching = [sizes[min(edge), max(edge) - n_blocks] == 6 for edge in path]
    assert is_matching == [True, False] * (n_blocks - 1) + [True]


def test_empty():
    for A in (
        generators.erdos_renyi(0, 3),
        generators.left_regular(0, 0),
        generators.molloy_reed(0, 1, 1),
        generators.preferential_attachment(0, 3),
        generators.upper_triangular(0),
        generators.manshadi_hard(0),
        generators.feldman_hard(0),
        generators.grouped(0, 3),
        generators.rope(0),
    ):
        assert A.shape == (0, 0)


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: generators.erdos_renyi(3, 4), "degree"),
        (lambda: generators.left_regular(3, 4), "degree"),
        (lambda: generators.molloy_reed(3, 1, 0), "cutoff"),
        (lambda: generators.feldman_hard(6), "n"),
        (lambda: generators.grouped(10, 2), "groups"),
        (lambda: generators.rope(10), "n"),
        (lambda: generators.hexa(10), "n"),
    ],
)
def test_bad_arguments(call, name):
    with pytest.raises(ValueError, match=f"^{name} must"):
        call()
