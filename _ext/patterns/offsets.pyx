"""Checking row offsets while widening them."""

from common.core cimport data_of, offset_t, offsets_of
from libc.stdint cimport int32_t, int64_t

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
