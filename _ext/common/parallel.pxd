# A fork-join loop on the system's threads.
#
# The threads live for one loop, so there is no pool to hang in a forked child and no OpenMP
# runtime to find. Starting one costs about 0.1 ms: use this for loops well above that.

from common.core cimport Csr, Meter, check_signals_if_due, new_meter, vertex_t
from libc.stdint cimport int32_t, int64_t


cdef extern from "pythread.h" nogil:
    ctypedef void* PyThread_type_lock
    PyThread_type_lock PyThread_allocate_lock()
    void PyThread_free_lock(PyThread_type_lock lock)
    int PyThread_acquire_lock(PyThread_type_lock lock, int wait)
    void PyThread_release_lock(PyThread_type_lock lock)


# PyThread_start_new_thread needs the GIL: CPython 3.11 takes the stack size from the state of the
# thread that holds it, which may be ending. Taking the GIL would cost milliseconds in each loop.
cdef extern from * nogil:
    """
    #ifdef _WIN32
    #include <process.h>
    static inline int fm_start_thread(void* (*run)(void*), void* argument) {
        return _beginthread((void (*)(void*))run, 0, argument) != (uintptr_t)-1;
    }
    #else
    #include <pthread.h>
    static inline int fm_start_thread(void* (*run)(void*), void* argument) {
        pthread_t thread;
        if (pthread_create(&thread, NULL, run, argument)) return 0;
        pthread_detach(thread);
        return 1;
    }
    #endif
    """
    bint start_thread "fm_start_thread"(void* (*run)(void*) noexcept nogil, void* argument)


cdef extern from * nogil:
    """
    #ifdef _MSC_VER
    #include <intrin.h>
    #define fm_fetch_add(target, n) _InterlockedExchangeAdd((volatile long*)(target), n)
    #define fm_swap_if(target, old, new) _InterlockedCompareExchange((long*)(target), new, old)
    #else
    #define fm_fetch_add(target, n) __atomic_fetch_add(target, n, __ATOMIC_ACQ_REL)
    #define fm_swap_if(target, old, new) __sync_val_compare_and_swap(target, old, new)
    #endif
    """
    int32_t fetch_add "fm_fetch_add"(int32_t* target, int32_t amount)
    int32_t swap_if "fm_swap_if"(int32_t* target, int32_t old, int32_t new)  # gives what was there


cdef enum:
    MAX_THREADS = 64
    PART_WORK = 1 << 15  # rows and edges together


# Does one part of a loop. `thread` is below the loop's thread count, to index scratch memory.
ctypedef void (*Task)(void* context, int32_t part, int thread) noexcept nogil


cdef struct Loop:
    Task task
    void* context
    int32_t n_parts
    int32_t next_part


cdef struct Helper:
    Loop* loop
    int thread
    PyThread_type_lock running


cdef inline int64_t row_parts(const Csr* graph) noexcept nogil:
    """Into how many parts of like work `first_row` cuts the rows."""
    return (graph.n_edges + graph.n_rows) // PART_WORK + 1


cdef inline vertex_t first_row(const Csr* graph, int64_t part) noexcept nogil:
    cdef vertex_t middle, low = 0, high = graph.n_rows
    while low < high:
        middle = low + (high - low) // 2
        if graph.indptr[middle] + middle < part * PART_WORK:
            low = middle + 1
        else:
            high = middle
    return low


cdef inline void* help_with_loop(void* argument) noexcept nogil:
    cdef Helper* helper = <Helper*>argument
    cdef Loop* loop = helper.loop
    cdef int32_t part = fetch_add(&loop.next_part, 1)
    while part < loop.n_parts:
        loop.task(loop.context, part, helper.thread)
        part = fetch_add(&loop.next_part, 1)
    PyThread_release_lock(helper.running)
    return NULL


cdef inline bint start_helper(Helper* helper) noexcept nogil:
    helper.running = PyThread_allocate_lock()
    if helper.running == NULL:
        return False
    PyThread_acquire_lock(helper.running, 1)
    if start_thread(help_with_loop, helper):
        return True
    PyThread_free_lock(helper.running)
    return False


cdef inline int parallel_for(
    Task task, void* context, int64_t n_parts, int threads
) except -1 nogil:
    """Run `task` on every part, in any order. A part should take well under a second.

    Where the system refuses a thread, the others do its share.
    """
    cdef Loop loop
    cdef Helper helpers[MAX_THREADS]
    cdef int i, started = 0
    cdef int32_t part
    cdef Meter meter = new_meter()
    loop.task, loop.context, loop.n_parts, loop.next_part = task, context, <int32_t>n_parts, 0
    while started + 1 < min(threads, n_parts, <int>MAX_THREADS):
        helpers[started].loop = &loop
        helpers[started].thread = started + 1
        if not start_helper(&helpers[started]):
            break
        started += 1
    try:
        part = fetch_add(&loop.next_part, 1)
        while part < n_parts:
            task(context, part, 0)
            check_signals_if_due(&meter)
            part = fetch_add(&loop.next_part, 1)
    finally:
        fetch_add(&loop.next_part, loop.n_parts)  # after an interrupt, hand out no more parts
        for i in range(started):
            PyThread_acquire_lock(helpers[i].running, 1)
            PyThread_free_lock(helpers[i].running)
    return 0
