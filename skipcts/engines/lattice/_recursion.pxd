# Equations 3 to 6 of "Skip Context Tree Switching", on eight binary decisions at once.
#
# A node keeps beta / alpha for each of its choices, so alpha is 1 and nothing underflows.
# models/lattice/_switching.pxd has the same equations for one symbol at a time.

from libc.stdint cimport uint32_t

from skipcts.coding._range_coder cimport CERTAIN
from skipcts.engines.lattice._state cimport COUNT_ONE, LANES, Lattice, Visit
from skipcts.models.lattice._shape cimport Node
from skipcts.native._lanes cimport (EXPONENT_BIAS, FLOAT_ONE, MANTISSA_BITS, MANTISSA_MASK, f_add,
                                    f_all, f_div, f_from_bits, f_from_ints, f_load, f_max, f_mul,
                                    f_select, f_store, f_sub, floats, i_add, i_all, i_and, i_clamp,
                                    i_equal, i_from_bits, i_left, i_load, i_max, i_min, i_or,
                                    i_right, i_scale_halves, i_select, i_store, i_sub, ints)
from skipcts.native._table cimport table_prefetch_far


cdef enum:
    # A weight 2^60 below another adds nothing to a float sum, and is still far from denormal.
    NEGLIGIBLE = 60
    # These two never touch a real ratio. A hash collision can put any bits in a field, and they
    # must not make a NaN or a denormal.
    MAX_RATIO_BITS = 40
    MAX_EXPONENT = 1 << 29


cdef inline ints lanes_in(unsigned members) noexcept nogil:
    cdef uint32_t[LANES] bits = [1, 2, 4, 8, 16, 32, 64, 128]
    return i_equal(i_and(i_all(members), i_load(bits)), i_load(bits))


cdef inline void store_lanes(uint32_t* field, ints lanes, ints value) noexcept nogil:
    i_store(field, i_select(lanes, value, i_load(field)))


cdef inline floats load_ratio(const Visit* visit, const Node* node) noexcept nogil:
    cdef int span = MAX_RATIO_BITS << MANTISSA_BITS
    cdef ints bits = i_load(visit.ratio)
    cdef ints valid = i_clamp(bits, FLOAT_ONE - span, FLOAT_ONE + span)
    return f_select(i_equal(bits, i_all(0)), f_all(node.prior), f_from_bits(valid))


cdef inline ints load_exponent(const Visit* visit) noexcept nogil:
    return i_clamp(i_load(visit.exponent), -MAX_EXPONENT, MAX_EXPONENT)


cdef inline floats power_of_two(ints exponent) noexcept nogil:
    exponent = i_add(i_max(exponent, i_all(-NEGLIGIBLE)), i_all(EXPONENT_BIAS))
    return f_from_bits(i_left(exponent, MANTISSA_BITS))


cdef inline floats choose(const float* pair, ints second) noexcept nogil:
    return f_select(second, f_all(pair[1]), f_all(pair[0]))


cdef inline void estimate(const Lattice* lattice) noexcept nogil:
    """The inheriting estimator: counts, smoothed towards the parent's estimate."""
    cdef floats floor = f_all(lattice.inherit_floor)
    cdef floats span = f_all(<float>1 - <float>2 * lattice.inherit_floor)
    cdef floats parent, ones, total, strength, scale
    cdef ints one_count, zero_count, pure
    cdef Visit* visits = lattice.visits
    cdef Visit* visit
    cdef int n
    for n in range(lattice.size):
        visit = visits + n
        parent = f_load(visits[lattice.nodes[n].parent].inherited) if n else f_all(0.5)
        one_count = i_right(i_load(visit.counts), 16)
        zero_count = i_and(i_load(visit.counts), i_all(0xFFFF))
        pure = i_equal(i_min(one_count, zero_count), i_all(0))
        ones, total = f_from_ints(one_count), f_from_ints(i_add(one_count, zero_count))
        strength = choose(visit.stop_strength, pure)
        f_store(visit.stop, f_div(f_add(ones, f_mul(strength, parent)), f_add(total, strength)))
        if lattice.nodes[n].choices:
            strength = choose(visit.inherit_strength, pure)
            scale = f_div(span, f_add(total, strength))
            f_store(visit.inherited,
                    f_add(floor, f_mul(scale, f_add(ones, f_mul(strength, parent)))))


cdef inline void mix(const Lattice* lattice, bint switching) noexcept nogil:
    """Equations 3 and 6, children first."""
    cdef Visit* visits = lattice.visits
    cdef floats mixture, total, weight
    cdef ints largest
    cdef int n, child, first, end
    for n in range(lattice.size - 1, -1, -1):
        first = lattice.nodes[n].first_child
        end = first + lattice.nodes[n].choices
        mixture, total, largest = f_load(visits[n].stop), f_all(1), i_all(0)
        if first == end:
            f_store(visits[n].mixture, mixture)
            continue
        if not switching:
            for child in range(first, end):
                largest = i_max(largest, load_exponent(visits + child))
            total = power_of_two(i_sub(i_all(0), largest))
            mixture = f_mul(mixture, total)
        for child in range(first, end):
            weight = load_ratio(visits + child, lattice.nodes + child)
            f_store(visits[child].weight, weight)
            if not switching:
                weight = f_mul(weight, power_of_two(i_sub(load_exponent(visits + child), largest)))
            mixture = f_add(mixture, f_mul(weight, f_load(visits[child].mixture)))
            total = f_add(total, weight)
        f_store(visits[n].mixture, f_div(mixture, total))


cdef inline void predict_lattice(const Lattice* lattice) noexcept nogil:
    estimate(lattice)
    if lattice.switching:
        mix(lattice, True)
    else:
        mix(lattice, False)


cdef inline floats likelihood(const float* of_one, ints ones) noexcept nogil:
    """The probability that a prediction gave to the bit that came."""
    cdef floats seen = f_select(ones, f_load(of_one), f_sub(f_all(1), f_load(of_one)))
    return f_max(seen, f_all(1.0 / <int>CERTAIN))


cdef inline floats weighted_likelihood(const Visit* child, ints ones) noexcept nogil:
    return f_mul(f_load(child.weight), likelihood(child.mixture, ones))


cdef inline void switch_node(Visit* visit, Visit* children, int choices, float rate, ints visited,
                             ints ones) noexcept nogil:
    """Equations 4 and 5, both divided by t / (t + 1) - eta and then by the new alpha."""
    cdef floats stop = likelihood(visit.stop, ones), xi = stop, beta
    cdef int j
    for j in range(choices):
        xi = f_add(xi, weighted_likelihood(children + j, ones))
    cdef floats share = f_mul(xi, f_all(rate / (<float>choices - rate * <float>(choices + 1))))
    cdef floats alpha = f_add(share, stop)
    for j in range(choices):
        beta = f_add(share, weighted_likelihood(children + j, ones))
        store_lanes(children[j].ratio, visited, i_from_bits(f_div(beta, alpha)))


cdef inline void weigh_node(Visit* visit, Visit* children, int choices, ints visited,
                            ints ones) noexcept nogil:
    """The same at rate 0. A ratio may fall without limit and recover, so its exponent is apart."""
    cdef floats stop = likelihood(visit.stop, ones)
    cdef ints bits, exponent
    cdef int j
    for j in range(choices):
        bits = i_from_bits(f_div(weighted_likelihood(children + j, ones), stop))
        exponent = i_add(load_exponent(children + j),
                         i_sub(i_right(bits, MANTISSA_BITS), i_all(EXPONENT_BIAS)))
        store_lanes(children[j].ratio, visited,
                    i_or(i_and(bits, i_all(MANTISSA_MASK)), i_all(FLOAT_ONE)))
        store_lanes(children[j].exponent, visited, exponent)


cdef inline void update_lattice(const Lattice* lattice, unsigned visited_set, unsigned ones_set,
                                float rate) noexcept nogil:
    """Learn the decisions in `visited_set`, of which those in `ones_set` were 1."""
    cdef ints visited = lanes_in(visited_set), ones = lanes_in(ones_set)
    cdef ints keep = i_select(ones, i_all(lattice.keep_seen << 16 | lattice.keep_other),
                              i_all(lattice.keep_other << 16 | lattice.keep_seen))
    cdef ints increment = i_select(ones, i_all(COUNT_ONE << 16), i_all(COUNT_ONE))
    cdef Visit* visit
    cdef Visit* children
    cdef int n, choices
    for n in range(lattice.size, lattice.next_count):
        table_prefetch_far(lattice.table, lattice.next_keys[n])
    for n in range(lattice.size):
        table_prefetch_far(lattice.table, lattice.next_keys[n])
        visit, children = lattice.visits + n, lattice.visits + lattice.nodes[n].first_child
        choices = lattice.nodes[n].choices
        store_lanes(visit.counts, visited,
                    i_add(i_scale_halves(i_load(visit.counts), keep), increment))
        if not lattice.switching:
            weigh_node(visit, children, choices, visited, ones)
        elif choices == 1:  # most nodes: a constant lets the compiler unroll
            switch_node(visit, children, 1, rate, visited, ones)
        elif choices:
            switch_node(visit, children, choices, rate, visited, ones)
