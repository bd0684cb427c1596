# A pattern: up to three variables, each under a mask. Their hash is a context.

from libc.stdint cimport uint8_t, uint64_t

from skipcts.native._table cimport extend_hash


cdef enum:
    MAX_TERMS = 3


cdef struct Pattern:
    uint64_t seed
    uint64_t masks[MAX_TERMS]
    uint8_t variables[MAX_TERMS]
    int terms
    int parent  # in a tree: the pattern whose context this one extends


cdef inline uint64_t context_of(const Pattern* pattern, uint64_t key,
                                const uint64_t* values) noexcept nogil:
    """Extend `key` by what the pattern sees of the variables."""
    key = extend_hash(key, values[pattern.variables[0]] & pattern.masks[0])
    if pattern.terms > 1:
        key = extend_hash(key, values[pattern.variables[1]] & pattern.masks[1])
        if pattern.terms > 2:
            key = extend_hash(key, values[pattern.variables[2]] & pattern.masks[2])
    return key
