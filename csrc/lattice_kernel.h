/* Equations 3 to 6 of "Skip Context Tree Switching", on eight binary decisions at once.
 *
 * A node keeps beta / alpha for each of its choices, so alpha is 1 and nothing underflows.
 * skipcts/models/lattice/_switching.pxd has the same equations for one symbol at a time.
 */

#include "lanes_common.h"

/* A weight 2^60 below another adds nothing to a float sum, and is still far from denormal. */
enum { NEGLIGIBLE = 60, MAX_EXPONENT = 1 << 29 };

SCT_INLINE ints lanes_in(unsigned set) {
    static const uint32_t bits[SCT_LANES] = {1, 2, 4, 8, 16, 32, 64, 128};
    return i_equal(i_and(i_all(set), i_load(bits)), i_load(bits));
}

SCT_INLINE void store_lanes(uint32_t *field, ints lanes, ints value) {
    i_store(field, i_select(lanes, value, i_load(field)));
}

/* The clamp never touches a real ratio. It is there because a hash collision can put any bits in
 * a field, and they must not be a NaN or a denormal. */
SCT_INLINE floats load_ratio(const sct_visit *visit, const sct_node *node) {
    ints bits = i_load(visit->ratio);
    ints valid = i_clamp(bits, FLOAT_ONE - (40 << 23), FLOAT_ONE + (40 << 23));
    return f_select(i_equal(bits, i_all(0)), f_all(node->prior), f_from_bits(valid));
}

SCT_INLINE ints load_exponent(const sct_visit *visit) {
    return i_clamp(i_load(visit->exponent), -MAX_EXPONENT, MAX_EXPONENT);
}

SCT_INLINE floats power_of_two(ints exponent) {
    return f_from_bits(i_left(i_add(i_max(exponent, i_all(-NEGLIGIBLE)), i_all(FLOAT_BIAS)), 23));
}

SCT_INLINE floats choose(const float pair[2], ints second) {
    return f_select(second, f_all(pair[1]), f_all(pair[0]));
}

/* The inheriting estimator: counts, smoothed towards the parent's estimate. */
SCT_INLINE void estimate(const sct_lattice *lattice) {
    const floats floor = f_all(lattice->inherit_floor);
    const floats span = f_all(1 - 2 * lattice->inherit_floor);
    sct_visit *visits = lattice->visits;
    for (int n = 0; n < lattice->size; n++) {
        sct_visit *visit = visits + n;
        floats parent = n ? f_load(visits[lattice->nodes[n].parent].inherited) : f_all(0.5f);
        ints counts = i_load(visit->counts);
        ints one_count = i_right(counts, 16), zero_count = i_and(counts, i_all(0xFFFF));
        ints pure = i_equal(i_min(one_count, zero_count), i_all(0));
        floats ones = f_from_ints(one_count), total = f_from_ints(i_add(one_count, zero_count));
        floats strength = choose(visit->stop_strength, pure);
        f_store(visit->stop, f_div(f_add(ones, f_mul(strength, parent)), f_add(total, strength)));
        if (!lattice->nodes[n].choices) continue;
        strength = choose(visit->inherit_strength, pure);
        floats scale = f_div(span, f_add(total, strength));
        f_store(visit->inherited, f_add(floor, f_mul(scale, f_add(ones, f_mul(strength, parent)))));
    }
}

/* Equations 3 and 6, children first. */
SCT_INLINE void mix(const sct_lattice *lattice, int switching) {
    sct_visit *visits = lattice->visits;
    for (int n = lattice->size - 1; n >= 0; n--) {
        int first = lattice->nodes[n].first_child, end = first + lattice->nodes[n].choices;
        floats sum = f_load(visits[n].stop), total = f_all(1);
        ints largest = i_all(0);
        if (first == end) {
            f_store(visits[n].mixture, sum);
            continue;
        }
        if (!switching) {
            for (int c = first; c < end; c++) largest = i_max(largest, load_exponent(visits + c));
            total = power_of_two(i_sub(i_all(0), largest));
            sum = f_mul(sum, total);
        }
        for (int c = first; c < end; c++) {
            floats weight = load_ratio(visits + c, lattice->nodes + c);
            f_store(visits[c].weight, weight);
            if (!switching)
                weight = f_mul(weight, power_of_two(i_sub(load_exponent(visits + c), largest)));
            sum = f_add(sum, f_mul(weight, f_load(visits[c].mixture)));
            total = f_add(total, weight);
        }
        f_store(visits[n].mixture, f_div(sum, total));
    }
}

static void lattice_predict(const sct_lattice *lattice) {
    estimate(lattice);
    if (lattice->switching)
        mix(lattice, 1);
    else
        mix(lattice, 0);
}

/* The probability that a prediction gave to the bit that came. */
SCT_INLINE floats likelihood(const float *one, ints ones) {
    floats p = f_load(one);
    floats seen = f_select(ones, p, f_sub(f_all(1), p));
    return f_max(seen, f_all(1.0f / (1 << 24)));
}

/* Equations 4 and 5, both divided by t / (t + 1) - eta and then by the new alpha. */
SCT_INLINE void switch_node(sct_visit *visit, sct_visit *children, int choices, float rate,
                            ints visited, ints ones) {
    floats stop = likelihood(visit->stop, ones), xi = stop;
    for (int c = 0; c < choices; c++)
        xi = f_add(xi, f_mul(f_load(children[c].weight), likelihood(children[c].mixture, ones)));
    floats share = f_mul(xi, f_all(rate / (choices - rate * (choices + 1))));
    floats alpha = f_add(share, stop);
    for (int c = 0; c < choices; c++) {
        floats beta = f_mul(f_load(children[c].weight), likelihood(children[c].mixture, ones));
        store_lanes(children[c].ratio, visited, i_from_bits(f_div(f_add(share, beta), alpha)));
    }
}

/* The same at rate 0. A ratio may now fall without limit and recover, so its exponent moves to a
 * field of its own. */
SCT_INLINE void weigh_node(sct_visit *visit, sct_visit *children, int choices, ints visited,
                           ints ones) {
    floats stop = likelihood(visit->stop, ones);
    for (sct_visit *child = children; child < children + choices; child++) {
        floats beta = f_mul(f_load(child->weight), likelihood(child->mixture, ones));
        ints bits = i_from_bits(f_div(beta, stop));
        ints exponent = i_add(load_exponent(child), i_sub(i_right(bits, 23), i_all(FLOAT_BIAS)));
        store_lanes(child->ratio, visited,
                    i_or(i_and(bits, i_all(FLOAT_MANTISSA)), i_all(FLOAT_ONE)));
        store_lanes(child->exponent, visited, exponent);
    }
}

/* Learns the decisions in the set `visited_set`, of which those in `ones_set` were 1. */
static void lattice_update(const sct_lattice *lattice, unsigned visited_set, unsigned ones_set,
                           float rate) {
    const ints visited = lanes_in(visited_set), ones = lanes_in(ones_set);
    const ints keep = i_select(ones, i_all(lattice->keep_seen << 16 | lattice->keep_other),
                               i_all(lattice->keep_other << 16 | lattice->keep_seen));
    const ints increment = i_select(ones, i_all(SCT_COUNT_ONE << 16), i_all(SCT_COUNT_ONE));
    for (int i = lattice->size; i < lattice->next_count; i++)
        sct_table_prefetch_many(lattice->table, lattice->next_keys[i]);
    for (int n = 0; n < lattice->size; n++) {
        sct_table_prefetch_many(lattice->table, lattice->next_keys[n]);
        sct_visit *visit = lattice->visits + n;
        sct_visit *children = lattice->visits + lattice->nodes[n].first_child;
        int choices = lattice->nodes[n].choices;
        store_lanes(visit->counts, visited,
                    i_add(i_scale_halves(i_load(visit->counts), keep), increment));
        if (!lattice->switching)
            weigh_node(visit, children, choices, visited, ones);
        else if (choices == 1) /* most nodes: a constant lets the compiler unroll */
            switch_node(visit, children, 1, rate, visited, ones);
        else if (choices)
            switch_node(visit, children, choices, rate, visited, ones);
    }
}
