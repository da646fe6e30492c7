"""Scratch memory for a solver with many arrays.

They are cut from a few blocks. That saves allocations on small input, and on large input it puts
them all on huge pages, where a random read seldom misses the TLB.
"""

cimport cython
from common.core cimport IS_CHECKED, allocate, check_signals, vertex_t
from libc.string cimport memset

cdef enum:
    LINE = 64
    MOST_BLOCK = 1 << 25
    FILL_BYTES = 1 << 25  # between looks at pending signals


@cython.final
cdef class Arena:
    cdef list blocks
    cdef char* next
    cdef Py_ssize_t left, block_size

    cdef void* take(self, Py_ssize_t count, Py_ssize_t itemsize) except NULL:
        """Uninitialised memory that lives as long as the arena."""
        cdef Py_ssize_t size = (count * itemsize + LINE) & -LINE
        if IS_CHECKED or size > max(self.left, self.block_size // 2):
            return allocate(self.blocks, count, itemsize)
        if size > self.left:
            self.next = <char*>allocate(self.blocks, self.block_size + LINE, 1)
            self.next += -<size_t>self.next % LINE
            self.left = self.block_size
        self.next += size
        self.left -= size
        return self.next - size

    cdef void* filled(self, Py_ssize_t count, Py_ssize_t itemsize, int byte) except NULL:
        cdef char* block = <char*>self.take(count, itemsize)
        cdef Py_ssize_t done = 0, size = count * itemsize
        while size - done > FILL_BYTES:
            memset(block + done, byte, FILL_BYTES)
            done += FILL_BYTES
            check_signals()
        memset(block + done, byte, size - done)
        return block

    cdef inline vertex_t* vertices(self, Py_ssize_t count) except NULL:
        return <vertex_t*>self.take(count, sizeof(vertex_t))

    cdef inline cost_t* costs(self, Py_ssize_t count) except NULL:
        return <cost_t*>self.take(count, sizeof(cost_t))


cdef Arena new_arena(Py_ssize_t n_vertices):
    cdef Arena arena = Arena.__new__(Arena)
    arena.blocks, arena.block_size = [], min(8192 + 32 * n_vertices, <Py_ssize_t>MOST_BLOCK)
    return arena
