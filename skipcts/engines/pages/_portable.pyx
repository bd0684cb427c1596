"""The loops, in plain C, which compilers turn into SSE2 or NEON."""

include "kernel.pxi"
