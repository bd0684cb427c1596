/* Sixteen lanes in plain C. This is the definition that every other shorts_*.h must match. */
typedef struct { int16_t lane[16]; } shorts;

#define EACH_SHORT(expression)                                               \
    {                                                                        \
        shorts result;                                                       \
        for (int k = 0; k < 16; k++) result.lane[k] = (int16_t)(expression); \
        return result;                                                       \
    }
#define A a.lane[k]
#define B b.lane[k]

SCT_INLINE int sct_held(int value) { return value < -32768 ? -32768 : value > 32767 ? 32767 : value; }

SCT_INLINE shorts s_all(int value) EACH_SHORT(value)
SCT_INLINE shorts s_load(const void *address) COPY(shorts, address)
SCT_INLINE void s_store(void *address, shorts a) { memcpy(address, &a, sizeof a); }
SCT_INLINE shorts s_add(shorts a, shorts b) EACH_SHORT(A + B)
SCT_INLINE shorts s_sub(shorts a, shorts b) EACH_SHORT(A - B)
SCT_INLINE shorts s_add_held(shorts a, shorts b) EACH_SHORT(sct_held(A + B))
SCT_INLINE shorts s_and(shorts a, shorts b) EACH_SHORT(A & B)
SCT_INLINE shorts s_or(shorts a, shorts b) EACH_SHORT(A | B)
SCT_INLINE shorts s_xor(shorts a, shorts b) EACH_SHORT(A ^ B)
SCT_INLINE shorts s_max(shorts a, shorts b) EACH_SHORT(A > B ? A : B)
SCT_INLINE shorts s_greater(shorts a, shorts b) EACH_SHORT(A > B ? -1 : 0)
SCT_INLINE shorts s_abs(shorts a) EACH_SHORT(A < 0 ? -A : A)
SCT_INLINE shorts s_left(shorts a, int bits) EACH_SHORT((uint16_t)A << bits)
SCT_INLINE shorts s_right(shorts a, int bits) EACH_SHORT(A >> bits)
/* a * b / 2^15, rounded. */
SCT_INLINE shorts s_scale(shorts a, shorts b) EACH_SHORT((A * B + 0x4000) >> 15)
/* a * b / 2^16, rounded down, with both unsigned. */
SCT_INLINE shorts s_share(shorts a, shorts b) EACH_SHORT((uint32_t)(uint16_t)A * (uint16_t)B >> 16)
/* `a` times the sign of `b`. */
SCT_INLINE shorts s_signed(shorts a, shorts b) EACH_SHORT(B < 0 ? -A : B > 0 ? A : 0)
/* 256 times the entry of a table of 16, for lanes from 0 to 15. */
SCT_INLINE shorts s_lookup(const uint8_t *table, shorts a) EACH_SHORT(table[A] << 8)
/* For each leaf, the lane of its ancestor at a constant level. */
SCT_INLINE shorts s_ancestors(shorts a, int level)
    EACH_SHORT(a.lane[level ? (k & 8) + SCT_ANCESTOR(level, k) : 0])

/* How many lanes, unsigned and in rising order, are at most `value`. */
SCT_INLINE int s_count_up_to(shorts a, uint16_t value) {
    uint16_t count = 0;
    for (int k = 0; k < 16; k++) count += (uint16_t)A <= value;
    return count;
}

#undef A
#undef B
