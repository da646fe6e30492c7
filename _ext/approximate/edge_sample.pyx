"""Sampling a list of edges. Chance is a hash of the edge, so order and repeats do not matter."""

from common.core cimport Meter, data_of, new_meter, prefetch, spend, vertex_t, vertices_of
from common.draws cimport draw, stream_of
from libc.stdint cimport UINT64_MAX, int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

cdef enum:
    STRIDE = 1 << 16  # edges between reports of work
    BATCH = 64  # ends of edges whose slots are fetched together


cdef inline uint64_t hash_of(uint64_t seed, uint64_t row, uint64_t col) noexcept nogil:
    return stream_of(seed, row << 32 | col)


cdef inline bint is_set(const uint8_t* bits, uint64_t place) noexcept nogil:
    return bits[place >> 3] >> (place & 7) & 1


def sift(rows, cols, shape, cover, double share, uint64_t seed, out):
    """Copy to `out` about a `share` of the edges (rows[i], cols[i]) that `cover` misses.

    `cover` is None, or has a bit for each row and then each column. Returns the number of edges
    copied, or -1 if one lies outside `shape`.
    """
    cdef int64_t i, count = 0, n_edges = len(rows)
    cdef uint64_t row, col, n_rows = shape[0], n_cols = shape[1]
    cdef const uint64_t* row_at = <uint64_t*>data_of(rows, n_edges, sizeof(uint64_t))
    cdef const uint64_t* col_at = <uint64_t*>data_of(cols, n_edges, sizeof(uint64_t))
    cdef const uint8_t* bits = NULL
    if cover is not None:
        bits = <uint8_t*>data_of(cover, (n_rows + n_cols + 7) // 8, 1)
    cdef vertex_t* ends = vertices_of(out, 2 * n_edges)
    cdef uint64_t limit = <uint64_t>(min(share, 1.0) * 2.0**53)
    cdef Meter meter = new_meter()
    with nogil:
        for i in range(n_edges):
            if i & (STRIDE - 1) == 0:
                spend(&meter, STRIDE)
            row, col = row_at[i], col_at[i]
            if row >= n_rows or col >= n_cols:
                count = -1
                break
            if bits and is_set(bits, row) | is_set(bits, n_rows + col):
                continue
            ends[2 * count], ends[2 * count + 1] = <vertex_t>row, <vertex_t>col
            count += hash_of(seed, row, col) >> 11 < limit
    return count


def thin(edges, shape, uint64_t width, uint64_t seed, out):
    """Copy to `out` from 1 to `width` of the `edges` of each vertex that has any, and count them.

    A vertex has `width` slots in `out`. An edge draws a slot and a rank at each end, and the
    lowest rank stays. So thinning some of the edges beforehand does not change the result.
    """
    cdef int64_t i, size, first = 0, count = 0, n_ends = 2 * len(edges)
    cdef uint64_t vertex, slot, word, stream = 0, n_rows = shape[0], n_vertices = sum(shape)
    cdef const vertex_t* given = vertices_of(edges, n_ends)
    cdef vertex_t* ends = vertices_of(out, 2 * width * n_vertices)
    cdef uint64_t* slots = <uint64_t*>ends  # a rank above the other end, until they become edges
    cdef uint64_t* places[BATCH]
    cdef uint64_t keys[BATCH]
    cdef vertex_t edge[2]
    cdef Meter meter = new_meter()
    with nogil:
        memset(slots, 0xff, width * n_vertices * sizeof(uint64_t))
        while first < n_ends:
            size = min(n_ends - first, <int64_t>BATCH)
            for i in range(size):
                if i & 1 == 0:
                    stream = hash_of(seed, given[first + i], given[first + i + 1])
                word = draw(&stream)
                vertex = given[first + i] + (i & 1) * n_rows
                places[i] = slots + vertex * width + (<uint32_t>word * width >> 32)
                keys[i] = word >> 32 << 32 | <uint32_t>given[first + (i ^ 1)]
                prefetch(places[i])
            for i in range(size):
                places[i][0] = min(places[i][0], keys[i])
            first += size
            spend(&meter, size)
        for vertex in range(n_vertices):
            for slot in range(vertex * width, (vertex + 1) * width):
                word = slots[slot]
                if vertex < n_rows:
                    edge[0], edge[1] = <vertex_t>vertex, <vertex_t>word
                else:
                    edge[0], edge[1] = <vertex_t>word, <vertex_t>(vertex - n_rows)
                memcpy(ends + 2 * count, edge, sizeof(edge))
                count += word != UINT64_MAX
            spend(&meter, width)
    return count
