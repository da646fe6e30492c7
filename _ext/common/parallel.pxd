# Fork-join loops on the system's threads.
#
# The threads live for one loop, or as a crew for one run of short loops, so there is no pool to
# hang in a forked child and no OpenMP runtime to find. Starting one costs about 0.1 ms.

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
    #ifdef __cplusplus
    extern "C"
    #endif
    __declspec(dllimport) int __stdcall SwitchToThread(void);
    #define fm_give_way() ((void)SwitchToThread())
    #else
    #include <pthread.h>
    #include <sched.h>
    #define fm_give_way() ((void)sched_yield())
    static inline int fm_start_thread(void* (*run)(void*), void* argument) {
        pthread_t thread;
        if (pthread_create(&thread, NULL, run, argument)) return 0;
        pthread_detach(thread);
        return 1;
    }
    #endif
    """
    bint start_thread "fm_start_thread"(void* (*run)(void*) noexcept nogil, void* argument)
    void give_way "fm_give_way"()


cdef extern from * nogil:
    """
    #ifdef _MSC_VER
    #include <intrin.h>
    #define fm_fetch_add(target, n) _InterlockedExchangeAdd((volatile long*)(target), n)
    #define fm_swap_if(target, old, new) _InterlockedCompareExchange((long*)(target), new, old)
    #define fm_fetch(target) fm_fetch_add(target, 0)
    #else
    #define fm_fetch(target) __atomic_load_n(target, __ATOMIC_ACQUIRE)
    #define fm_fetch_add(target, n) __atomic_fetch_add(target, n, __ATOMIC_ACQ_REL)
    #define fm_swap_if(target, old, new) __sync_val_compare_and_swap(target, old, new)
    #endif
    """
    int32_t fetch "fm_fetch"(int32_t* target)
    int32_t fetch_add "fm_fetch_add"(int32_t* target, int32_t amount)
    int32_t swap_if "fm_swap_if"(int32_t* target, int32_t old, int32_t new)  # gives what was there


cdef enum:
    MAX_THREADS = 64
    PART_WORK = 1 << 15  # rows and edges together


# Does one part of a loop. `thread` is below the loop's thread count, to index scratch memory.
ctypedef void (*Task)(void* context, int32_t part, int thread) noexcept nogil


cdef struct Helper:
    void* crew
    int thread
    PyThread_type_lock running


cdef struct Crew:
    Task task
    void* context
    # Parts are numbered on from loop to loop, so that a late helper cannot claim an old one.
    int32_t first  # of the current loop
    int32_t posted
    int32_t claimed
    int32_t done
    int32_t stays  # whether idle helpers wait for another loop
    int n_helpers
    Helper helpers[MAX_THREADS]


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


cdef inline bint take_part(Crew* crew, int thread) noexcept nogil:
    """Do the next part, or return False if there is none."""
    cdef int32_t part = fetch(&crew.claimed)
    while part < fetch(&crew.posted):
        if swap_if(&crew.claimed, part, part + 1) == part:
            crew.task(crew.context, part - crew.first, thread)
            fetch_add(&crew.done, 1)
            return True
        part = fetch(&crew.claimed)
    return False


cdef inline void* help_crew(void* argument) noexcept nogil:
    cdef Helper* helper = <Helper*>argument
    cdef Crew* crew = <Crew*>helper.crew
    while True:
        if not take_part(crew, helper.thread):
            if not fetch(&crew.stays):
                break
            give_way()
    PyThread_release_lock(helper.running)
    return NULL


cdef inline void init_crew(Crew* crew, bint stays) noexcept nogil:
    crew.first = crew.posted = crew.claimed = crew.done = crew.n_helpers = 0
    crew.stays = stays


cdef inline void hire(Crew* crew, int64_t threads) noexcept nogil:
    """Grow to so many threads, the caller's included, or until the system refuses one."""
    cdef Helper* helper
    while crew.n_helpers + 1 < min(threads, <int64_t>MAX_THREADS):
        helper = &crew.helpers[crew.n_helpers]
        helper.crew, helper.thread = crew, crew.n_helpers + 1
        helper.running = PyThread_allocate_lock()
        if helper.running == NULL:
            return
        PyThread_acquire_lock(helper.running, 1)
        if not start_thread(help_crew, helper):
            PyThread_free_lock(helper.running)
            return
        crew.n_helpers += 1


cdef inline void dismiss(Crew* crew) noexcept nogil:
    """End the helpers, and drop the parts that an interrupt has left."""
    cdef int i
    cdef bint stays = swap_if(&crew.stays, True, False)
    fetch_add(&crew.posted, -crew.posted)
    for i in range(crew.n_helpers):
        PyThread_acquire_lock(crew.helpers[i].running, 1)
        PyThread_free_lock(crew.helpers[i].running)
    init_crew(crew, stays)


cdef inline void post(Crew* crew, Task task, void* context, int64_t n_parts) noexcept nogil:
    crew.task, crew.context, crew.first = task, context, crew.posted
    fetch_add(&crew.posted, <int32_t>n_parts)


cdef inline int crew_for(
    Crew* crew, Task task, void* context, int64_t n_parts, Meter* meter
) except -1 nogil:
    """Run `task` on every part, each of some microseconds. The caller must `dismiss` in the end."""
    cdef int64_t taken = 0
    if n_parts == 1:
        task(context, 0, 0)
        return 0
    post(crew, task, context, n_parts)
    while take_part(crew, 0):
        taken += 1
        if taken % 64 == 0:
            check_signals_if_due(meter)
    while fetch(&crew.done) < crew.posted:
        give_way()
    return 0


cdef inline int parallel_for(
    Task task, void* context, int64_t n_parts, int threads
) except -1 nogil:
    """Run `task` on every part, in any order. A part should take well under a second."""
    cdef Crew crew
    cdef Meter meter = new_meter()
    init_crew(&crew, False)
    post(&crew, task, context, n_parts)
    hire(&crew, min(threads, n_parts))
    try:
        while take_part(&crew, 0):
            check_signals_if_due(&meter)
    finally:
        dismiss(&crew)
    return 0
