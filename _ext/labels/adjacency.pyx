"""Questions about an `adjacency`, which maps each node to its neighbours and their edges' data."""

from cpython.exc cimport PyErr_CheckSignals


def count_entries(dict adjacency not None):
    """The sum of the nodes' numbers of neighbours."""
    cdef Py_ssize_t count = 0
    for neighbours in adjacency.values():
        count += len(neighbours)
    return count


cdef bint are_equal(object one, object other) except -1:
    try:
        return bool(one == other)
    except (TypeError, ValueError, ArithmeticError):
        return False


def two_weights(dict adjacency not None, name):
    """The weight of the first edge and the first that differs, as far as they exist.

    An absent weight is 1, and self-loops do not count.
    """
    cdef list found = []
    first = found  # which is no weight
    for node, neighbours in adjacency.items():
        PyErr_CheckSignals()
        if type(neighbours) is not dict:
            neighbours = dict(neighbours)
        for other, data in (<dict>neighbours).items():
            weight = (<dict>data).get(name, 1) if type(data) is dict else data.get(name, 1)
            if weight is first or found and are_equal(weight, first) or is_same_key(node, other):
                continue
            found.append(weight)
            if len(found) == 2:
                return found
            first = weight
    return found
