import numpy as np
import pytest
import scipy.sparse as sp

from nx_fastmatch import generators
from nx_fastmatch.sparse import sinkhorn_knopp

from ..support import from_rows, random_matrices


@pytest.mark.parametrize("iterations", [0, 1, 7])
@pytest.mark.parametrize("kind", [bool, float, complex])
def test_agrees_with_dense_arithmetic(iterations, kind):
    for A in random_matrices(30):
        A = (A * -0.5).astype(kind)
        dense = np.abs(A.toarray()).astype(float)
        has_row, has_col = dense.any(1), dense.any(0)
        ratio = max(has_col.sum(), 1) / max(has_row.sum(), 1)
        rows, cols = np.ones(len(has_row)), np.ones(len(has_col))
        for _ in range(iterations):
            cols[has_col] = min(1, 1 / ratio) / (rows @ dense)[has_col]
            rows[has_row] = min(1, ratio) / (dense @ cols)[has_row]
        scaled = rows[:, None] * dense * cols
        errors = scaled.sum(0)[has_col] - min(1, 1 / ratio), scaled.sum(1)[has_row] - min(1, ratio)
        result = sinkhorn_knopp(A, iterations)
        assert result.row_factors == pytest.approx(rows)
        assert result.col_factors == pytest.approx(cols)
        assert result.error == pytest.approx(np.abs(np.concatenate(errors)).max(initial=0))


def test_reaches_the_hessenberg_limit_and_stops_there():
    A = np.tril(np.ones((4, 4)), 1)
    rows, cols, error = sinkhorn_knopp(A, 10**9, tolerance=1e-10)
    assert 1e-12 < error <= 1e-10
    assert sinkhorn_knopp(A, tolerance=1e-10).error == error
    assert (rows[:, None] * A * cols)[3] == pytest.approx([1 / 8, 1 / 8, 1 / 4, 1 / 2])


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("value", ["tiny", "eps", "max", None])
def test_factors_stay_positive_and_finite(dtype, value):
    A = sp.block_diag([np.ones((1, 50)), np.ones((50, 1)), sp.coo_array((1, 1))], dtype=dtype)
    if value:
        A.data[::2] *= getattr(np.finfo(dtype), value)
    rows, cols, error = sinkhorn_knopp(A, 2000)
    factors = np.append(rows, cols)
    assert factors.dtype == dtype and np.isfinite(factors).all() and (factors > 0).all()
    assert np.isfinite(error)


def test_threads_do_not_change_the_factors():
    A = generators.power_law(50_000, seed=1)
    one, other = (sinkhorn_knopp(A, threads=n) for n in (1, 3))
    assert all(np.array_equal(mine, theirs) for mine, theirs in zip(one, other, strict=True))


def test_the_input_is_not_changed():
    A = from_rows([[1, 0, 1], [0]], 2)
    A.data[1] = 0
    sinkhorn_knopp(A)
    assert A.indices.tolist() == [1, 0, 1, 0] and A.data.tolist() == [1, 0, 1, 1]


def test_half_precision():
    assert sinkhorn_knopp(np.full((2, 2), 3, np.float16)).error < 1e-6


def test_bad_input():
    with pytest.raises(ValueError, match=r"\(1, 0\) is nan"):
        sinkhorn_knopp(np.array([[1, 0], [np.nan, 1]]))
    with pytest.raises(ValueError, match="iterations"):
        sinkhorn_knopp(np.eye(2), -1)
