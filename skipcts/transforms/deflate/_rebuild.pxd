from libc.stdint cimport uint8_t

from skipcts.native._runtime cimport Arena
from skipcts.transforms.deflate._format cimport Block
from skipcts.transforms.deflate._matcher cimport Matcher


cdef class Rebuilder:
    cdef Arena arena
    cdef Matcher* matcher
    cdef Block block
    cdef bytes contents  # with zeros after them
    cdef size_t size

    cdef int load(self, contents) except -1
    cdef int start(self, settings) except -1
