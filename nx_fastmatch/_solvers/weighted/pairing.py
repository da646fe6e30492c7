"""The best matching in a graph that need not be bipartite. Its costs are symmetric and loopless."""

import math
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from ..._core.problem import OFFSET, VERTEX, Pattern, Vertices, unmatched
from ..._kernels import weighted_real, weighted_wide
from ..._kernels.labels import two_colour
from ..auto import match
from ..solve import new_general_problem
from .assignment import best_assignment
from .costs import Costs, Extent, Scale, extent_of
from .precision import LEAST_SPARE, NARROW_BITS, close_gaps, finely, in_integers

_MOST_VERTICES = 2**30  # blossoms are numbered after them
_FEW_ENTRIES = 2000  # on which finding two sides costs more than it saves
_DENSE = 48  # mean degree from which a few edges are solved, and the rest priced
_FIRST_WIDTH = 8  # edges that a vertex adds to those few
_EVEN_ROUNDS = 3  # of pricing, after which the width doubles


class Paired(NamedTuple):
    """Each vertex's mate or -1, and the kernel's state, whose `duals` prove that best."""

    mate: Vertices
    size: int
    state: Any


def maximum_mate(costs: Costs) -> Vertices:
    """A largest matching, whatever its weight."""
    problem = new_general_problem(costs.entries)
    problem.assume_symmetrised()
    match(problem)
    return problem.row_mate


def _on_all_edges(kernels: ModuleType, costs: Costs, scale: Scale, limit: int) -> Paired:
    mate = np.empty(costs.shape[0], VERTEX)
    state = kernels.Pairing(costs, scale, limit, mate)
    return Paired(mate, state.size, state)


def pair_up(
    kernels: ModuleType, costs: Costs, scale: Scale, limit: int, some: Vertices | None
) -> Paired:
    """Solve a dense graph on a core that grows until its duals hold for all edges.

    This is the price-and-repair of Cook and Rohe 1999, but each core is solved afresh. The first
    holds the matching `some`.
    """
    n, width = costs.shape[0], _FIRST_WIDTH
    if len(costs.values) < _DENSE * n or not n:
        return _on_all_edges(kernels, costs, scale, limit)
    found = np.empty(n * width, OFFSET)
    found = found[: kernels.likely_edges(costs, scale, limit, width, found)]
    places = found[:0] if some is None else costs.places_of(some)
    for done in range(1, 64):
        places = np.sort(np.concatenate([places, found]))
        places = places[np.diff(places, prepend=-1) > 0]
        if 4 * len(places) > len(costs.values):
            break
        result = _on_all_edges(kernels, costs.take(places).mirrored(), scale, limit)
        width *= 2 if done > _EVEN_ROUNDS else 1
        found = np.empty(n * width, OFFSET)
        found = found[: result.state.price(costs, width, found)]
        if not len(found):
            return result
    return _on_all_edges(kernels, costs, scale, limit)


class _Solver:
    """One graph. Its `limit` is a signed cost."""

    def __init__(self, costs: Costs, sign: int, limit: float | None, extent: Extent) -> None:
        self.costs, self.sign, self.limit, self.extent = costs, sign, limit, extent
        self._maximum: Vertices | None = None

    def maximum(self) -> Vertices:
        if self._maximum is None:
            self._maximum = maximum_mate(self.costs)
        return self._maximum

    def is_largest(self, size: int) -> bool:
        is_full = 2 * size + 1 >= self.costs.shape[0]
        return is_full or 2 * size == np.count_nonzero(self.maximum() >= 0)

    def run(self, kernels: ModuleType, costs: Costs, scale: Scale, limit: int) -> Paired:
        needs_one = self.limit is None and len(costs.values) >= _DENSE * costs.shape[0]
        return pair_up(kernels, costs, scale, limit, self.maximum() if needs_one else None)

    def whole(self) -> Vertices:
        scale = Scale(self.sign)
        return in_integers(
            self.run, self.costs, scale, self.extent, self.limit, self.is_largest
        ).mate

    def real(self) -> Vertices:
        """Round the costs to 64-bit integers, if that is fine enough for those that are chosen."""
        top = max(self.extent.top(), abs(self.limit or 0))
        if top <= 2.0**40 * self.extent.least:
            # The first limit may be nine times the largest size.
            headroom = 1 if self.limit is not None else 3 if self.extent.low >= 0 else 4
            exponent = NARROW_BITS - LEAST_SPARE - headroom - math.frexp(top)[1]
            low, high = (math.ldexp(cost, exponent) for cost in self.extent[:2])
            limit = None if self.limit is None else int(math.ldexp(self.limit, exponent))
            scale, extent = Scale(self.sign, exponent), Extent(low, high, 0, 0, 0, 0)
            mate = in_integers(self.run, self.costs, scale, extent, limit, self.is_largest).mate
            if extent_of(self.costs.chosen(mate), Scale(1)).is_resolved(top):
                return mate
        return finely(self.run, self.costs, self.sign, self.limit, self.is_largest).mate


def _in_two_sides(costs: Costs, sign: int, limit: float | None) -> Vertices | None:
    """The mates by the assignment solver alone, if the graph is bipartite."""
    is_top = np.empty(costs.shape[0], bool)
    if two_colour(costs.entries, is_top)[1] >= 0:
        return None
    degrees = np.diff(costs.entries.indptr)
    is_bottom = ~is_top & (degrees > 0)
    rows, cols = np.flatnonzero(is_top).astype(VERTEX), np.flatnonzero(is_bottom).astype(VERTEX)
    _, _, indptr, nodes = costs.entries.keep_rows(is_top)
    pattern = Pattern(len(rows), len(cols), indptr, (is_bottom.cumsum(dtype=VERTEX) - 1)[nodes])
    sides = Costs(costs.values[is_top.repeat(degrees)], pattern)
    row_mate = best_assignment(sides, sign < 0, None if limit is None else sign * limit).row_mate()
    mate, rows, cols = unmatched(len(is_top)), rows[row_mate >= 0], cols[row_mate[row_mate >= 0]]
    mate[rows], mate[cols] = cols, rows
    return mate


def _with_last_resorts(whole: Costs, finite: Costs, sign: int) -> Vertices | None:
    """The best largest matching, if it needs edges of infinite cost. It has as few as it can."""
    size = np.count_nonzero(maximum_mate(whole) >= 0)
    if size == np.count_nonzero(maximum_mate(finite) >= 0):
        return None
    n, is_finite = whole.shape[0], np.isfinite(whole.values)
    values = close_gaps(np.where(is_finite, sign * whole.values, 0), n)
    values = np.ldexp(values, min(0, 960 - math.frexp(np.abs(values).max())[1]))
    values[~is_finite] = 2.0 ** math.frexp(32 * n * np.abs(values).max())[1]
    costs = whole._replace(values=values)
    solver = _Solver(costs, 1, None, extent_of(values, Scale(1)))
    return finely(solver.run, costs, 1, None, solver.is_largest).mate


def best_pairing(
    given: Costs, maximize: bool, threshold: float | None = None, has_last_resorts: bool = False
) -> Vertices:
    """The best among the largest matchings, or with a `threshold` the best in weights less that.

    The worse infinity is no edge, or if the graph `has_last_resorts` worse than any finite total.
    """
    if given.shape[0] > _MOST_VERTICES:
        raise ValueError("weighted matching takes graphs of at most 2**30 vertices")
    sign = -1 if maximize else 1
    costs, extent = given.checked(sign)
    limit = None if threshold is None else sign * threshold
    if has_last_resorts and extent.n_absent and limit is None:
        mate = _with_last_resorts(given, costs, sign)
        if mate is not None:
            return mate
    if not len(costs.values):
        return unmatched(costs.shape[0])
    if extent.low == extent.high and (extent.top() < 2**53 or not costs.is_whole()):
        is_wanted = limit is None or extent.low <= limit
        return maximum_mate(costs) if is_wanted else unmatched(costs.shape[0])
    if len(costs.values) > _FEW_ENTRIES and (mate := _in_two_sides(costs, sign, limit)) is not None:
        return mate
    order, costs = costs.localised(True) or (None, costs)
    solver = _Solver(costs, sign, limit, extent)
    mate = solver.whole() if costs.is_whole() else solver.real()
    return mate if order is None else order.restore(mate)


def suitor_pairing(costs: Costs, maximize: bool, threshold: float) -> Vertices:
    """A matching with at least half of the best total of the weights less the `threshold`."""
    sign = -1 if maximize else 1
    costs, extent = costs.checked(sign)
    mate, limit = np.empty(costs.shape[0], VERTEX), sign * threshold
    if costs.is_whole() and extent.top() >= 2**53:
        limit = math.ceil(max(-(2**65), min(limit, 2**65)))
        weighted_wide.suitor(costs, Scale(sign), limit, mate)
    else:
        weighted_real.suitor(costs, Scale(sign), limit, mate)
    return mate
