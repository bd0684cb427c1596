# A bounded pool of entries, each found by (owner, key) through a hash, and listed under its owner.
# An entry is any struct that starts with a Link. Entries are named by index, and 0 means none.

from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memset

from skipcts.native._runtime cimport Arena
from skipcts.native._table cimport extend_hash


cdef struct Link:
    uint32_t owner  # 0 while the entry is free
    uint32_t key
    uint32_t chain  # the next entry with the same hash, or the next free one
    uint32_t next   # the next entry of the same owner


cdef struct Pool:
    char* entries
    size_t stride
    uint32_t* heads
    uint32_t mask      # the heads in use, less one; they double as the pool fills
    uint32_t capacity
    uint32_t touched   # the highest index handed out so far
    uint32_t live
    uint32_t free


cdef inline Pool new_pool(Arena arena, size_t stride, size_t size, bint dense) except *:
    """A pool of at most `size` bytes. Memory is paid for only as it is used."""
    cdef Pool pool
    memset(&pool, 0, sizeof(pool))
    pool.stride, pool.mask = stride, 1
    pool.capacity = min(max(size // (stride + 2 * sizeof(uint32_t)), 2u), 1u << 30)
    pool.entries = <char*>arena.allocate((pool.capacity + 1) * stride, dense, grows=True)
    pool.heads = <uint32_t*>arena.allocate(2 * sizeof(uint32_t) * pool.capacity, dense, grows=True)
    return pool


cdef inline Link* entry(const Pool* pool, uint32_t index) noexcept nogil:
    return <Link*>(pool.entries + index * pool.stride)


cdef inline uint32_t* head_of(const Pool* pool, uint32_t owner, uint32_t key) noexcept nogil:
    return pool.heads + (extend_hash(<uint64_t>key << 32, owner) >> 32 & pool.mask)


cdef inline uint32_t find(const Pool* pool, uint32_t owner, uint32_t key) noexcept nogil:
    cdef uint32_t index = head_of(pool, owner, key)[0]
    while index and (entry(pool, index).owner != owner or entry(pool, index).key != key):
        index = entry(pool, index).chain
    return index


cdef inline bint is_full(const Pool* pool) noexcept nogil:
    return pool.live == pool.capacity


cdef inline void chain_in(Pool* pool, uint32_t index) noexcept nogil:
    cdef Link* link = entry(pool, index)
    cdef uint32_t* head = head_of(pool, link.owner, link.key)
    link.chain, head[0] = head[0], index


cdef inline uint32_t add(Pool* pool, uint32_t owner, uint32_t key, uint32_t* first) noexcept nogil:
    """Put a zeroed entry at the front of the owner's list, `first`. The pool must not be full."""
    cdef uint32_t index
    if pool.live > pool.mask:
        pool.mask = 2 * pool.mask + 1
        memset(pool.heads, 0, (pool.mask + 1) * sizeof(uint32_t))
        for index in range(1, pool.touched + 1):
            if entry(pool, index).owner:
                chain_in(pool, index)
    if pool.free:
        index, pool.free = pool.free, entry(pool, pool.free).chain
        memset(entry(pool, index), 0, pool.stride)
    else:
        pool.touched += 1
        index = pool.touched
    pool.live += 1
    entry(pool, index)[0] = Link(owner, key, 0, first[0])
    first[0] = index
    chain_in(pool, index)
    return index


cdef inline void chain_out(Pool* pool, uint32_t index) noexcept nogil:
    cdef Link* link = entry(pool, index)
    cdef uint32_t* slot = head_of(pool, link.owner, link.key)
    while slot[0] != index:
        slot = &entry(pool, slot[0]).chain
    slot[0] = link.chain


cdef inline void move_all(Pool* pool, uint32_t index, uint32_t owner) noexcept nogil:
    """Give a whole list to another owner, which must have no entries."""
    while index:
        chain_out(pool, index)
        entry(pool, index).owner = owner
        chain_in(pool, index)
        index = entry(pool, index).next


cdef inline void release(Pool* pool, uint32_t* first) noexcept nogil:
    """Free a whole list."""
    cdef Link* link
    while first[0]:
        link = entry(pool, first[0])
        chain_out(pool, first[0])
        link.owner, link.chain, pool.free = 0, pool.free, first[0]
        pool.live -= 1
        first[0] = link.next


cdef inline list oldest_first(const Pool* pool, uint32_t index):
    """The indices of a list, in the order that adding them again would need."""
    cdef list indices = []
    while index:
        indices.append(index)
        index = entry(pool, index).next
    return indices[::-1]
