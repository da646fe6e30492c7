"""Seeded weights that are hard in different ways."""

import numpy as np
import scipy.sparse as sp

INT64 = np.iinfo(np.int64)


def _sprinkled(rng, values, *special):
    return np.where(
        rng.random(len(values)) < rng.random(), rng.choice(special, len(values)), values
    )


WEIGHTS = {
    "ties": lambda rng, n: rng.integers(0, rng.integers(1, 5), n),
    "signed": lambda rng, n: rng.integers(-20, 20, n),
    "millions": lambda rng, n: rng.integers(1, 10**6, n),
    "near 2**45": lambda rng, n: rng.integers(-3, 3, n) * 2**44 + rng.integers(4, size=n),
    "all of int64": lambda rng, n: (
        rng.choice([INT64.min, 0, INT64.max - 3], n) + rng.integers(4, size=n)
    ),
    "uint64": lambda rng, n: np.uint64(2**64 - 1) - rng.integers(9, size=n, dtype=np.uint64),
    "int8": lambda rng, n: rng.integers(-128, 128, n, np.int8),
    "uniform": lambda rng, n: rng.random(n),
    "float32": lambda rng, n: rng.standard_normal(n, np.float32),
    "tenths": lambda rng, n: rng.integers(0, 5, n) / 10,
    "1e-9 apart": lambda rng, n: 1 + rng.integers(5, size=n) * 1e-9,
    "1e18": lambda rng, n: _sprinkled(rng, rng.random(n), 1e18),
    "1e300": lambda rng, n: _sprinkled(rng, rng.normal(size=n), 1e300, 1e18),
    "both signs huge": lambda rng, n: _sprinkled(rng, rng.normal(size=n), 1e300, -1e300, -1e18),
    "largest float": lambda rng, n: _sprinkled(rng, rng.random(n), np.finfo(float).max),
    "all exponents": lambda rng, n: rng.normal(size=n) * 10.0 ** rng.uniform(-300, 300, n),
    "tiny": lambda rng, n: _sprinkled(rng, rng.random(n) * 1e-305, 0, 1, 1e300),
}


def options(rng, values):
    """A direction, and no threshold or one that matters."""
    threshold = None
    if len(values) and rng.random() < 0.5:
        threshold = [0, 1.3, -1e30, 1e30, *rng.choice(values, 4).tolist()][rng.integers(8)]
    return {"maximize": bool(rng.integers(2)), "threshold": threshold}


def random_matrix(rng, shape, weights, density):
    """In CSR form, with its zeros stored."""
    rows, cols = np.nonzero(rng.random(shape) < density)
    indptr = rows.searchsorted(np.arange(shape[0] + 1))
    return sp.csr_array((weights(rng, len(rows)), cols, indptr), shape=shape)


def as_dense(rng, A, maximize):
    """The same edges in an array of some layout, with infinities or a mask where there is none."""
    is_absent = sp.csr_array((np.ones(A.nnz), A.indices, A.indptr), shape=A.shape).toarray() == 0
    values = np.asarray(A.toarray(), order="CF"[rng.integers(2)])
    if rng.random() < 0.2:
        values = values[::-1].repeat(2, axis=1)[::-1, ::2]
    if values.dtype.kind == "f" and rng.random() < 0.7:
        values[is_absent] = -np.inf if maximize else np.inf
        return values
    return np.ma.masked_array(values, is_absent)
