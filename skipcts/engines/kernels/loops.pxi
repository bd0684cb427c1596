from cpython.pycapsule cimport PyCapsule_New

from skipcts.coding._range_coder cimport Coder
from skipcts.engines.kernels._kernel cimport Kernel
from skipcts.engines.lattice._recursion cimport predict_lattice, update_lattice
from skipcts.engines.skipmix._loop cimport code_shaped
from skipcts.engines.skipmix._state cimport MAX_SETS, Shape, State
from skipcts.native._lanes cimport f_add, f_all, f_load, f_mul, f_store, floats


cdef void code_bytes(State* state, Coder* coder, Py_ssize_t stop) noexcept nogil:
    """Each call below is its own copy of the loop, which changes the speed and nothing else."""
    cdef Shape shape = state.shape
    shape.width = 8
    if shape.switching or shape.observed:
        code_shaped(state, coder, stop, shape)
    elif shape.inputs == 3 and shape.sets == MAX_SETS:
        code_shaped(state, coder, stop, Shape(
            width=8, lanes=shape.lanes, matches=shape.matches, groups=shape.groups,
            mixed_groups=shape.mixed_groups, inputs=3, sets=MAX_SETS, switching=False,
            observed=False))
    elif shape.groups > 1 or shape.matches != 1:
        code_general(state, coder, stop)
    elif shape.inputs == 1 and shape.sets == 2 and shape.lanes == 4:
        code_shaped(state, coder, stop, one_group(4, 4, 1, 2))
    elif shape.inputs == 1:
        code_shaped(state, coder, stop, one_group(8, shape.lanes, 1, shape.sets))
    elif shape.inputs == 2 and shape.sets == 3:
        code_shaped(state, coder, stop, one_group(8, shape.lanes, 2, 3))
    elif shape.inputs == 2 and shape.sets == 5 and shape.lanes == 8:
        code_shaped(state, coder, stop, one_group(8, 8, 2, 5))
    else:
        code_general(state, coder, stop)


cdef void code_general(State* state, Coder* coder, Py_ssize_t stop) noexcept nogil:
    cdef Shape shape = state.shape
    shape.width, shape.switching, shape.observed = 8, False, False
    code_shaped(state, coder, stop, shape)


cdef inline Shape one_group(int width, int lanes, int inputs, int sets) noexcept nogil:
    return Shape(width=width, lanes=lanes, matches=1, groups=1, mixed_groups=1, inputs=inputs,
                 sets=sets, switching=False, observed=False)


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


cdef Kernel kernel = Kernel(predict_lattice, update_lattice, code_bytes, add_outer_product)
KERNEL = PyCapsule_New(&kernel, "skipcts.Kernel", NULL)
