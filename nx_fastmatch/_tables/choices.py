"""The options of each item: a mapping, pairs or a table in, a pattern with its labels out."""

import sys
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from networkx.classes.reportviews import EdgeView, MultiEdgeView, OutEdgeView

from .._core.ambiguity import warn
from .._core.problem import Pattern
from .._kernels.labels import copy_integers, read_mapping
from .._kernels.memory import empty
from .columns import Column, columns_of
from .labels import distinct_labels, is_series, unpack
from .pairs import FEW, Labels, Side, grouped, number_columns, number_pairs


class Choices(NamedTuple):
    """Items are rows and options columns."""

    pattern: Pattern
    items: Labels
    options: Labels


def _from_sides(items: Side, options: Side) -> Choices:
    return Choices(grouped(items, options), items.labels, options.labels)


def _unpack_options(options: Any) -> Any:
    if is_series(options) and options.dtype.kind == "b" and options.index.dtype.kind != "i":
        warn(
            "a Series of options is read by its values, here True and False; "
            "for the labels that are True, pass .to_dict()"
        )
    return unpack(options)


def from_mapping(choices: Mapping[Any, Any], reads_values: bool = True) -> Choices:
    """From the options of each item. If it `reads_values`, those of inner dicts rule keys out."""
    items, indptr, (options, indices), looks_boolean = read_mapping(
        choices, _unpack_options, reads_values
    )
    if looks_boolean:
        warn(
            "the inner values are all 0 or 1, and a key with 0 counts like any other; "
            "use False to rule one out, or pass lists of the keys"
        )
    return Choices(Pattern(len(items), len(options), indptr, indices), items, options)


def holds_collections(column: Iterable[Any]) -> bool:
    """Whether a column begins with a collection that cannot be a label."""
    first = next(iter(column), None)
    return not isinstance(first, Hashable | bytearray) and np.iterable(first)


def by_item(items: list[Any], collections: list[Any]) -> dict[Any, Any]:
    """The mapping of a table that has a row for each item."""
    distinct, numbers = distinct_labels(items, "the item of row {}")
    if len(distinct) < len(items):
        twice = distinct[np.bincount(numbers).argmax()]
        raise ValueError(f"item {twice!r} has several rows of options; join or explode them")
    return dict(zip(items, collections, strict=True))


def _from_series(series: Any) -> Choices:
    values = unpack(series)
    is_by_place = series.index.name is None and series.index.dtype.kind == "i"
    if values and is_by_place and all(type(pair) is tuple and len(pair) == 2 for pair in values):
        raise TypeError(
            "a Series of pairs is ambiguous: pass .to_dict() for a mapping, or .tolist() for pairs"
        )
    if values and all(isinstance(value, str | bytes) or not np.iterable(value) for value in values):
        raise TypeError(
            "a Series must hold a collection of options for each item; "
            "for one option a row, pass .reset_index()"
        )
    return from_mapping(by_item(unpack(series.index), values))


def _from_edges(edges: Any) -> Choices:
    items, options = number_pairs(edges())  # the call leaves out a multigraph's keys
    if isinstance(edges, EdgeView | MultiEdgeView) and set(items.labels) & set(options.labels):
        warn(
            "these edges have no direction, so some nodes are read as both item and option; "
            "pass G.edges(items)"
        )
    return _from_sides(items, options)


def _not_two_columns(shape: tuple[int, ...]) -> ValueError:
    return ValueError(f"pairs must have two columns, item and option, not shape {shape}")


def from_columns(columns: list[Column], gaps: bool = True) -> Choices:
    """From a table whose rows have an item, and an option or a list of them."""
    if len(columns) != 2:
        raise _not_two_columns((len(columns[0]) if columns else 0, len(columns)))
    first, second = columns
    if holds_collections(second):
        return from_mapping(by_item(unpack(first), unpack(second)))
    return _from_sides(*number_columns(first, second, gaps))


def read_choices(choices: Any) -> Choices:
    """Number and check whatever `assign` accepts. Integer labels may have some without a pair."""
    if type(choices) is dict:
        return from_mapping(choices)
    if type(choices) is list or type(choices) is tuple:
        if len(choices) > FEW:
            pairs = empty(2 * len(choices), np.int64)
            if copy_integers(choices if type(choices) is list else list(choices), pairs):
                return _from_sides(*number_columns(pairs[::2], pairs[1::2]))
        return _from_sides(*number_pairs(choices))
    if isinstance(choices, Mapping):
        return _from_edges(choices) if isinstance(choices, OutEdgeView) else from_mapping(choices)
    if is_series(choices):
        return _from_series(choices)
    if isinstance(choices, np.ndarray) and choices.ndim != 1 and choices.shape[1:] != (2,):
        raise _not_two_columns(choices.shape)
    if (columns := columns_of(choices)) is not None:
        return from_columns(columns)
    # Iterating over these could yield things that pass for pairs.
    sparse = sys.modules.get("scipy.sparse")
    if isinstance(choices, nx.Graph) or (sparse and sparse.issparse(choices)):
        raise TypeError(
            "assign takes a mapping or pairs; maximum_matching takes graphs and matrices"
        )
    if isinstance(choices, str | bytes) or not isinstance(choices, Iterable):
        raise TypeError(f"choices must be a mapping or pairs, not {type(choices).__name__}")
    return _from_sides(*number_pairs(unpack(choices)))
