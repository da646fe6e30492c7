# Sets of vertices as bitmaps, small enough to stay in cache.

from common.core cimport allocate_filled, lowest_bit, vertex_t
from libc.stdint cimport int64_t, uint64_t


cdef inline int64_t words_for(int64_t n_vertices) noexcept nogil:
    return n_vertices // 64 + 1


cdef inline uint64_t* new_bits(list workspace, int64_t n_words) except NULL:
    return <uint64_t*>allocate_filled(workspace, n_words, sizeof(uint64_t), 0)


cdef inline bint has_bit(const uint64_t* bits, vertex_t vertex) noexcept nogil:
    return bits[vertex >> 6] >> (vertex & 63) & 1


cdef inline void set_bit(uint64_t* bits, vertex_t vertex) noexcept nogil:
    bits[vertex >> 6] |= 1ULL << (vertex & 63)


cdef inline void clear_bit(uint64_t* bits, vertex_t vertex) noexcept nogil:
    bits[vertex >> 6] &= ~(1ULL << (vertex & 63))


cdef inline vertex_t append_word(
    uint64_t word, int64_t position, vertex_t* vertices, vertex_t size
) noexcept nogil:
    """Append the members of the bitmap's word at `position`, and return the new size."""
    while word:
        vertices[size] = <vertex_t>(position * 64 + lowest_bit(word))
        size += 1
        word &= word - 1
    return size
