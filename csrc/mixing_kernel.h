/* One binary decision of skipmix: slots, then maps, then the mixer; and their updates. */

#include "lanes_common.h"

enum { SLOT_BITS = 16, MAP_BITS = 22, MAP_COUNT_BITS = 32 - MAP_BITS };
#define SLOT_HALF 0x80000000u
#define SWITCHED_RATE 0.002f /* at which the weight of the switching output learns */
#define MANTISSA_UNIT 8388608.0f

/* A mixer's shape. It is passed by value so that the common ones compile to constants. */
typedef struct {
    int width; /* the lanes of a group that can be in use: 4 or 8 */
    int matches, groups, mixed_groups, inputs, sets, switching;
} mixer_shape;

/* log2(ones / zeros) in units of 1 / MANTISSA_UNIT, with the logarithm taken as linear between
 * powers of two, which is what a float's bits are. The mixer does not notice the difference. */
SCT_INLINE ints log_ratio(floats ones, floats zeros) {
    return i_sub(i_from_bits(ones), i_from_bits(zeros));
}

SCT_INLINE floats in_bits(ints logit) {
    return f_mul(f_from_ints(logit), f_all(1 / MANTISSA_UNIT));
}

/* The top `bits` bits of each word stand for the probability numerator / 2^(bits + 1). */
SCT_INLINE ints numerator(ints words, int bits) {
    return i_or(i_right(words, 31 - bits), i_all(1));
}

SCT_INLINE floats probability_in(ints words, int bits) {
    return f_mul(f_from_ints(numerator(words, bits)), f_all(1.0f / (2 << bits)));
}

SCT_INLINE ints stretch(ints words, int bits) {
    ints ones = numerator(words, bits);
    return log_ratio(f_from_ints(ones), f_from_ints(i_sub(i_all(2 << bits), ones)));
}

/* The coder's width for a 0. */
SCT_INLINE uint32_t squash(const sct_mixer *mixer, float logit) {
    uint32_t index = (uint32_t)(int32_t)(logit * SCT_LOGIT_STEPS) + SCT_MAX_LOGIT * SCT_LOGIT_STEPS;
    if (SCT_RARELY(!(logit * logit < SCT_MAX_LOGIT * SCT_MAX_LOGIT)))
        index = logit > 0 ? 2 * SCT_MAX_LOGIT * SCT_LOGIT_STEPS : 0;
    return mixer->widths[index];
}

SCT_INLINE ints slot_count(ints slots) { return i_and(i_right(slots, 8), i_all(0xFF)); }

/* A young slot is known by its whole history; an older one by its last four bits and its logit,
 * in bands of half a bit. skipcts/models/skipmix/_learnt.pyx gives each state its first value. */
SCT_INLINE ints slot_state(ints slots, ints count, ints logit) {
    ints young = i_or(i_left(count, 6), i_and(slots, i_all(0x3F)));
    ints band = i_right(i_clamp(i_add(logit, i_all(8 << 23)), 0, (16 << 23) - 1), 22);
    ints old = i_or(i_left(band, 4), i_or(i_and(slots, i_all(0xF)), i_all(512)));
    return i_select(i_greater(count, i_all(6)), old, young);
}

/* Turns one group's slots into inputs, and returns the set of its lanes that have a history. */
SCT_INLINE unsigned read_group(const sct_mixer *mixer, sct_step *step, int slot, int group,
                               mixer_shape shape) {
    static const uint32_t lane_maps[8] = {0, 1024, 2048, 3072, 4096, 5120, 6144, 7168};
    const sct_tuning *tuning = &mixer->tuning;
    float *features = step->features + 8 * shape.inputs * group;
    ints slots = i_add(i_collect(mixer->lines + 8 * group, slot, shape.width), i_all(SLOT_HALF));
    ints count = slot_count(slots), logit = stretch(slots, SLOT_BITS);
    ints seen = i_greater(count, i_all(0));
    floats confidence = f_lookup(tuning->confidence, i_min(count, i_all(7)));
    confidence = f_mul(confidence, f_all(1 / MANTISSA_UNIT));
    i_store(step->slots + 8 * group, slots);
    f_store(features, f_mul(f_from_ints(logit), confidence));
    if (shape.inputs == 1) return (unsigned)i_signs(seen);

    i_store(step->states + 8 * group, i_add(slot_state(slots, count, logit), i_load(lane_maps)));
    ints entries = i_gather(mixer->learnt.maps + 8 * SCT_MAP_STATES * group,
                            step->states + 8 * group, shape.width);
    if (shape.switching) i_store(step->entries + 8 * group, entries);
    f_store(features + 8, in_bits(i_and(seen, stretch(entries, MAP_BITS))));
    if (shape.inputs > 2) {
        floats margin = f_sub(probability_in(entries, MAP_BITS), f_all(0.5f));
        margin = f_mul(margin, f_all(tuning->margin_scale));
        f_store(features + 16, f_from_bits(i_and(seen, i_from_bits(margin))));
    }
    return (unsigned)i_signs(seen);
}

/* Equation 3 of the SkipCTS paper, with the lanes as the choices of a single node. */
static float switch_predict(const sct_mixer *mixer, sct_step *step, unsigned seen) {
    float logits[8];
    floats sum = f_all(0), total = f_all(0);
    step->shares = mixer->learnt.shares + seen * (8 * mixer->mixed_groups + 8);
    for (int i = 0; i < 8 * mixer->mixed_groups; i += 8) {
        floats share = f_add(f_load(step->shares + i), f_all(mixer->tuning.switching_rate));
        sum = f_add(sum, f_mul(share, probability_in(i_load(step->entries + i), MAP_BITS)));
        total = f_add(total, share);
    }
    float one = f_sum(sum) / f_sum(total), least = 1.0f / (1 << SCT_MAX_LOGIT);
    step->switched = one = one < least ? least : one > 1 - least ? 1 - least : one;
    f_store(logits, in_bits(log_ratio(f_all(one), f_all(1 - one))));
    step->switched_logit = logits[0];
    return logits[0] * (mixer->mixing ? step->shares[8 * mixer->mixed_groups] : 1);
}

/* Equations 4 and 5: Bayes' rule here, and a fixed share for every lane in the next prediction. */
static void switch_update(const sct_mixer *mixer, const sct_step *step, float error) {
    float *shares = step->shares;
    floats total = f_all(0);
    for (int i = 0; i < 8 * mixer->mixed_groups; i += 8) {
        floats one = probability_in(i_load(step->entries + i), MAP_BITS);
        floats share = f_add(f_load(shares + i), f_all(mixer->tuning.switching_rate));
        share = f_mul(share, step->bit ? one : f_sub(f_all(1), one));
        f_store(shares + i, share);
        total = f_add(total, share);
    }
    floats scale = f_all(1 / f_sum(total));
    for (int i = 0; i < 8 * mixer->mixed_groups; i += 8)
        f_store(shares + i, f_mul(f_load(shares + i), scale));
    shares[8 * mixer->mixed_groups] += SWITCHED_RATE * error * step->switched_logit;
}

/* The products of the eight features at `i` with the sum of their selected weights. */
SCT_INLINE floats weighted(float *const *weights, const float *features, int i, int sets) {
    floats weight = f_load(weights[0] + i);
    for (int s = 1; s < sets; s++) weight = f_add(weight, f_load(weights[s] + i));
    return f_mul(weight, f_load(features + i));
}

/* Returns the coder's width for a 0. */
SCT_INLINE uint32_t predict(const sct_mixer *mixer, sct_step *step, int slot, mixer_shape shape) {
    float *weights[SCT_MAX_SETS];
    unsigned seen = read_group(mixer, step, slot, 0, shape);
    for (int g = 1; g < shape.groups; g++) read_group(mixer, step, slot, g, shape);
    for (int s = 0; s < shape.sets; s++) {
        uint32_t selector = s == 0 ? 0 : s == 1 ? seen : mixer->selectors[s];
        step->weights[s] = weights[s] =
            mixer->learnt.sets[s] + selector * mixer->set_size + SCT_SET_HEAD;
    }
    floats sum = weighted(weights, step->features, 0, shape.sets);
    for (int i = 8; i < 8 * shape.inputs * shape.mixed_groups; i += 8)
        sum = f_add(sum, weighted(weights, step->features, i, shape.sets));
    float logit = shape.width == 4 ? f_sum_of_four(sum) : f_sum(sum);
    if (shape.switching) logit = (mixer->mixing ? logit : 0) + switch_predict(mixer, step, seen);
    uint32_t width = squash(mixer, logit);
    step->slot = slot;
    step->logit = logit;
    step->probability = (float)(int32_t)(SCT_CERTAIN - width) * (1.0f / SCT_CERTAIN);
    return width;
}

/* How far an estimate moves towards `bit`. */
SCT_INLINE floats towards(int bit, floats estimate, ints count, float delay) {
    floats target = f_from_ints(i_all(bit));
    return f_div(f_sub(target, estimate), f_add(f_from_ints(count), f_all(delay)));
}

SCT_INLINE void update_maps(const sct_mixer *mixer, const sct_step *step, int group, int width) {
    const sct_tuning *tuning = &mixer->tuning;
    uint32_t *maps = mixer->learnt.maps + 8 * SCT_MAP_STATES * group, words[8];
    /* Read afresh, because an earlier decision of this line may have had the same state. */
    ints entries = i_gather(maps, step->states + 8 * group, width);
    ints uses = i_and(entries, i_all((1 << MAP_COUNT_BITS) - 1));
    floats move = towards(step->bit, probability_in(entries, MAP_BITS), uses, tuning->map_delay);
    entries = i_add(entries, i_left(i_truncate(f_mul(move, f_all(1 << MAP_BITS))), MAP_COUNT_BITS));
    i_store(words, i_sub(entries, i_greater(i_all(tuning->map_limit), uses)));
    for (int k = 0; k < width; k++) maps[step->states[8 * group + k]] = words[k];
}

SCT_INLINE void update_slots(const sct_mixer *mixer, const sct_step *step, int group, int width) {
    const sct_tuning *tuning = &mixer->tuning;
    uint32_t words[8];
    ints slots = i_load(step->slots + 8 * group), count = slot_count(slots);
    floats inherited = f_all(0.5f + (step->probability - 0.5f) * tuning->inheritance);
    floats p = f_select(i_equal(count, i_all(0)), inherited, probability_in(slots, SLOT_BITS));
    p = f_add(p, towards(step->bit, p, count, tuning->slot_delay));
    ints level = i_left(i_min(i_truncate(f_mul(p, f_all(1 << SLOT_BITS))), i_all(0xFFFF)), 16);
    count = i_min(i_add(count, i_all(1)), i_all(tuning->slot_limit));
    ints history = i_or(i_and(i_left(slots, 1), i_all(0xFF)), i_all(step->bit));
    i_store(words, i_or(i_add(level, i_all(SLOT_HALF)), i_or(i_left(count, 8), history)));
    for (int k = 0, slot = step->slot; k < width; k++) mixer->lines[8 * group + k][slot] = words[k];
}

/* The inputs mostly agree, so plain gradient descent overshoots in the direction that they share.
 * Taking most of their mean out of the gradient lets the other directions learn faster. */
SCT_INLINE floats common_part(const sct_tuning *tuning, const float *features, int count) {
    floats total = f_load(features);
    for (int i = 8; i < count; i += 8) total = f_add(total, f_load(features + i));
    return f_all(tuning->common_share / count * f_sum(total));
}

/* One step of gradient descent on the log loss. */
SCT_INLINE void update_weights(const sct_tuning *tuning, const sct_step *step, float error,
                               mixer_shape shape) {
    float *weights[SCT_MAX_SETS];
    floats moves[SCT_MAX_SETS];
    int count = 8 * shape.inputs * shape.mixed_groups;
    floats common = shape.inputs > 1 ? common_part(tuning, step->features, count) : f_all(0);
    for (int s = 0; s < shape.sets; s++) {
        weights[s] = step->weights[s];
        float uses = weights[s][-SCT_SET_HEAD]++;
        float rate = tuning->rate[s] + tuning->boost[s] / (uses + tuning->patience[s]);
        moves[s] = f_all(error * rate);
    }
    for (int i = 0; i < count; i += 8) {
        floats features = f_sub(f_load(step->features + i), common);
        for (int s = 0; s < shape.sets; s++)
            f_store(weights[s] + i, f_add(f_load(weights[s] + i), f_mul(moves[s], features)));
    }
}

SCT_INLINE void learn(const sct_mixer *mixer, const sct_step *step, mixer_shape shape) {
    float error = (float)step->bit - step->probability, miss = error > -error ? error : -error;
    if (miss < mixer->tuning.settled_error) return;
    for (int g = 0; g < shape.groups; g++) {
        update_slots(mixer, step, g, shape.width);
        if (shape.inputs > 1) update_maps(mixer, step, g, shape.width);
    }
    if (shape.switching) switch_update(mixer, step, error);
    if (miss >= mixer->tuning.negligible_error) update_weights(&mixer->tuning, step, error, shape);
}
