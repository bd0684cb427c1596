"""Allocates the table of _cells.pxd."""

from skipcts.models.symbols._pool cimport new_pool


cdef class CellTable:
    """`memory` bytes, `for_tallies` of them for symbols. Models on one thread may share it.

    Most new contexts never come again, and one that has seen a single symbol has nothing for its
    children to tell apart. So once nodes fill the share `crowded` of the cells, it gets none.

    With `sparse`, a power of two, the table takes only about that many bytes. It behaves in the
    same way, but only while it has room.
    """

    def __cinit__(self, size_t memory, size_t for_tallies, bint dense=False, double crowded=1,
                  size_t sparse=0):
        cdef size_t bucket_size = WAYS * sizeof(Cell)
        if (not for_tallies + bucket_size <= memory <= 1ULL << 36 or not 0 <= crowded <= 1
                or sparse & sparse - 1 or 0 < sparse < 2 * bucket_size or sparse > memory):
            raise ValueError("the table's size is out of range")
        self.arena = Arena()
        self.contents.buckets = (memory - for_tallies) // bucket_size
        self.contents.most_stored = sparse // 2 // bucket_size if sparse else self.contents.buckets
        cdef size_t stored = self.contents.most_stored
        if sparse:
            stored += 1
            self.contents.directory_size = 2 * self.contents.most_stored
            self.contents.directory = <Place*>self.arena.allocate(
                self.contents.directory_size * sizeof(Place))
            for_tallies = min(for_tallies, sparse // 4)
        self.contents.cells = <Cell*>self.arena.allocate(stored * bucket_size, dense)
        self.contents.crowd = <uint32_t>(crowded * WAYS * self.contents.buckets)
        self.contents.tallies = new_pool(self.arena, sizeof(Tally), for_tallies, False)

    @property
    def nodes(self):
        return self.contents.nodes
