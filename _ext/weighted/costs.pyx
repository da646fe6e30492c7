"""The module's number type, and reading an array of any numbers as such costs."""

from common.core cimport poll
from cpython.buffer cimport PyBUF_FORMAT, PyBUF_STRIDES, PyBuffer_Release, PyObject_GetBuffer
from libc.math cimport INFINITY, fabs, ldexp
from libc.stdint cimport int8_t, int16_t, int32_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t


cdef extern from "weighted/cost.h" nogil:
    const bint IS_REAL "FM_IS_REAL"
    const cost_t ABSENT "FM_ABSENT"
    const cost_t FAR "FM_FAR"
    double to_real "fm_to_real"(cost_t cost)
    cost_t from_real "fm_from_real"(double value)  # integers round towards zero
    cost_t from_signed "fm_from_signed"(int64_t value)
    cost_t from_words "fm_from_words"(int64_t high, uint64_t low)
    int64_t high_word "fm_high_word"(cost_t cost)
    uint64_t low_word "fm_low_word"(cost_t cost)
    cost_t shifted "fm_shifted"(cost_t cost, int bits)  # leaves a real cost alone
    cost_t halved "fm_halved"(cost_t cost)
    cost_t floored "fm_floored"(cost_t cost, cost_t quantum)
    cost_t noise "fm_noise"(cost_t cost, cost_t price)  # what rounding may do to their sum


cdef enum Kind:
    FLOAT64, FLOAT32, INT64, UINT64, INT32, UINT32, INT16, UINT16, INT8, UINT8, UNKNOWN


cdef struct Grid:
    # An array of one or two dimensions; the first has a single row.
    const char* data
    Py_ssize_t n_rows
    Py_ssize_t n_cols
    Py_ssize_t row_step
    Py_ssize_t col_step
    Kind kind


cdef struct Reading:
    # How numbers become costs: see `Scale` in _solvers/weighted/costs.py.
    double sign
    int exponent
    int spare_bits
    double ceiling
    double favoured
    cost_t favour


cdef Kind kind_of(const Py_buffer* view) noexcept:
    cdef char code = view.format[0]
    cdef Py_ssize_t size = view.itemsize
    cdef int is_unsigned = code in b"?BHILQ"
    if view.format[1] or <size_t>view.buf % size:
        return UNKNOWN
    if code in b"df":
        return FLOAT64 if code == b"d" else FLOAT32
    if not (is_unsigned or code in b"bhilq"):
        return UNKNOWN
    return <Kind>(
        is_unsigned + (INT64 if size == 8 else INT32 if size == 4 else INT16 if size == 2 else INT8)
    )


cdef Grid grid_of(object array) except *:
    """The memory of an array that the caller keeps alive."""
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_STRIDES | PyBUF_FORMAT)
    cdef int last = view.ndim - 1
    cdef Grid grid = Grid(<const char*>view.buf, 0, 0, 0, 0, UNKNOWN)
    if 0 <= last <= 1:
        grid.n_rows, grid.row_step = view.shape[0] if last else 1, view.strides[0]
        grid.n_cols, grid.col_step = view.shape[last], view.strides[last]
        grid.kind = kind_of(&view)
    PyBuffer_Release(&view)
    return grid


cdef cost_t cost_from(object number) except *:
    if number == INFINITY:
        return ABSENT
    if IS_REAL:
        return from_real(number)
    return from_words(number >> 64, number & 0xffffffffffffffff)


cdef object number_from(cost_t cost):
    if IS_REAL:
        return to_real(cost)
    return (<object>high_word(cost) << 64) + <object>low_word(cost)


cdef list numbers_from(const cost_t* costs, Py_ssize_t count):
    return [number_from(costs[i]) for i in range(count)]


cdef Reading reading_of(object scale) except *:
    return Reading(
        scale.sign, scale.exponent, scale.spare_bits, scale.ceiling, scale.favoured,
        cost_from(scale.favour),
    )


cdef inline void fill_costs(cost_t* costs, Py_ssize_t count, cost_t value) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(count):
        costs[i] = value


cdef inline int64_t integer_at(const char* place, Kind kind) noexcept nogil:
    if kind == INT64:
        return (<const int64_t*>place)[0]
    if kind == INT32 or kind == UINT32:
        return <int64_t>(<const int32_t*>place)[0] if kind == INT32 else (<const uint32_t*>place)[0]
    if kind == INT16 or kind == UINT16:
        return <int64_t>(<const int16_t*>place)[0] if kind == INT16 else (<const uint16_t*>place)[0]
    return <int64_t>(<const int8_t*>place)[0] if kind == INT8 else (<const uint8_t*>place)[0]


cdef void read_integers(
    const Reading* reading, const char* data, Py_ssize_t step, Kind kind, Py_ssize_t count,
    cost_t* out,
) noexcept nogil:
    cdef Py_ssize_t i
    cdef int bits = reading.spare_bits
    cdef bint negates = reading.sign < 0
    if kind == INT64:
        for i in range(count):
            out[i] = from_signed((<const int64_t*>(data + i * step))[0])
    elif kind == UINT64:
        for i in range(count):
            out[i] = from_words(0, (<const uint64_t*>(data + i * step))[0])
    else:
        for i in range(count):
            out[i] = from_signed(integer_at(data + i * step, kind))
    if negates or bits:
        for i in range(count):
            out[i] = shifted(-out[i] if negates else out[i], bits)
    if reading.ceiling == -INFINITY:
        fill_costs(out, count, from_signed(0))


cdef void read_costs(
    const Reading* reading, const Grid* grid, Py_ssize_t row, Py_ssize_t first, Py_ssize_t count,
    cost_t* out,
) noexcept nogil:
    """Write the costs of `count` cells of a row, from column `first` on."""
    cdef Py_ssize_t i, step = grid.col_step
    cdef const char* data = grid.data + row * grid.row_step + first * step
    if grid.kind > FLOAT32:
        read_integers(reading, data, step, grid.kind, count, out)
        return
    # Two factors, since one power of two may be out of range.
    cdef double value, factor = reading.sign, other = 1, ceiling = reading.ceiling
    cdef bint is_single = grid.kind == FLOAT32
    if reading.exponent:
        factor *= ldexp(1, reading.exponent // 2)
        other = ldexp(1, reading.exponent - reading.exponent // 2)
    if IS_REAL and not is_single and ceiling == INFINITY:
        for i in range(count):
            out[i] = from_real((<const double*>(data + i * step))[0] * factor * other)
        return
    for i in range(count):
        if is_single:
            value = (<const float*>(data + i * step))[0] * factor * other
        else:
            value = (<const double*>(data + i * step))[0] * factor * other
        if ceiling < value < INFINITY:
            value = 0 if ceiling == -INFINITY else ceiling
        out[i] = from_real(value)
        if not IS_REAL:
            if fabs(value) >= reading.favoured:
                out[i] = out[i] - reading.favour
            out[i] = shifted(out[i], reading.spare_bits)


cdef cost_t* all_costs(Arena arena, object values, object scale) except NULL:
    """The costs of a sparse matrix's entries."""
    cdef Grid grid = grid_of(values)
    cdef Reading reading = reading_of(scale)
    if IS_REAL and grid.kind == FLOAT64 and grid.col_step == 8 and grid.n_cols and scale.is_plain():
        return <cost_t*>grid.data
    cdef cost_t* costs = arena.costs(grid.n_cols)
    cdef Py_ssize_t first = 0, count
    with nogil:
        while first < grid.n_cols:
            count = min(grid.n_cols - first, 1 << 16)
            read_costs(&reading, &grid, 0, first, count, costs + first)
            first += count
            poll(first - 1)
    return costs
