"""Capacities and rates: one for all, one for each place, or by label."""

import operator
from collections import Counter, defaultdict
from collections.abc import Mapping
from decimal import Decimal
from numbers import Real
from reprlib import repr as brief
from typing import Any, NamedTuple

import numpy as np

from .._core.ambiguity import warn
from .._core.problem import MAX_VERTICES, VERTEX, Vertices
from .columns import columns_of
from .labels import Spellings, is_series, may_be_frame, unpack
from .pairs import Labels


class ByLabel(NamedTuple):
    """Checked counts, and the count of a label that they leave out."""

    counts: dict[Any, int]
    default: int


def _number(value: Any) -> Any:
    """`value` as a real number of Python's, or None."""
    if isinstance(value, np.generic):
        value = value.item() if value.dtype.kind in "iuf" else None
    if isinstance(value, Decimal):
        return float(value)
    if isinstance(value, Real):
        return None if isinstance(value, bool) else value
    try:
        return operator.index(value)
    except TypeError:
        return None


def read_count(value: Any, name: str, label: Any = None, *, cut: bool = True) -> int:
    """A whole number, perhaps `cut` to the most that could be used. `name` takes in `label`."""
    number = value if type(value) is int else _number(value)
    if number is None:
        raise TypeError(f"{name.format(label)} must be a whole number, not {brief(value)}")
    if number > MAX_VERTICES:
        if cut:
            return MAX_VERTICES
        raise ValueError(f"{name.format(label)} must be at most 2**31 - 1, not {value!r}")
    if not number >= 0 or number % 1:
        raise ValueError(f"{name.format(label)} must be a whole number, 0 or more, not {value!r}")
    return int(number)


def read_counts(values: Any, name: str, *, cut: bool = True) -> Vertices:
    """A sequence of counts, in an array of our own."""
    is_plain = type(values) is np.ndarray and values.ndim == 1 and values.dtype.kind in "iu"
    if is_plain and values.min(initial=0) >= 0 and int(values.max(initial=0)) <= MAX_VERTICES:
        return np.array(values, VERTEX)
    return np.fromiter((read_count(value, name, cut=cut) for value in unpack(values)), VERTEX)


def _default(counts: Any) -> Any:
    if isinstance(counts, defaultdict) and counts.default_factory is not None:
        return counts.default_factory()
    return 0 if isinstance(counts, Counter) else 1


def read_by_label(given: Any, name: str, kind: str, *, cut: bool = True) -> ByLabel | None:
    """The counts in a mapping, a Series or a frame of two columns; None for anything else."""
    if isinstance(given, Mapping):
        labels, values = list(given), list(given.values())
    elif is_series(given):
        labels, values = unpack(given.index), unpack(given)
    elif may_be_frame(given) and (columns := columns_of(given)) is not None:
        if len(columns) != 2:
            raise ValueError(f"{name} must have two columns, {kind} and count, not {len(columns)}")
        labels, values = map(unpack, columns)
    else:
        return None
    each = f"the {name} of {kind} {{!r}}"
    counts = {
        label: read_count(value, each, label, cut=cut)
        for label, value in zip(labels, values, strict=True)
    }
    if len(counts) < len(labels):
        [(twice, _)] = Counter(labels).most_common(1)
        warn(
            f"{name} repeats the key {twice!r}, and only its last value counts; "
            "give each key once, as with .groupby(level=0).sum()"
        )
    return ByLabel(counts, read_count(_default(given), f"the default {name}", cut=cut))


def _respell(counts: dict[Any, int], labels: list[Any], spread: list[int]) -> None:
    """Fill in `spread` where a key spells a label otherwise."""
    find, values = Spellings(list(counts)).find, [*counts.values(), -1]
    for place, label in enumerate(labels):
        if spread[place] < 0:
            spread[place] = values[find(label)]


def capacity_by_label(
    given: ByLabel, options: Labels, kind: str, indices: Vertices | None = None
) -> Vertices:
    """The seats of each option. Keys that are no option do no harm, unless all are such."""
    labels = options if isinstance(options, list) else options.tolist()
    counts = given.counts
    spread = [counts.get(label, -1) for label in labels]
    if not (n_left_out := spread.count(-1)):
        return np.array(spread, VERTEX)
    if isinstance(options, list) and len(options) - n_left_out < len(counts):
        _respell(counts, options, spread)
    seats = np.array(spread, VERTEX)
    is_given = seats >= 0
    has_gaps = indices is not None and labels is not options
    if counts and not (is_given[indices] if has_gaps else is_given).any():
        warn(
            f"no key of capacity is an {kind}, so each takes {given.default}: a key is "
            f"{next(iter(counts))!r} and an {kind} is {labels[0]!r}; "
            "give both the same type and spelling"
        )
    seats[~is_given] = given.default
    return seats


def read_capacity(
    capacity: Any, options: Labels, indices: Vertices | None = None
) -> int | Vertices:
    """The seats of all options, or of each. A pattern's `indices` tell options from gaps."""
    given = None if type(capacity) is int else read_by_label(capacity, "capacity", "option")
    if given is None:
        return read_count(capacity, "capacity")
    return capacity_by_label(given, options, "option", indices)
