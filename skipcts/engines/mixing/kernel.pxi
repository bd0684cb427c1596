from cpython.pycapsule cimport PyCapsule_New

from skipcts.coding._range_coder cimport Coder
from skipcts.engines.mixing._loop cimport code_shaped
from skipcts.engines.mixing._state cimport MAX_SETS, Kernel, Shape, State
from skipcts.native._lanes cimport f_add, f_all, f_load, f_mul, f_store, floats


cdef void code_bytes(State* state, Coder* coder, Py_ssize_t stop) noexcept nogil:
    """Each call below is its own copy of the loop, which changes the speed and nothing else."""
    cdef Shape shape = state.shape
    cdef bint common = not (shape.switching or shape.observed or shape.numbers)
    cdef bint single = common and shape.groups == 1 and shape.matches == 1
    if shape.tree and common:
        code_shaped(state, coder, stop, tree_of(shape.lanes, False, False))
    elif shape.tree:
        code_shaped(state, coder, stop, tree_of(shape.lanes, shape.numbers, shape.observed))
    elif single and is_like(shape, one_group(4, 4, 1, 2, 0)):
        code_shaped(state, coder, stop, one_group(4, 4, 1, 2, 0))
    elif single and is_like(shape, one_group(4, 4, 1, 5, 0)):
        code_shaped(state, coder, stop, one_group(4, 4, 1, 5, 0))
    elif single and is_like(shape, one_group(8, 8, 2, 6, 1)):
        code_shaped(state, coder, stop, one_group(8, 8, 2, 6, 1))
    elif single and shape.inputs == 1:
        code_shaped(state, coder, stop, one_group(8, shape.lanes, 1, shape.sets, shape.finals))
    elif single and shape.inputs == 2 and shape.sets == 3:
        code_shaped(state, coder, stop, one_group(8, shape.lanes, 2, 3, shape.finals))
    elif common and shape.inputs == 2 and shape.sets == 6:
        shape.width, shape.inputs, shape.sets = 8, 2, 6
        shape.switching = shape.observed = shape.numbers = shape.tree = False
        code_shaped(state, coder, stop, shape)
    elif common and shape.inputs == 3 and shape.sets == MAX_SETS:
        shape.width, shape.inputs, shape.sets = 8, 3, MAX_SETS
        shape.switching = shape.observed = shape.numbers = shape.tree = False
        code_shaped(state, coder, stop, shape)
    else:
        shape.width, shape.tree = 8, False
        code_shaped(state, coder, stop, shape)


cdef inline bint is_like(Shape shape, Shape other) noexcept nogil:
    return (shape.lanes == other.lanes and shape.inputs == other.inputs
            and shape.sets == other.sets and shape.finals == other.finals)


cdef inline Shape tree_of(int lanes, bint numbers, bint observed) noexcept nogil:
    cdef Shape shape = one_group(8, lanes, 0, 0, 0)
    shape.tree, shape.numbers, shape.observed = True, numbers, observed
    return shape


cdef inline Shape one_group(int width, int lanes, int inputs, int sets, int finals) noexcept nogil:
    return Shape(width=width, lanes=lanes, matches=1, groups=1, mixed_groups=1, inputs=inputs,
                 sets=sets, switching=False, observed=False, numbers=False, tree=False,
                 finals=finals)


cdef void add_outer_product(float* matrix, const float* y, int size, float weight) noexcept nogil:
    """Add weight * y y' to a matrix, as far as the diagonal. 8 divides `size`."""
    cdef floats scale
    cdef int row, i
    for row in range(size):
        if y[row] != 0:
            scale = f_all(weight * y[row])
            for i in range(0, row + 1, 8):
                f_store(matrix + i, f_add(f_load(matrix + i), f_mul(scale, f_load(y + i))))
        matrix += size


cdef Kernel kernel = Kernel(code_bytes, add_outer_product)
KERNEL = PyCapsule_New(&kernel, NULL, NULL)
