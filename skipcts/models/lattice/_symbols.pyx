"""The lattice over any alphabet and any context variables: the native side of the predictors."""

from bisect import bisect_left

cimport cython
from libc.stdint cimport int16_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

from skipcts.models.lattice._cells cimport (WAYS, Cell, Cells, CellTable, bucket, check_of,
                                            count_field, count_of, count_symbol, look_up, numbered,
                                            overwrite, tally, victim, writable)
from skipcts.models.lattice._fading cimport (FAINTEST, Totals, fade_and_count, faded_count,
                                             faded_estimate, totals_of)
from skipcts.models.lattice._shape cimport Node, Shape
from skipcts.models.lattice._switching cimport (MAX_STEPS, RATIO_SPAN, Ratio, Term, mix,
                                                reset_ratio, reweigh, shares)
from skipcts.models.symbols._core cimport Core
from skipcts.models.symbols._estimators cimport (INHERITING, KT, MAX_TOTAL, ROOTED, SAD, TINY,
                                                 Estimate, Estimator, estimate, inherits,
                                                 probability_of, root_share, unseen_share)
from skipcts.models.symbols._pool cimport oldest_first
from skipcts.models.symbols._random cimport random_below, random_fraction
from skipcts.models.symbols._words cimport Reader, Writer, require
from skipcts.native._csrc cimport prefetch
from skipcts.native._table cimport extend_hash


cdef inline uint64_t child_key(uint64_t parent, const Node* node,
                               const uint32_t* context) noexcept nogil:
    return extend_hash(parent, <uint64_t>node.variable << 32 | context[node.variable])


cdef inline uint64_t skip_key(uint64_t parent, int child) noexcept nogil:
    return extend_hash(parent, ~<uint64_t>child << 32)


cdef inline double seen_part(Forecast forecast, double count) noexcept nogil:
    """What a symbol with this count gets beyond one that is unseen."""
    return count * forecast.estimate.unit - min(count, 1.0) * forecast.unseen_share


@cython.final
cdef class SymbolLattice(Core):
    def __cinit__(self, uint32_t alphabet, int depth, Shape shape not None, Estimator estimator,
                  bint switching, CellTable owner not None, double fixed_rate=0,
                  double discount=1, double prior_count=0.5):
        if shape.depth != depth or estimator not in (KT, SAD, INHERITING, ROOTED):
            raise ValueError("the shape or the estimator does not fit the model")
        if not (0 <= fixed_rate <= 0.5 and 0 < discount <= 1 and prior_count > 0):
            raise ValueError("a rate or the prior count is out of range")
        self.fixed_rate, self.discount, self.prior_count = fixed_rate, discount, prior_count
        self.shape, self.lattice, self.size = shape, shape.nodes, shape.size
        self.estimator, self.switching = estimator, switching
        self.owner, self.table = owner, &owner.contents
        self.slots = <Slot*>self.arena.allocate(2 * self.size * sizeof(Slot))
        self.spare = <Cell*>self.arena.allocate(2 * self.size * sizeof(Cell))
        self.order = <int*>self.arena.allocate(2 * self.size * sizeof(int))
        self.first_affected = <int*>self.arena.allocate((depth + 1) * sizeof(int))
        self.last_context = <uint32_t*>self.arena.allocate(depth * sizeof(uint32_t))
        self.terms = <Term*>self.arena.allocate(self.size * sizeof(Term))
        self.masses = <double*>self.arena.allocate(self.size * sizeof(double))
        self.copies = <Ratio*>self.arena.allocate(self.size * sizeof(Ratio))
        self.lay_out_slots()
        self.slots[0].key, owner.users = extend_hash(0, owner.users), owner.users + 1

    cdef int lay_out_slots(self) except -1:
        cdef const Node* nodes = self.lattice
        cdef int n
        last_variables = [nodes[n].variable for n in range(self.size)]
        for n in range(self.size):
            self.slots[n].parent = nodes[n].parent
            self.slots[n].choice = nodes[n].first_child if nodes[n].choices else 0
            if n and n != nodes[nodes[n].parent].first_child:
                self.slots[len(last_variables)] = Slot(0, NULL, nodes[n].parent, n)
                last_variables.append(nodes[nodes[n].parent].variable)
        self.slot_count = len(last_variables)
        for n, slot in enumerate(sorted(range(self.slot_count), key=last_variables.__getitem__)):
            self.order[n] = slot
        last_variables.sort()
        for n in range(self.depth + 1):
            self.first_affected[n] = bisect_left(last_variables, n)
        return 0

    # Finding the cells of a context

    cdef bint is_spare(self, int slot) noexcept nogil:
        return self.slots[slot].cell == self.spare + slot

    cdef void find_cells(self, const uint32_t* context) noexcept nogil:
        """Look up the slots that depend on a variable that has changed since the last step."""
        cdef Cells table = self.table[0]
        cdef const Node* nodes = self.lattice
        cdef Slot* slots = self.slots
        cdef Slot* slot
        cdef Cell* spare = self.spare
        cdef Cell* cell
        cdef int i, same = 0, first = 0, end = self.slot_count
        if self.table.cached_by == <void*>self:
            while same < self.depth and context[same] == self.last_context[same]:
                same += 1
            first = self.first_affected[same]
        memcpy(self.last_context, context, self.depth * sizeof(uint32_t))
        self.table.cached_by = <void*>self
        for i in range(max(first, 1), end):
            slot = slots + self.order[i]
            slot.key = (skip_key(slots[slot.parent].key, slot.choice) if self.order[i] >= self.size
                        else child_key(slots[slot.parent].key, nodes + self.order[i], context))
            prefetch(bucket(&table, slot.key))
            prefetch(bucket(&table, slot.key) + WAYS // 2)
        for i in range(first, end):
            slot, cell = slots + self.order[i], NULL
            if i == 0 or slots[slot.parent].cell != spare + slot.parent:  # else all below is new
                cell = look_up(&table, slot.key)
            if cell == NULL:
                cell = <Cell*>memset(spare + self.order[i], 0, sizeof(Cell))
                reset_ratio(&cell.ratio, nodes[slot.choice].prior)
            slot.cell = cell
            self.terms[slot.choice].ratio = &cell.ratio

    # Predicting and learning

    cdef void estimate_all(self, uint32_t symbol, int extra) noexcept nogil:
        """Every node's `stop`, as if the symbol had been seen `extra` more times."""
        if self.discount < 1 or self.prior_count != 0.5:
            self.estimate_all_slowly(symbol, extra)
            return
        cdef Estimator kind = self.estimator
        cdef Cells table = self.table[0]
        cdef const Slot* slots = self.slots
        cdef const Cell* cell
        cdef Term* terms = self.terms
        cdef Estimate own = Estimate(0, 0, 1)
        cdef uint32_t count, distinct, last_total = 0, last_distinct = 0, alphabet = self.alphabet
        cdef double inherited = 1.0 / alphabet
        cdef int n
        for n in range(self.size):
            cell = slots[n].cell
            count = count_of(&table, cell, symbol)
            distinct = cell.distinct + (0 if count else extra)
            if n and inherits(kind):
                inherited = self.inherited_by(n)
            if n == 0 or cell.total != last_total or distinct != last_distinct:  # often a repeat
                last_total, last_distinct = cell.total, distinct
                own = estimate(kind, cell.total + extra, distinct, alphabet)
            terms[n].stop = probability_of(kind, own, count + extra, alphabet - distinct, inherited)

    cdef void estimate_all_slowly(self, uint32_t symbol, int extra) noexcept nogil:
        """The same for any discount and prior count."""
        cdef double count, keep = self.discount if extra else 1, inherited = 1.0 / self.alphabet
        cdef const Cell* cell
        cdef Totals totals
        cdef Forecast own
        cdef int n
        for n in range(self.size):
            cell = self.slots[n].cell
            count = keep * self.weight_of(count_of(self.table, cell, symbol))
            totals = Totals(cell.total, cell.distinct)
            if self.discount < 1:
                totals = totals_of(self.table, cell, keep)
            if extra:
                totals = Totals(totals.counts + 1, totals.seen + 1 - min(count, 1.0))
                count += 1
            own = self.forecast_from(totals)
            if n and inherits(self.estimator):
                inherited = self.inherited_by(n)
            self.terms[n].stop = max(TINY, seen_part(own, count) + (
                own.unseen_share if self.estimator == SAD else own.estimate.escape * inherited))

    cdef inline double inherited_by(self, int n) noexcept nogil:
        cdef double from_root = root_share(self.estimator)
        return ((1 - from_root) * self.terms[self.slots[n].parent].stop
                + from_root * self.terms[0].stop)

    cdef double probability(self, const uint32_t* context, uint32_t symbol) noexcept nogil:
        self.find_cells(context)
        self.estimate_all(symbol, 0)
        mix(self.lattice, self.terms, self.size)
        return self.terms[0].mixture

    cdef double rate(self) noexcept nogil:
        """The paper's 1 / (t + 1), where t counts from 1, unless the rate is fixed."""
        if self.fixed_rate:
            return self.fixed_rate
        return 1.0 / (self.steps + 2) if self.switching else 0

    cdef double learn(self, const uint32_t* context, uint32_t symbol) noexcept nogil:
        cdef double probability = self.probability(context, symbol)
        cdef const Slot* slots = self.slots
        cdef const Cell* spare = self.spare
        cdef bint any_new = False
        cdef int n
        reweigh(self.lattice, self.terms, self.size, self.rate())
        for n in range(self.size):
            if self.discount < 1:
                fade_and_count(self.table, slots[n].cell, symbol, self.discount)
            else:
                count_symbol(self.table, slots[n].cell, symbol, 1)
            any_new |= slots[n].cell == spare + n
        for n in range(self.size, self.slot_count):  # so that a skip stays as long as its node
            slots[n].cell.total += slots[n].cell.total < MAX_TOTAL
            any_new |= slots[n].cell == spare + n
        if any_new:  # last, because a new cell may replace one that was just used
            self.store_new_cells()
            self.nodes = self.table.nodes
        self.steps += 1
        return probability

    cdef void count_repeats(self, const uint32_t* context, uint32_t symbol,
                            uint32_t times) noexcept nogil:
        """Count steps like one that was learnt, and leave the weights alone."""
        cdef int n
        self.find_cells(context)
        for n in range(self.size):
            if not self.is_spare(n):
                count_symbol(self.table, self.slots[n].cell, symbol, times)
        self.steps += times

    cdef void store_new_cells(self) noexcept nogil:
        cdef Slot* slot
        cdef bint crowded = self.table.nodes > self.table.crowd
        cdef int n
        for n in range(self.slot_count):
            slot = self.slots + n
            if self.is_spare(n) and crowded and n and self.slots[slot.parent].cell.distinct < 2:
                self.table.cached_by = NULL
            elif self.is_spare(n):
                slot.cell = victim(self.table, slot.key)
                if slot.cell.check:
                    self.table.cached_by = NULL
                self.table.nodes += (n < self.size) - (slot.cell.distinct > 0)
                overwrite(self.table, slot.cell, self.spare + n)
                slot.cell.check = check_of(slot.key)
                self.terms[slot.choice].ratio = &slot.cell.ratio

    cdef double recoding(self, const uint32_t* context, uint32_t symbol) noexcept nogil:
        cdef int n
        self.probability(context, symbol)
        self.table.cached_by = NULL
        for n in range(1, self.size):
            self.copies[n] = self.terms[n].ratio[0]
            self.terms[n].ratio = self.copies + n
        reweigh(self.lattice, self.terms, self.size, self.rate())
        self.estimate_all(symbol, 1)
        mix(self.lattice, self.terms, self.size)
        return self.terms[0].mixture

    cdef inline double weight_of(self, uint32_t count) noexcept nogil:
        """The number that a stored count stands for."""
        return faded_count(count) if self.discount < 1 else count

    cdef Forecast forecast_of(self, const Cell* cell) noexcept nogil:
        if self.discount < 1:
            return self.forecast_from(totals_of(self.table, cell, 1))
        if self.prior_count != 0.5:
            return self.forecast_from(Totals(cell.total, cell.distinct))
        cdef Estimate own = estimate(self.estimator, cell.total, cell.distinct, self.alphabet)
        return Forecast(own, unseen_share(self.estimator, own, self.alphabet - cell.distinct))

    cdef Forecast forecast_from(self, Totals totals) noexcept nogil:
        cdef Estimate own = faded_estimate(self.estimator, totals, self.alphabet, self.prior_count)
        if self.estimator != SAD or own.escape == 0:
            return Forecast(own, 0)
        return Forecast(own, own.escape / (self.alphabet - totals.seen))

    cdef double distribution(self, const uint32_t* context, double* out) noexcept nogil:
        cdef double* masses = self.masses  # of reaching each node, and then of stopping there
        cdef const Node* node
        cdef const Cell* cell
        cdef Forecast own
        cdef double base = 0, from_root = root_share(self.estimator)
        cdef uint32_t index
        cdef int n
        self.find_cells(context)
        masses[0] = 1
        for n in range(self.size):
            node = self.lattice + n
            masses[n] = shares(masses[n], self.terms + node.first_child, node.choices,
                               masses + node.first_child)
        for n in range(self.size - 1, -1, -1):
            cell = self.slots[n].cell
            own = self.forecast_of(cell)
            if cell.distinct:
                out[cell.symbol] += masses[n] * seen_part(own, self.weight_of(cell.count))
            index = cell.others
            while index:
                out[tally(self.table, index).link.key] += masses[n] * seen_part(
                    own, self.weight_of(tally(self.table, index).count))
                index = tally(self.table, index).link.next
            if n and inherits(self.estimator):
                masses[self.slots[n].parent] += (1 - from_root) * masses[n] * own.estimate.escape
                masses[0] += from_root * masses[n] * own.estimate.escape
            else:
                base += masses[n] * (own.unseen_share if self.estimator == SAD
                                     else own.estimate.escape / self.alphabet)
        return base

    # Sampling: one walk down the lattice

    cdef double weigh_children(self, int n, uint64_t key, Cell* cell) noexcept nogil:
        """Put the weights of the children of node `n` in `masses`, and return its own."""
        self.table.cached_by = NULL
        cdef int child, first = self.lattice[n].first_child, end = first + self.lattice[n].choices
        cdef Cell* holder = cell
        for child in range(first, end):
            if child > first and cell:
                holder = look_up(self.table, skip_key(key, child))
            reset_ratio(self.copies + child, self.lattice[child].prior)
            self.terms[child].ratio = &holder.ratio if holder else self.copies + child
        return shares(1, self.terms + first, end - first, self.masses + first)

    cdef int choose_child(self, int n, uint64_t key, Cell* cell, uint64_t* random) noexcept nogil:
        """The child that a walk goes on to, or 0 if it stops at node `n`."""
        cdef int child, first = self.lattice[n].first_child, end = first + self.lattice[n].choices
        self.weigh_children(n, key, cell)
        cdef double point = random_fraction(random)
        for child in range(first, end):
            point -= self.masses[child]
            if point < 0:
                return child
        return 0

    cdef uint32_t draw(self, const uint32_t* context, uint64_t* random) noexcept nogil:
        cdef Cell* path[256]
        cdef uint64_t key = self.slots[0].key
        cdef Cell* cell = look_up(self.table, key)
        cdef uint32_t symbol
        cdef int n = 0, length = 0
        cdef double count, from_root = root_share(self.estimator)
        self.table.cached_by = NULL
        while cell != NULL or from_root:  # otherwise all new nodes predict alike
            path[length], length = cell, length + 1
            n = self.choose_child(n, key, cell, random)
            if n == 0:
                break
            key = child_key(key, self.lattice + n, context)
            cell = look_up(self.table, key) if cell else NULL
        if inherits(self.estimator):
            n = length - 1
            while n >= 0:
                if path[n] != NULL and self.draw_seen(path[n], random, &symbol):
                    return symbol
                n = 0 if n and from_root and random_fraction(random) < from_root else n - 1
        elif cell != NULL and self.draw_seen(cell, random, &symbol):
            return symbol
        while True:
            symbol = random_below(random, self.alphabet)
            if self.estimator != SAD or cell == NULL or not self.forecast_of(cell).unseen_share:
                return symbol
            count = self.weight_of(count_of(self.table, cell, symbol))
            if count == 0 or (count < 1 and count < random_fraction(random)):
                return symbol

    cdef bint draw_seen(self, const Cell* cell, uint64_t* random, uint32_t* symbol) noexcept nogil:
        """Draw from a cell's counts, or return False for the escape."""
        cdef double unit = self.forecast_of(cell).estimate.unit
        cdef double point = random_fraction(random) - self.weight_of(cell.count) * unit
        cdef uint32_t index = cell.others
        symbol[0] = cell.symbol
        while point >= 0 and index:
            symbol[0] = tally(self.table, index).link.key
            point -= self.weight_of(tally(self.table, index).count) * unit
            index = tally(self.table, index).link.next
        return point < 0

    def room(self):
        tallies = self.table.tallies.capacity - self.table.tallies.live
        return min(self.table.most_stored - self.table.stored, tallies) // self.slot_count

    cdef size_t work(self) noexcept nogil:
        if self.discount < 1:  # every count of a cell fades
            return self.slot_count + min(self.size * <size_t>self.alphabet, self.table.tallies.live)
        return self.slot_count

    # Reading the tree

    cdef int node_at(self, path, uint64_t* key) except -1:
        cdef uint32_t context[256]
        cdef int j, first, n = 0
        key[0] = self.slots[0].key
        for variable, value in path:
            first = self.lattice[n].first_child
            n = first + [self.lattice[first + j].variable
                         for j in range(self.lattice[n].choices)].index(variable)
            context[self.lattice[n].variable] = value
            key[0] = child_key(key[0], self.lattice + n, context)
        return n

    def choices(self, path):
        cdef uint64_t key
        cdef int child, n = self.node_at(path, &key), first = self.lattice[n].first_child
        cdef Cell* cell = look_up(self.table, key)
        weights = {None: self.weigh_children(n, key, cell)}
        for child in range(first, first + self.lattice[n].choices):
            weights[self.lattice[child].variable] = self.masses[child]
        return cell.total if cell else 0, weights

    def branches(self, path, int variable, uint32_t limit):
        cdef uint32_t context[256]
        cdef uint64_t key
        cdef int n = self.node_at([*path, (variable, 0)], &key)
        cdef uint32_t value
        self.node_at(path, &key)
        found = []
        for value in range(limit):
            context[variable] = value
            if look_up(self.table, child_key(key, self.lattice + n, context)):
                found.append(value)
        return found

    # Saving: each cell in use, by position, then a zero

    cdef int write(self, Writer writer) except -1:
        cdef uint32_t number, i
        if self.table.directory == NULL:
            for number in range(self.table.buckets):
                self.write_bucket(writer, number)
        else:
            for number in sorted([self.table.directory[i].bucket
                                  for i in range(self.table.directory_size)
                                  if self.table.directory[i].stored_as]):
                self.write_bucket(writer, number)
        return writer.put(0)

    cdef int write_bucket(self, Writer writer, uint32_t number) except -1:
        cdef Cell* cell
        cdef uint32_t way
        for way in range(WAYS):
            cell = numbered(self.table, number) + way
            if cell.check:
                writer.put(cell.check)
                writer.put(WAYS * number + way)
                writer.put_real(cell.ratio.mantissa)
                writer.put(cell.ratio.steps + 32768)
                writer.put(cell.distinct)
                if cell.distinct:
                    writer.put(cell.symbol)
                writer.put(cell.count if cell.distinct else cell.total)
                if cell.others:
                    for index in oldest_first(&self.table.tallies, cell.others):
                        writer.put(tally(self.table, index).link.key)
                        writer.put(tally(self.table, index).count)
                if cell.distinct and self.discount < 1:
                    writer.put(cell.total)
        return 0

    cdef int read(self, Reader reader) except -1:
        cdef Cell* cell
        cdef uint32_t check, distinct, place = 0
        while True:
            check = reader.take(0, 0xFFFFFFFFu)
            if not check:
                return 0
            place = reader.take(place, WAYS * self.table.buckets - 1) + 1
            require(self.table.stored < self.table.most_stored)
            cell = writable(self.table, (place - 1) // WAYS) + (place - 1) % WAYS
            cell.check = check
            cell.ratio.mantissa = <float>reader.take_real(1 / RATIO_SPAN, RATIO_SPAN)
            cell.ratio.steps = <int16_t>(reader.take(1, 65535) - 32768)
            require(not (self.switching and cell.ratio.steps))
            distinct = reader.take(0, self.alphabet)
            self.read_counts(reader, cell, distinct)
            if not distinct or self.discount < 1:
                cell.total = reader.take(1, MAX_TOTAL)
            require(cell.distinct == distinct)
            self.nodes = self.table.nodes = self.nodes + (distinct > 0)

    cdef int read_counts(self, Reader reader, Cell* cell, uint32_t distinct) except -1:
        cdef uint32_t symbol, count
        cdef uint32_t* field
        for _ in range(distinct):
            symbol, count = reader.take(0, self.alphabet - 1), reader.take(1, MAX_TOTAL)
            if self.discount < 1:
                field = count_field(self.table, cell, symbol)
                require(field != NULL and FAINTEST <= faded_count(count) <= MAX_TOTAL)
                field[0] = count
            else:
                count_symbol(self.table, cell, symbol, count)
        return 0


# No small file reaches these, so a test holds them to their released values.
GUARDS = {"MAX_STEPS": MAX_STEPS}
