"""The preprocessing of Brubach et al. (Borodin et al. 2019, Algorithm 10), counted in thirds."""

from collections import defaultdict
from itertools import combinations, pairwise

import numpy as np

from .._core.arguments import seed_word
from .._core.problem import OFFSET, Offsets, Pattern
from .._kernels.online import round_dependently
from ._brubach_lp import Floats, solve_lp
from ._flows import loads
from ._plans import Advice

_UNIT = 1 << 40  # rounding works on integers, so that sums are kept exactly

# Figure 1. A 4-cycle's new thirds by their sum, C2 first. Its entries are listed around it,
# from the largest.
_BROKEN = {5: (1, 2, 0, 2), 4: (2, 0, 2, 0)}

# Figure 2. A type's new weights, by the load and the thirds of each neighbour in rising order.
_REWEIGHTED: dict[tuple[tuple[int, int], ...], tuple[float, ...]] = {
    ((1, 1), (3, 2)): (0.1, 0.9),
    ((2, 1), (3, 2)): (0.15, 0.85),
    ((2, 2), (3, 1)): (0.6, 0.4),
    ((1, 1), (2, 2)): (0.25, 0.75),
    ((2, 1), (2, 2)): (0.3, 0.7),
    ((1, 1), (3, 1), (3, 1)): (0.1, 0.45, 0.45),
    ((2, 1), (3, 1), (3, 1)): (0.2, 0.4, 0.4),
    ((1, 1), (2, 1), (3, 1)): (0.15, 0.2, 0.65),
    ((1, 1), (1, 1), (3, 1)): (0.1, 0.1, 0.8),
    ((2, 1), (2, 1), (3, 1)): (0.25, 0.25, 0.5),
}
# The same for two full neighbours, by the degree of the one that has a third.
_BOTH_FULL = {2: (0.2744, 0.7256), 3: (0.15877, 0.84123)}


def round_to_thirds(pattern: Pattern, values: Floats, seed: int) -> Offsets:
    """Step 2."""
    scaled = (3 * _UNIT * values).astype(OFFSET)
    round_dependently(pattern, scaled, _UNIT, seed)
    return scaled // _UNIT


def _four_cycles(pattern: Pattern) -> list[list[int]]:
    """The entries around each."""
    cols, cycles = pattern.indices.tolist(), []
    wedges: dict[tuple[int, int], list[tuple[int, int]]] = defaultdict(list)
    for start, end in pairwise(pattern.indptr.tolist()):
        for one, other in combinations(range(start, end), 2):
            earlier = wedges[cols[one], cols[other]]
            cycles += [[one, other, second, first] for first, second in earlier]
            earlier.append((one, other))
    return cycles


def break_cycles(pattern: Pattern, thirds: Offsets) -> Offsets:
    """Step 3. Breaking adds no entry, so it can only change cycles that were there before."""
    values, cycles = thirds.tolist(), _four_cycles(pattern)
    through = defaultdict(list)
    waiting: dict[int, list[list[int]]] = {total: [] for total in _BROKEN}

    def total_of(cycle: list[int]) -> int:
        around = [values[edge] for edge in cycle]
        return sum(around) if all(around) else 0

    def enlist(cycle: list[int]) -> None:
        if total_of(cycle) in waiting:
            waiting[total_of(cycle)].append(cycle)

    for cycle in cycles:
        enlist(cycle)
        for edge in cycle:
            through[edge].append(cycle)
    while total := next((total for total in waiting if waiting[total]), 0):
        cycle = waiting[total].pop()
        if total_of(cycle) == total:
            first = cycle.index(max(cycle, key=values.__getitem__))
            for edge, value in zip(cycle[first:] + cycle[:first], _BROKEN[total], strict=True):
                values[edge] = value
            for edge in cycle:
                for changed in through[edge]:
                    enlist(changed)
    return np.array(values, OFFSET)


def reweight(pattern: Pattern, thirds: Offsets) -> Floats:
    """Step 4."""
    load = loads(pattern, thirds)[pattern.n_rows :].astype(int)
    degrees = np.bincount(pattern.indices)[pattern.indices]
    kinds = list(zip(load[pattern.indices].tolist(), thirds.tolist(), strict=True))
    weights = thirds / 3
    for start, end in pairwise(pattern.indptr.tolist()):
        edges = sorted(range(start, end), key=kinds.__getitem__)
        case = tuple(kinds[edge] for edge in edges)
        if case == ((3, 1), (3, 2)):
            weights[edges] = _BOTH_FULL[degrees[edges[0]]]
        elif case in _REWEIGHTED:
            weights[edges] = _REWEIGHTED[case]
    return weights


def brubach(pattern: Pattern, rng: np.random.Generator) -> Advice:
    """The weights from which Step 5 draws its lists."""
    values = solve_lp(pattern)
    pattern = pattern.keep(values > 0)
    thirds = round_to_thirds(pattern, values[values > 0], seed_word(rng))
    pattern = pattern.keep(thirds > 0)
    thirds = break_cycles(pattern, thirds[thirds > 0])
    pattern = pattern.keep(thirds > 0)
    return Advice(pattern, reweight(pattern, thirds[thirds > 0]))
