"""One sweep of a matrix scaling. The scaled matrix is never stored."""

from approximate.row_sums cimport real_t, sum_over_row
from common.core cimport Csr, csr_of, data_of, offset_t, vertex_t
from common.parallel cimport MAX_THREADS, first_row, parallel_for, row_parts
from libc.math cimport fabs, sqrt
from libc.stdint cimport int32_t


cdef struct Balancing:
    Csr graph
    const void* values  # NULL for all ones
    const void* col_factors
    const void* old
    void* new
    double target
    bint halfway
    double errors[MAX_THREADS]


cdef inline double sweep_rows(
    const Balancing* job, int32_t part, const real_t* factors
) noexcept nogil:
    # Without total support factors tend to zero or infinity. These limits keep every sum finite.
    cdef double largest = 1e27 if real_t is float else 1e150
    cdef Csr graph = job.graph
    cdef const real_t* values = <const real_t*>job.values
    cdef const real_t* old = <const real_t*>job.old
    cdef real_t* new = <real_t*>job.new
    cdef double total, factor, error = 0
    cdef offset_t edge
    cdef vertex_t row
    for row in range(first_row(&graph, part), first_row(&graph, part + 1)):
        total = 0
        if values == NULL:
            total = sum_over_row(&graph, row, factors)
        else:
            for edge in range(graph.indptr[row], graph.indptr[row + 1]):
                total += <double>values[edge] * factors[graph.indices[edge]]
        factor = old[row]
        if graph.indptr[row] < graph.indptr[row + 1]:
            error = max(error, fabs(factor * total - job.target))
            factor = sqrt(factor / total) if job.halfway else job.target / total
        new[row] = <real_t>min(max(factor, 1 / largest), largest)
    return error


cdef void sweep_floats(void* context, int32_t part, int thread) noexcept nogil:
    cdef Balancing* job = <Balancing*>context
    job.errors[thread] = max(job.errors[thread], sweep_rows(job, part, <float*>job.col_factors))


cdef void sweep_doubles(void* context, int32_t part, int thread) noexcept nogil:
    cdef Balancing* job = <Balancing*>context
    job.errors[thread] = max(job.errors[thread], sweep_rows(job, part, <double*>job.col_factors))


def sweep(pattern, values, col_factors, old, new, double target, bint halfway, int threads):
    """Write to `new` the row factors that make each nonempty row sum to `target`.

    With `halfway`, write their geometric mean with `old` instead; `target` is then 1. `new` may
    be `old`. All arrays are float32, or all float64. Returns the largest error under `old`.
    """
    cdef Balancing job
    cdef Py_ssize_t itemsize = new.itemsize
    cdef int thread
    job.graph = csr_of(pattern)
    job.values = NULL
    if values is not None:
        job.values = data_of(values, job.graph.n_edges, itemsize)
    job.col_factors = data_of(col_factors, job.graph.n_cols, itemsize)
    job.old = data_of(old, job.graph.n_rows, itemsize)
    job.new = data_of(new, job.graph.n_rows, itemsize)
    job.target, job.halfway = target, halfway
    for thread in range(MAX_THREADS):
        job.errors[thread] = 0
    with nogil:
        if itemsize == sizeof(float):
            parallel_for(sweep_floats, &job, row_parts(&job.graph), threads)
        else:
            parallel_for(sweep_doubles, &job, row_parts(&job.graph), threads)
    return max([job.errors[thread] for thread in range(MAX_THREADS)])
