/* One binary decision of skipmix: slots, then maps, then the mixer; and their updates. */

#include "lanes_common.h"

enum { MAX_LOGIT = 22, MAP_COUNT_BITS = 10 };
#define MANTISSA_UNIT 8388608.0f

/* log2(p / (1 - p)), with the logarithm taken as linear between powers of two, which is what a
 * float's bits are. The mixer does not notice the difference. */
SCT_INLINE floats stretch(floats p) {
    ints difference = i_sub(i_from_bits(p), i_from_bits(f_sub(f_all(1), p)));
    return f_mul(f_from_ints(difference), f_all(1 / MANTISSA_UNIT));
}

/* 1 / (1 + 2^-logit), in the same spirit. The offset centres the error. */
SCT_INLINE float squash(float logit) {
    int32_t bits = FLOAT_ONE - 480000 - (int32_t)(logit * MANTISSA_UNIT);
    float odds;
    memcpy(&odds, &bits, sizeof odds);
    return 1 / (1 + odds);
}

SCT_INLINE ints slot_count(ints slots) { return i_and(i_right(slots, 8), i_all(0xFF)); }

SCT_INLINE floats slot_probability(ints slots) {
    ints level = i_right(i_add(slots, i_all(0x80000000u)), 16);
    return f_mul(f_add(f_from_ints(level), f_all(0.5f)), f_all(1.0f / 65536));
}

SCT_INLINE floats entry_probability(ints entries) {
    floats level = f_from_ints(i_right(entries, MAP_COUNT_BITS));
    return f_mul(f_add(level, f_all(0.5f)), f_all(1.0f / (1 << 22)));
}

/* A young slot is known by its whole history; an older one by its last four bits and its logit.
 * skipcts/models/skipmix/_learnt.pyx gives each state its first probability. */
SCT_INLINE ints slot_state(ints slots, ints count, floats logit) {
    ints young = i_or(i_left(count, 6), i_and(slots, i_all(0x3F)));
    ints band = i_truncate(f_add(f_mul(logit, f_all(1.5f)), f_all(16)));
    ints old = i_or(i_left(i_clamp(band, 0, 31), 4), i_and(slots, i_all(0xF)));
    return i_select(i_greater(count, i_all(6)), i_add(old, i_all(512)), young);
}

/* Turns one group's slots into inputs, and returns the set of its lanes that have a history. */
SCT_INLINE unsigned read_group(sct_mixer *mixer, int group, int slot, int inputs) {
    static const uint32_t lane_maps[8] = {0, 1024, 2048, 3072, 4096, 5120, 6144, 7168};
    float *features = mixer->features + 8 * inputs * group;
    ints slots = i_collect(mixer->lines + 8 * group, slot), count = slot_count(slots);
    ints seen = i_greater(count, i_all(0));
    floats logit = stretch(slot_probability(slots));
    ints states = i_add(slot_state(slots, count, logit), i_load(lane_maps));
    ints entries = i_gather(mixer->learnt.maps + 8 * SCT_MAP_STATES * group, states);
    floats mapped = f_select(seen, entry_probability(entries), f_all(0.5f));
    i_store(mixer->slots + 8 * group, slots);
    i_store(mixer->states + 8 * group, states);
    i_store(mixer->entries + 8 * group, entries);
    f_store(features, stretch(mapped));
    f_store(features + 8, f_mul(logit, f_lookup(mixer->tuning.confidence, i_min(count, i_all(7)))));
    if (inputs > 2)
        f_store(features + 16, f_mul(f_sub(mapped, f_all(0.5f)), f_all(mixer->tuning.margin_scale)));
    return (unsigned)i_signs(seen);
}

/* Equation 3 of the SkipCTS paper, with the lanes as the choices of a single node. */
static float switch_predict(sct_mixer *mixer, unsigned seen) {
    float logits[8];
    floats sum = f_all(0), total = f_all(0);
    mixer->shares = mixer->learnt.shares + seen * (8 * mixer->mixed_groups + 8);
    for (int g = 0; g < mixer->mixed_groups; g++) {
        floats share = f_add(f_load(mixer->shares + 8 * g), f_all(mixer->tuning.switching_rate));
        sum = f_add(sum, f_mul(share, entry_probability(i_load(mixer->entries + 8 * g))));
        total = f_add(total, share);
    }
    float one = f_sum(sum) / f_sum(total), least = 1.0f / (1 << MAX_LOGIT);
    mixer->switched = one < least ? least : one > 1 - least ? 1 - least : one;
    f_store(logits, stretch(f_all(mixer->switched)));
    mixer->switched_logit = logits[0];
    return logits[0] * (mixer->mixing ? mixer->shares[8 * mixer->mixed_groups] : 1);
}

/* Equations 4 and 5: Bayes' rule here, and a fixed share for every lane in the next prediction. */
static void switch_update(sct_mixer *mixer, int bit, float error) {
    floats scale = f_all(1 / (bit ? mixer->switched : 1 - mixer->switched)), total = f_all(0);
    float *shares = mixer->shares;
    for (int g = 0; g < mixer->mixed_groups; g++) {
        floats one = entry_probability(i_load(mixer->entries + 8 * g));
        floats share = f_add(f_load(shares + 8 * g), f_all(mixer->tuning.switching_rate));
        share = f_mul(f_mul(share, scale), bit ? one : f_sub(f_all(1), one));
        f_store(shares + 8 * g, share);
        total = f_add(total, share);
    }
    scale = f_all(1 / f_sum(total));
    for (int g = 0; g < mixer->mixed_groups; g++)
        f_store(shares + 8 * g, f_mul(f_load(shares + 8 * g), scale));
    shares[8 * mixer->mixed_groups] += mixer->tuning.rate[1] * error * mixer->switched_logit;
}

SCT_INLINE float predict_shaped(sct_mixer *mixer, int slot, int groups, int mixed_groups,
                                int inputs, int sets) {
    const float *weights[SCT_MAX_SETS];
    unsigned seen = mixer->selectors[1] = read_group(mixer, 0, slot, inputs);
    for (int g = 1; g < groups; g++) read_group(mixer, g, slot, inputs);
    for (int s = 0; s < sets; s++)
        weights[s] = mixer->weights[s] =
            mixer->learnt.sets[s] + mixer->selectors[s] * mixer->set_size + SCT_SET_HEAD;
    floats sum = f_all(0);
    for (int i = 0; i < 8 * inputs * mixed_groups; i += 8) {
        floats weight = f_load(weights[0] + i);
        for (int s = 1; s < sets; s++) weight = f_add(weight, f_load(weights[s] + i));
        sum = f_add(sum, f_mul(weight, f_load(mixer->features + i)));
    }
    float logit = f_sum(sum);
    if (mixer->switching) logit = (mixer->mixing ? logit : 0) + switch_predict(mixer, seen);
    logit = logit > -MAX_LOGIT ? logit : -MAX_LOGIT;
    mixer->logit = logit = logit < MAX_LOGIT ? logit : MAX_LOGIT;
    return mixer->probability = squash(logit);
}

/* How far an estimate moves towards `target`. */
SCT_INLINE floats step_towards(floats target, floats estimate, ints count, float delay) {
    return f_div(f_sub(target, estimate), f_add(f_from_ints(count), f_all(delay)));
}

SCT_INLINE void update_group(sct_mixer *mixer, int group, int slot, int bit, int lanes) {
    const sct_tuning *tuning = &mixer->tuning;
    uint32_t *maps = mixer->learnt.maps + 8 * SCT_MAP_STATES * group, slot_words[8], map_words[8];
    floats target = f_all((float)bit);

    ints entries = i_load(mixer->entries + 8 * group);
    ints uses = i_and(entries, i_all((1 << MAP_COUNT_BITS) - 1));
    floats step = step_towards(target, entry_probability(entries), uses, tuning->map_delay);
    entries = i_add(entries, i_left(i_truncate(f_mul(step, f_all(1 << 22))), MAP_COUNT_BITS));
    i_store(map_words, i_sub(entries, i_greater(i_all((int)tuning->map_limit), uses)));

    ints slots = i_load(mixer->slots + 8 * group), count = slot_count(slots);
    floats inherited = f_all(0.5f + (mixer->probability - 0.5f) * tuning->inheritance);
    floats p = f_select(i_equal(count, i_all(0)), inherited, slot_probability(slots));
    p = f_add(p, step_towards(target, p, count, tuning->slot_delay));
    ints level = i_left(i_min(i_truncate(f_mul(p, f_all(65536))), i_all(0xFFFF)), 16);
    count = i_min(i_add(count, i_all(1)), i_all((int)tuning->slot_limit));
    ints history = i_or(i_and(i_left(slots, 1), i_all(0xFF)), i_all(bit));
    i_store(slot_words, i_or(i_add(level, i_all(0x80000000u)), i_or(i_left(count, 8), history)));

    for (int k = 0; k < lanes; k++) {
        mixer->lines[8 * group + k][slot] = slot_words[k];
        maps[mixer->states[8 * group + k]] = map_words[k];
    }
}

SCT_INLINE void update_shaped(sct_mixer *mixer, int slot, int bit, int groups, int mixed_groups,
                              int inputs, int sets) {
    const sct_tuning *tuning = &mixer->tuning;
    float error = (float)bit - mixer->probability;
    if (mixer->switching) switch_update(mixer, bit, error);
    for (int g = 0; g < groups; g++) update_group(mixer, g, slot, bit, 8);
    if (error * error < tuning->negligible_error * tuning->negligible_error) return;
    for (int s = 0; s < sets; s++) {
        float *weights = mixer->weights[s], uses = weights[-SCT_SET_HEAD]++;
        float rate = tuning->rate[s] + tuning->boost[s] / (uses + tuning->patience[s]);
        floats step = f_all(rate * error);
        for (int i = 0; i < 8 * inputs * mixed_groups; i += 8)
            f_store(weights + i, f_add(f_load(weights + i), f_mul(step, f_load(mixer->features + i))));
    }
}

/* Returns the probability of a 1. */
static float mixer_predict(sct_mixer *mixer, int slot) {
    return predict_shaped(mixer, slot, mixer->groups, mixer->mixed_groups, mixer->inputs,
                          mixer->set_count);
}

static void mixer_update(sct_mixer *mixer, int slot, int bit) {
    update_shaped(mixer, slot, bit, mixer->groups, mixer->mixed_groups, mixer->inputs,
                  mixer->set_count);
}

/* For fitting: adds weight * y y' to a matrix, as far as the diagonal. `size` is a multiple of 8. */
static void add_outer_product(float *matrix, const float *y, int size, float weight) {
    for (int row = 0; row < size; row++, matrix += size) {
        if (y[row] == 0) continue;
        floats scale = f_all(weight * y[row]);
        for (int i = 0; i <= row; i += 8)
            f_store(matrix + i, f_add(f_load(matrix + i), f_mul(scale, f_load(y + i))));
    }
}
