"""Nested blossoms and their duals.

An outermost blossom is known by one of its vertices, its `head`. A new blossom takes over the head
of its largest child, so a vertex changes its head O(log n) times while blossoms only form or only
open. A blossom's growth is ``offset + label * now``: its dual rises by that, and its vertices'
duals fall. So a change of label touches no vertex. Pairs within a blossom are settled as it opens.
"""

from common.core cimport NONE, Meter, new_meter, poll, spend, vertex_t
from libc.stdint cimport int32_t, int64_t

cdef enum:
    ODD = -1
    LOOSE = 0  # in no tree
    EVEN = 1


cdef struct Vertex:
    cost_t dual  # before its blossom's growth is taken off
    cost_t offset  # this, the label and the tree are those of a head's blossom
    vertex_t head
    int32_t label
    vertex_t tree  # known by its root
    int32_t spell  # how often it has been scanned as an even vertex


cdef struct Arc:
    vertex_t tail
    vertex_t tip


cdef struct Outer:
    # The rest of what a head knows of its blossom.
    vertex_t blossom
    vertex_t base  # the one vertex whose mate is up to date
    vertex_t chain  # its root
    Arc entry  # by which an odd blossom was reached
    vertex_t before  # in its tree's list
    vertex_t after
    vertex_t climbed


cdef struct Blossom:
    # The first n are the vertices themselves.
    cost_t dual  # of an outermost one, less its growth
    vertex_t parent
    vertex_t child  # the first
    vertex_t sibling  # the next around the parent's cycle, or NONE; links the unused ones too
    Arc onward  # to that sibling, or round to the first
    vertex_t first  # its vertices follow each other from here
    vertex_t last
    vertex_t size
    vertex_t head


cdef struct Nest:
    vertex_t n
    Vertex* vertices
    Outer* outers
    Blossom* blossoms
    Link* links  # a chain for each outermost blossom, in the order of `following`
    vertex_t* following
    vertex_t* mate
    vertex_t unused  # a blossom that has been opened, or NONE
    vertex_t n_blossoms
    # A cycle of heads, in which arcs[i] leads from ring[i] to the next.
    vertex_t* ring
    Arc* arcs
    cost_t now
    Meter meter


cdef int init_nest(Nest* nest, Arena arena, vertex_t n, vertex_t* mate) except -1:
    cdef vertex_t v
    cdef cost_t zero = from_signed(0)
    nest.n, nest.n_blossoms, nest.unused, nest.mate, nest.now = n, n, NONE, mate, zero
    nest.vertices = <Vertex*>arena.take(n, sizeof(Vertex))
    nest.outers = <Outer*>arena.take(n, sizeof(Outer))
    nest.blossoms = <Blossom*>arena.take(<int64_t>n + n // 2, sizeof(Blossom))
    nest.links = <Link*>arena.take(n, sizeof(Link))
    nest.following, nest.ring = arena.vertices(n), arena.vertices(n)
    nest.arcs = <Arc*>arena.take(n, sizeof(Arc))
    nest.meter = new_meter()
    with nogil:
        for v in range(n):
            poll(v)
            nest.vertices[v] = Vertex(zero, zero, v, LOOSE, NONE, 0)
            nest.outers[v] = Outer(v, v, v, Arc(NONE, NONE), NONE, NONE, False)
            nest.blossoms[v] = Blossom(zero, NONE, NONE, NONE, Arc(NONE, NONE), v, v, 1, v)
            nest.links[v].key = nest.links[v].least = ABSENT
            nest.links[v].up = nest.links[v].sides[0] = nest.links[v].sides[1] = NONE
            nest.following[v] = NONE
    return 0


cdef inline vertex_t head_of(const Nest* nest, vertex_t vertex) noexcept nogil:
    return nest.vertices[vertex].head


cdef inline Blossom* blossom_at(const Nest* nest, vertex_t head) noexcept nogil:
    return nest.blossoms + nest.outers[head].blossom


cdef inline cost_t growth(const Nest* nest, vertex_t head) noexcept nogil:
    cdef const Vertex* at = nest.vertices + head
    if at.label == LOOSE:
        return at.offset
    return at.offset + nest.now if at.label == EVEN else at.offset - nest.now


cdef inline void set_label(Nest* nest, vertex_t head, int label) noexcept nogil:
    cdef cost_t grown = growth(nest, head)
    nest.vertices[head].label = label
    if label != LOOSE:
        grown = grown - nest.now if label == EVEN else grown + nest.now
    nest.vertices[head].offset = grown


cdef inline int adopt_vertices(
    Nest* nest, const Blossom* blossom, vertex_t head, cost_t change
) except -1 nogil:
    cdef vertex_t _, vertex = blossom.first
    for _ in range(blossom.size):
        nest.vertices[vertex].head = head
        nest.vertices[vertex].dual = nest.vertices[vertex].dual + change
        vertex = nest.following[vertex]
    return spend(&nest.meter, 4LL * blossom.size)


cdef vertex_t close_ring(Nest* nest, vertex_t count, vertex_t base) except -1 nogil:
    """Make one blossom of the ring's first `count`, and return its head. Its label is stale."""
    cdef vertex_t i, member, number = nest.unused, head = nest.ring[0], chain = NONE
    cdef Blossom* child
    if number == NONE:
        number = nest.n_blossoms
        nest.n_blossoms += 1
    else:
        nest.unused = nest.blossoms[number].sibling
    for i in range(count):
        if blossom_at(nest, nest.ring[i]).size > blossom_at(nest, head).size:
            head = nest.ring[i]
    cdef cost_t grown = growth(nest, head)
    cdef Blossom whole = Blossom(
        -grown, NONE, nest.outers[nest.ring[0]].blossom, NONE, Arc(NONE, NONE),
        blossom_at(nest, nest.ring[0]).first, NONE, 0, head,
    )
    for i in range(count):
        member = nest.ring[i]
        child = blossom_at(nest, member)
        child.dual = child.dual + growth(nest, member)
        child.parent, child.onward = number, nest.arcs[i]
        child.sibling = nest.outers[nest.ring[i + 1]].blossom if i + 1 < count else NONE
        if member != head:
            adopt_vertices(nest, child, head, grown - growth(nest, member))
        if i:
            nest.following[whole.last] = child.first
            chain = join_chains(nest.links, chain, nest.outers[member].chain)
        else:
            chain = nest.outers[member].chain
        whole.last = child.last
        whole.size += child.size
    nest.blossoms[number] = whole
    nest.outers[head].blossom, nest.outers[head].base, nest.outers[head].chain = number, base, chain
    return head


cdef vertex_t open_blossom(Nest* nest, vertex_t head, vertex_t* count) except -1 nogil:
    """Lay out a loose blossom's children in the ring, and pair all but the one with its base.

    Returns the place of that one. The children's chains are yet to be cut apart.
    """
    cdef vertex_t i, place, member, size = 0, base = nest.outers[head].base
    cdef vertex_t number = blossom_at(nest, head).child
    cdef cost_t grown = nest.vertices[head].offset
    cdef Blossom* child
    cdef Arc arc
    while number != NONE:
        child = nest.blossoms + number
        member = child.head
        if member != head:
            adopt_vertices(nest, child, member, from_signed(0))
        nest.vertices[member].offset, nest.vertices[member].label = grown, LOOSE
        nest.outers[member].blossom = number
        nest.ring[size], nest.arcs[size] = member, child.onward
        child.dual = child.dual - grown
        size += 1
        number = child.sibling
    count[0] = size
    place = place_in_ring(nest, base)
    nest.outers[nest.ring[place]].base = base
    for i in range(size // 2):
        arc = nest.arcs[(place + 2 * i + 1) % size]
        pair_bases(nest, arc.tail, arc.tip)
    return place


cdef inline vertex_t place_in_ring(const Nest* nest, vertex_t vertex) noexcept nogil:
    cdef vertex_t place = 0
    while nest.ring[place] != head_of(nest, vertex):
        place += 1
    return place


cdef inline void pair_bases(Nest* nest, vertex_t one, vertex_t other) noexcept nogil:
    """Match two vertices, and make them the bases of their blossoms. `other` may be NONE."""
    nest.mate[one], nest.outers[head_of(nest, one)].base = other, one
    if other != NONE:
        nest.mate[other], nest.outers[head_of(nest, other)].base = one, other


cdef int open_all(Nest* nest, cost_t* shared) except -1 nogil:
    """Settle every pair and every dual, when no tree is left. The blossoms keep their parents.

    A blossom's dual becomes the sum over it and all around it. `shared[v]` becomes that of the
    smallest blossom that holds both `v` and the vertex that follows it.
    """
    cdef vertex_t i, number, head, count, vertex
    cdef cost_t own
    cdef Blossom* blossom
    for vertex in range(nest.n):
        poll(vertex)
        nest.vertices[vertex].dual = (
            nest.vertices[vertex].dual - growth(nest, head_of(nest, vertex))
        )
        shared[vertex] = from_signed(0)
    for vertex in range(nest.n):
        poll(vertex)
        while nest.outers[head_of(nest, vertex)].blossom >= nest.n:
            head = head_of(nest, vertex)
            number = nest.outers[head].blossom
            blossom = nest.blossoms + number
            own = blossom.dual + growth(nest, head)
            if blossom.parent != NONE:
                own = own + nest.blossoms[blossom.parent].dual
            blossom.dual = own
            open_blossom(nest, head, &count)
            for i in range(count - 1):
                shared[blossom_at(nest, nest.ring[i]).last] = own
    return 0
