/* skipmix on one table line: the lookups, then up to four decisions. */

#include "mixing_kernel.h"

/* Aims each match's lane at the slot for its strength and its expected bit, and selects by them. */
SCT_INLINE unsigned ask_matches(sct_mixer *mixer, sct_step *step, int at, int slot, int matches) {
    unsigned bits = 0;
    mixer->learnt.match_slots[0] = mixer->selectors[3] = 0; /* both are for a silent match */
    for (int i = 0; i < matches; i++) {
        uint32_t strength = mixer->hints[i].strength;
        uint32_t bit = mixer->hints[i].expected >= mixer->decisions[at].threshold;
        uint32_t index = strength ? 4 * (SCT_STRENGTHS * i + strength) + 2 * (at == 0) + bit : 0;
        mixer->lines[i] = step->match_lines[i] = mixer->learnt.match_slots + index - slot;
        bits |= bit << i;
        if (i == 0) mixer->selectors[3] = strength;
        if (i == 1 && strength) mixer->selectors[3] |= SCT_STRENGTHS << (bit ^ (bits & 1));
    }
    return bits;
}

SCT_INLINE void silence(sct_mixer *mixer, unsigned wrong, int matches) {
    for (int i = 0; i < matches; i++) mixer->hints[i].strength &= (wrong >> i & 1) - 1;
}

SCT_INLINE int code_line(sct_mixer *__restrict mixer, sct_coder *__restrict coder, int at, int byte,
                         mixer_shape shape) {
    const sct_table table = mixer->table;
    int slot = 1, count = 0;
    for (int lane = shape.matches, lanes = mixer->lanes; lane < lanes; lane++)
        mixer->lines[lane] = sct_table_claim(&table, mixer->keys[lane])->words;
    do {
        const sct_decision *decision = mixer->decisions + at;
        sct_step *step = mixer->steps + count++;
        unsigned expected = ask_matches(mixer, step, at, slot, shape.matches);
        mixer->selectors[2] = at;
        mixer->idle_line[slot] = 0;
        uint32_t width = predict(mixer, step, slot, shape);
        /* A real branch lets the CPU guess the bit, and start on the next decision meanwhile. */
        if (sct_code_bit(coder, width, byte >= decision->threshold)) {
            SCT_KEEP_BRANCH();
            silence(mixer, ~expected, shape.matches);
            step->bit = 1, slot = 2 * slot + 1, at = decision->branch[1];
        } else {
            silence(mixer, expected, shape.matches);
            step->bit = 0, slot = 2 * slot, at = decision->branch[0];
        }
    } while (count < SCT_LINE_LEVELS && at < SCT_LEAF);
    mixer->step_count = count;
    return at;
}

SCT_INLINE void learn_line(sct_mixer *__restrict mixer, mixer_shape shape) {
    for (sct_step *step = mixer->steps, *end = step + mixer->step_count; step < end; step++) {
        for (int i = 0; i < shape.matches; i++) mixer->lines[i] = step->match_lines[i];
        learn(mixer, step, shape);
    }
}

/* Each shape below has its own copy of the code, which changes the speed and nothing else. */
#define SHAPED(name, ...)                                                          \
    static int code_##name(sct_mixer *mixer, sct_coder *coder, int at, int byte) { \
        return code_line(mixer, coder, at, byte, (mixer_shape){__VA_ARGS__});      \
    }                                                                              \
    static void learn_##name(sct_mixer *mixer) {                                   \
        learn_line(mixer, (mixer_shape){__VA_ARGS__});                             \
    }                                                                              \
    static const sct_mixer_kernels name = {code_##name, learn_##name};

SHAPED(narrow, 4, 1, 1, 1, 1, 2, 0)
SHAPED(bare, 8, 1, 1, 1, 1, mixer->set_count, 0)
SHAPED(light, 8, 1, 1, 1, 2, 3, 0)
SHAPED(everyday, 8, 1, 1, 1, 2, 5, 0)
SHAPED(full, 8, mixer->matches, mixer->groups, mixer->mixed_groups, 3, SCT_MAX_SETS, 0)
SHAPED(any, 8, mixer->matches, mixer->groups, mixer->mixed_groups, mixer->inputs, mixer->set_count,
       mixer->switching)

static sct_mixer_kernels mixer_kernels(const sct_mixer *mixer) {
    int inputs = mixer->inputs, sets = mixer->set_count;
    if (mixer->switching) return any;
    if (inputs == 3) return sets == SCT_MAX_SETS ? full : any;
    if (mixer->groups > 1 || mixer->matches != 1) return any;
    if (inputs == 1) return sets == 2 && mixer->lanes <= 4 ? narrow : bare;
    return sets == 3 ? light : sets == 5 ? everyday : any;
}

/* For fitting: adds weight * y y' to a matrix, as far as the diagonal. 8 divides `size`. */
static void add_outer_product(float *matrix, const float *y, int size, float weight) {
    for (int row = 0; row < size; row++, matrix += size) {
        if (y[row] == 0) continue;
        floats scale = f_all(weight * y[row]);
        for (int i = 0; i <= row; i += 8)
            f_store(matrix + i, f_add(f_load(matrix + i), f_mul(scale, f_load(y + i))));
    }
}
