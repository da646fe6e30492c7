"""The state of an online matching, fed one arrival at a time or many."""

import numpy as np

cimport cython
from common.core cimport (
    AHEAD, NONE, Csr, Meter, allocate, allocate_filled, csr_of, data_of, degree, new_meter,
    new_vertices, offset_t, offsets_of, prefetch, prefetch_rows, spend, vertex_t, vertices_of,
)
from common.draws cimport stream_of
from cpython.exc cimport PyErr_CheckSignals
from cpython.long cimport PyLong_AsLongAndOverflow, PyLong_CheckExact
from cpython.number cimport PyIndex_Check
from libc.stdint cimport UINT64_MAX, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset
from nx_fastmatch._kernels.labels cimport NodeTable
from online.rules cimport RANKING, TURNS, State, decide, renew_key

cdef enum:
    FEW = 64  # neighbours that fit on the stack
    KEYS_AHEAD = 8  # of a coming row
    ARRIVAL_WORK = 8  # besides its edges; following a plan misses the cache several times


cdef enum Status:
    BUSY  # until set up, and while a call runs without the GIL
    IDLE
    HALF_RESET


@cython.final
cdef class Names:
    """The members of one side: `labels` in order, or else the integers below `count`.

    For what is not among `labels`, `search` gives a place or -1.
    """

    cdef readonly str kind
    cdef readonly vertex_t count
    cdef readonly list labels
    cdef NodeTable table
    cdef object search

    def __cinit__(self, str kind, vertex_t count, list labels=None, search=None):
        self.kind, self.count, self.labels, self.search = kind, count, labels, search
        if labels is not None:
            self.table = NodeTable(labels)
            numbers = np.empty(count, np.int32)
            self.table.find(labels, numbers)
            for twice in np.flatnonzero(numbers != np.arange(count)):
                raise ValueError(f"the {kind} {labels[twice]!r} is listed twice")

    cdef int find_all(self, list labels, Py_ssize_t count, vertex_t* found) except -1:
        """Write the places of `count` labels, looked up together so that their misses overlap."""
        cdef Py_ssize_t i
        if self.table is None:
            for i in range(count):
                found[i] = self.find(labels[i])
            return 0
        self.table.find_all(labels, count, found)
        for i in range(count):
            if found[i] == NONE and self.search is not None:
                found[i] = self.search(labels[i])
            if found[i] == NONE:
                raise ValueError(f"unknown {self.kind} {labels[i]!r}")
        return 0

    cdef inline vertex_t find(self, label) except -1:
        cdef vertex_t found
        cdef long number = -1
        cdef int overflow
        if self.table is not None:
            self.find_all([label], 1, &found)
            return found
        if PyLong_CheckExact(label) or (PyIndex_Check(label) and not isinstance(label, bool)):
            number = PyLong_AsLongAndOverflow(label, &overflow)
        if not 0 <= number < self.count:
            raise ValueError(
                f"unknown {self.kind} {label!r}: expected an integer in range({self.count})"
            )
        return <vertex_t>number

    def number(self, label):
        """The place of `label`, or a ValueError."""
        PyErr_CheckSignals()  # `map` runs no bytecode between calls
        return self.find(label)

    cdef inline object label(self, vertex_t number):
        if number == NONE:
            return None
        return number if self.labels is None else self.labels[number]


cdef inline void prefetch_keys(const State* state, const Csr* graph, vertex_t row) noexcept nogil:
    """A fixed number of them, so that there is no branch to mispredict."""
    cdef offset_t i, start = graph.indptr[row], last = graph.indptr[row + 1] - 1
    if last >= 0:
        for i in range(KEYS_AHEAD):
            prefetch(state.key + graph.indices[min(start + i, last)])


cdef int renew_keys(State* state, vertex_t n_cols) except -1 nogil:
    cdef Meter meter = new_meter()
    cdef vertex_t col
    for col in range(n_cols):
        renew_key(state, col)
        spend(&meter, 1)
    return 0


cdef class Engine:
    """Applies a rule to a market. The calls for one arrival are public through `Matcher`.

    Their docstrings begin with the header from which Python reads a compiled method's signature.
    """

    cdef State state
    cdef Csr graph
    cdef Names types, nodes
    cdef object read_neighbours
    cdef const vertex_t* capacity
    cdef Py_ssize_t n_copies, n_slots
    cdef list workspace
    cdef Status status

    def __init__(self, market, int rule, plan, bint greedy, uint64_t seed, used=None):
        if self.workspace is not None:
            raise RuntimeError("a matcher is set up only once")
        cdef State* state = &self.state
        self.workspace = [market, plan, used]
        self.graph = csr_of(market.pattern)
        self.types, self.nodes = market.types, market.nodes
        self.read_neighbours = market.read_neighbours
        cdef Py_ssize_t n_cols = self.graph.n_cols
        state.rule, state.greedy = rule, greedy
        state.key = <uint32_t*>allocate(self.workspace, n_cols, sizeof(uint32_t))
        state.is_seen = <uint8_t*>allocate_filled(self.workspace, n_cols, 1, 0)
        state.distinct = new_vertices(self.workspace, n_cols + 1)
        if market.capacity is not None:
            self.capacity = vertices_of(market.capacity, n_cols)
            state.left = new_vertices(self.workspace, n_cols)
        if used is not None:
            state.used = vertices_of(used, 2 * n_cols)
        if rule >= TURNS:
            self.adopt(plan)
        self.status = IDLE
        self._restart(seed)

    cdef int adopt(self, plan) except -1:
        cdef Csr options = csr_of(plan.advice.options)
        self.n_copies, self.n_slots = options.n_rows, options.n_cols
        self.state.plan.first_copy = offsets_of(plan.first_copy, <Py_ssize_t>self.graph.n_rows + 1)
        self.state.plan.indptr, self.state.plan.slots = options.indptr, options.indices
        self.state.plan.weights = <double*>data_of(
            plan.advice.weights, options.n_edges, sizeof(double)
        )
        self.state.plan.owner = vertices_of(plan.owner, self.n_slots)
        self.state.plan.visits = <uint8_t*>allocate(self.workspace, self.n_copies, 1)
        self.state.plan.is_taken = <uint8_t*>allocate(self.workspace, self.n_slots, 1)
        return 0

    cdef inline int require_idle(self) except -1:
        if self.status == HALF_RESET:
            raise RuntimeError("the matcher's reset was interrupted; call reset again")
        if self.status == BUSY:
            raise RuntimeError("the matcher is busy with another call, or was never set up")
        return 0

    def _restart(self, seed):
        """Free every column. With a `seed` of None the random choices repeat."""
        cdef State* state = &self.state
        cdef vertex_t n_cols = self.graph.n_cols
        if self.status != HALF_RESET:
            self.require_idle()
        if seed is not None:
            state.seed = seed
        state.stream = stream_of(state.seed, UINT64_MAX)
        self.status = BUSY
        try:
            with nogil:
                memset(state.key, 0, n_cols * sizeof(uint32_t))
                if state.left:
                    memcpy(state.left, self.capacity, n_cols * sizeof(vertex_t))
                if state.left or state.used or state.rule == RANKING:
                    renew_keys(state, n_cols)
                if state.rule >= TURNS:
                    memset(state.plan.visits, 0, self.n_copies)
                    memset(state.plan.is_taken, 0, self.n_slots)
        finally:
            self.status = HALF_RESET  # and so it stays if a signal handler raised
        self.status = IDLE

    def _run(self, arrivals, chosen):
        """Write the column of each of `arrivals`, which are checked rows, to `chosen`."""
        cdef offset_t i, count = len(arrivals)
        cdef const vertex_t* rows = vertices_of(arrivals, count)
        cdef vertex_t* cols = vertices_of(chosen, count)
        cdef Csr graph = self.graph
        cdef State* state = &self.state
        cdef Meter meter = new_meter()
        cdef vertex_t row
        self.require_idle()
        self.status = BUSY
        try:
            with nogil:
                for i in range(count):
                    prefetch_rows(&graph, rows, i, count)
                    if i + AHEAD // 2 < count:
                        prefetch_keys(state, &graph, rows[i + AHEAD // 2])
                    row = rows[i]
                    cols[i] = decide(
                        state, row, graph.indices + graph.indptr[row], degree(&graph, row)
                    )
                    spend(&meter, ARRIVAL_WORK + degree(&graph, row))
        finally:
            self.status = IDLE

    def arrive(self, of_type, /):
        """arrive($self, of_type, /)\n--\n
        Match an arrival of this type for good.

        Parameters
        ----------
        of_type : hashable
            A row of the matrix, or one of the graph's `top_nodes`.

        Returns
        -------
        hashable or None
            The offline node that it gets, or None.

        Raises
        ------
        ValueError
            If the type is unknown. The state is then as it was.
        """
        self.require_idle()
        cdef vertex_t row = self.types.find(of_type)
        self.require_idle()  # the look-up may have run Python code
        return self.nodes.label(decide(
            &self.state, row, self.graph.indices + self.graph.indptr[row], degree(&self.graph, row)
        ))

    def arrive_with(self, neighbours, /):
        """arrive_with($self, neighbours, /)\n--\n
        Match an arrival that can use these offline nodes.

        Parameters
        ----------
        neighbours : iterable
            Offline nodes, in any order. In a mapping, those with False or NaN do not count.

        Returns
        -------
        hashable or None
            The one that it gets for good, or None.

        Raises
        ------
        ValueError
            If a node is unknown, or the method plans by type. The state is then as it was.
        """
        cdef vertex_t few[FEW]
        cdef vertex_t* cols = few
        cdef list workspace
        self.require_idle()
        if self.state.rule >= TURNS:
            raise ValueError("this method plans by type, so call arrive with the arrival's type")
        if type(neighbours) is not list:
            if not isinstance(neighbours, (tuple, set, frozenset, range)):
                neighbours = self.read_neighbours(neighbours)
            neighbours = list(neighbours)
        cdef Py_ssize_t i, count = len(<list>neighbours)
        if count > FEW:
            workspace = []
            cols = new_vertices(workspace, count)
        self.nodes.find_all(neighbours, count, cols)
        for i in range(count):
            prefetch(self.state.key + cols[i])
        self.require_idle()  # the look-ups may have run Python code
        return self.nodes.label(decide(&self.state, NONE, cols, count))
