"""Loads the kernel that this CPU can run."""

from importlib import import_module

from cpython.pycapsule cimport PyCapsule_GetPointer

from skipcts.engines.kernels import kernel_name


cdef const Kernel* best_kernel() except NULL:
    module = import_module(f"skipcts.engines.kernels._{kernel_name()}")
    return <const Kernel*>PyCapsule_GetPointer(module.KERNEL, "skipcts.Kernel")
