from collections.abc import Callable

from .._problem import Problem

def abmp(problem: Problem, finish: Callable[[Problem], object]) -> None: ...
