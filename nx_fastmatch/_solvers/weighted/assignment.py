"""The best bipartite matching: in doubles where they are exact enough, and else in integers."""

import math
from collections.abc import Iterator
from reprlib import repr as brief
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from ..._core.problem import VERTEX, Vertices, inverse
from ..._kernels import weighted_real
from ..._kernels.exact import fill_seats
from ..shuffle import Order
from ..solve import solved
from ..structure import counted, find_violator
from .costs import Costs, Extent, Scale, Values, WeightError, extent_of
from .precision import finely, in_integers, rising_limits

# Sizes up to which doubles hold every sum of whole costs and prices exactly, and to which they hold
# every sum of any costs without overflow.
_WHOLE_COST, _WHOLE_PRICE, _REAL_COST = 2.0**40, 2.0**46, 2.0**890
_SHRUNK = -140  # an exponent that takes every double below that
PLAIN_CELLS = 300**2  # up to which a dense problem needs no candidates and no auction
_FEW_CELLS = 1 << 16  # that are copied without a thought


class InfeasibleError(ValueError):
    """These `members` of the shorter side have too few `neighbours` between them."""

    def __init__(self, members: Vertices, neighbours: Vertices, are_rows: bool) -> None:
        super().__init__(members, neighbours, are_rows)
        self.members, self.neighbours, self.are_rows = members, neighbours, are_rows

    @staticmethod
    def describe(kind: str, other_kind: str, members: list[Any], neighbours: list[Any]) -> str:
        """The cause in words, given what the two sides are called and the labels of both sets."""
        if not neighbours:
            return f"{kind} {members[0]!r} has no {other_kind} that it may take"
        return (
            f"the {counted(members, kind)} {brief(members)} have only "
            f"{counted(neighbours, other_kind)} between them, {brief(neighbours)}"
        )


class Assignment(NamedTuple):
    """Each row's column or -1, and what proves that best, in costs of this `scale`."""

    mate: Vertices
    size: int
    paid: Any
    prices: Any
    peak: float  # of the prices
    limit: float
    scale: Scale

    def duals(self, limit: float | None) -> tuple[Values, Values, Any]:
        """Of the rows, of the columns and of a pair, in signed weights, for the caller's `limit`.

        Whole costs have whole duals, unless the limit is a fraction. That was solved as a half.
        """
        is_whole, unit = self.scale.quantum > 0, self.scale.quantum or 2.0**self.scale.exponent
        dtype = object if isinstance(self.prices, list) else float
        is_seated, prices = self.mate >= 0, np.array(self.prices, dtype)
        values = np.array(self.paid, dtype)[is_seated] + prices[self.mate[is_seated]]

        def unscaled(costs: Any) -> Any:
            if not is_whole:
                return costs / unit
            whole = costs // unit if dtype is object else np.floor(costs).astype(np.int64)
            if limit is not None and limit % 1:
                return (whole + (costs % unit != 0) * (limit % 1)).astype(float)
            return whole

        if is_whole and limit is not None and limit >= self.limit // unit + 1:
            limit = None  # it was lowered to one that also asks for a largest matching
        if limit is None:
            highest = values.max() if len(values) else 0
            kept = np.array([highest if self.limit == math.inf else self.limit], dtype)
            limit = unscaled(kept).tolist()[0]
        values, prices = unscaled(values), unscaled(prices)
        if is_whole and not limit % 1:
            limit, values = (
                int(limit),
                values.astype(object if abs(limit) > 2**62 else values.dtype),
            )
        row_duals = np.zeros(len(self.mate), values.dtype)
        row_duals[is_seated] = np.minimum(values - limit, 0)
        return row_duals, -prices, limit


class _Solver:
    """One problem, in the orientation in which it is solved. Its `limit` is a signed cost."""

    def __init__(self, costs: Costs, sign: int, limit: float | None, must_fill: bool) -> None:
        self.sign, self.limit, self.must_fill = sign, limit, must_fill
        self._extent: Extent | None = None
        self._largest: int | None = None
        if costs.pattern is not None:
            costs, self._extent = costs.checked(sign)
        self.order: Order | None
        self.order, self.costs = costs.localised(False) or (None, costs)

    def extent(self) -> Extent:
        if self._extent is None:
            self._extent = extent_of(self.costs.values, Scale(self.sign), self.costs.mask)
        return self._extent

    def is_largest(self, size: int) -> bool:
        if self._largest is None:
            self._largest = self._count_largest()
        return size == self._largest

    def _count_largest(self) -> int:
        values, pattern, mask, seats, _ = costs = self.costs
        if pattern is None:
            if mask is None and np.isfinite(values.max() if self.sign > 0 else values.min()):
                return costs.most_pairs()
            return self.run(weighted_real, costs, Scale(self.sign, ceiling=-math.inf), 1).size
        if seats is None:
            return solved(pattern).size()
        mate = np.empty(pattern.n_rows, VERTEX)
        fill_seats(pattern, np.diff(seats).astype(VERTEX), mate)
        return int(np.count_nonzero(mate >= 0))

    def fills_rows(self) -> bool:
        return self.is_largest(self.costs.shape[0])

    def run(self, kernels: ModuleType, costs: Costs, scale: Scale, limit: float) -> Assignment:
        """One call of a kernel. The size is -1 if there is no limit and a row finds no seat."""
        mate = np.empty(costs.shape[0], VERTEX)
        proof = kernels.assign(costs, scale, limit, self.fills_rows, mate, np.empty)
        if proof is None:
            return Assignment(mate, -1, None, None, 0, limit, scale)
        paid, prices, peak = proof
        return Assignment(mate, int(np.count_nonzero(mate >= 0)), paid, prices, peak, limit, scale)

    def _limits(self, scale: Scale) -> Iterator[float]:
        """Those that pass over the highest cost come last, since that may stand for "forbidden"."""
        values, most_pairs = self.costs.values, self.costs.most_pairs()
        whole = extent_of(values, scale, self.costs.mask)
        usual = extent_of(values, scale, self.costs.mask, whole.high)
        if whole.low > whole.high:
            yield 0
        for extent in (usual, whole) if self._sentinel_down(usual) < whole.high else (whole,):
            spread = max(extent.high - extent.low, extent.top() * 2**-40) or 1
            spread = math.ceil(spread) if scale.quantum else spread
            yield from rising_limits(extent.high, spread, most_pairs, 2)

    def _sentinel_down(self, usual: Extent) -> float:
        """A cost that outweighs any change among the `usual` ones."""
        if usual.low > usual.high:
            return math.inf
        spread = max(usual.high - usual.low, usual.top() * 2**-20) or 1
        return usual.high + 2 * self.costs.most_pairs() * spread

    def in_doubles(self, scale: Scale) -> Assignment | None:
        """None if the rows must be filled and cannot."""
        if self.limit is not None:
            limit = math.ldexp(self.limit, scale.exponent)
            limit = (math.floor(limit) + math.ceil(limit)) / 2 if scale.quantum else limit
            return self.run(weighted_real, self.costs, scale, limit)
        if self.costs.most_pairs() == self.costs.shape[0]:
            result = self.run(weighted_real, self.costs, scale, math.inf)
            if result.size >= 0:
                return result
        if self.must_fill:
            return None
        results = (self.run(weighted_real, self.costs, scale, at) for at in self._limits(scale))
        return next(result for result in results if self.is_largest(result.size))

    def _within(self, scale: Scale) -> Assignment | None:
        """`in_doubles`, or OverflowError if a cost or the limit is as large as `scale.most`."""
        top = 0 if self.costs.pattern is None else self.extent().top()
        if max(top, abs(self.limit or 0)) >= scale.most * 2.0**-scale.exponent:
            raise OverflowError
        return self.in_doubles(scale)

    def whole(self) -> Assignment | None:
        """The solution for integers."""
        try:
            result = self._within(Scale(self.sign, quantum=1, most=_WHOLE_COST))
            if result is None or (
                result.peak < _WHOLE_PRICE and not _WHOLE_PRICE <= result.limit < math.inf
            ):
                return result
        except OverflowError:
            if self.must_fill and not self.fills_rows():
                return None
        extent = self.extent()
        extent = extent if extent.low <= extent.high else extent._replace(low=0, high=0)
        return in_integers(
            self.run, self.costs, Scale(self.sign), extent, self.limit, self.is_largest
        )

    def real(self) -> Assignment | None:
        """A solution for floats, to within rounding of its prices."""
        try:
            return self._within(Scale(self.sign, most=_REAL_COST))
        except OverflowError:
            if self.costs.pattern is None and self.extent().n_faults:
                self.costs.require_sound(self.sign)
            return self._within(Scale(self.sign, _SHRUNK, most=_REAL_COST))

    def sharp(self, result: Assignment) -> Vertices:
        """Pairs that are optimal to within rounding of their own costs.

        Prices may dwarf those. High costs are then cut down in place where that changes nothing,
        and failing that, a sparse copy is solved in integers.
        """
        costs, chosen = self.costs, self._chosen(result)
        if self._is_resolved(result, chosen):
            return result.mate
        extent = self.extent()
        if self.limit is None and chosen.high <= extent.low:
            return result.mate
        if self.limit is None and extent.low > -_REAL_COST:
            usual = extent_of(costs.values, Scale(self.sign), costs.mask, extent.high)
            # No optimum holds an edge that is dearer than all the pairs at hand together.
            useless = extent.low + 2 * result.size * (chosen.high - extent.low)
            ceiling = min(useless, self._sentinel_down(usual))
            if ceiling < min(extent.high, _REAL_COST) / 2:
                result = self.in_doubles(Scale(self.sign, ceiling=ceiling)) or result
                chosen = self._chosen(result)
                is_sentinel = chosen.high > ceiling  # whose own rounding dwarfs the prices'
                if (is_sentinel and costs.values.size > _FEW_CELLS) or self._is_resolved(
                    result, chosen
                ):
                    return result.mate
        is_large = costs.pattern is None and costs.values.size > _FEW_CELLS
        if is_large and self._is_resolved(result, chosen._replace(least=math.inf)):
            return result.mate
        return finely(
            self.run, costs.as_sparse(self.sign), self.sign, self.limit, self.is_largest
        ).mate

    def _chosen(self, result: Assignment) -> Extent:
        if result.scale[1:3] == (0, math.inf):
            return extent_of(result.paid[result.mate >= 0], Scale(1))
        return extent_of(self.costs.chosen(result.mate), Scale(self.sign))

    @staticmethod
    def _is_resolved(result: Assignment, chosen: Extent) -> bool:
        unit = 2.0**-result.scale.exponent
        has_underflowed = unit > 1 and min(chosen.least, chosen.total) < 2.0**-960 * unit
        return chosen.is_resolved(result.peak * unit) and not has_underflowed


class Solution(NamedTuple):
    """The best pairs, and an assignment whose duals prove them so to within the duals' rounding."""

    mate: Vertices  # of each row, or if `is_flipped` of each column
    is_flipped: bool
    shape: tuple[int, int]
    proof: Assignment
    order: Order | None  # of the proof's rows and columns

    def row_mate(self) -> Vertices:
        """The column of each row, or -1."""
        return inverse(self.mate, self.shape[0]) if self.is_flipped else self.mate

    def duals(self, threshold: float | None) -> tuple[Values, Values, Any]:
        """Of the rows, of the columns and of a pair, in the caller's weights."""
        sign = self.proof.scale.sign
        with np.errstate(over="ignore", invalid="ignore"):  # beside weights near the largest float
            rows, cols, pair = self.proof.duals(None if threshold is None else sign * threshold)
        if self.order is not None:
            rows, cols = self.order.restore_values(rows, cols)
        rows, cols = (cols, rows) if self.is_flipped else (rows, cols)
        return sign * rows + 0, sign * cols + 0, sign * pair + 0  # without any -0.0


def best_assignment(
    costs: Costs, maximize: bool, threshold: float | None = None, must_fill: bool = False
) -> Solution:
    """The best among the largest matchings, or with a `threshold` the best in weights less that.

    If it `must_fill` the shorter side and cannot, this raises InfeasibleError.
    """
    sign, shape = -1 if maximize else 1, costs.shape
    is_flipped = shape[0] > shape[1] and costs.seats is None
    if costs.pattern is None and shape[0] == shape[1]:
        is_flipped = abs(costs.values.strides[0]) < abs(costs.values.strides[1])
    if costs.pattern is None and 0 in shape:
        costs = costs.as_sparse(sign)
    limit = None if threshold is None else sign * threshold
    try:
        solver = _Solver(costs.transpose() if is_flipped else costs, sign, limit, must_fill)
        result = solver.whole() if costs.is_whole() else solver.real()
    except WeightError as error:
        raise (WeightError(error.col, error.row) if is_flipped else error) from None
    if result is None:
        is_flipped = is_flipped and shape[0] != shape[1]
        edges = (costs.transpose() if is_flipped else costs).as_sparse(sign).entries
        violator = find_violator(edges)
        assert violator is not None
        raise InfeasibleError(*violator, not is_flipped)
    mate = result.mate if costs.is_whole() else solver.sharp(result)
    return Solution(
        mate if solver.order is None else solver.order.restore(mate),
        is_flipped,
        shape,
        result,
        solver.order,
    )
