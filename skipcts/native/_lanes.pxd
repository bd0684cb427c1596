# Operations on eight lanes at once. csrc/lanes_portable.h defines what each means.
#
# Cython reads 0.5 and even 2 as doubles beside a float, so float arithmetic casts its literals.

from libc.stdint cimport uint32_t


cdef extern from "lanes.h" nogil:
    ctypedef struct floats:
        pass

    ctypedef struct ints:
        pass

    floats f_all(float value)
    floats f_load(const float* address)
    void f_store(float* address, floats a)
    floats f_add(floats a, floats b)
    floats f_sub(floats a, floats b)
    floats f_mul(floats a, floats b)
    floats f_div(floats a, floats b)
    floats f_min(floats a, floats b)
    floats f_max(floats a, floats b)
    floats f_from_ints(ints a)
    floats f_from_bits(ints a)
    floats f_lookup(const float* table, ints index)
    floats f_select(ints mask, floats yes, floats no)
    floats f_permute(floats a, ints index)
    void f_load_quads(const float* base, const uint32_t* index, floats* parts)
    void f_store_quads(float* base, const uint32_t* index, floats* parts)
    float f_sum(floats a)
    float f_sum_of_four(floats a)

    ints i_all(uint32_t value)
    ints i_load(const void* address)
    void i_store(void* address, ints a)
    ints i_add(ints a, ints b)
    ints i_sub(ints a, ints b)
    ints i_and(ints a, ints b)
    ints i_or(ints a, ints b)
    ints i_min(ints a, ints b)
    ints i_max(ints a, ints b)
    ints i_equal(ints a, ints b)
    ints i_greater(ints a, ints b)
    ints i_left(ints a, int bits)
    ints i_right(ints a, int bits)
    ints i_right_signed(ints a, int bits)
    ints i_truncate(floats a)
    ints i_from_bits(floats a)
    ints i_collect(uint32_t** rows, int column, int count)
    ints i_gather(const void* words, const uint32_t* index, int count)
    ints i_scale_halves(ints a, ints b)
    ints i_select(ints mask, ints yes, ints no)
    int i_signs(ints a)


# The bits of a float: a sign, 8 of exponent with a bias, and 23 of mantissa.
cdef enum:
    MANTISSA_BITS = 23
    MANTISSA_MASK = (1 << MANTISSA_BITS) - 1
    EXPONENT_BIAS = 127
    FLOAT_ONE = EXPONENT_BIAS << MANTISSA_BITS


cdef inline ints i_clamp(ints a, int low, int high) noexcept nogil:
    return i_min(i_max(a, i_all(low)), i_all(high))


cdef inline ints i_permute(ints a, ints index) noexcept nogil:
    return i_from_bits(f_permute(f_from_bits(a), index))
