from cpython.pycapsule cimport PyCapsule_New

from skipcts.engines.lattice._recursion cimport predict_lattice, update_lattice
from skipcts.engines.lattice._state cimport Kernel


cdef Kernel kernel = Kernel(predict_lattice, update_lattice)
KERNEL = PyCapsule_New(&kernel, NULL, NULL)
