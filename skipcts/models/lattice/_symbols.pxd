# The lattice over any alphabet and any context variables.

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from skipcts.models.lattice._cells cimport Cell, Cells, CellTable
from skipcts.models.lattice._fading cimport Totals
from skipcts.models.lattice._shape cimport Node, Shape
from skipcts.models.lattice._switching cimport Ratio, Term
from skipcts.models.symbols._core cimport Core
from skipcts.models.symbols._estimators cimport Estimate, Estimator
from skipcts.models.symbols._words cimport Reader, Writer


cdef struct Slot:
    # A cell that a step needs. Most variables stay the same from step to step, and so do the
    # cells. One that is not in the table is `spare` until the model learns.
    uint64_t key
    Cell* cell
    int parent  # the node whose key this one's extends
    int choice  # the node whose ratio the cell holds; a leaf has the root, which needs none


cdef struct Forecast:
    # What a cell predicts, for any counts.
    Estimate estimate
    double unseen_share  # what SAD gives to each symbol, as far as that is unseen


@cython.final
cdef class SymbolLattice(Core):
    cdef Shape shape
    cdef const Node* lattice
    cdef int size
    cdef Estimator estimator
    cdef bint switching
    cdef double fixed_rate   # of switching, or 0 for the paper's, which falls with time
    cdef double discount     # below 1, the counts are those of _fading.pxd
    cdef double prior_count  # of the KT estimator
    cdef CellTable owner
    cdef Cells* table
    cdef Slot* slots   # one for each node, then one for each skip
    cdef Cell* spare
    cdef int slot_count
    cdef int* order           # the slots, by the last variable that they depend on
    cdef int* first_affected  # for each variable, the place in `order` of the first to use it
    cdef uint32_t* last_context
    cdef Term* terms
    cdef double* masses
    cdef Ratio* copies  # stand-ins that a query may change

    cdef int lay_out_slots(self) except -1
    cdef bint is_spare(self, int slot) noexcept nogil
    cdef void find_cells(self, const uint32_t* context) noexcept nogil
    cdef void estimate_all(self, uint32_t symbol, int extra) noexcept nogil
    cdef void estimate_all_slowly(self, uint32_t symbol, int extra) noexcept nogil
    cdef double inherited_by(self, int n) noexcept nogil
    cdef double rate(self) noexcept nogil
    cdef void count_repeats(self, const uint32_t* context, uint32_t symbol,
                            uint32_t times) noexcept nogil
    cdef void store_new_cells(self) noexcept nogil
    cdef Forecast forecast_of(self, const Cell* cell) noexcept nogil
    cdef Forecast forecast_from(self, Totals totals) noexcept nogil
    cdef double weight_of(self, uint32_t count) noexcept nogil
    cdef double weigh_children(self, int n, uint64_t key, Cell* cell) noexcept nogil
    cdef int node_at(self, path, uint64_t* key) except -1
    cdef int write_bucket(self, Writer writer, uint32_t number) except -1
    cdef int read_counts(self, Reader reader, Cell* cell, uint32_t distinct) except -1
    cdef int choose_child(self, int n, uint64_t key, Cell* cell, uint64_t* random) noexcept nogil
    cdef bint draw_seen(self, const Cell* cell, uint64_t* random, uint32_t* symbol) noexcept nogil
