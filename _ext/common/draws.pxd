# Random numbers from SplitMix64. A stream is one word, so each vertex can have its own, and
# what a vertex draws does not depend on which thread serves it.

from libc.stdint cimport uint32_t, uint64_t


cdef inline uint64_t scramble(uint64_t word) noexcept nogil:
    word = (word ^ (word >> 30)) * 0xbf58476d1ce4e5b9ULL
    word = (word ^ (word >> 27)) * 0x94d049bb133111ebULL
    return word ^ (word >> 31)


cdef inline uint64_t stream_of(uint64_t seed, uint64_t number) noexcept nogil:
    return scramble(scramble(seed) + number * 0xd1b54a32d192ed03ULL)


cdef inline uint64_t draw(uint64_t* stream) noexcept nogil:
    stream[0] += 0x9e3779b97f4a7c15ULL
    return scramble(stream[0])


cdef inline double draw_fraction(uint64_t* stream) noexcept nogil:
    """Uniform in [0, 1)."""
    return <long long>(draw(stream) >> 11) * (1.0 / 9007199254740992.0)


cdef inline uint32_t draw_below(uint64_t* stream, uint32_t bound) noexcept nogil:
    return <uint32_t>(draw_fraction(stream) * bound)
