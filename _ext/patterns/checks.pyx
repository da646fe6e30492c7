"""Checking the offsets and indices of a matrix."""

from common.core cimport NONE, data_of, offset_t, offsets_of, poll, prefetch, vertices_of
from libc.stdint cimport int32_t, int64_t, uint32_t

cdef enum:
    CHECKED_AT_ONCE = 256  # indices

ctypedef fused given_t:
    int32_t
    int64_t


cdef offset_t copy_rising(const given_t* given, offset_t* out, Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t i
    cdef given_t falls = given[0] != 0
    out[0] = 0
    for i in range(1, count):
        falls |= given[i] < given[i - 1]
        out[i] = given[i]
    return -1 if falls else out[count - 1]


def widen_offsets(given, indptr):
    """Copy int32 or int64 offsets. Return the last, or -1 unless they rise from 0."""
    cdef Py_ssize_t count = len(indptr), itemsize = given.itemsize
    cdef void* source = data_of(given, count, itemsize)
    cdef offset_t* out = offsets_of(indptr, count)
    cdef offset_t last
    with nogil:
        if itemsize == sizeof(int32_t):
            last = copy_rising(<int32_t*>source, out, count)
        else:
            last = copy_rising(<int64_t*>source, out, count)
    return last


cdef inline bint any_outside(const uint32_t* values, int count, uint32_t last) noexcept nogil:
    cdef uint32_t signs = 0
    cdef int i
    for i in range(count):
        signs |= values[i] | (last - values[i])
    return signs >> 31


def first_outside(indices, int32_t bound):
    """The first place of a value outside [0, bound), or -1.

    NumPy's `max` would do, but its AVX-512 slows some processors for the next millisecond.
    """
    cdef Py_ssize_t i, place = 0, count = len(indices)
    cdef const uint32_t* values = <uint32_t*>vertices_of(indices, count)
    cdef uint32_t last = <uint32_t>bound - 1
    with nogil:
        while count - place >= CHECKED_AT_ONCE:
            poll(place + CHECKED_AT_ONCE - 1)
            for i in range(place + 1024, min(place + 1024 + CHECKED_AT_ONCE, count), 16):
                prefetch(values + i)
            if any_outside(values + place, CHECKED_AT_ONCE, last):
                break
            place += CHECKED_AT_ONCE
        while place < count and values[place] < <uint32_t>bound:
            place += 1
    return place if place < count else NONE
