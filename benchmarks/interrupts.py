"""How long Ctrl-C may have to wait."""

import signal
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

import nx_fastmatch as fm
from nx_fastmatch._solvers.methods import APPROXIMATE, EXACT, GENERAL_APPROXIMATE

from .tables import Table


def _longest_wait(call: Callable[[], Any], cap: float) -> float:
    """The most CPU time between two looks at pending signals, in the first `cap` seconds."""
    looks = [time.thread_time()]

    def look(*_: object) -> None:
        looks.append(time.thread_time())
        if looks[-1] - looks[0] > cap:
            signal.signal(signal.SIGPROF, lambda *_: None)
            raise TimeoutError

    signal.signal(signal.SIGPROF, look)
    signal.setitimer(signal.ITIMER_PROF, 0.01, 0.01)
    with suppress(TimeoutError):
        call()
    signal.setitimer(signal.ITIMER_PROF, 0)
    return float(np.diff([*looks, time.thread_time()]).max())


def interrupts(rows: int = 10_000_000, cap: float = 4) -> None:
    """The longest wait for an answer to Ctrl-C, over all methods on ten million rows."""
    A = fm.generators.uniform(rows, 4, seed=1)
    table = Table("Ctrl-C", "Function", "Slowest method", "Wait, s")
    functions: list[tuple[partial[Any], Any]] = [
        (partial(fm.sparse.maximum_matching, init="greedy"), EXACT),
        (partial(fm.sparse.approximate_matching), APPROXIMATE),
        (partial(fm.sparse.general_maximum_matching), ["blossom"]),
        (partial(fm.sparse.general_approximate_matching), GENERAL_APPROXIMATE),
    ]
    for function, methods in functions:
        wait, slowest = max(
            (_longest_wait(partial(function, A, method=method, seed=1, threads=1), cap), method)
            for method in methods
        )
        table.add(function.func.__name__, slowest, wait)
