from cpython.pycapsule cimport PyCapsule_New
from libc.stdint cimport uint32_t

from skipcts.coding._range_coder cimport Coder
from skipcts.engines.pages._loop cimport code_bytes
from skipcts.engines.pages._parts cimport start_part
from skipcts.engines.pages._samples cimport code_samples
from skipcts.engines.pages._state cimport Kernel, Shape, State


cdef inline void code_unwatched(State* state, Coder* coder, int contexts, bint rich) noexcept nogil:
    cdef Coder local = coder[0]  # the compiler can keep a copy in registers
    local.foreign = False
    code_bytes(state, &local, Shape(contexts, rich, numbers=False, watched=False))
    coder[0] = local


cdef void code_stretch(State* state, Coder* coder, uint32_t start, uint32_t end) noexcept nogil:
    """Each call below is its own copy of a loop, which changes the speed and nothing else."""
    cdef int contexts = state.shape.contexts
    cdef bint rich = state.shape.rich, unwatched = not coder.foreign and state.observe == NULL
    cdef int k
    for k in range(state.part_count):
        start_part(state, state.parts[k], start, end if k == 0 else start)
    if state.shape.numbers and unwatched and not rich and contexts == 1:
        code_samples(state, coder, Shape(1, rich=False, numbers=True, watched=False))
    elif state.shape.numbers:
        code_samples(state, coder, Shape(contexts, rich, numbers=True, watched=True))
    elif unwatched and not rich and contexts == 3:
        code_unwatched(state, coder, 3, rich=False)
    elif unwatched and not rich and contexts == 4:
        code_unwatched(state, coder, 4, rich=False)
    elif unwatched and rich and contexts == 5:
        code_unwatched(state, coder, 5, rich=True)
    elif unwatched and rich and contexts == 8:
        code_unwatched(state, coder, 8, rich=True)
    else:
        code_bytes(state, coder, Shape(contexts, rich, numbers=False, watched=True))


cdef Kernel kernel = Kernel(code_stretch)
KERNEL = PyCapsule_New(&kernel, NULL, NULL)
