"""Building the transpose on the threads that a serial kernel leaves idle."""

from _thread import allocate_lock, start_new_thread
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from ._problem import Problem


@contextmanager
def transposing(problem: Problem) -> Iterator[None]:
    """Try to have the transpose ready at the end of the block. An exception does not wait for it.

    `threading` would wait for the thread to start, which it may never do if memory is short.
    """
    building, is_wanted = allocate_lock(), True

    def build() -> None:
        with building, suppress(MemoryError):  # which will recur, if the transpose is needed
            if is_wanted:
                problem.keep_transposed(problem.pattern.transpose(problem.threads - 1))

    with suppress(RuntimeError):  # the system has no thread to give
        start_new_thread(build, ())
    yield
    with building:
        is_wanted = False
