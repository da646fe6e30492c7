"""The driver: match a sample, then ask the table for edges that the sample's cover misses."""

import logging
import warnings
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

import dask.dataframe as dd
import numpy as np
import pandas as pd
import scipy.sparse as sp

from .._arguments import Seed, seed_word, whole_number
from .._cover import konig_cover
from .._matrices import pattern_of
from .._problem import VERTEX, Problem, Vertices
from .._solve import new_problem, solve_exactly
from ..generators._build import amount, from_entries
from ..sparse._matching import take_over
from ._passes import Request, Table

_LOG = logging.getLogger(__package__)

_FIRST_WIDTH = 2  # two random edges a vertex are enough for a perfect matching of a dense graph
_CANDIDATES = 4  # edges that a blind sample looks at for each that it can keep
_LEAST_BUDGET = 50_000_000
_BUDGET_A_VERTEX = 16


@dataclass(frozen=True, eq=False)
class TableMatching:
    """Pairs from a table of edges, and what is proven about them.

    Attributes
    ----------
    pairs : pandas.DataFrame
        Rows of the table's two columns. No label occurs twice in a column.
    upper_bound : int
        No matching of the table has more pairs.
    rounds : int
        How many samples were drawn. Each took a pass over the table, and so did listing its labels.
    """

    pairs: pd.DataFrame
    upper_bound: int
    rounds: int

    @property
    def exact(self) -> bool:
        """Whether the matching is proven to be maximum."""
        return len(self.pairs) == self.upper_bound


class _Round(NamedTuple):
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


def _rounds(table: Table, budget: int, seed: int) -> Iterator[_Round]:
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
        yield _Round(number, problem.row_mate, size, bound)
        if is_full:
            return
        gain = size - old_size
        is_slow = number > 1 and 2 * (bound - size) > old_gap and 16 * gain >= old_gain
        if is_slow:
            width = min(2 * width, widest)


def _check_columns(edges: dd.DataFrame, left: Hashable, right: Hashable) -> None:
    if not isinstance(edges, dd.DataFrame):
        raise TypeError(
            f"expected a Dask DataFrame, not {type(edges).__module__}.{type(edges).__name__}"
        )
    names = list(edges.columns)
    for column in (left, right):
        if isinstance(column, dd.Series) or not isinstance(column, Hashable):
            raise TypeError(f"left and right must be names of columns, not {type(column).__name__}")
        if names.count(column) != 1:
            fault = "ambiguous" if column in names else "unknown"
            raise ValueError(f"{fault} column {column!r}; the table has {names}")
    if left == right:
        raise ValueError(f"left and right must be different columns, not both {left!r}")


def maximum_matching(
    edges: dd.DataFrame,
    left: Hashable,
    right: Hashable,
    *,
    epsilon: float = 0.0,
    max_edges: int | None = None,
    seed: Seed = None,
) -> TableMatching:
    """Choose as many rows of `edges` as possible that share no `left` and no `right` label.

    The table is read a few times, on whichever Dask scheduler is active. Only its labels and a
    sample of its rows come to this process, the driver. Rounds are logged at level INFO to the
    logger ``nx_fastmatch.dask``.

    Parameters
    ----------
    edges : dask.dataframe.DataFrame
        An edge a row; rows may repeat. It must hold the same rows each time it is computed.
    left, right : column names
        Columns of integers or strings. A label that occurs in both names two vertices.
    epsilon : float
        Stop once the matching is proven to have ``1 - epsilon`` times the maximum size.
    max_edges : int or None
        The most edges that the driver keeps: by default 16 a vertex, and at least 50 million.
    seed : int, random number generator or None
        For the samples. Without one, the same partitions give the same pairs in every call.

    Returns
    -------
    TableMatching

    Raises
    ------
    ValueError
        If a column is unknown or has missing values.
    TypeError
        If a column holds anything but integers or strings.

    Warns
    -----
    RuntimeWarning
        If `max_edges` ends the search before the size asked for is proven.
    """
    _check_columns(edges, left, right)
    epsilon = amount(epsilon, "epsilon", 1)
    if max_edges is not None:
        max_edges = whole_number(max_edges, "max_edges", 1, 2**63 - 1)
    word = 0 if seed is None else seed_word(seed)
    table = Table(edges, (left, right))
    if table.n_edges == 0:
        pairs = {column: pd.Series(dtype=edges.dtypes[column]) for column in (left, right)}
        return TableMatching(pd.DataFrame(pairs), 0, 0)
    budget = max_edges or max(_LEAST_BUDGET, _BUDGET_A_VERTEX * sum(table.shape))
    for last in _rounds(table, budget, word):
        if last.bound - last.size <= epsilon * last.bound:
            break
    else:
        warnings.warn(
            f"the driver is full at max_edges={budget}: the matching has {last.size} pairs, and "
            f"a maximum one may have up to {last.bound}",
            RuntimeWarning,
            stacklevel=2,
        )
    rows = np.flatnonzero(last.row_mate >= 0).astype(VERTEX)
    pairs = {left: table.sides[0].labels(rows), right: table.sides[1].labels(last.row_mate[rows])}
    return TableMatching(pd.DataFrame(pairs), last.bound, last.number)
