"""Independent checks and seeded inputs. Nothing here calls a kernel."""

import csv
import os
import subprocess
import sys
from functools import cache
from inspect import signature
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp

ROOT = Path(__file__).parents[1]


def check_matching(A, matching):
    """Assert that the pairs are disjoint stored entries, and return their number."""
    row_mate, col_mate = matching.row_mate, matching.col_mate
    assert (len(row_mate), len(col_mate)) == A.shape
    rows = np.flatnonzero(row_mate != -1)
    assert (row_mate[rows] >= 0).all()
    assert np.array_equal(col_mate[row_mate[rows]], rows)
    assert np.count_nonzero(col_mate != -1) == len(rows) == matching.size
    entries = sp.coo_array(A)
    assert np.array_equal(np.unique(entries.row[row_mate[entries.row] == entries.col]), rows)
    return len(rows)


def check_maximum(A, matching):
    """Assert optimality by building a vertex cover of the same size, with SciPy's search."""
    size = check_matching(A, matching)
    entries, (n_rows, n_cols) = sp.coo_array(A), A.shape
    source = n_rows + n_cols
    free, cols = np.flatnonzero(matching.row_mate < 0), np.flatnonzero(matching.col_mate >= 0)
    tails = np.concatenate([entries.row, n_rows + cols, np.full(len(free), source)])
    heads = np.concatenate([n_rows + entries.col, matching.col_mate[cols], free])
    arcs = sp.csr_matrix((np.ones(len(tails)), (tails, heads)), shape=(source + 1, source + 1))
    reached = np.zeros(source + 1, bool)
    reached[sp.csgraph.breadth_first_order(arcs, source, return_predecessors=False)] = True
    check_cover(A, np.flatnonzero(~reached[:n_rows]), np.flatnonzero(reached[n_rows:-1]), size)
    return size


def check_cover(A, rows, cols, size):
    entries = sp.coo_array(A)
    assert (np.isin(entries.row, rows) | np.isin(entries.col, cols)).all()
    assert len(rows) + len(cols) == size


def check_maximal(A, matching):
    entries = sp.coo_array(A)
    assert ((matching.row_mate[entries.row] >= 0) | (matching.col_mate[entries.col] >= 0)).all()
    return check_matching(A, matching)


def edges_of(A):
    A = A.tocsr()
    rows = np.arange(A.shape[0]).repeat(np.diff(A.indptr))
    is_edge = rows != A.indices
    rows, cols = rows[is_edge], A.indices[is_edge]
    return np.append(rows, cols), np.append(cols, rows)


def from_edges(ones, others, n):
    places = np.asarray(ones, np.int32), np.asarray(others, np.int32)  # for SciPy 1.11
    return sp.csr_array((np.ones(len(ones)), places), shape=(n, n))


def check_general(A, matching):
    mate, (ones, others) = matching.mate, edges_of(A)
    matched = np.flatnonzero(mate != -1)
    assert len(mate) == A.shape[0] and np.array_equal(mate[mate[matched]], matched)
    assert np.array_equal(np.unique(ones[mate[ones] == others]), matched)
    assert len(matched) == 2 * matching.size
    return matching.size


def tutte_berge_bound(A, barrier):
    """No matching is larger, whatever the barrier."""
    n, (ones, others) = A.shape[0], edges_of(A)
    is_kept = ~np.isin(np.arange(n), barrier)
    stays = is_kept[ones] & is_kept[others]
    if n < 100:  # where setting up SciPy's search takes longer
        labels = np.arange(n)
        while (labels[ones] != labels[others])[stays].any():
            np.minimum.at(labels, ones[stays], labels[others[stays]])
    else:
        kept = sp.csr_matrix(from_edges(ones[stays], others[stays], n))
        labels = sp.csgraph.connected_components(kept)[1]
    return (n + len(barrier) - (np.bincount(labels[is_kept]) % 2).sum()) // 2


def check_pairs(G, pairs, top):
    """Assert NetworkX's form: both ways, top nodes first, the graph's own objects."""
    assert type(pairs) is dict
    own, top = {id(node) for node in G}, set(top)
    assert all(id(u) in own and id(v) in own and pairs[v] is u for u, v in pairs.items())
    first = list(pairs)[: len(pairs) // 2]
    assert all(u in top and pairs[u] not in top and pairs[u] in G[u] for u in first)
    return len(first)


def from_rows(rows, n_cols):
    """A CSR array that stores these lists as they are, repeats and order included."""
    indices = np.array([col for row in rows for col in row], np.int32)
    indptr = np.cumsum([0, *map(len, rows)], dtype=np.int32)
    return sp.csr_array((np.ones(len(indices)), indices, indptr), shape=(len(rows), n_cols))


def random_matrices(count, largest=40, seed=0):
    """Of many shapes, densities and structures, with unsorted and repeated entries."""
    rng = np.random.default_rng(seed)
    for case in range(count):
        n_rows, n_cols = rng.integers(1, largest + 1, 2)
        if case % 2:
            n_cols = n_rows
        rows = np.sort(rng.integers(n_rows, size=int(n_rows * rng.choice([0.7, 1.5, 2.5, 3, 8]))))
        if case % 3 == 0:
            cols = (rows * n_cols // n_rows + rng.integers(-2, 3, len(rows))) % n_cols
        else:
            cols = n_cols * rng.random(len(rows)) ** (case % 3)
        indptr = np.searchsorted(rows, np.arange(n_rows + 1))
        yield sp.csr_array((np.ones(len(rows)), cols.astype(int), indptr), shape=(n_rows, n_cols))


def as_graph(A, label=int, kind=nx.Graph):
    """The bipartite graph of `A`, and its top nodes."""
    entries, n_rows = sp.coo_array(A), A.shape[0]
    G = kind()
    G.add_nodes_from(map(label, range(sum(A.shape))))
    edges = zip(entries.row.tolist(), entries.col.tolist(), strict=True)
    G.add_edges_from((label(row), label(n_rows + col)) for row, col in edges)
    return G, list(G)[:n_rows]


def real_answers():
    """The rows of expected.tsv, or a skip."""
    if "FASTMATCH_MATRICES" not in os.environ:
        pytest.skip("FASTMATCH_MATRICES is not set")
    with (Path(os.environ["FASTMATCH_MATRICES"]) / "expected.tsv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


each_real_matrix = pytest.mark.parametrize(
    "answer",
    real_answers() if "FASTMATCH_MATRICES" in os.environ else [],
    ids=lambda row: row["name"] if isinstance(row, dict) else None,
)


@cache
def read_matrix(name):
    if "FASTMATCH_MATRICES" not in os.environ:
        pytest.skip("FASTMATCH_MATRICES is not set")
    path = Path(os.environ["FASTMATCH_MATRICES"]) / f"{name}.mtx.gz"
    can_choose = "spmatrix" in signature(scipy.io.mmread).parameters  # newer SciPy warns otherwise
    return sp.csr_array(scipy.io.mmread(path, **({"spmatrix": False} if can_choose else {})))


def run_python(*arguments, cwd=None, **environment):
    """Run a fresh interpreter, assert that it succeeds, and return its output."""
    done = subprocess.run(
        [sys.executable, *arguments],
        cwd=cwd,
        env={**os.environ, **environment},
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout
