"""The quality of the heuristics, beside the figures that their papers print."""

from collections.abc import Callable, Iterable
from functools import partial
from statistics import fmean
from typing import Any

import numpy as np
import scipy.sparse as sp

import nx_fastmatch as fm
from nx_fastmatch import generators
from nx_fastmatch._solvers.methods import APPROXIMATE, GENERAL_APPROXIMATE

from . import instances
from .measure import checked_size
from .tables import Table

# A column of a table: a method and its scaling iterations, if it has any.
Column = tuple[str, int | None]

_KARP_SIPSER_RUNS = 5
TABLE_I_COLUMNS: list[Column] = [("karp_sipser", None), *(("one_out", n) for n in (0, 1, 5, 10))]
TABLE_I = {
    2: [0.782, 0.522, 0.557, 0.989, 0.999],
    4: [0.704, 0.489, 0.516, 0.980, 0.997],
    8: [0.707, 0.466, 0.487, 0.946, 0.996],
    16: [0.685, 0.448, 0.458, 0.885, 0.990],
    32: [0.670, 0.447, 0.453, 0.748, 0.980],
}
TABLE_II_COLUMNS: list[Column] = [(m, n) for m in ("one_sided", "one_out") for n in (0, 1, 5, 10)]
TABLE_II = {
    2: [0.770, 0.797, 0.850, 0.879, 0.912, 0.917, 0.939, 0.954],
    3: [0.673, 0.703, 0.756, 0.784, 0.851, 0.857, 0.884, 0.902],
    4: [0.644, 0.673, 0.719, 0.740, 0.838, 0.848, 0.873, 0.886],
    5: [0.635, 0.662, 0.701, 0.716, 0.840, 0.851, 0.873, 0.882],
}
_UNSCALED: list[Column] = [("karp_sipser", None), ("karp_sipser2", None)]
TABLE_2_COLUMNS = _UNSCALED + [(m, n) for m in ("2outmc", "truncrw") for n in (0, 5)]
TABLE_2 = {
    2: [0.93, 1.00, 0.78, 0.99, 0.88, 0.99],
    8: [0.80, 0.85, 0.59, 0.99, 0.91, 0.99],
    32: [0.69, 0.72, 0.52, 0.99, 0.83, 0.99],
    128: [0.64, 0.65, 0.51, 0.99, 0.78, 0.99],
    512: [0.61, 0.63, 0.52, 0.99, 0.76, 0.99],
}
TABLE_3_COLUMNS = _UNSCALED + [(m, n) for m in ("2outmc", "truncrw") for n in (0, 5, 20)]
TABLE_3 = {
    10_000: [0.76, 0.84, 0.81, 0.92, 0.95, 0.97, 0.97, 0.97],
    20_000: [0.73, 0.83, 0.81, 0.92, 0.95, 0.97, 0.97, 0.97],
    30_000: [0.73, 0.83, 0.81, 0.92, 0.95, 0.97, 0.97, 0.97],
}
TABLE_8 = {2: [0.9888, 0.9919], 3: [0.9697, 0.9958], 4: [0.9828, 0.9995], 5: [0.9922, 1.0000]}
GRAPH_COLUMNS: list[Column] = [("karp_sipser", None), *(("one_out", n) for n in (5, 10, 20))]
GRAPH_TABLE = {
    2: [0.96, 0.99, 0.99, 1.00],
    8: [0.78, 0.97, 0.99, 0.99],
    32: [0.68, 0.81, 0.99, 0.99],
    128: [0.63, 0.53, 0.90, 0.98],
    512: [0.63, 0.55, 0.59, 0.86],
}


def _bare_size(A: sp.csr_array, column: Column, seed: int, is_graph: bool = False) -> int:
    method, iterations = column
    options: dict[str, Any] = {"method": method, "seed": seed, "maximal": False}
    if iterations is not None:
        options["scaling_iterations"] = iterations
    if is_graph:
        return checked_size(A, fm.sparse.general_approximate_matching(A, **options))
    return checked_size(A, fm.sparse.approximate_matching(A, **options))


def _cell(ours: float, printed: float) -> str:
    mark = " low" if ours < printed - 0.01 else " high" if ours > printed + 0.05 else ""
    return f"{ours:.3f} ({printed:g}){mark}"


def _reproduce(
    title: str,
    parameter: str,
    family: Callable[[int], sp.csr_array],
    columns: list[Column],
    printed: dict[int, list[float]],
    runs: int,
    summary: Callable[[Iterable[float]], float] = fmean,
    is_graph: bool = False,
) -> None:
    headings = [method if n is None else f"{method}, {n}" for method, n in columns]
    table = Table(title, parameter, *headings)
    for value, figures in printed.items():
        A = family(value)
        exact = fm.sparse.general_maximum_matching if is_graph else fm.sparse.maximum_matching
        maximum = exact(A).size
        ours = []
        for column in columns:
            is_mean = column[1] is None and summary is fmean  # Karp-Sipser's runs differ widely
            seeds = range(max(runs, _KARP_SIPSER_RUNS * is_mean))
            ours.append(summary(_bare_size(A, column, seed, is_graph) / maximum for seed in seeds))
        table.add(value, *map(_cell, ours, figures))


def _table_8() -> None:
    table = Table("Panagiotas 2020, Table 8: truncrw, 10", "d", "10000 x 10000", "12000 x 10000")
    for d, figures in TABLE_8.items():
        ours = []
        for n in (10_000, 12_000):
            matrices = [
                generators.uniform(n, d * 10_000 / n, n_cols=10_000, seed=s) for s in range(5)
            ]
            ours.append(
                min(
                    _bare_size(A, ("truncrw", 10), 0) / fm.sparse.structural_rank(A)
                    for A in matrices
                )
            )
        table.add(d, *map(_cell, ours, figures))


def papers() -> None:
    """The papers' tables of quality, at their sizes. Needs many GiB and minutes."""
    family_i, uniform = generators.family_i, partial(generators.uniform, 100_000, seed=1)
    _reproduce(
        "Dufossé 2015, Table I", "k", partial(family_i, 3200), TABLE_I_COLUMNS, TABLE_I, 10, min
    )
    _reproduce("Dufossé 2015, Table II", "d", uniform, TABLE_II_COLUMNS, TABLE_II, 10, min)
    _table_8()
    _reproduce(
        "Dufossé 2018, Table 2",
        "h",
        partial(family_i, 5000),
        GRAPH_COLUMNS,
        GRAPH_TABLE,
        5,
        is_graph=True,
    )
    _reproduce(
        "Panagiotas 2020, Table 2", "h", partial(family_i, 30_000), TABLE_2_COLUMNS, TABLE_2, 1
    )
    _reproduce("Panagiotas 2020, Table 3", "n", generators.family_j, TABLE_3_COLUMNS, TABLE_3, 1)


def quality() -> None:
    """Each heuristic's quality on the real matrices, shuffled, with its defaults."""
    answers = instances.answers()
    if not answers:
        return
    matrices = {name: generators.shuffle(instances.read(name), seed=2) for name in answers}
    headings = "Mean", "Least", "Mean with a perfect matching", "Mean as graphs"
    table = Table("Quality on the real matrices", "Method", *headings)
    for method in APPROXIMATE:
        every, perfect, graphs = [], [], []
        for name, row in answers.items():
            A = matrices[name]
            matching = fm.sparse.approximate_matching(A, method=method, seed=1)
            every.append(checked_size(A, matching) / int(row["maximum"]))
            if row["rows"] == row["cols"] == row["maximum"]:
                perfect.append(every[-1])
            if row["general_maximum"] and method in GENERAL_APPROXIMATE:
                A = instances.read(name)
                pairs = fm.sparse.general_approximate_matching(A, method=method, seed=1)
                graphs.append(checked_size(A, pairs) / int(row["general_maximum"]))
        figures = fmean(every), min(every), fmean(perfect), np.mean(graphs or np.nan)
        table.add(method, *("" if np.isnan(figure) else f"{figure:.4f}" for figure in figures))
