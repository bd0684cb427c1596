# The loops that run in vector lanes. loops.pxi implements them, once for each kind of CPU, and all
# versions give the same bits.

from skipcts.coding._range_coder cimport Coder
from skipcts.engines.lattice._state cimport Lattice
from skipcts.engines.skipmix._state cimport State


cdef struct Kernel:
    void (*predict_lattice)(const Lattice* lattice) noexcept nogil
    void (*update_lattice)(const Lattice* lattice, unsigned visited, unsigned ones,
                           float rate) noexcept nogil
    # Codes bytes of the current kind until `stop`, or until the coder is exhausted.
    void (*code_bytes)(State* state, Coder* coder, Py_ssize_t stop) noexcept nogil
    void (*add_outer_product)(float* matrix, const float* y, int size, float weight) noexcept nogil


cdef const Kernel* best_kernel() except NULL
