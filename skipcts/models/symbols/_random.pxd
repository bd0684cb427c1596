# Random numbers for native loops: SplitMix64, which a NumPy generator seeds.

from libc.stdint cimport uint32_t, uint64_t


cdef inline uint64_t random_bits(uint64_t* state) noexcept nogil:
    state[0] += 0x9E3779B97F4A7C15ULL
    cdef uint64_t bits = (state[0] ^ state[0] >> 30) * 0xBF58476D1CE4E5B9ULL
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EBULL
    return bits ^ bits >> 31


cdef inline double random_fraction(uint64_t* state) noexcept nogil:
    return <long long>(random_bits(state) >> 11) * (1.0 / 9007199254740992.0)


cdef inline uint32_t random_below(uint64_t* state, uint32_t limit) noexcept nogil:
    return <uint32_t>(random_fraction(state) * limit)
