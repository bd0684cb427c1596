/* Sixteen lanes in two registers of 128 bits, which compilers do not manage well by themselves.
 * shorts_sse2.h and shorts_neon.h have the operations on one. shorts_portable.h defines each. */
typedef struct { half low, high; } shorts;

#define BOTH(low_half, high_half)                \
    {                                            \
        shorts result = {(low_half), (high_half)}; \
        return result;                           \
    }
#define OF_TWO(name) \
    SCT_INLINE shorts s_##name(shorts a, shorts b) BOTH(h_##name(a.low, b.low), h_##name(a.high, b.high))

OF_TWO(add)
OF_TWO(sub)
OF_TWO(add_held)
OF_TWO(and)
OF_TWO(or)
OF_TWO(xor)
OF_TWO(max)
OF_TWO(greater)
OF_TWO(scale)
OF_TWO(share)
OF_TWO(signed)

SCT_INLINE shorts s_all(int value) BOTH(h_all((int16_t)value), h_all((int16_t)value))
SCT_INLINE shorts s_load(const void *address) BOTH(h_load(address), h_load((const half *)address + 1))
SCT_INLINE shorts s_abs(shorts a) BOTH(h_abs(a.low), h_abs(a.high))
SCT_INLINE shorts s_left(shorts a, int bits) BOTH(h_left(a.low, bits), h_left(a.high, bits))
SCT_INLINE shorts s_right(shorts a, int bits) BOTH(h_right(a.low, bits), h_right(a.high, bits))
SCT_INLINE shorts s_lookup(const uint8_t *table, shorts a)
    BOTH(h_lookup(table, a.low), h_lookup(table, a.high))
SCT_INLINE shorts s_ancestors(shorts a, int level)
    BOTH(h_ancestors(a.low, level), h_ancestors(level ? a.high : a.low, level))

SCT_INLINE void s_store(void *address, shorts a) {
    h_store(address, a.low);
    h_store((half *)address + 1, a.high);
}

SCT_INLINE int s_count_up_to(shorts a, uint16_t value) {
    return h_count_up_to(a.low, value) + h_count_up_to(a.high, value);
}
