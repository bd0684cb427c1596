"""Allocates the table of _cells.pxd."""

from skipcts.models.symbols._pool cimport new_pool


cdef class CellTable:
    """`memory` bytes, `for_tallies` of them for symbols. Models on one thread may share it.

    Most new contexts never come again, and one that has seen a single symbol has nothing for its
    children to tell apart. So once nodes fill the share `crowded` of the cells, it gets none.

    A `sparse` table behaves in the same way and takes far less memory, but only while it has room.
    """

    def __cinit__(self, size_t memory, size_t for_tallies, bint dense=False, double crowded=1,
                  bint sparse=False):
        cdef size_t bucket_size = WAYS * sizeof(Cell)
        if not for_tallies + bucket_size <= memory <= 1ULL << 36 or not 0 <= crowded <= 1:
            raise ValueError("the table's size is out of range")
        self.arena = Arena()
        self.contents.buckets = (memory - for_tallies) // bucket_size
        cdef size_t stored = SPARSE_BUCKETS + 1 if sparse else self.contents.buckets
        self.contents.cells = <Cell*>self.arena.allocate(stored * bucket_size, dense)
        if sparse:
            self.contents.directory = <Place*>self.arena.allocate(DIRECTORY_SIZE * sizeof(Place))
            for_tallies = min(for_tallies, <size_t>SPARSE_BUCKETS * bucket_size // 2)
        self.contents.crowd = <uint32_t>(crowded * WAYS * self.contents.buckets)
        self.contents.tallies = new_pool(self.arena, sizeof(Tally), for_tallies, False)

    @property
    def nodes(self):
        return self.contents.nodes
