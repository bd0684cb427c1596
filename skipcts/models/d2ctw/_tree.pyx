"""Fringe expansion by the likelihood-ratio test, and pruning under a node bound."""

from skipcts.models.d2ctw._wide cimport (WIDE_SPAN, WIDE_STEP, exactly, exceeds, one_plus, over,
                                         plus, times)
from skipcts.models.symbols._estimators cimport MAX_TOTAL
from skipcts.models.symbols._pool cimport add, find, is_full, new_pool, oldest_first, release
from skipcts.models.symbols._words cimport require


cdef enum:
    NO_PARENT = 0x7FFFFFFF
    # A scan for a subtree to prune visits the whole model. Each step earns this many visits, which
    # bounds the work a symbol whatever L is.
    SCAN_ALLOWANCE = 256


cdef inline Wide weighted_over_own(const Context* node) noexcept nogil:
    """P_w / P_e over the whole sequence, as the node's parent sees it (equation 8)."""
    return exactly(1) if node.kind == FRONTIER else times(one_plus(node.beta), exactly(0.5))


cdef class SuffixTree(Core):
    def __cinit__(self, uint32_t alphabet, int depth, int fringe_depth, double gamma,
                  uint32_t max_nodes, size_t memory, bint dense=False, *settings, **named_settings):
        if not (0 <= fringe_depth < MAX_LEVELS and 1 <= gamma < WIDE_SPAN / 4):
            raise ValueError("the fringe depth or gamma is out of range")
        self.fringe_depth, self.gamma, self.max_nodes = fringe_depth, gamma, max_nodes
        self.contexts = new_pool(self.arena, sizeof(Context), memory // 2, dense)
        self.tallies = new_pool(self.arena, sizeof(Tally), memory // 2, dense)
        self.add_context(NO_PARENT, 0, FRONTIER if fringe_depth or not depth else INTERNAL)

    @property
    def fringe_nodes(self):
        return self.contexts.live - self.nodes

    @property
    def height(self):
        """The depth of the model's deepest node."""
        level, height = [ROOT], -1
        while level:
            level = [child for node in level if context_at(self, node).kind == INTERNAL
                     for child in oldest_first(&self.contexts, context_at(self, node).children)]
            height += 1
        return height

    def discard_fringe(self):
        """The model's weights ignore the fringe, so none of them changes (section 3.3)."""
        cdef uint32_t index
        pending = [ROOT]
        while pending:
            index = pending.pop()
            if context_at(self, index).kind == INTERNAL:
                pending += oldest_first(&self.contexts, context_at(self, index).children)
            else:
                self.relabel(index, 0, 0)

    cdef uint32_t add_context(self, uint32_t parent, uint32_t symbol, int kind) noexcept nogil:
        cdef uint32_t index = 0
        if parent == NO_PARENT:
            add(&self.contexts, parent, symbol, &index)
        else:
            index = add(&self.contexts, parent, symbol, &context_at(self, parent).children)
            context_at(self, parent).fanout += 1
        cdef Context* node = context_at(self, index)
        node.kind, node.beta, node.stop_weight = kind, exactly(1), 0.5
        self.nodes += kind != FRINGE
        return index

    cdef uint32_t add_tally(self, uint32_t node, uint32_t symbol, uint32_t above) noexcept nogil:
        cdef uint32_t index = add(&self.tallies, node, symbol, &context_at(self, node).tallies)
        tally_at(self, index).above = above
        return index

    cdef Wide propagate(self, uint32_t node, Wide factor, bint keep) noexcept nogil:
        """The factor by which the root's P_w changes when this node's does (Proposition 1)."""
        cdef Context* ancestor
        cdef Wide beta
        while node != ROOT:
            node = context_at(self, node).link.owner
            ancestor = context_at(self, node)
            beta = times(ancestor.beta, factor)
            factor = over(one_plus(beta), one_plus(ancestor.beta))
            if keep:
                ancestor.beta = beta
        return factor

    cdef void consider_expanding(self, uint32_t frontier) noexcept nogil:
        """The test of section 3.2. Under a bound only one level of the fringe is promoted."""
        cdef Context* node = context_at(self, frontier)
        self.scan_credit = min(self.scan_credit + SCAN_ALLOWANCE, 1LL << 40)
        cdef Wide factor = times(one_plus(node.beta), exactly(0.5))  # equation 8
        if node.kind != FRONTIER or not exceeds(factor, exactly(self.gamma)):
            return  # the root's factor is nearer to 1 than the node's own
        cdef long long needed = <long long>self.nodes + node.fanout - self.max_nodes
        if self.max_nodes and needed > 0 and node.total < node.wait:
            return
        factor = self.propagate(frontier, factor, False)
        # By Proposition 1 the root's factor is now above 1, although it may round to 1.
        if self.gamma > 1 and not exceeds(factor, exactly(self.gamma)):
            return
        if self.max_nodes and needed > 0 and not self.make_room(frontier, needed, factor):
            return
        factor = self.relabel(frontier, 1 if self.max_nodes else self.fringe_depth, MAX_LEVELS)
        self.propagate(frontier, factor, True)

    cdef Wide relabel(self, uint32_t index, int model_levels, int levels) noexcept nogil:
        """Put the frontier `model_levels` below a node, and drop what is more than `levels` below.

        Each beta is corrected to match, and the factor by which the node's P_w changes is returned.
        """
        cdef Context* node = context_at(self, index)
        cdef Wide before = weighted_over_own(node)
        cdef uint32_t child
        if levels == 0:
            self.cut_below(index)
            node.beta = exactly(1)
        child = node.children
        while child:
            node.beta = times(node.beta, self.relabel(child, model_levels - 1, levels - 1))
            child = context_at(self, child).link.next
        self.nodes += (model_levels >= 0) - (node.kind != FRINGE)
        node.kind = INTERNAL if model_levels > 0 else FRONTIER if model_levels == 0 else FRINGE
        return over(weighted_over_own(node), before)

    cdef void cut_below(self, uint32_t index) noexcept nogil:
        cdef Context* node = context_at(self, index)
        cdef uint32_t child = node.children
        while child:
            self.cut_below(child)
            release(&self.tallies, &context_at(self, child).tallies)
            self.nodes -= context_at(self, child).kind != FRINGE
            child = context_at(self, child).link.next
        release(&self.contexts, &node.children)
        node.fanout = 0

    cdef bint make_room(self, uint32_t frontier, uint32_t needed, Wide gain) noexcept nogil:
        """Prune the subtree that costs least, if it costs less than `gain` (section 3.3)."""
        cdef Context* node = context_at(self, frontier)
        cdef uint32_t path[MAX_LEVELS + 1]
        cdef uint32_t* start = path + MAX_LEVELS
        cdef Victim best
        if self.scan_credit < self.nodes:
            return False
        self.scan_credit -= self.nodes
        node.wait = min(node.total + 1ULL + node.total // 4, MAX_TOTAL)
        start[0], best.node = frontier, 0
        while start[0] != ROOT:
            start -= 1
            start[0] = context_at(self, start[1]).link.owner
        self.scan(ROOT, start, exactly(1), Wide(1, -(1LL << 60)), needed, &best)
        if not (best.node and exceeds(times(best.factor, gain), exactly(1))):
            return False
        self.propagate(best.node, self.relabel(best.node, 0, self.fringe_depth), True)
        return True

    cdef uint32_t scan(self, uint32_t index, const uint32_t* path, Wide rho, Wide rest,
                       uint32_t needed, Victim* best) noexcept nogil:
        """Count the model's nodes below this one, and keep the first of the best to prune.

        `rest` is 1 - rho, kept apart for precision. `path` leads on from here to the node that
        wants room, or is NULL.
        """
        cdef Context* node = context_at(self, index)
        if node.kind != INTERNAL:
            return 0
        cdef Wide stopping = over(rho, one_plus(node.beta))
        cdef Wide rho_below = times(stopping, node.beta), rest_below = plus(rest, stopping)
        cdef uint32_t size = node.fanout, child = node.children
        while child:
            if context_at(self, child).kind == INTERNAL:
                size += self.scan(child, path + 1 if path and path[1] == child else NULL,
                                  rho_below, rest_below, needed, best)
            child = context_at(self, child).link.next
        cdef Wide factor = plus(rest_below, stopping)  # 1 - rho + rho * 2 / (1 + beta)
        if not path and size >= needed and (not best.node or exceeds(factor, best.factor)):
            best[0] = Victim(index, factor)
        return size

    # Saving: the nodes in preorder

    cdef int write(self, Writer writer) except -1:
        writer.put_long(self.scan_credit)
        return self.write_node(writer, ROOT)

    cdef int write_node(self, Writer writer, uint32_t index) except -1:
        cdef Context* node = context_at(self, index)
        writer.put_real(node.beta.mantissa)
        writer.put_long(node.beta.steps)
        writer.put_real(node.stop_weight)
        writer.put(node.wait)
        writer.put(node.kind)
        writer.put(node.distinct)
        for tally in oldest_first(&self.tallies, node.tallies):
            writer.put(tally_at(self, tally).link.key)
            writer.put(tally_at(self, tally).count)
            writer.put(tally_at(self, tally).novelty)
        writer.put(node.fanout)
        for child in oldest_first(&self.contexts, node.children):
            writer.put(context_at(self, child).link.key)
            self.write_node(writer, child)
        return 0

    cdef int read(self, Reader reader) except -1:
        self.scan_credit = reader.take_long()
        require(0 <= self.scan_credit <= 1LL << 40)
        self.read_node(reader, ROOT, 0, 0)
        return require(not self.max_nodes or self.nodes <= self.max_nodes)

    cdef int read_node(self, Reader reader, uint32_t index, int depth, int below) except -1:
        """`below` is how far the node is beneath the frontier."""
        cdef Context* node = context_at(self, index)
        cdef Tally* tally
        cdef uint32_t symbol, above, child
        node.beta.mantissa = reader.take_real(1 / WIDE_SPAN, WIDE_SPAN)
        node.beta.steps = reader.take_long()
        require(-(1LL << 40) < node.beta.steps < 1LL << 40)
        node.stop_weight = reader.take_real(1e-30, 1)
        node.wait = reader.take(0, MAX_TOTAL)
        node.kind = reader.take(FRINGE, FRINGE) if below else reader.take(INTERNAL, FRONTIER)
        node.distinct = reader.take(0, self.alphabet)
        for _ in range(node.distinct):
            symbol = reader.take(0, self.alphabet - 1)
            above = find(&self.tallies, self.counted_above(index, below), symbol)
            require((above or index == ROOT) and not find(&self.tallies, index, symbol))
            require(not is_full(&self.tallies))
            tally = tally_at(self, self.add_tally(index, symbol, above))
            tally.count = reader.take(1, MAX_TOTAL - node.total)
            tally.novelty = reader.take(1, tally.count)
            node.total += tally.count
            node.novelty += tally.novelty
        below += node.kind != INTERNAL
        for _ in range(reader.take(0, 0xFFFFFFFFu)):
            symbol = reader.take(0, 0xFFFFFFFFu)
            require(self.may_have_children(depth, below))
            require(not (is_full(&self.contexts) or find(&self.contexts, index, symbol)))
            child = self.add_context(index, symbol, FRINGE if below else FRONTIER)
            self.read_node(reader, child, depth + 1, below)
        return 0

    cdef bint may_have_children(self, int depth, int below) noexcept:
        """Those would be `below` so far beneath the frontier."""
        return depth < self.depth and below <= self.fringe_depth

    cdef uint32_t counted_above(self, uint32_t index, int below) noexcept:
        """The node that has counted every symbol that this one has."""
        return context_at(self, index).link.owner


# No small file reaches these, so a test holds them to their released values.
GUARDS = {"MAX_LEVELS": MAX_LEVELS, "SCAN_ALLOWANCE": SCAN_ALLOWANCE,
          "WIDE_STEP": WIDE_STEP, "WIDE_SPAN": WIDE_SPAN}
