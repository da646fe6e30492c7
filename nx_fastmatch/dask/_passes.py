"""Passes over the table: a task for each partition, and a tree of tasks that merges the results."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any

import dask.dataframe as dd
import numpy as np
import pandas as pd
from dask.delayed import delayed
from numpy.typing import NDArray

from .._core.problem import MAX_VERTICES, VERTEX, Vertices
from .._kernels.approximate import sift, thin
from .._kernels.memory import empty
from ._labels import decoded, joined
from ._numbering import Numbering, distinct

_FAN_IN = 4

_Columns = tuple[Hashable, Hashable]
_Survey = tuple[int, list[pd.Index]]  # the number of edges and, unless it is 0, each side's labels


@dataclass(frozen=True)
class Request:
    """A sample of at most `width` edges a vertex, on average, from a random `share` of the edges.

    A `cover`, with a bit for each row and then each column, leaves out the edges that it holds.
    Every vertex that has an edge left to choose from has one in the sample.
    """

    width: int
    seed: int
    share: float = 1.0
    cover: NDArray[np.uint8] | None = None


def _survey(part: pd.DataFrame, columns: _Columns) -> _Survey:
    return len(part), [distinct(decoded(part[column]), column) for column in columns if len(part)]


def _merge_surveys(surveys: list[_Survey], columns: _Columns) -> _Survey:
    sides = zip(*(labels for count, labels in surveys if count), strict=True)
    merged = [
        distinct(joined(list(parts)), column) for parts, column in zip(sides, columns, strict=False)
    ]
    return sum(count for count, _ in surveys), merged


def _number(survey: _Survey) -> tuple[int, list[Numbering]]:
    n_edges, sides = survey
    if any(len(labels) > MAX_VERTICES for labels in sides):
        raise ValueError("at most 2**31 - 1 labels a column are supported")
    return n_edges, [Numbering(labels) for labels in sides]


def _shrink(edges: Vertices, shape: tuple[int, int], request: Request) -> Vertices:
    room = request.width * sum(shape)
    if len(edges) <= room:
        return edges
    out = empty(2 * room, VERTEX).reshape(room, 2)
    return out[: thin(edges, shape, request.width, request.seed, out)]


def _sample(
    part: pd.DataFrame,
    columns: _Columns,
    numbered: tuple[int, list[Numbering]],
    requests: list[Request],
) -> list[Vertices]:
    out = np.empty((len(part), 2), VERTEX)
    if len(part) == 0:
        return [out] * len(requests)
    left, right = numbered[1]
    rows, cols = (
        side.numbers(decoded(part[column]), column)
        for side, column in zip((left, right), columns, strict=True)
    )
    shape, samples = (len(left), len(right)), []
    for request in requests:
        count = sift(rows, cols, shape, request.cover, request.share, request.seed, out)
        if count < 0:
            raise RuntimeError("the table changed between two passes over it")
        samples.append(_shrink(out[:count], shape, request).copy())
    return samples


def _merge_samples(
    samples: list[list[Vertices]], shape: tuple[int, int], requests: list[Request]
) -> list[Vertices]:
    return [
        _shrink(np.concatenate(pieces), shape, request)
        for request, *pieces in zip(requests, *samples, strict=True)
    ]


def _in_a_tree(merge: Callable[..., Any], tasks: list[Any], *arguments: Any) -> Any:
    while len(tasks) > 1:
        groups = (tasks[first : first + _FAN_IN] for first in range(0, len(tasks), _FAN_IN))
        tasks = [
            delayed(merge, pure=False)(group, *arguments) if len(group) > 1 else group[0]
            for group in groups
        ]
    return tasks[0]


class Table:
    """Two columns of a Dask DataFrame as numbered edges. Making one takes a pass."""

    def __init__(self, edges: dd.DataFrame, columns: _Columns) -> None:
        self._columns = columns
        self._parts = edges[list(columns)].to_delayed()
        surveys = [delayed(_survey, pure=False)(part, columns) for part in self._parts]
        survey = _in_a_tree(_merge_surveys, surveys, columns)
        # The labels stay with the workers, who can also rebuild them after a loss.
        self._numbered = delayed(_number, pure=False)(survey).persist()
        self.n_edges: int
        self.sides: list[Numbering]  # none if there is no edge
        self.n_edges, self.sides = self._numbered.compute()

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns in the table's matrix."""
        return len(self.sides[0]), len(self.sides[1])

    def sample(self, requests: list[Request]) -> list[Vertices]:
        """For each request an array of (row, column) pairs, all from one pass."""
        # A task of their own, so that they go to a worker once and not with each partition.
        shared = delayed(lambda: requests, pure=False)()
        tasks = [
            delayed(_sample, pure=False)(part, self._columns, self._numbered, shared)
            for part in self._parts
        ]
        return list(_in_a_tree(_merge_samples, tasks, self.shape, shared).compute())
