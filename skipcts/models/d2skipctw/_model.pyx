"""The fringe of D2-SkipCTW, and how a part of it joins the model.

The model, its weighting and its pruning are D2-CTW's. Below each of its leaves lies a *split* for
every lag that the path has not used, and below a split a *trial* for each value that has come at
that lag. A split's `beta` is the likelihood ratio of its trials to the leaf.
"""

cimport cython
from libc.stdint cimport uint32_t
from libc.string cimport memset

from skipcts.models.d2ctw._model cimport D2CTWCore, Level
from skipcts.models.d2ctw._tree cimport (FRINGE, FRONTIER, INTERNAL, MAX_LEVELS, ROOT, Context,
                                         Tally, context_at, tally_at)
from skipcts.models.d2ctw._wide cimport Wide, exactly, exceeds, one_plus, over, times, wide
from skipcts.models.symbols._estimators cimport MAX_TOTAL, estimate, inherits, probability_of
from skipcts.models.symbols._pool cimport find, head_of, move_all
from skipcts.models.symbols._words cimport Reader, Writer, require
from skipcts.native._csrc cimport prefetch


cdef enum:
    THINNING = 4  # a full fringe is thinned until one part in this many of the memory is free


@cython.final
cdef class D2SkipCTWCore(D2CTWCore):
    """It takes the arguments of its base, with a `fringe_depth` of 0."""

    def __cinit__(self, *settings):
        if self.fringe_depth:
            raise ValueError("its fringe is not one of levels")
        self.chooses_lags = True
        context_at(self, ROOT).kind = FRONTIER

    def room(self):
        return self.free() // self.step_size()

    cdef size_t work(self) noexcept nogil:
        return 4 * self.depth + 1

    cdef inline uint32_t free(self) noexcept nogil:
        return min(self.contexts.capacity - self.contexts.live,
                   self.tallies.capacity - self.tallies.live)

    cdef inline uint32_t step_size(self) noexcept nogil:
        """The most that one symbol adds to a pool: a leaf, its splits, and a trial for each."""
        return 2 * self.depth + 1

    cdef double learn(self, const uint32_t* context, uint32_t symbol) noexcept nogil:
        cdef bint has_room = self.free() >= self.step_size()
        cdef double probability = D2CTWCore.learn(self, context, symbol)
        cdef const Level* leaf = self.path + self.frontier
        if (has_room and leaf.node.kind == FRONTIER and self.frontier < self.depth and leaf.count
                and leaf.node.total < MAX_TOTAL):
            if not leaf.node.children:
                self.add_splits(leaf.index)
            self.consider_splitting(leaf.index, self.try_splits(leaf, context, symbol))
        if self.free() < self.step_size():
            self.thin_fringe()
        return probability

    cdef void add_splits(self, uint32_t leaf) noexcept nogil:
        """Their list starts with the shortest lag."""
        cdef bint is_used[MAX_LEVELS]
        cdef int depth, lag
        memset(is_used, 0, sizeof(is_used))
        for depth in range(self.frontier):
            is_used[self.path[depth].node.lag] = True
        for lag in range(self.depth - 1, -1, -1):
            if not is_used[lag]:
                self.add_context(leaf, lag, FRINGE)

    cdef uint32_t try_splits(self, const Level* leaf, const uint32_t* context,
                             uint32_t symbol) noexcept nogil:
        """Let a trial of each split predict and learn. Return the first of the best splits."""
        cdef uint32_t splits[MAX_LEVELS]
        cdef uint32_t trials[MAX_LEVELS]
        cdef uint32_t index = leaf.node.children, best = index, value
        cdef Context* split
        cdef int i, count = 0
        # Each loop asks for the memory that the next one needs.
        while index:
            split, splits[count] = context_at(self, index), index
            prefetch(head_of(&self.contexts, index, context[split.link.key]))
            index, count = split.link.next, count + 1
        for i in range(count):
            value = context[context_at(self, splits[i]).link.key]
            prefetch(context_at(self, head_of(&self.contexts, splits[i], value)[0]))
        for i in range(count):
            value = context[context_at(self, splits[i]).link.key]
            trials[i] = (find(&self.contexts, splits[i], value)
                         or self.add_context(splits[i], value, FRINGE))
            prefetch(head_of(&self.tallies, trials[i], symbol))
        for i in range(count):
            prefetch(tally_at(self, head_of(&self.tallies, trials[i], symbol)[0]))
        for i in range(count):
            split = context_at(self, splits[i])
            split.beta = wide(split.beta.mantissa * self.try_symbol(trials[i], leaf, symbol),
                              split.beta.steps)
            if exceeds(split.beta, context_at(self, best).beta) or i == 0:
                best = splits[i]
        return best

    cdef inline double try_symbol(self, uint32_t index, const Level* leaf,
                                  uint32_t symbol) noexcept nogil:
        """A trial learns it. Return the ratio of the trial's P_e to the leaf's."""
        cdef Context* trial = context_at(self, index)
        cdef Tally* tally = tally_at(self, find(&self.tallies, index, symbol))
        cdef double inherited = leaf.estimate if inherits(self.estimator) else 1.0 / self.alphabet
        cdef double own = probability_of(
            self.estimator, estimate(self.estimator, trial.total, trial.distinct, self.alphabet),
            tally.count, self.alphabet - trial.distinct, inherited)
        if not tally.count:
            tally = tally_at(self, self.add_tally(index, symbol, leaf.tally))
            tally.novelty = 1
            trial.distinct += 1
            trial.novelty += 1
        tally.count += 1
        trial.total += 1
        return own / leaf.estimate

    cdef void consider_splitting(self, uint32_t leaf, uint32_t best) noexcept nogil:
        """The lags on trial share the prior of splitting, so the ratio is divided among them."""
        cdef Context* node = context_at(self, leaf)
        cdef Wide beta = over(context_at(self, best).beta, exactly(node.fanout))
        if not exceeds(beta, exactly(self.gamma)):
            return
        cdef Wide factor = times(one_plus(beta), exactly(0.5))  # equation 8 of the D2-CTW paper
        cdef long long needed = (<long long>self.nodes + context_at(self, best).fanout
                                 - self.max_nodes)
        if self.max_nodes and needed > 0:
            if node.total < node.wait:
                return
            if not self.make_room(leaf, needed, self.propagate(leaf, factor, False)):
                return
        self.promote(leaf, best)
        node.beta, node.stop_weight = beta, 1 / (1 + self.gamma)
        self.propagate(leaf, factor, True)

    cdef void promote(self, uint32_t leaf, uint32_t best) noexcept nogil:
        """The split's trials become the leaf's children, and the rest of its fringe goes."""
        cdef Context* node = context_at(self, leaf)
        cdef Context* split = context_at(self, best)
        cdef uint32_t children = split.children, fanout = split.fanout, child = children
        node.lag, split.children = split.link.key, 0
        self.cut_below(leaf)
        move_all(&self.contexts, children, leaf)
        node.kind, node.children, node.fanout = INTERNAL, children, fanout
        self.nodes += fanout
        while child:
            context_at(self, child).kind = FRONTIER
            self.count_novelties(node, context_at(self, child))
            child = context_at(self, child).link.next

    cdef void count_novelties(self, Context* parent, const Context* child) noexcept nogil:
        """Each of a child's symbols was once new to it, which the parent had no way to count."""
        cdef const Tally* tally = tally_at(self, child.tallies)
        cdef Tally* above
        while tally.count:
            above = tally_at(self, tally.above)
            if above.novelty < above.count:
                above.novelty += 1
                parent.novelty += 1
            tally = tally_at(self, tally.link.next)

    cdef void thin_fringe(self) noexcept nogil:
        """The splits that are losing start afresh, and if that frees too little, all do."""
        if self.scan_credit < self.contexts.live:
            return
        self.scan_credit -= self.contexts.live
        self.restart_splits(ROOT, False)
        if self.free() < min(self.contexts.capacity, self.tallies.capacity) // THINNING:
            self.restart_splits(ROOT, True)

    cdef void restart_splits(self, uint32_t index, bint all_of_them) noexcept nogil:
        cdef Context* node = context_at(self, index)
        if node.kind == FRONTIER and all_of_them:
            self.cut_below(index)
        cdef uint32_t child = node.children
        while child:
            if node.kind == INTERNAL:
                self.restart_splits(child, all_of_them)
            elif not exceeds(context_at(self, child).beta, exactly(1)):
                self.cut_below(child)
                context_at(self, child).beta = exactly(1)
            child = context_at(self, child).link.next

    # Saving: as D2-CTW, with each node's lag

    cdef int write_node(self, Writer writer, uint32_t index) except -1:
        writer.put(context_at(self, index).lag)
        return D2CTWCore.write_node(self, writer, index)

    cdef int read_node(self, Reader reader, uint32_t index, int depth, int below) except -1:
        cdef Context* node = context_at(self, index)
        node.lag = reader.take(0, max(self.depth - 1, 0))
        D2CTWCore.read_node(self, reader, index, depth, below)
        if below == 1:  # a split
            require(node.link.key < self.depth and not node.total)
        elif not below and node.kind == FRONTIER:
            require(node.beta.mantissa == 1 and not node.beta.steps)
        return 0

    cdef bint may_have_children(self, int depth, int below) noexcept:
        return depth < self.depth if below <= 1 else below == 2

    cdef uint32_t counted_above(self, uint32_t index, int below) noexcept:
        cdef uint32_t parent = context_at(self, index).link.owner
        return context_at(self, parent).link.owner if below == 2 else parent


# No small model reaches this, so a test holds it to its released value.
GUARDS = {"THINNING": THINNING}
