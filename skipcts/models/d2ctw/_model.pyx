"""Prediction and learning along the context path: equations 5 to 7 of the D2-CTW paper."""

from libc.string cimport memset

from skipcts.models.d2ctw._tree cimport (FRINGE, FRONTIER, INTERNAL, ROOT, Tally, context_at,
                                         tally_at)
from skipcts.models.d2ctw._wide cimport clamped, exactly, wide
from skipcts.models.symbols._estimators cimport (KNESER_NEY, KT, MAX_TOTAL, SAD, TINY, estimate,
                                                 inherits, own_part, probability_of, unseen_share)
from skipcts.models.symbols._pool cimport find, oldest_first
from skipcts.models.symbols._random cimport random_below, random_fraction
from skipcts.native._csrc cimport prefetch

# Of a weight that is a running mean.
cdef double FIRST_WEIGHT = 0.05
cdef double LEAST_WEIGHT = 1e-9


cdef inline double weighted(const Context* node, double own, double child) noexcept nogil:
    """P_w of one symbol (equation 6)."""
    cdef double beta = clamped(node.beta)
    return (own + beta * child) * (1 / (1 + beta))


cdef inline double stop_share(const Context* node, bint switching) noexcept nogil:
    return node.stop_weight if switching else 1 / (1 + clamped(node.beta))


cdef inline int lag_of(SuffixTree tree, const Context* node, int depth) noexcept nogil:
    return node.lag if tree.chooses_lags else depth


cdef inline int kind_in_model(SuffixTree tree, int depth) noexcept nogil:
    """Of a new node. A tree without a fringe grows to its full depth at once."""
    return FRONTIER if tree.fringe_depth or tree.chooses_lags or depth == tree.depth else INTERNAL


cdef inline uint32_t find_child(SuffixTree tree, const Level* level,
                                uint32_t symbol) noexcept nogil:
    """Hints spare most lookups, each of which waits for memory twice. They change no result."""
    cdef uint32_t* hint = &tally_at(tree, level[1].previous).successor
    cdef const Context* hinted = context_at(tree, hint[0])
    if hinted.link.owner != level.index or hinted.link.key != symbol:
        hint[0] = find(&tree.contexts, level.index, symbol)
    return hint[0]


cdef uint32_t node_at(SuffixTree tree, path) except 0:
    cdef uint32_t index = ROOT
    for _, value in path:
        index = find(&tree.contexts, index, value)
        if not index:
            raise KeyError(path)
    return index


cdef class D2CTWCore(SuffixTree):
    """With the Kneser-Ney estimator the output also switches; the others are the paper's model."""

    def __cinit__(self, uint32_t alphabet, int depth, int fringe_depth, double gamma,
                  uint32_t max_nodes, size_t memory, bint dense, Estimator estimator):
        if estimator not in (KT, SAD, KNESER_NEY):
            raise ValueError("this estimator does not fit the model")
        self.estimator, self.switching = estimator, estimator == KNESER_NEY
        self.path = <Level*>self.arena.allocate((depth + 2) * sizeof(Level))

    def room(self):
        return min(self.contexts.capacity - self.contexts.live,
                   self.tallies.capacity - self.tallies.live) // (self.depth + 1)

    def choices(self, path):
        cdef const Context* node = context_at(self, node_at(self, path))
        if node.kind != INTERNAL:
            return node.total, {None: 1.0}
        stop = stop_share(node, False)
        return node.total, {None: stop, lag_of(self, node, len(path)): 1 - stop}

    def branches(self, path, int variable, uint32_t limit):
        children = oldest_first(&self.contexts, context_at(self, node_at(self, path)).children)
        return sorted([context_at(self, child).link.key for child in children])

    cdef void walk(self, const uint32_t* context, int fringe_levels) noexcept nogil:
        """Follow the context into the fringe, with spare nodes where learning would add some."""
        cdef Level* level = self.path
        cdef uint32_t room = self.contexts.capacity - self.contexts.live
        cdef uint32_t model_room = self.max_nodes - self.nodes if self.max_nodes else room
        cdef uint32_t child
        cdef int depth = 0, kind
        level.index, level.node = ROOT, context_at(self, ROOT)
        self.frontier = 0
        while depth < self.depth:
            if level.node.kind != INTERNAL and depth == self.frontier + fringe_levels:
                break
            child = 0
            if level.node.fanout:
                child = find_child(self, level, context[lag_of(self, level.node, depth)])
            if child:
                level[1].node = context_at(self, child)
                prefetch(tally_at(self, level[1].node.tallies))
            else:
                kind = FRINGE if level.node.kind != INTERNAL else kind_in_model(self, depth + 1)
                if not room or (kind != FRINGE and not model_room):
                    break
                room, model_room = room - 1, model_room - (kind != FRINGE)
                level[1].node = <Context*>memset(&level[1].spare, 0, sizeof(Context))
                level[1].spare.kind, level[1].spare.beta = kind, exactly(1)
                level[1].spare.stop_weight = 0.5
            level, depth = level + 1, depth + 1
            level.index = child
            self.frontier += level.node.kind != FRINGE
        self.length = depth + 1
        self.mixed = depth if self.switching else self.frontier

    cdef void estimate_path(self) noexcept nogil:
        cdef Level* level
        cdef int depth
        for depth in range(self.length):
            level = self.path + depth
            level.own = estimate(self.estimator, level.node.total, level.node.distinct,
                                 self.alphabet)
            if inherits(self.estimator):
                level.handed = estimate(KNESER_NEY, level.node.novelty, level.node.distinct,
                                        self.alphabet)

    cdef void find_tallies(self, uint32_t symbol, int known, uint32_t tally) noexcept nogil:
        """Look the symbol up along the path. The deepest level to have it is `known`, or -1."""
        cdef Level* level
        cdef int depth
        for depth in range(self.length - 1, -1, -1):
            level = self.path + depth
            if known < 0 and level.node.total:
                tally = find(&self.tallies, level.index, symbol)
                known = depth if tally else -1
            level.tally = tally if depth <= known else 0  # tally 0 has no counts
            level.count = tally_at(self, level.tally).count
            prefetch(context_at(self, tally_at(self, level.tally).successor))
            level.novelty = tally_at(self, level.tally).novelty
            if depth <= known:
                tally = tally_at(self, tally).above

    cdef double mix(self) noexcept nogil:
        """The probability of the symbol whose tallies were found."""
        cdef Level* level
        cdef double share, inherited = 1.0 / self.alphabet
        cdef int depth
        for depth in range(self.length):
            level = self.path + depth
            level.estimate = probability_of(self.estimator, level.own, level.count,
                                            self.alphabet - level.node.distinct, inherited)
            if inherits(self.estimator):
                inherited = probability_of(KNESER_NEY, level.handed, level.novelty, 0, inherited)
        self.path[self.mixed].output = self.path[self.mixed].estimate
        for depth in range(self.mixed - 1, -1, -1):
            level = self.path + depth
            if self.switching:
                share = level.node.stop_weight
                level.output = share * level.estimate + (1 - share) * level[1].output
            else:
                level.output = weighted(level.node, level.estimate, level[1].output)
        return self.path[0].output

    cdef void absorb(self, uint32_t room) noexcept nogil:
        """Update the path's nodes and its copies of the tallies, of which `room` may be new."""
        cdef Level* level
        cdef Context* node
        cdef double rate = 1.0 / (self.steps + 2), below = self.path[self.length - 1].estimate
        cdef double here, share
        cdef bint novel
        cdef int depth
        for depth in range(self.length - 2, -1, -1):
            level = self.path + depth
            node = level.node
            here = (level.estimate if depth == self.frontier
                    else weighted(node, level.estimate, below))
            # Equation 7, which in print divides by P_w where it must divide by P_e.
            node.beta = wide(node.beta.mantissa * (below / level.estimate), node.beta.steps)
            below = here
            if self.averaging:
                share = node.stop_weight if node.total else FIRST_WEIGHT
                share += ((share * level.estimate / level.output - share) * self.averaging
                          / (node.total + self.averaging + 1))
                node.stop_weight = min(max(share, LEAST_WEIGHT), 1 - LEAST_WEIGHT)
            elif self.switching:
                node.stop_weight = rate + (1 - 2 * rate) * (
                    node.stop_weight * level.estimate / level.output)
        for depth in range(self.length):
            level = self.path + depth
            if level.node.total == MAX_TOTAL or not (level.count or room):
                break
            room -= not level.count
            novel = not level.count or (depth + 1 < self.length and not level[1].count)
            level.node.distinct += not level.count
            level.node.total, level.count = level.node.total + 1, level.count + 1
            level.node.novelty, level.novelty = level.node.novelty + novel, level.novelty + novel

    cdef double commit(self, const uint32_t* context, uint32_t symbol) noexcept nogil:
        """Learn the symbol whose tallies were found, and return the probability that it had."""
        cdef double probability = self.mix()
        cdef Level* level
        cdef int depth, lag
        for depth in range(1, self.length):
            level = self.path + depth
            if not level.index:
                lag = lag_of(self, (level - 1).node, depth - 1)
                level.index = self.add_context((level - 1).index, context[lag], level.node.kind)
                level.node = context_at(self, level.index)
                tally_at(self, level.previous).successor = level.index
        self.absorb(self.tallies.capacity - self.tallies.live)
        for depth in range(self.length):
            level = self.path + depth
            if not level.count:
                break
            if not level.tally:
                level.tally = self.add_tally(level.index, symbol,
                                             (level - 1).tally if depth else 0)
            tally_at(self, level.tally).count = level.count
            tally_at(self, level.tally).novelty = level.novelty
            level[1].previous = level.tally
        self.consider_expanding(self.path[self.frontier].index)
        self.steps += 1
        return probability

    cdef double probability(self, const uint32_t* context, uint32_t symbol) noexcept nogil:
        self.walk(context, self.fringe_depth)
        self.estimate_path()
        self.find_tallies(symbol, -1, 0)
        return self.mix()

    cdef double learn(self, const uint32_t* context, uint32_t symbol) noexcept nogil:
        self.walk(context, self.fringe_depth)
        self.estimate_path()
        self.find_tallies(symbol, -1, 0)
        return self.commit(context, symbol)

    cdef double recoding(self, const uint32_t* context, uint32_t symbol) noexcept nogil:
        """The tree's shape is held still: no fringe is promoted."""
        cdef int depth
        self.probability(context, symbol)
        for depth in range(self.length):
            self.path[depth].spare = self.path[depth].node[0]
            self.path[depth].node = &self.path[depth].spare
        self.absorb(self.length)
        self.estimate_path()
        return self.mix()

    cdef double linearise(self) noexcept nogil:
        """Set each level's `seen_part`, and return what every symbol gets besides."""
        cdef Level* level
        cdef double withheld, mass, reach = 1, base = 0, inheriting = 0
        cdef int depth
        for depth in range(self.mixed):
            level = self.path + depth
            level.output = reach * stop_share(level.node, self.switching)
            reach = max(reach - level.output, TINY)
        self.path[self.mixed].output = reach
        for depth in range(self.mixed, -1, -1):
            level = self.path + depth
            mass = level.output
            withheld = unseen_share(self.estimator, level.own, self.alphabet - level.node.distinct)
            level.per_count = mass * level.own.unit
            level.per_novelty = inheriting * level.handed.unit
            level.offset = (-level.per_count * level.own.discount - mass * withheld
                            - level.per_novelty * level.handed.discount)
            if inherits(self.estimator):
                inheriting = max(mass * level.own.escape + inheriting * level.handed.escape, TINY)
            else:
                base += mass * (withheld if self.estimator == SAD
                                else level.own.escape / self.alphabet)
        return base + inheriting / self.alphabet

    cdef double distribution(self, const uint32_t* context, double* out) noexcept nogil:
        cdef const Tally* tally
        cdef int depth
        self.walk(context, self.fringe_depth)
        self.estimate_path()
        cdef double base = self.linearise()
        for depth in range(self.mixed + 1):
            tally = tally_at(self, self.path[depth].node.tallies)
            while tally.count:
                out[tally.link.key] += seen_part(self.path + depth, tally.count, tally.novelty)
                tally = tally_at(self, tally.link.next)
        return base

    cdef uint32_t draw(self, const uint32_t* context, uint64_t* random) noexcept nogil:
        cdef uint32_t symbol
        cdef int above, depth = 0
        self.walk(context, self.fringe_depth if self.switching else 0)
        while depth < self.mixed and (random_fraction(random)
                                      >= stop_share(self.path[depth].node, self.switching)):
            depth += 1
        if self.draw_seen(depth, False, random, &symbol):
            return symbol
        if inherits(self.estimator):
            for above in range(depth - 1, -1, -1):
                if self.draw_seen(above, True, random, &symbol):
                    return symbol
        while True:
            symbol = random_below(random, self.alphabet)
            if (self.estimator != SAD or self.path[depth].node.distinct == self.alphabet
                    or not find(&self.tallies, self.path[depth].index, symbol)):
                return symbol

    cdef bint draw_seen(self, int depth, bint handed, uint64_t* random,
                        uint32_t* symbol) noexcept nogil:
        """Draw from a node's counts, or from what it hands down, or return False for the escape."""
        cdef const Context* node = self.path[depth].node
        cdef Estimate own = estimate(self.estimator, node.novelty if handed else node.total,
                                     node.distinct, self.alphabet)
        cdef const Tally* tally = tally_at(self, node.tallies)
        cdef double point = random_fraction(random)
        while point >= 0 and tally.count:
            symbol[0] = tally.link.key
            point -= own_part(own, tally.novelty if handed else tally.count)
            tally = tally_at(self, tally.link.next)
        return point < 0


# No small file reaches these, so a test holds them to their released values.
GUARDS = {"LEAST_WEIGHT": LEAST_WEIGHT, "TINY": TINY, "MAX_TOTAL": MAX_TOTAL}
