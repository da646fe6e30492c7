"""The driver: match a sample, then ask the table for edges that the sample's cover misses."""

import logging
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from .._core.arguments import seed_word
from .._core.problem import Problem, Vertices
from .._solvers.solve import new_problem, solve_exactly
from .._solvers.structure import konig_cover
from ..sparse._matching import take_over
from ..sparse._reader import from_entries, pattern_of
from ._passes import Request, Table

_LOG = logging.getLogger("nx_fastmatch.dask")

_FIRST_WIDTH = 2  # two random edges a vertex are enough for a perfect matching of a dense graph
_CANDIDATES = 4  # edges that a blind sample looks at for each that it can keep


class Round(NamedTuple):
    """The matching after a round, and a proven bound on the size of any."""

    number: int
    row_mate: Vertices
    size: int
    bound: int


def _with_edges(kept: sp.csr_array, edges: Vertices, budget: int) -> sp.csr_array:
    """`kept` and as many of `edges` as the budget allows."""
    sample = from_entries(edges[:, 0], edges[:, 1], kept.shape)
    union = kept + sample if kept.nnz else sample
    if union.nnz <= budget:
        return union
    rows, cols = (sample > kept).nonzero()
    spread = np.linspace(0, len(rows), budget - kept.nnz, endpoint=False, dtype=np.int64)
    return kept + from_entries(rows[spread], cols[spread], kept.shape)


def _cover_size(edges: Vertices) -> int:
    """The size of the smaller of the two covers of `edges` that lie on one side."""
    return min(int(np.count_nonzero(np.bincount(ends))) for ends in edges.T)


def rounds(table: Table, budget: int, seed: int) -> Iterator[Round]:
    """Ever better matchings and bounds, until the budget has no room for another edge.

    Progress is slow unless the gap to the bound halves or, as the bound may be loose, the gains
    die down fast. Then samples double in width and the next round draws blindly too, as the first
    does. Missed edges alone could uncover a long augmenting path at one edge a round.
    """
    n_vertices = sum(table.shape)
    widest = min(max(1, budget // n_vertices), 2**31)
    is_thin = table.n_edges <= 2 * _FIRST_WIDTH * n_vertices  # all of it beats rounds on half of it
    width = min(2 * _FIRST_WIDTH if is_thin else _FIRST_WIDTH, widest)
    seeds = np.random.default_rng(seed)
    kept = sp.csr_array(table.shape, dtype=np.float32)
    problem: Problem | None = None
    size, bound = 0, min(side.n_labels for side in table.sides)
    gain, is_slow = 0, True
    for number in count(1):
        old_size, old_gap, old_gain = size, bound - size, gain
        is_full, requests = kept.nnz == budget, []
        if problem is not None:
            cover = np.packbits(np.concatenate(konig_cover(problem)), bitorder="little")
            requests.append(Request(width, seed_word(seeds), cover=cover))
        if is_slow and not is_full:
            share = _CANDIDATES * width * n_vertices / table.n_edges
            requests.append(Request(width, seed_word(seeds), share=share))
        samples = table.sample(requests)
        if problem is not None:
            # The cover, of `size` vertices, and any cover of what it misses hold every edge.
            bound = min(bound, size + _cover_size(samples[0]))
        if problem is None or (size < bound and not is_full):
            for sample in samples:
                kept = _with_edges(kept, sample, budget)
            init = "auto" if problem is None else problem.row_mate
            problem = new_problem(pattern_of(kept))
            solve_exactly(problem, "auto", init, None, take_over)
            size = problem.size()
        _LOG.info(
            "round %d: %d pairs of at most %d, %d edges on the driver",
            number,
            size,
            bound,
            kept.nnz,
        )
        yield Round(number, problem.row_mate, size, bound)
        if is_full:
            return
        gain = size - old_size
        is_slow = number > 1 and 2 * (bound - size) > old_gap and 16 * gain >= old_gain
        if is_slow:
            width = min(2 * width, widest)
