"""Edmonds's primal-dual algorithm, with a tree from every free vertex whose dual is positive.

An edge's gain is the limit less its cost. All trees grow at one rate, and what will happen to them
waits in one heap, by time. Events are checked when they come up, and never taken back.

Each vertex that is not even has a key, from its best edge to an even one, so a loose blossom joins
a tree at its least key less its growth. As in Galil, Micali and Gabow 1986, a blossom holds its
keys in a chain that can be cut. The work between two augmentations is thus O(edges * log(n)).
"""

from common.core cimport NONE, Csr, offset_t, poll, prefetch, spend, vertex_t
from libc.stdint cimport int32_t, int64_t

cdef enum:  # an event is a vertex, and one of these or the number of an edge in its row
    GROW = -1
    EXPAND = -2
    RELEASE = -3


cdef struct Source:
    # The even vertex behind a key. The key holds for as long as that spell of it lasts.
    vertex_t vertex
    int32_t spell


cdef struct Tree:
    cost_t release  # when the first of its even vertices will have no dual left
    vertex_t first  # of its heads


cdef struct Forest:
    Nest nest
    Csr graph  # symmetric, without loops or repeats
    const cost_t* costs
    cost_t limit
    Source* sources
    Tree* trees
    vertex_t n_trees
    Heap heap
    bint is_overflowing  # events have been lost, and all must be listed again
    int64_t* due  # events of this very moment, oldest first; has room for n
    vertex_t first_due
    vertex_t n_due
    vertex_t* waiting  # blossoms to scan, once their labels are all set
    vertex_t n_waiting


cdef int init_forest(Forest* forest, Arena arena, Csr graph, vertex_t* mate) except -1:
    cdef vertex_t n = graph.n_rows
    init_nest(&forest.nest, arena, n, mate)
    init_heap(&forest.heap, arena, 2 * graph.n_edges + 4LL * n)
    forest.graph = graph
    forest.sources = <Source*>arena.take(n, sizeof(Source))
    forest.trees = <Tree*>arena.take(n, sizeof(Tree))
    forest.due = <int64_t*>arena.take(n, sizeof(int64_t))
    forest.waiting = <vertex_t*>arena.take(n, sizeof(vertex_t))
    forest.n_trees = forest.first_due = forest.n_due = forest.n_waiting = 0
    forest.is_overflowing = False
    return 0


cdef inline void schedule(
    Forest* forest, cost_t time, vertex_t vertex, int32_t kind
) noexcept nogil:
    cdef int64_t event = <int64_t>vertex << 32 | <unsigned int>kind
    if time <= forest.nest.now and forest.n_due < forest.nest.n:
        forest.due[forest.n_due] = event
        forest.n_due += 1
    elif forest.heap.size < forest.heap.room:
        push(&forest.heap, max(time, forest.nest.now), event)
    else:
        forest.is_overflowing = True


cdef inline cost_t joining_time(const Nest* nest, vertex_t head) noexcept nogil:
    return nest.links[nest.outers[head].chain].least - nest.vertices[head].offset


cdef inline cost_t opening_time(const Nest* nest, vertex_t head) noexcept nogil:
    return blossom_at(nest, head).dual + nest.vertices[head].offset


cdef inline cost_t release_time(const Nest* nest, vertex_t even) noexcept nogil:
    """It is also the vertex's dual at any time, plus that time."""
    return nest.vertices[even].dual - nest.vertices[head_of(nest, even)].offset


cdef inline void schedule_blossom(Forest* forest, vertex_t head) noexcept nogil:
    cdef Nest* nest = &forest.nest
    if nest.vertices[head].label == ODD and nest.outers[head].blossom >= nest.n:
        schedule(forest, opening_time(nest, head), head, EXPAND)
    elif nest.vertices[head].label == LOOSE and nest.links[nest.outers[head].chain].least < FAR:
        schedule(forest, joining_time(nest, head), head, GROW)


cdef inline void enter_tree(Forest* forest, vertex_t head, vertex_t tree, int label) noexcept nogil:
    cdef Outer* outers = forest.nest.outers
    set_label(&forest.nest, head, label)
    forest.nest.vertices[head].tree = tree
    outers[head].before, outers[head].after = NONE, forest.trees[tree].first
    if outers[head].after != NONE:
        outers[outers[head].after].before = head
    forest.trees[tree].first = head


cdef inline void leave_tree(Forest* forest, vertex_t head) noexcept nogil:
    cdef Outer* outers = forest.nest.outers
    if outers[head].before == NONE:
        forest.trees[forest.nest.vertices[head].tree].first = outers[head].after
    else:
        outers[outers[head].before].after = outers[head].after
    if outers[head].after != NONE:
        outers[outers[head].after].before = outers[head].before


cdef inline void await_scan(Forest* forest, vertex_t head) noexcept nogil:
    forest.waiting[forest.n_waiting] = forest.nest.outers[head].blossom
    forest.n_waiting += 1


cdef inline int scan_even(Forest* forest, vertex_t vertex) except -1 nogil:
    cdef Nest* nest = &forest.nest
    cdef Vertex* vertices = nest.vertices
    cdef vertex_t other, far, head = vertices[vertex].head
    cdef offset_t edge, begin = forest.graph.indptr[vertex], end = forest.graph.indptr[vertex + 1]
    cdef cost_t key, own = release_time(nest, vertex)
    cdef Tree* tree = forest.trees + vertices[head].tree
    vertices[vertex].spell += 1
    if own < tree.release:
        tree.release = own
        schedule(forest, own, vertex, RELEASE)
    own = own - forest.limit
    for edge in range(begin, end):
        other = forest.graph.indices[edge]
        far = vertices[other].head
        if far == head:
            continue
        key = own + forest.costs[edge] + vertices[other].dual
        if vertices[far].label == EVEN:
            schedule(forest, halved(key - vertices[far].offset), vertex, <int32_t>(edge - begin))
        elif key < nest.links[other].key:
            forest.sources[other] = Source(vertex, vertices[vertex].spell)
            if lower_key(nest.links, other, key) and vertices[far].label == LOOSE:
                schedule(forest, key - vertices[far].offset, far, GROW)
    return spend(&nest.meter, 8 + 2 * (end - begin))


cdef int scan_waiting(Forest* forest) except -1 nogil:
    cdef vertex_t i, _, vertex
    cdef const Blossom* blossom
    for i in range(forest.n_waiting):
        blossom = forest.nest.blossoms + forest.waiting[i]
        vertex = blossom.first
        for _ in range(blossom.size):
            scan_even(forest, vertex)
            vertex = forest.nest.following[vertex]
    forest.n_waiting = 0
    return 0


cdef inline int find_key(Forest* forest, vertex_t vertex, cost_t* key) except -1 nogil:
    """Find the best edge from a vertex that is not even to one that is."""
    cdef const Vertex* vertices = forest.nest.vertices
    cdef offset_t edge, begin = forest.graph.indptr[vertex], end = forest.graph.indptr[vertex + 1]
    cdef vertex_t other
    cdef cost_t value, best = FAR
    for edge in range(begin, end):
        other = forest.graph.indices[edge]
        if vertices[vertices[other].head].label == EVEN:
            value = forest.costs[edge] + release_time(&forest.nest, other)
            if value < best:
                best, forest.sources[vertex] = value, Source(other, vertices[other].spell)
    key[0] = best + vertices[vertex].dual - forest.limit if best < FAR else ABSENT
    return spend(&forest.nest.meter, 8 + 2 * (end - begin))


cdef int renew_keys(Forest* forest, vertex_t head) except -1 nogil:
    cdef Nest* nest = &forest.nest
    cdef const Blossom* blossom = blossom_at(nest, head)
    cdef vertex_t _, vertex = blossom.first
    cdef cost_t key
    for _ in range(blossom.size):
        nest.links[vertex].least = ABSENT
        vertex = nest.following[vertex]
    vertex = blossom.first
    for _ in range(blossom.size):
        find_key(forest, vertex, &key)
        lower_key(nest.links, vertex, key)
        vertex = nest.following[vertex]
    return 0


cdef int dissolve(Forest* forest, vertex_t one, vertex_t other) except -1 nogil:
    """Make the blossoms of one tree loose, or of two."""
    cdef Nest* nest = &forest.nest
    cdef vertex_t i, head, count = 0
    for i in range(1 + (other != NONE)):
        forest.n_trees -= 1
        head = forest.trees[other if i else one].first
        while head != NONE:
            poll(count)
            nest.ring[count] = head if nest.vertices[head].label == EVEN else ~head
            count += 1
            set_label(nest, head, LOOSE)
            head = nest.outers[head].after
    for i in range(count if forest.n_trees else 0):
        if nest.ring[i] >= 0:
            renew_keys(forest, nest.ring[i])
        schedule_blossom(forest, max(nest.ring[i], ~nest.ring[i]))
    return 0


cdef int flip_path(Nest* nest, vertex_t even, vertex_t new_mate) except -1 nogil:
    """Give an even vertex a new mate, or NONE, and rematch the path from it to its root."""
    cdef vertex_t odd = nest.mate[nest.outers[head_of(nest, even)].base]
    cdef Arc entry
    nest.mate[even], nest.outers[head_of(nest, even)].base = new_mate, even
    while odd != NONE:
        spend(&nest.meter, 8)
        entry = nest.outers[head_of(nest, odd)].entry
        odd = nest.mate[nest.outers[head_of(nest, entry.tail)].base]
        pair_bases(nest, entry.tail, entry.tip)
    return 0


cdef int grow(Forest* forest, vertex_t head) except -1 nogil:
    """A loose blossom's least key has come up."""
    cdef Nest* nest = &forest.nest
    cdef vertex_t vertex = least_in(nest.links, nest.outers[head].chain)
    cdef Source source = forest.sources[vertex]
    cdef vertex_t above = head_of(nest, source.vertex), mate = nest.mate[nest.outers[head].base]
    cdef vertex_t tree = nest.vertices[above].tree
    cdef cost_t key
    if nest.vertices[above].label != EVEN or nest.vertices[source.vertex].spell != source.spell:
        find_key(forest, vertex, &key)
        raise_key(nest.links, vertex, key)
        schedule_blossom(forest, head)
    elif mate == NONE:
        flip_path(nest, source.vertex, vertex)
        pair_bases(nest, source.vertex, vertex)
        dissolve(forest, tree, NONE)
        schedule_blossom(forest, head)  # it stays loose, and other trees may be near
    else:
        nest.outers[head].entry = Arc(source.vertex, vertex)
        enter_tree(forest, head, tree, ODD)
        schedule_blossom(forest, head)
        enter_tree(forest, head_of(nest, mate), tree, EVEN)
        await_scan(forest, head_of(nest, mate))
    return 0


cdef inline Arc arc_up(const Nest* nest, vertex_t head) noexcept nogil:
    """From a blossom of a tree to the one above it. At the root its tip is NONE."""
    cdef const Outer* outer = nest.outers + head
    if nest.vertices[head].label == ODD:
        return Arc(outer.entry.tip, outer.entry.tail)
    return Arc(outer.base, nest.mate[outer.base])


cdef vertex_t common_ancestor(Nest* nest, vertex_t one, vertex_t other) noexcept nogil:
    """Climb from both in turns, so that the work is at most twice that of the shrinking."""
    cdef vertex_t i, count = 0
    while one == NONE or not nest.outers[one].climbed:
        if one != NONE:
            nest.outers[one].climbed = True
            nest.ring[count] = one
            count += 1
            one = arc_up(nest, one).tip
            if one != NONE:
                one = head_of(nest, nest.outers[head_of(nest, one)].entry.tail)
        one, other = other, one
    for i in range(count):
        nest.outers[nest.ring[i]].climbed = False
    return one


cdef int shrink(Forest* forest, vertex_t one, vertex_t other) except -1 nogil:
    """Make a blossom of the cycle that an edge between two even vertices of one tree closes."""
    cdef Nest* nest = &forest.nest
    cdef vertex_t top = common_ancestor(nest, head_of(nest, one), head_of(nest, other))
    cdef vertex_t i, count = 0, head = head_of(nest, one), tree = nest.vertices[top].tree
    cdef Arc arc
    while head != top:
        count += 1
        head = head_of(nest, arc_up(nest, head).tip)
    head, nest.ring[0], nest.arcs[count] = head_of(nest, one), top, Arc(one, other)
    for i in range(count, 0, -1):
        arc = arc_up(nest, head)
        nest.ring[i], nest.arcs[i - 1] = head, Arc(arc.tip, arc.tail)
        head = head_of(nest, arc.tip)
    head, count = head_of(nest, other), count + 1
    while head != top:
        nest.ring[count], nest.arcs[count] = head, arc_up(nest, head)
        head = head_of(nest, nest.arcs[count].tip)
        count += 1
    for i in range(count):
        leave_tree(forest, nest.ring[i])
        if nest.vertices[nest.ring[i]].label == ODD:
            await_scan(forest, nest.ring[i])
    enter_tree(forest, close_ring(nest, count, nest.outers[top].base), tree, EVEN)
    return 0


cdef int expand(Forest* forest, vertex_t head) except -1 nogil:
    """Open an odd blossom whose dual is used up. The even way round it stays in the tree."""
    cdef Nest* nest = &forest.nest
    cdef vertex_t number = nest.outers[head].blossom, chain = nest.outers[head].chain
    cdef vertex_t i, count, tree = nest.vertices[head].tree
    cdef Arc arc, entry = nest.outers[head].entry
    leave_tree(forest, head)
    set_label(nest, head, LOOSE)
    cdef vertex_t goal = open_blossom(nest, head, &count), place = place_in_ring(nest, entry.tip)
    nest.blossoms[number].sibling, nest.blossoms[number].size, nest.unused = nest.unused, 0, number
    for i in range(count):
        blossom_at(nest, nest.ring[i]).parent = NONE
        if i:
            nest.outers[nest.ring[i - 1]].chain = cut_before(
                nest.links, blossom_at(nest, nest.ring[i]).first, &chain
            )
    nest.outers[nest.ring[count - 1]].chain = chain
    cdef bint is_forward = (place - goal + count) % count % 2
    cdef int64_t step = 1 if is_forward else count - 1
    while True:
        nest.outers[nest.ring[place]].entry = entry
        enter_tree(forest, nest.ring[place], tree, ODD)
        if place == goal:
            break
        place = <vertex_t>((place + step) % count)
        enter_tree(forest, nest.ring[place], tree, EVEN)
        await_scan(forest, nest.ring[place])
        arc = nest.arcs[place if is_forward else (place + step) % count]
        entry = arc if is_forward else Arc(arc.tip, arc.tail)
        place = <vertex_t>((place + step) % count)
    for i in range(count):
        schedule_blossom(forest, nest.ring[i])
    return spend(&nest.meter, 32LL * count)


cdef inline int meet(Forest* forest, vertex_t vertex, offset_t edge) except -1 nogil:
    """An edge at an even vertex may have become tight."""
    cdef Nest* nest = &forest.nest
    cdef vertex_t other = forest.graph.indices[edge]
    cdef const Vertex* near = nest.vertices + head_of(nest, vertex)
    cdef const Vertex* far = nest.vertices + head_of(nest, other)
    if near == far or far.label != EVEN:
        return 0
    cdef cost_t both = release_time(nest, vertex) + release_time(nest, other)
    if halved(both + forest.costs[edge] - forest.limit) > nest.now:
        return 0
    if near.tree == far.tree:
        return shrink(forest, vertex, other)
    flip_path(nest, vertex, other)
    flip_path(nest, other, vertex)
    return dissolve(forest, near.tree, far.tree)


cdef inline int handle(Forest* forest, int64_t event) except -1 nogil:
    cdef Nest* nest = &forest.nest
    cdef vertex_t vertex = <vertex_t>(event >> 32), head = head_of(nest, vertex)
    cdef int32_t kind = <int32_t>event, label = nest.vertices[head].label
    if kind == GROW:
        if label == LOOSE and joining_time(nest, head) <= nest.now:
            grow(forest, head)
    elif kind == EXPAND:
        if label == ODD and nest.outers[head].blossom >= nest.n:
            if opening_time(nest, head) <= nest.now:
                expand(forest, head)
    elif label == EVEN and kind != RELEASE:
        meet(forest, vertex, forest.graph.indptr[vertex] + kind)
    elif label == EVEN and release_time(nest, vertex) <= nest.now:
        flip_path(nest, vertex, NONE)
        dissolve(forest, nest.vertices[head].tree, NONE)
    scan_waiting(forest)
    return spend(&nest.meter, 16)


cdef int list_events(Forest* forest) except -1 nogil:
    """Forget all events, and schedule those that are really to come."""
    cdef Nest* nest = &forest.nest
    cdef vertex_t vertex, head
    clear_heap(&forest.heap)
    forest.first_due = forest.n_due = 0
    forest.is_overflowing = False
    for vertex in range(nest.n):
        poll(vertex)
        head = head_of(nest, vertex)
        forest.trees[vertex].release = ABSENT
        if head == vertex:
            schedule_blossom(forest, head)
    for vertex in range(nest.n):
        poll(vertex)
        if nest.vertices[head_of(nest, vertex)].label == EVEN:
            nest.vertices[vertex].spell -= 1  # it goes on
            scan_even(forest, vertex)
    return 0


cdef int grow_trees(Forest* forest) except -1 nogil:
    """Go on until every free vertex has a dual of zero. The duals must all be even at first."""
    cdef Nest* nest = &forest.nest
    cdef vertex_t vertex
    cdef Entry entry
    for vertex in range(nest.n):
        poll(vertex)
        if nest.mate[vertex] == NONE and nest.vertices[vertex].dual > from_signed(0):
            forest.trees[vertex] = Tree(ABSENT, NONE)
            forest.n_trees += 1
            enter_tree(forest, vertex, vertex, EVEN)
            await_scan(forest, vertex)
    scan_waiting(forest)
    while forest.n_trees:
        if forest.is_overflowing:
            list_events(forest)
        if forest.first_due < forest.n_due:
            forest.first_due += 1
            handle(forest, forest.due[forest.first_due - 1])
            continue
        forest.first_due = forest.n_due = 0
        entry = pop(&forest.heap)
        prefetch(nest.vertices + (forest.heap.entries[0].item >> 32 if forest.heap.size else 0))
        nest.now = entry.key
        handle(forest, entry.item)
    return 0
