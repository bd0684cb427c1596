from cpython.pycapsule cimport PyCapsule_New
from libc.stdint cimport uint32_t

from skipcts.coding._range_coder cimport Coder
from skipcts.engines.pages._loop cimport code_bytes
from skipcts.engines.pages._parts cimport start_part
from skipcts.engines.pages._samples cimport code_samples
from skipcts.engines.pages._state cimport Kernel, Shape, State
from skipcts.engines.pages._trial cimport try_node


cdef inline void code_unwatched(State* state, Coder* coder, int contexts, bint rich,
                                bint tree) noexcept nogil:
    cdef Coder local = coder[0]  # the compiler can keep a copy in registers
    local.foreign = False
    code_bytes(state, &local, Shape(contexts, rich, tree, numbers=False, watched=False))
    coder[0] = local


cdef void code_stretch(State* state, Coder* coder, uint32_t start, uint32_t end) noexcept nogil:
    """Each call below is its own copy of a loop, which changes the speed and nothing else."""
    cdef int contexts = state.shape.contexts
    cdef bint rich = state.shape.rich, tree = state.shape.tree
    cdef bint unwatched = not coder.foreign and state.observe == NULL
    cdef int k
    if state.goes_on:
        state.parts[0].end = end
    else:
        for k in range(state.part_count):
            start_part(state, state.parts[k], start, end if k == 0 else start)
    if state.shape.numbers and unwatched and not rich and not tree and contexts == 1:
        code_samples(state, coder, Shape(1, rich=False, tree=False, numbers=True, watched=False))
    elif state.shape.numbers:
        code_samples(state, coder, Shape(contexts, rich, tree, numbers=True, watched=True))
    elif tree:
        if unwatched and rich:
            code_unwatched(state, coder, contexts, rich=True, tree=True)
        else:
            code_bytes(state, coder, Shape(contexts, rich, tree=True, numbers=False, watched=True))
    elif unwatched and not rich and contexts == 3:
        code_unwatched(state, coder, 3, rich=False, tree=False)
    elif unwatched and not rich and contexts == 4:
        code_unwatched(state, coder, 4, rich=False, tree=False)
    elif unwatched and rich and contexts == 5:
        code_unwatched(state, coder, 5, rich=True, tree=False)
    elif unwatched and rich and contexts == 8:
        code_unwatched(state, coder, 8, rich=True, tree=False)
    else:
        code_bytes(state, coder, Shape(contexts, rich, tree=False, numbers=False, watched=True))


cdef Kernel kernel = Kernel(code_stretch, try_node)
KERNEL = PyCapsule_New(&kernel, NULL, NULL)
