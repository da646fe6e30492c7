"""Recognising the weighted matching problems that are really about cardinality."""

from math import inf
from typing import Any

from .._graphs.reader import Adjacency
from .._kernels.labels import two_weights


def _is_common(weights: list[Any]) -> bool:
    try:
        return not weights or (len(weights) == 1 and bool(-inf < weights[0] < inf))
    except (TypeError, ValueError, ArithmeticError):
        return False


def has_common_weight(adjacency: Adjacency, weight: Any) -> bool:
    """Whether `common_weight` finds one."""
    return _is_common(two_weights(adjacency, weight))


def common_weight(adjacency: Adjacency, weight: Any) -> Any:
    """The finite weight that all edges other than self-loops have now; 1 if there are none.

    Raises NotImplementedError otherwise, on which NetworkX tries its next backend.
    """
    weights = two_weights(adjacency, weight)
    if not _is_common(weights):
        raise NotImplementedError(
            f"fastmatch needs edge weights that are absent or all equal and finite, but the "
            f"attribute {weight!r} holds {' and '.join(map(repr, weights))}"
        )
    return weights[0] if weights else 1


def has_preferences(adjacency: Adjacency, weight: Any) -> bool:
    """Whether the weights are finite numbers, and not all equal."""
    if len(two_weights(adjacency, weight)) < 2:
        return False
    sizes = (
        abs(data.get(weight, 1))
        for node, neighbours in adjacency.items()
        for other, data in neighbours.items()
        if node not in neighbours or other not in {node}  # no self-loop; a set compares safely
    )
    try:
        return bool(sum(sizes) < inf)
    except (TypeError, ValueError, ArithmeticError):
        return False
