# Breadth-first search along alternating paths, a level at a time.
#
# A step goes from a row over any edge to a column, and on to that column's mate. Run it on the
# transpose to search from the columns. The levels do not depend on the thread count.

from common.bits cimport append_word, has_bit, new_bits, set_bit, words_for
from common.core cimport (
    NONE, Csr, Meter, allocate, degree, new_vertices, offset_t, poll, prefetch, prefetch_rows,
    spend, vertex_t,
)
from common.parallel cimport parallel_for
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t
from libc.string cimport memset

cdef enum:
    LEVEL_PART = 1024  # rows that a thread takes at once
    WIDE_LEVEL = 4096
    LEVEL_THREADS = 16  # each needs a bitmap, and memory limits the gain


cdef struct Levels:
    Csr graph
    const vertex_t* col_mate
    uint32_t* level  # of each row: matched edges on a shortest path from a source
    uint32_t depth  # the frontier's level
    vertex_t* frontier
    vertex_t size
    vertex_t* cols  # first reached by the last step
    vertex_t n_cols
    vertex_t n_free_cols  # those among them without a mate
    uint64_t* seen  # columns reached so far
    uint64_t* marks  # a bitmap for each thread, clear between steps
    int64_t n_words
    int threads


cdef inline int init_levels(
    Levels* search, list workspace, Csr graph, const vertex_t* col_mate, int threads
) except -1:
    search.graph = graph
    search.col_mate = col_mate
    search.threads = min(threads, <int>LEVEL_THREADS)
    search.n_words = words_for(graph.n_cols)
    search.level = <uint32_t*>allocate(workspace, graph.n_rows, sizeof(uint32_t))
    search.frontier = new_vertices(workspace, <int64_t>graph.n_rows + 1)
    search.cols = new_vertices(workspace, <int64_t>graph.n_cols + 1)
    search.seen = new_bits(workspace, search.n_words)
    search.marks = new_bits(workspace, search.n_words * search.threads)
    return 0


cdef inline vertex_t start_levels(
    Levels* search, vertex_t* sources, vertex_t count, const vertex_t* row_mate
) except -1 nogil:
    """Begin at the `sources` that are still free. Drop the others, and return how many stay."""
    cdef vertex_t i
    memset(search.level, 0xff, search.graph.n_rows * sizeof(uint32_t))
    memset(search.seen, 0, search.n_words * sizeof(uint64_t))
    search.depth = search.size = search.n_cols = search.n_free_cols = 0
    for i in range(count):
        poll(i)
        if row_mate[sources[i]] == NONE:
            sources[search.size] = search.frontier[search.size] = sources[i]
            search.level[sources[i]] = 0
            search.size += 1
    return search.size


cdef inline void mark_columns(void* context, int32_t part, int thread) noexcept nogil:
    cdef Levels* search = <Levels*>context
    cdef Csr graph = search.graph
    cdef uint64_t* marks = search.marks + thread * search.n_words
    cdef vertex_t i, row, first = part * LEVEL_PART
    cdef vertex_t end = first + min(search.size - first, <vertex_t>LEVEL_PART)
    cdef offset_t edge
    for i in range(first, end):
        prefetch_rows(&graph, search.frontier + first, i - first, end - first)
        row = search.frontier[i]
        for edge in range(graph.indptr[row], graph.indptr[row + 1]):
            set_bit(marks, graph.indices[edge])


cdef inline int reach_wide(Levels* search, Meter* meter) except -1 nogil:
    """Mark neighbours on all threads, then read the new columns off in order."""
    cdef int64_t position
    cdef uint64_t word
    cdef int thread
    parallel_for(mark_columns, search, (search.size - 1) // LEVEL_PART + 1, search.threads)
    for position in range(search.n_words):
        word = 0
        for thread in range(search.threads):
            word |= search.marks[thread * search.n_words + position]
            search.marks[thread * search.n_words + position] = 0
        search.n_cols = append_word(
            word & ~search.seen[position], position, search.cols, search.n_cols
        )
        search.seen[position] |= word
    return spend(meter, search.size * (1 + search.graph.n_edges // search.graph.n_rows))


cdef inline int reach_narrow(Levels* search, Meter* meter) except -1 nogil:
    cdef Csr graph = search.graph
    cdef uint64_t* seen = search.seen
    cdef vertex_t* cols = search.cols
    cdef vertex_t i, row, col, count = 0, size = search.size
    cdef offset_t edge
    for i in range(size):
        prefetch_rows(&graph, search.frontier, i, size)
        row = search.frontier[i]
        for edge in range(graph.indptr[row], graph.indptr[row + 1]):
            col = graph.indices[edge]
            cols[count] = col
            count += not has_bit(seen, col)
            set_bit(seen, col)
        spend(meter, 1 + degree(&graph, row))
    search.n_cols = count
    return 0


cdef inline int next_level(Levels* search, Meter* meter) except -1 nogil:
    """Take one step from the frontier. The search is over when `size` is 0."""
    cdef const vertex_t* col_mate = search.col_mate
    cdef vertex_t* frontier = search.frontier
    cdef vertex_t* cols = search.cols
    cdef vertex_t i, row, size = 0
    search.n_cols = 0
    if search.size >= WIDE_LEVEL + search.n_words // 4:
        reach_wide(search, meter)
    else:
        reach_narrow(search, meter)
    cdef vertex_t n_cols = search.n_cols
    for i in range(n_cols):
        poll(i)
        if n_cols - i > 16:
            prefetch(col_mate + cols[i + 16])
        row = col_mate[cols[i]]
        frontier[size] = row
        size += row != NONE
    search.depth += 1
    for i in range(size):
        poll(i)
        if size - i > 16:
            prefetch(search.level + frontier[i + 16])
        search.level[frontier[i]] = search.depth
    search.size = size
    search.n_free_cols = n_cols - size
    return 0
