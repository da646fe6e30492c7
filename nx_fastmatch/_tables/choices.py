"""The door for `assign`: a mapping or pairs in, a pattern with its labels out."""

import sys
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, TypeAlias

import networkx as nx
import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from .._core.problem import MAX_VERTICES, OFFSET, VERTEX, Pattern
from .._kernels.labels import (
    copy_integers,
    extremes,
    group_pairs,
    number_integers,
    read_mapping,
    read_pairs,
)
from .._kernels.memory import empty

_FEW = 200  # pairs that are read faster as Python objects

Labels: TypeAlias = list[Any] | NDArray[np.int64]


class Choices(NamedTuple):
    """Items are rows and options columns. Integer labels may include some that have no pair."""

    pattern: Pattern
    items: Labels
    options: Labels


class _Side(NamedTuple):
    """Pair i has the label ``labels[numbers[i] - lowest]``."""

    labels: Labels
    numbers: NDArray[Any]
    lowest: int = 0


def _grouped(items: _Side, options: _Side) -> Choices:
    n_rows, n_pairs = len(items.labels), len(items.numbers)
    arrays = empty(n_rows + 1, OFFSET), empty(n_pairs, VERTEX)
    pattern = Pattern(n_rows, len(options.labels), *arrays)
    group_pairs(items.numbers, items.lowest, options.numbers, options.lowest, pattern)
    return Choices(pattern, items.labels, options.labels)


def _from_objects(pairs: Iterable[Any]) -> Choices:
    items, options = read_pairs(pairs)
    return _grouped(_Side(*items), _Side(*options))


def _integer_side(values: NDArray[Any], lowest: int, highest: int) -> _Side:
    """Values that lie close together serve as their own numbers."""
    if highest - lowest < min(len(values), MAX_VERTICES):
        labels = np.arange(highest - lowest + 1, dtype=np.int64)
        labels += lowest
        return _Side(labels, values, lowest)
    numbers, labels = empty(len(values), VERTEX), empty(len(values), np.int64)
    return _Side(labels[: number_integers(values, numbers, labels)], numbers)


def _fits_int64(values: NDArray[Any]) -> bool:
    kind = values.dtype.kind
    return kind == "i" or (kind == "u" and int(values.max()) < 2**63)


def _from_columns(first: Any, second: Any) -> Choices:
    """From two 1-D arrays or pandas Series."""
    if len(first) > _FEW:
        columns = [np.asarray(first), np.asarray(second)]
        if all(map(_fits_int64, columns)):
            items, options = (
                np.require(column, np.int32 if column.dtype == np.int32 else np.int64, "A")
                for column in columns
            )
            item_range, option_range = extremes(items, options)
            return _grouped(
                _integer_side(items, *item_range), _integer_side(options, *option_range)
            )
    return _from_objects(zip(first.tolist(), second.tolist(), strict=True))


def _require_two_columns(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or shape[1] != 2:
        raise ValueError(f"pairs must have two columns, item and option, not shape {shape}")


def _from_array(pairs: NDArray[Any]) -> Choices:
    if pairs.ndim == 1:  # records or tuples
        return _from_objects(pairs.tolist())
    _require_two_columns(pairs.shape)
    if np.ma.is_masked(pairs):
        return _from_objects(pairs.tolist())
    return _from_columns(*np.asarray(pairs).T)


def is_pandas(value: Any, class_name: str) -> bool:
    """Whether `value` is of this class of pandas, which is never imported here."""
    return isinstance(value, getattr(sys.modules.get("pandas"), class_name, ()))


def read_choices(choices: Any) -> Choices:
    """Number and check whatever `assign` accepts."""
    if type(choices) is dict or isinstance(choices, Mapping):
        items, indptr, (options, indices) = read_mapping(choices)
        return Choices(Pattern(len(items), len(options), indptr, indices), items, options)
    if type(choices) is list or type(choices) is tuple:
        if len(choices) > _FEW:
            pairs = empty(2 * len(choices), np.int64)
            if copy_integers(choices if type(choices) is list else list(choices), pairs):
                return _from_columns(pairs[::2], pairs[1::2])
        return _from_objects(choices)
    if isinstance(choices, np.ndarray):
        return _from_array(choices)
    if is_pandas(choices, "DataFrame"):
        _require_two_columns(choices.shape)
        return _from_columns(choices.iloc[:, 0], choices.iloc[:, 1])
    # Iterating over these could yield things that pass for pairs.
    if is_pandas(choices, "Series"):
        raise TypeError("a Series is ambiguous: pass .to_dict() for a mapping, or pairs")
    if isinstance(choices, nx.Graph) or sp.issparse(choices):
        raise TypeError(
            "assign takes a mapping or pairs; maximum_matching takes graphs and matrices"
        )
    if isinstance(choices, str | bytes) or not isinstance(choices, Iterable):
        raise TypeError(f"choices must be a mapping or pairs, not {type(choices).__name__}")
    return _from_objects(choices)
