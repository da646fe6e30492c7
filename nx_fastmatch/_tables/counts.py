"""Capacities and rates that are given by label, for `assign` and `online` alike."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Any

from .choices import is_pandas


def is_by_label(counts: Any) -> bool:
    """Whether the `items` of `counts` are labels with their counts."""
    return isinstance(counts, Mapping) or is_pandas(counts, "Series")


def default_count(counts: Any) -> Any:
    """The count of a label that `counts` leaves out, not yet checked."""
    if isinstance(counts, defaultdict) and counts.default_factory is not None:
        return counts.default_factory()
    return 0 if isinstance(counts, Counter) else 1
