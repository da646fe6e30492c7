"""All maximum matchings of a pattern."""

from collections.abc import Iterator

from .._core.problem import Pattern, Problem
from .._kernels.structure import Enumeration
from .solve import solved


def _steps(pattern: Pattern) -> Iterator[Problem]:
    problem = solved(pattern)
    yield problem
    problem.drop_repeats()
    enumeration = Enumeration(problem)
    while enumeration.advance():
        yield problem


def each_maximum(pattern: Pattern) -> Iterator[Problem]:
    """One problem again and again, each time with another maximum matching.

    It has its own copy of the entries, which the caller may change meanwhile.
    """
    return _steps(pattern._replace(indices=pattern.indices.copy()))
