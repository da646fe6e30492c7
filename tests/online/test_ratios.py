"""Competitive ratios against exact expectations and the paper's tables."""

from itertools import product

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.sparse.csgraph import structural_rank

import nx_fastmatch as fm
from nx_fastmatch import generators

from ..support import read_matrix

# Table 3's MH and Hexa, and Table 5's Caltech36: bare, and then greedy.
PAPER = {
    "feldman": [(0.76, 0.75, 0.77), (0.87, 0.89, 0.90)],
    "bahmani_kapralov": [(0.76, 0.76, 0.78), (0.87, 0.89, 0.91)],
    "manshadi": [(0.79, 0.77, 0.79), (0.87, 0.89, 0.90)],
    "jaillet_lu": [(0.80, 0.78, 0.79), (0.87, 0.89, 0.90)],
    "brubach": [(0.81, 0.78, 0.80), (0.87, 0.89, 0.91)],
    "min_degree": [(0.87, 0.89, 0.88)],
    "karp_sipser": [(0.87, 0.87, 0.82)],
    "simple_greedy": [(0.87, 0.86, 0.72)],
    "ranking": [(0.87, 0.87, 0.86)],
    "category_advice": [(0.95, 0.92, 0.82)],
    "three_pass": [(0.95, 0.92, 0.83)],
}
GRAPHS = [
    lambda: generators.manshadi_hard(200),
    lambda: generators.hexa(256, seed=1),
    lambda: sp.tril(read_matrix("socfb-Caltech36")),
]


# Brubach's linear program on Caltech36 is slow, and left to the benchmark.
@pytest.mark.parametrize(
    ("method", "graph"), [case for case in product(PAPER, range(3)) if case != ("brubach", 2)]
)
def test_the_papers_figures(method, graph):
    A = GRAPHS[graph]()
    for greedy, figures in zip((True, False), reversed(PAPER[method]), strict=False):
        ratio = fm.online.competitive_ratio(A, method, trials=50, greedy=greedy, seed=1)
        assert ratio == pytest.approx(figures[graph], abs=0.02)


@pytest.mark.parametrize(("capacity", "rates"), [([1, 1], [1, 1]), ([2, 3], [3, 2])])
def test_against_all_instances(capacity, rates):
    A = np.array([[1, 1], [1, 0]])
    matched = optimum = 0
    for arrivals in product([0, 1], repeat=sum(rates)):
        weight = np.prod(np.take(rates, arrivals))
        chosen = fm.online.match(A, "simple_greedy", arrivals=arrivals, capacity=capacity)
        matched += weight * (chosen >= 0).sum()
        optimum += weight * structural_rank(sp.csr_matrix(A[list(arrivals)].repeat(capacity, 1)))
    options = {"capacity": capacity, "rates": rates, "trials": 1500, "seed": 1}
    ratio = fm.online.competitive_ratio(A, "simple_greedy", **options)
    assert ratio == pytest.approx(matched / optimum, abs=0.015)
