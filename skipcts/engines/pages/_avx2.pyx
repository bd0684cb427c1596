"""The loops, in AVX2. Only a CPU that has it may import this."""

include "kernel.pxi"
