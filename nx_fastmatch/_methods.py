"""The table of methods. Errors, tests and benchmarks take their lists from it."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple, TypeVar

from . import _auto
from ._kernels.greedy import greedy
from ._kernels.hopcroft_karp import hopcroft_karp
from ._kernels.karp_sipser import karp_sipser
from ._kernels.min_degree import min_degree
from ._kernels.pothen_fan import pothen_fan
from ._kernels.push_relabel import push_relabel
from ._problem import Problem

# Enlarges the problem's matching in place. It returns True only if it knows that to be maximum.
Step = Callable[[Problem], bool | None]


class Exact(NamedTuple):
    """A solver, and the start that ``init="auto"`` gives it."""

    solve: Step
    start: Step


class Approximate(NamedTuple):
    """A heuristic, which begins with the empty matching."""

    run: Step
    is_random: bool = False


EXACT = {
    "auto": Exact(_auto.solve, _auto.start),
    "pf+": Exact(pothen_fan, min_degree),
    "hkdw": Exact(partial(hopcroft_karp, duff_wiberg=True), min_degree),
    "push_relabel": Exact(push_relabel, greedy),
}

APPROXIMATE = {
    "greedy": Approximate(greedy),
    "karp_sipser": Approximate(karp_sipser, is_random=True),
    "min_degree": Approximate(min_degree),
}

_Row = TypeVar("_Row")


def canonical(name: str) -> str:
    """A method's name as the tables spell it."""
    return name.lower().replace("-", "_")


def look_up(table: Mapping[str, _Row], name: object, argument: str = "method") -> _Row:
    """The row for `name`, or a ValueError that lists the names."""
    if isinstance(name, str) and canonical(name) in table:
        return table[canonical(name)]
    raise ValueError(f"unknown {argument} {name!r}; choose from {', '.join(map(repr, table))}")
