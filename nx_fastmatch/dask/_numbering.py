"""The labels in a column of the table, and their numbers."""

import threading
from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._core.problem import MAX_VERTICES, Vertices

_LOOKUP_LOCK = threading.Lock()


def _dense_range(labels: pd.Index, slack: int) -> range | None:
    """A range that holds all `labels` and is at most `slack` times as long, if there is one."""
    if labels.dtype.kind not in "iu":
        return None
    values = labels.to_numpy()
    low, stop = int(values.min()), int(values.max()) + 1
    longest = min(slack * len(values), MAX_VERTICES)
    if stop - low > longest or stop >= 2**63:
        return None
    return range(0 if 0 <= low <= stop // 8 and stop <= longest else low, stop)  # 0 saves a copy


def _places(values: Any, start: int) -> NDArray[np.int64]:
    """Where integers lie in a range from `start`."""
    wide = np.ascontiguousarray(values, np.int64)
    return wide - start if start else wide


def distinct(values: pd.Series | pd.Index, column: Hashable) -> pd.Index:
    """Each of `values` once, after checking them. There must be at least one."""
    if values.hasnans:
        raise ValueError(f"the column {column!r} has missing values; drop them with dropna()")
    if isinstance(values.dtype, pd.CategoricalDtype):
        values = np.asarray(values.unique())
    labels = pd.Index(values, copy=False)
    if labels.inferred_type not in ("integer", "string"):
        hint = "; missing values turn integers into floats" if labels.dtype.kind == "f" else ""
        raise TypeError(
            f"the column {column!r} must hold integers or strings, "
            f"not {labels.inferred_type} values{hint}"
        )
    span = _dense_range(labels, 16)
    if span is None:
        return labels.unique()
    is_present = np.zeros(len(span), bool)
    is_present[_places(labels, span.start)] = True
    present = np.flatnonzero(is_present) + span.start
    return pd.Index(present, copy=False).astype(labels.dtype, copy=False)


class Numbering:
    """One side's vertices. Nearly consecutive integers need no hash table, but leave gaps."""

    def __init__(self, labels: pd.Index) -> None:
        self.n_labels = len(labels)
        self._dtype = labels.dtype
        self._span = _dense_range(labels, 2)
        if self._span is None:
            # Sorted, so that a worker which has to do this again finds the same numbers.
            is_integer = labels.dtype.kind in "iu"
            values = labels.sort_values().to_numpy(None if is_integer else object)
            self._index = pd.Index(values, dtype=values.dtype, copy=False)

    def __len__(self) -> int:
        return self.n_labels if self._span is None else len(self._span)

    def numbers(self, values: pd.Series) -> NDArray[np.int64]:
        """The number of each label; that of an unknown one may be out of range."""
        if self._span is not None:
            return _places(values, self._span.start)
        with _LOOKUP_LOCK:  # pandas fills its hash table on first use, unsafely among threads
            self._index.get_indexer(self._index[[0, 0]])
        if values.dtype.kind in "iu":
            return _places(self._index.get_indexer(values.to_numpy()), 0)
        codes, labels = values.factorize(use_na_sentinel=False)
        return _places(self._index.get_indexer(labels.astype(self._index.dtype))[codes], 0)

    def labels(self, numbers: Vertices) -> pd.Series:
        """The labels with these numbers."""
        if self._span is None:
            return pd.Series(self._index[numbers], dtype=self._dtype)
        return pd.Series(numbers.astype(np.int64) + self._span.start).astype(self._dtype)
