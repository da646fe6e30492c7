"""Find out why a system of equations is singular. Takes an optional file name for a picture."""

import sys
from collections.abc import Iterable
from itertools import pairwise

import numpy as np

import nx_fastmatch as fm

UNKNOWNS = "abcdefghi"
EQUATIONS = [
    "b + e = c",
    "a + g + i = d",
    "c * h = 6",
    "f = b * e",
    "c + h = 5",
    "d * f = c",
    "b - e = h",
    "a * i = g + f",
    "c - h = 1",
]
A = np.array([[unknown in equation for unknown in UNKNOWNS] for equation in EQUATIONS])


def describe(part: fm.sparse.Part) -> str:
    """The unknowns and the equations of `part`."""
    unknowns = ", ".join(UNKNOWNS[col] for col in part.cols)
    return f"{unknowns} from {'; '.join(EQUATIONS[row] for row in part.rows)}"


def draw(result: fm.sparse.Decomposition, path: str) -> None:
    """Save the pattern before and after permuting."""
    from matplotlib.figure import Figure
    from matplotlib.patches import Rectangle

    figure = Figure(figsize=(8, 3.4), layout="constrained")
    before, after = figure.subplots(1, 2)
    orders: list[tuple[Iterable[int], Iterable[int]]] = [
        (range(len(EQUATIONS)), range(len(UNKNOWNS))),
        (result.row_perm, result.col_perm),
    ]
    for axes, title, (rows, cols) in zip((before, after), ("Before", "After"), orders, strict=True):
        axes.spy(A[list(rows)][:, list(cols)], marker="o", markersize=7, color="black")
        axes.set_xticks(range(len(UNKNOWNS)), [UNKNOWNS[col] for col in cols])
        axes.set_yticks(range(len(EQUATIONS)), [EQUATIONS[row] for row in rows])
        axes.tick_params(length=0)
        axes.set_title(title)
    kinds = {-1: ("under-determined", "#9ecae1"), 0: ("square", "#d9d9d9")}
    kinds[1] = "over-determined", "#fdae6b"
    legend = {}
    for (top, bottom), (left, right) in zip(
        pairwise(result.row_bounds), pairwise(result.col_bounds), strict=True
    ):
        height, width = bottom - top, right - left
        name, colour = kinds[np.sign(height - width)]
        corner = left - 0.5, top - 0.5
        legend[name] = after.add_patch(Rectangle(corner, width, height, color=colour, zorder=0))
    figure.legend(legend.values(), legend.keys(), loc="outside lower right", ncols=3, frameon=False)
    figure.savefig(path, dpi=90)


result = fm.sparse.dulmage_mendelsohn(A)
print(f"{len(EQUATIONS)} equations in {len(UNKNOWNS)} unknowns")
print(f"Structural rank: {fm.sparse.structural_rank(A)}")
print(f"Too many equations: {describe(result.overdetermined)}")
for block in result.blocks:
    print(f"  then solve {describe(block)}")
print(f"Too few equations: {describe(result.underdetermined)}")
if len(sys.argv) > 1:
    draw(result, sys.argv[1])
