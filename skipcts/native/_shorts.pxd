# Operations on sixteen lanes of 16 bits. csrc/shorts_portable.h defines what each means.

from libc.stdint cimport uint8_t, uint16_t

from skipcts.native._lanes cimport ints


cdef extern from "shorts.h" nogil:
    ctypedef struct shorts:
        pass

    shorts s_all(int value)
    shorts s_load(const void* address)
    void s_store(void* address, shorts a)
    shorts s_add(shorts a, shorts b)
    shorts s_sub(shorts a, shorts b)
    shorts s_add_held(shorts a, shorts b)
    shorts s_and(shorts a, shorts b)
    shorts s_or(shorts a, shorts b)
    shorts s_xor(shorts a, shorts b)
    shorts s_max(shorts a, shorts b)
    shorts s_greater(shorts a, shorts b)
    shorts s_scale(shorts a, shorts b)
    shorts s_share(shorts a, shorts b)
    shorts s_signed(shorts a, shorts b)
    shorts s_abs(shorts a)
    shorts s_left(shorts a, int bits)
    shorts s_right(shorts a, int bits)
    shorts s_lookup(const uint8_t* table, shorts a)
    shorts s_ancestors(shorts a, int level)
    int s_count_up_to(shorts a, uint16_t value)

    ints i_mul(ints a, ints b)
    ints i_xor(ints a, ints b)
    ints i_lookup(const uint8_t* table, ints a)
