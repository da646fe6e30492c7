"""The table of online methods, and how a row of it runs."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from .._core.arguments import flag
from .._core.problem import VERTEX, Vertices
from .._kernels.memory import empty
from .._kernels.online import Engine
from . import _plans
from ._brubach import brubach
from ._market import Market, or_ones


class Rule(IntEnum):
    """How an arrival is decided, numbered as in ``_ext/online/rules.pxd``."""

    FIRST = 0
    RANKING = 1
    MIN_DEGREE = 2
    KARP_SIPSER = 3
    TURNS = 4
    CORRELATED = 5
    LISTS = 6


class Method(NamedTuple):
    """A rule, the preprocessing that it follows, and how often it reads the arrivals."""

    rule: Rule
    planner: _plans.Planner | None = None
    passes: int = 1

    def plan(self, market: Market, greedy: bool, seed: int) -> _plans.Plan | None:
        """Do the preprocessing, if there is any."""
        flag(greedy, "greedy")
        if self.planner is None:
            return None
        return _plans.make_plan(market, self.planner, np.random.default_rng(seed))

    def run(
        self, market: Market, plan: _plans.Plan | None, greedy: bool, seed: int, rows: Vertices
    ) -> Vertices:
        """The column of each arrival, or -1, when all columns are free at first."""
        n_cols, chosen = market.pattern.n_cols, empty(len(rows), VERTEX)
        Engine(market, self.rule, plan, greedy, seed)._run(rows, chosen)
        # Of each column, the copies that the first pass used, and that any pass did. A pass takes
        # unused copies first, so the counts add up.
        used = np.zeros((n_cols if self.passes > 1 else 0, 2), VERTEX)
        for done in range(1, self.passes):
            taken = np.bincount(chosen[chosen >= 0], minlength=n_cols)
            used[:, 1] = np.minimum(used[:, 1] + taken, or_ones(market.capacity, n_cols))
            if done == 1:
                used[:, 0] = taken
            Engine(market, self.rule, plan, greedy, seed, used)._run(rows, chosen)
        return chosen


METHODS = {
    "simple_greedy": Method(Rule.FIRST),
    "ranking": Method(Rule.RANKING),
    "min_degree": Method(Rule.MIN_DEGREE),
    "karp_sipser": Method(Rule.KARP_SIPSER),
    "feldman": Method(Rule.TURNS, _plans.feldman),
    "bahmani_kapralov": Method(Rule.TURNS, _plans.bahmani_kapralov),
    "manshadi": Method(Rule.CORRELATED, _plans.manshadi),
    "jaillet_lu": Method(Rule.LISTS, _plans.jaillet_lu),
    "brubach": Method(Rule.LISTS, brubach),
    "category_advice": Method(Rule.FIRST, passes=2),
    "three_pass": Method(Rule.FIRST, passes=3),
}
