"""Allocates the table of _cells.pxd."""

from skipcts.models.symbols._pool cimport new_pool


cdef class CellTable:
    """`memory` bytes, `for_tallies` of them for symbols. Models on one thread may share it.

    Most new contexts never come again, and one that has seen a single symbol has nothing for its
    children to tell apart. So once nodes fill the share `crowded` of the cells, it gets none.
    """

    def __cinit__(self, size_t memory, size_t for_tallies, bint dense=False, double crowded=1):
        cdef size_t bucket_size = WAYS * sizeof(Cell)
        if not for_tallies + bucket_size <= memory <= 1ULL << 36 or not 0 <= crowded <= 1:
            raise ValueError("the table's size is out of range")
        self.arena = Arena()
        self.contents.buckets = (memory - for_tallies) // bucket_size
        self.contents.cells = <Cell*>self.arena.allocate(self.contents.buckets * bucket_size, dense)
        self.contents.crowd = <uint32_t>(crowded * WAYS * self.contents.buckets)
        self.contents.tallies = new_pool(self.arena, sizeof(Tally), for_tallies, False)

    @property
    def nodes(self):
        return self.contents.nodes
