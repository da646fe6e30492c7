# The table of _ext/labels/node_table.pyx, for kernels that look nodes up one small batch at a time.
# Cython finds a module's declarations only at the module's own place.

cimport cython
from common.core cimport vertex_t
from cpython.object cimport PyObject
from libc.stdint cimport uint32_t, uint64_t


cdef struct Slot:
    uint32_t tag  # 31 bits of the hash, and SHARED
    vertex_t node


@cython.final
cdef class NodeTable:
    cdef readonly list nodes
    cdef list workspace
    cdef Slot* slots
    cdef uint64_t n_slots
    # Hashes that are distinct and close together, as of 0, 1, 2, ..., index the slots directly.
    cdef bint is_direct
    cdef uint64_t lowest

    cdef bint fill(self, const Py_hash_t* codes, Py_ssize_t count, uint64_t n_slots) except -1
    cdef Slot* home(self, Py_hash_t code) noexcept
    cdef Slot* after(self, Slot* slot) noexcept
    cdef Slot* candidate(self, Slot* slot, uint32_t tag) noexcept
    cdef vertex_t compare(self, object key, Slot* slot) except -2
    cdef bint are_identical(self, PyObject** keys, int count, const vertex_t* found) noexcept
    cdef int look_up(self, PyObject** keys, int count, bint are_nodes, vertex_t* found) except -1
    cdef int find_all(self, list keys, Py_ssize_t total, vertex_t* found) except -1
