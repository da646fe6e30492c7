"""From two columns of integers to a pattern, without comparison sorts."""

from common.core cimport (
    NONE, VERTEX_MAX, Meter, allocate, allocate_filled, data_of, new_meter, offset_t, offsets_of,
    prefetch, spend, vertex_t, vertices_of,
)
from cpython.buffer cimport PyBUF_STRIDES, PyBuffer_Release, PyObject_GetBuffer
from libc.stdint cimport INT64_MAX, INT64_MIN, int32_t, int64_t, uint64_t
from libc.string cimport memset

cdef enum:
    BUCKETS = 256  # few enough write streams for the cache


cdef struct Integers:
    const char* data
    Py_ssize_t count
    Py_ssize_t stride
    bint is_wide


cdef struct Entry:
    vertex_t row
    vertex_t col


cdef Integers integers_of(object array) except *:
    """An aligned 1-D array of int32 or int64 with any stride, which the caller keeps alive."""
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_STRIDES)
    cdef Integers values = Integers(
        <char*>view.buf, view.shape[0], view.strides[0], view.itemsize == 8
    )
    PyBuffer_Release(&view)
    return values


cdef inline int64_t at(Integers values, Py_ssize_t i) noexcept nogil:
    cdef const char* place = values.data + i * values.stride
    return (<const int64_t*>place)[0] if values.is_wide else (<const int32_t*>place)[0]


cdef inline int poll_pairs(Meter* meter, Py_ssize_t i) except -1 nogil:
    return spend(meter, 0x10000) if i & 0xffff == 0 else 0


def extremes(first, second):
    """The lowest and the highest value of each of two equally long arrays."""
    cdef Integers ones = integers_of(first), others = integers_of(second)
    cdef int64_t low = INT64_MAX, high = INT64_MIN, other_low = INT64_MAX, other_high = INT64_MIN
    cdef Meter meter = new_meter()
    cdef Py_ssize_t i
    with nogil:
        for i in range(ones.count):
            low, high = min(low, at(ones, i)), max(high, at(ones, i))
            other_low, other_high = min(other_low, at(others, i)), max(other_high, at(others, i))
            poll_pairs(&meter, i)
    return (low, high), (other_low, other_high)


cdef inline uint64_t home(int64_t value, int shift) noexcept nogil:
    cdef uint64_t word = <uint64_t>value * 0x9e3779b97f4a7c15ULL
    return (word ^ word >> 32) * 0xbf58476d1ce4e5b9ULL >> shift


def number_integers(array, numbers, labels):
    """Number the values by first appearance, list the distinct ones in `labels`, and count them."""
    cdef list workspace = []
    cdef Integers values = integers_of(array)
    cdef vertex_t* number = vertices_of(numbers, values.count)
    cdef int64_t* label = <int64_t*>data_of(labels, values.count, sizeof(int64_t))
    cdef int bits = (values.count + values.count // 2 + 1).bit_length()
    cdef int shift = 64 - bits
    cdef uint64_t slot, mask = (1ULL << bits) - 1
    cdef vertex_t* slots = <vertex_t*>allocate_filled(workspace, mask + 1, sizeof(vertex_t), 0xff)
    cdef vertex_t n_labels = 0
    cdef Meter meter = new_meter()
    cdef Py_ssize_t i
    cdef int64_t value
    with nogil:
        for i in range(values.count):
            if values.count - i > 32:
                prefetch(slots + home(at(values, i + 32), shift))
                prefetch(label + slots[home(at(values, i + 16), shift)])
            value = at(values, i)
            slot = home(value, shift)
            while slots[slot] != NONE and label[slots[slot]] != value:
                slot = (slot + 1) & mask
                spend(&meter, 1)
            if slots[slot] == NONE:
                if n_labels == VERTEX_MAX:
                    raise ValueError("at most 2**31 - 1 items and options are supported")
                slots[slot], label[n_labels] = n_labels, value
                n_labels += 1
            number[i] = slots[slot]
            spend(&meter, 4)
    return n_labels


cdef void to_starts(offset_t* counts, Py_ssize_t length) noexcept nogil:
    cdef offset_t total = 0
    cdef Py_ssize_t i
    for i in range(length):
        counts[i], total = total, total + counts[i]


def group_pairs(first, int64_t lowest_row, second, int64_t lowest_col, pattern):
    """Fill `pattern` with the entries ``(first[i] - lowest_row, second[i] - lowest_col)``.

    They move to buckets of neighbouring rows first, so that the counting sort runs in cache.
    Each row keeps the order of its entries.
    """
    cdef list workspace = []
    cdef Integers rows = integers_of(first), cols = integers_of(second)
    cdef Py_ssize_t i, n_rows = pattern.n_rows
    cdef offset_t* indptr = offsets_of(pattern.indptr, n_rows + 1)
    cdef vertex_t* indices = vertices_of(pattern.indices, rows.count)
    cdef Entry* entries = <Entry*>allocate(workspace, rows.count, sizeof(Entry))
    cdef int shift = (n_rows // BUCKETS).bit_length()
    cdef offset_t cursor[BUCKETS]
    cdef offset_t* end = indptr + 1
    cdef Meter meter = new_meter()
    cdef vertex_t row
    with nogil:
        memset(cursor, 0, sizeof(cursor))
        for i in range(rows.count):
            cursor[(at(rows, i) - lowest_row) >> shift] += 1
            poll_pairs(&meter, i)
        to_starts(cursor, BUCKETS)
        for i in range(rows.count):
            row = <vertex_t>(at(rows, i) - lowest_row)
            entries[cursor[row >> shift]] = Entry(row, <vertex_t>(at(cols, i) - lowest_col))
            cursor[row >> shift] += 1
            poll_pairs(&meter, i)

        memset(indptr, 0, (n_rows + 1) * sizeof(offset_t))
        for i in range(rows.count):
            end[entries[i].row] += 1
            poll_pairs(&meter, i)
        to_starts(end, n_rows)
        for i in range(rows.count):
            row = entries[i].row
            indices[end[row]] = entries[i].col
            end[row] += 1
            poll_pairs(&meter, i)
