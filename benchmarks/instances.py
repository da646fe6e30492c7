"""The matrices and graphs that the benchmarks run on."""

import csv
import os
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import scipy.io
import scipy.sparse as sp

from nx_fastmatch import generators

from .measure import fresh_rng

SIDE = 1000  # of the meshes; every matrix of the suite has SIDE**2 rows
SHUFFLES = {  # whether the rows move, and the columns
    "Stored": (False, False),
    "Rows shuffled": (True, False),
    "Columns shuffled": (False, True),
    "Both shuffled": (True, True),
}


def families(side: int = SIDE) -> dict[str, Callable[..., sp.csr_array]]:
    """The suite's generators, each waiting for its seed."""
    n = side * side
    return {
        **{f"uniform-{d}": partial(generators.uniform, n, d) for d in (3, 5, 15)},
        **{f"banded-200-{d}": partial(generators.banded, n, 200, d) for d in (3, 10)},
        "mesh": partial(generators.mesh, side),
        "mesh-holes": partial(generators.mesh, side, keep=0.7),
        "power-law": partial(generators.power_law, n),
    }


def suite() -> Iterator[tuple[str, sp.csr_array]]:
    """The eight shuffled matrices."""
    for name, family in families().items():
        yield name, generators.shuffle(family(seed=1), seed=2)


@cache
def answers() -> dict[str, dict[str, str]]:
    """The rows of ``expected.tsv`` in the folder FASTMATCH_MATRICES, by name."""
    if "FASTMATCH_MATRICES" not in os.environ:
        print("FASTMATCH_MATRICES is not set: leaving out the real matrices.")
        return {}
    with (Path(os.environ["FASTMATCH_MATRICES"]) / "expected.tsv").open(encoding="utf-8") as file:
        return {row["name"]: row for row in csv.DictReader(file, delimiter="\t")}


def read_values(name: str) -> sp.csr_array:
    """A real matrix, as stored."""
    return sp.csr_array(scipy.io.mmread(Path(os.environ["FASTMATCH_MATRICES"]) / f"{name}.mtx.gz"))


def read(name: str) -> sp.csr_array:
    """Its pattern."""
    return generators.shuffle(read_values(name), rows=False, cols=False, seed=0)


def real(least_entries: int = 25_000) -> Iterator[tuple[str, sp.csr_array, int]]:
    """The larger real matrices, as stored and shuffled, with their maximum."""
    for name, row in answers().items():
        if int(row["stored_entries"]) >= least_entries:
            A = read(name)
            yield name, A, int(row["maximum"])
            yield f"{name} shuffled", generators.shuffle(A, seed=fresh_rng()), int(row["maximum"])


def _path(n: int) -> sp.csr_array:
    """Row r has the columns r and r + 1, so the first choice of each is right."""
    return sp.eye_array(n, format="csr") + sp.eye_array(n, k=1, format="csr")


def _cube(side: int, keep: float) -> sp.csr_array:
    """The seven-point stencil, of which each entry stays with probability `keep`."""
    A = sp.csr_array(sp.kronsum(generators.mesh(side), _path(side) + _path(side).T))
    A.data = np.random.default_rng(1).random(A.nnz) < keep
    A.eliminate_zeros()
    return A


def others() -> Iterator[tuple[str, sp.csr_array]]:
    """Families outside the suite, in their natural order."""
    n = 250_000
    yield "wide", generators.uniform(n, 4, n_cols=n + n // 4, seed=1)
    yield "tall", generators.uniform(n + n // 4, 4, n_cols=n, seed=1)
    yield "very wide", generators.uniform(n // 4, 8, n_cols=2 * n, seed=1)
    yield "very tall", generators.uniform(2 * n, 1, n_cols=n // 4, seed=1)
    yield "triangular", generators.upper_triangular(2500)
    yield "I", generators.family_i(3200, 8)
    yield "J", generators.family_j(2500)
    yield "Rope", generators.rope(6 * 40_000, seed=1)
    yield "Hexa", generators.hexa(n, seed=1)
    yield "Zipf", generators.zipf(30_000, seed=1)
    yield "path", _path(2 * n)
    yield "path, reversed", _path(2 * n)[::-1]
    yield "path, transposed", sp.csr_array(_path(2 * n).T)[::-1]
    yield "cube", _cube(64, 1)
    yield "cube-holes", _cube(64, 0.5)
    for one, other in [("west0479", "west0479"), ("Erdos971", "lp_e226"), ("bp_1200", "Erdos971")]:
        if answers().keys() >= {one, other}:
            yield f"{one} ⊗ {other}", sp.csr_array(sp.kron(read(one), read(other)))


def graph_of(A: sp.csr_array, shuffled: bool = False) -> sp.csr_array:
    """The pattern of A + Aᵀ without its diagonal."""
    upper = sp.triu(A + A.T, 1).tocoo()
    ids = np.random.default_rng(2).permutation(A.shape[0]) if shuffled else np.arange(A.shape[0])
    ones, others = ids.astype(np.int32)[upper.row], ids.astype(np.int32)[upper.col]
    places = np.append(ones, others), np.append(others, ones)
    return sp.csr_array((np.ones(2 * upper.nnz, np.float32), places), shape=A.shape)


def as_graph(A: sp.csr_array, label: Callable[[int], Any]) -> tuple[nx.Graph, list[Any]]:
    """The bipartite graph of `A` and its top nodes. Each edge has label objects of its own."""
    n_rows, n_cols = A.shape
    entries = A.tocoo()
    G = nx.Graph()
    G.add_nodes_from(map(label, range(n_rows + n_cols)))
    G.add_edges_from(
        zip(
            map(label, entries.row.tolist()),
            map(label, (entries.col + n_rows).tolist()),
            strict=True,
        )
    )
    return G, list(G)[:n_rows]
