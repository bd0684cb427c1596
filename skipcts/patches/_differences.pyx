"""Codes how the echoed bytes of a block differ from their sources in the old version."""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport llabs
from libc.string cimport memcpy

from skipcts.coding._channels cimport Channel
from skipcts.coding._range_coder cimport CERTAIN, Coder, code_bit, idle_coder
from skipcts.native._runtime cimport Arena
from skipcts.native._signals cimport heed_signals
from skipcts.patches._addresses cimport (GUESSES, MOVED_TARGET, WORD, Addresses, Place, agreeing,
                                         foresees_change, guess_first, guess_further, has_guess,
                                         is_branch, is_within, learn_change, target_of)
from skipcts.patches._mixer cimport MOST_WEIGHT, bit_length, start_mixer, start_weights
from skipcts.patches._questions cimport (AS_BYTE, AS_NUMBER, BASE, MAGNITUDE, QUESTIONS, RUN, SIGN,
                                         WEIGHT_SETS, ZEROS, Model, Trail, is_changed, is_guessed,
                                         is_number, is_small, new_byte, number, spacing)


cdef enum:
    SITUATIONS = 1 << 14
    SINCE_GRADES = 9
    SMALL_ADDRESS = 4096
    MOST_ZEROS = 4  # at the end of a number, which are counted apart from it
    # An encoder spells a change as a number if it is smaller than this. It starts from a guess
    # that leaves this many times less.
    LARGEST_NUMBER = 1 << 16
    GUESS_GAIN = 4


cdef struct Tally:
    uint32_t changes
    uint32_t bytes


cdef inline uint32_t word_at(const uint8_t* data, uint32_t left) noexcept nogil:
    cdef uint32_t word = 0
    if left >= WORD:
        memcpy(&word, data, WORD)
    else:
        memcpy(&word, data, left)
    return word


cdef inline int64_t magnitude_of(uint32_t change) noexcept nogil:
    return llabs(<int32_t>change)


cdef bint suits_number(const Addresses* addresses, uint32_t word, uint32_t change) noexcept nogil:
    """The encoder's choice, for a change that no guess had."""
    if magnitude_of(change) < LARGEST_NUMBER:
        return is_small(word) or word >> 8 != word + change >> 8
    if not (is_small(word) and has_guess(addresses, MOVED_TARGET)):
        return False
    return magnitude_of(change - addresses.guesses[<int>MOVED_TARGET]) < LARGEST_NUMBER


cdef uint32_t best_base(const Addresses* addresses, uint32_t change) noexcept nogil:
    """The encoder's choice: one more than the guess that a number should start from, or 0."""
    cdef int64_t least = magnitude_of(change), left
    cdef uint32_t base = 0
    cdef int guess
    for guess in range(GUESSES):
        left = magnitude_of(change - addresses.guesses[guess])
        if has_guess(addresses, guess) and left < least // GUESS_GAIN:
            base, least = guess + 1, left
    return base


@cython.final
cdef class Differences:
    """For the echoes of one block, in order. An encoder is given the block, and a decoder fills it.

    `places` are the echoes by which addresses are followed, and the block lies `origin` bytes into
    its file. Two settings save time. A situation that has had no change for `calm` bytes is left to
    a plain count, and after `quiet` bytes without a change the rest of them are skipped as a run.
    """

    cdef Arena arena
    cdef Channel channel
    cdef Model* model
    cdef const uint8_t[::1] block
    cdef uint32_t origin, calm, quiet
    cdef uint8_t unchanged[SITUATIONS]  # in a row, in each
    cdef Tally tallies[SINCE_GRADES]  # of the bytes in calm situations
    cdef size_t work
    # What is left of the echo at hand.
    cdef uint8_t* new
    cdef const uint8_t* old
    cdef uint32_t source, left

    def __cinit__(self, Channel channel not None, block, places, uint32_t old_size,
                  uint32_t origin, uint8_t calm, uint32_t quiet):
        if channel.decoding and not isinstance(block, bytearray):
            raise TypeError("a decoder needs a bytearray to fill")
        self.arena, self.channel, self.block = Arena(), channel, block
        self.origin, self.calm, self.quiet = origin, calm, quiet
        cdef Model* model = <Model*>self.arena.allocate(sizeof(Model), not channel.brief)
        self.model, model.coder = model, &channel.coder
        start_mixer(&model.mixer)
        cdef int question, weight_set
        for question in range(QUESTIONS):
            for weight_set in range(WEIGHT_SETS):
                start_weights(&model.weights[question][weight_set])
        model.addresses.size, model.addresses.place_count = old_size, len(places)
        model.addresses.places = <Place*>self.arena.allocate(len(places) * sizeof(Place))
        for i, (start, end, source) in enumerate(places):
            model.addresses.places[i] = self.place_of(start, end, source)

    cdef Place place_of(self, uint32_t start, uint32_t end, uint32_t source) noexcept:
        return Place(source, source + end - start, self.origin + start - source)

    def code(self, uint32_t start, uint32_t source, const uint8_t[::1] old not None):
        """Code the echo from `start`, whose `source` has the bytes `old`."""
        if not 0 < old.shape[0] <= self.block.shape[0] - start:
            raise ValueError("the echo does not fit the block")
        self.new, self.old = <uint8_t*>&self.block[start], &old[0]
        self.source, self.left = source, old.shape[0]
        self.model.addresses.echo = self.place_of(start, start + self.left, source)
        with nogil:
            while self.left and not self.model.coder.exhausted:
                if self.model.trail.since == self.quiet:
                    self.code_run()
                else:
                    self.code_step()
                heed_signals(&self.work, 1)

    cdef inline void advance(self, uint32_t count) noexcept nogil:
        self.new += count
        self.old += count
        self.source += count
        self.left -= count

    cdef void code_run(self) noexcept nogil:
        """A run stops where a word that holds the next change could start."""
        cdef uint32_t run = 0
        if not self.model.coder.decoding:
            while run < self.left and self.new[run] == self.old[run]:
                run += 1
            if run < self.left:
                run -= min(run, WORD - 1u)
        run = number(self.model, RUN, 0 if run == self.left else run + 1, 0, 0)
        run = min(run - 1, self.left) if run else self.left
        if self.model.coder.decoding:
            memcpy(self.new, self.old, run)
        self.advance(run)
        self.model.trail.since = self.quiet + 1 if self.left else 0

    cdef inline void code_step(self) noexcept nogil:
        """Code one unchanged byte, or one change."""
        cdef Model* model = self.model
        cdef uint32_t word = word_at(self.old, self.left)
        cdef uint8_t* unchanged = self.unchanged + self.situation(word)
        cdef bint is_calm = unchanged[0] == self.calm
        if is_calm and not self.is_calm_broken(self.new[0] != self.old[0]):
            self.pass_byte()
            return
        model.word, model.addresses.made, model.addresses.echoed = word, 0, 0
        if self.left >= WORD:
            guess_first(&model.addresses, word, self.source)
        cdef uint32_t change = word_at(self.new, self.left) - word
        cdef uint32_t position = self.source + model.addresses.echo.shift
        cdef bint changes = change & 0xFF or (change and agreeing(&model.addresses, change))
        cdef Coder idle
        if is_calm:  # the answer is known, but is still learnt
            idle = idle_coder()
            changes = is_changed(model, &idle, position, True)
        else:
            changes = is_changed(model, model.coder, position, changes)
        if changes:
            unchanged[0] = 0
            self.code_change(change)
        else:
            unchanged[0] += 1
            self.pass_byte()

    cdef inline uint32_t situation(self, uint32_t word) noexcept nogil:
        """The byte before, and what sorts of address the word could be."""
        cdef const Addresses* addresses = &self.model.addresses
        cdef uint32_t target = target_of(word, self.source), as_target = 0, as_address = 0
        if target < addresses.size:
            as_target = 1 if is_within(&addresses.echo, target) else 2
        if word < addresses.size:
            as_address = 1 if word < SMALL_ADDRESS else 2
        cdef uint32_t as_word = 0
        if self.source % WORD == 0:
            as_word = 2 if is_branch(word) else 1
        return self.model.trail.bytes & 0xFF | as_target << 8 | as_address << 10 | as_word << 12

    cdef inline bint is_calm_broken(self, bint bit) noexcept nogil:
        cdef Tally* tally = self.tallies + bit_length(min(self.model.trail.since, 65535u)) // 2
        cdef uint32_t one = (<uint64_t>(CERTAIN - 2) * (2 * tally.changes + 1)
                             // (2 * tally.bytes + 64))
        bit = code_bit(self.model.coder, CERTAIN - 1 - one, bit)
        tally.bytes += 1
        if bit:
            tally.changes += 1
        return bit

    cdef inline void pass_byte(self) noexcept nogil:
        cdef Trail* trail = &self.model.trail
        if self.model.coder.decoding:
            self.new[0] = self.old[0]
        trail.bytes = trail.bytes << 8 | self.old[0]
        trail.changes <<= 1
        trail.since += 1
        self.advance(1)

    cdef void code_change(self, uint32_t change) noexcept nogil:
        """`change` is what an encoder sees added to the word."""
        cdef Model* model = self.model
        cdef Trail* trail = &model.trail
        cdef uint32_t spelling = AS_BYTE, length = WORD, changed, i
        if self.left >= WORD:
            spelling = self.code_spelling(change)
        if spelling == AS_BYTE:
            length, changed = 1, new_byte(model, self.new[0])
            trail.byte_step = changed - self.old[0]
        else:
            if spelling == AS_NUMBER:
                change = self.code_number(change)
            else:
                change = model.addresses.guesses[spelling]
            learn_change(&model.addresses, model.word, self.source, change)
            changed = model.word + change
        if model.coder.decoding:
            memcpy(self.new, &changed, length)
        for i in range(length):
            trail.bytes = trail.bytes << 8 | self.new[i]
        trail.changes = (trail.changes << 1 | 1) << length - 1
        trail.spellings = trail.spellings << 4 | spelling
        trail.spacings = trail.spacings << 8 | spacing(trail)
        trail.since = 0
        self.advance(length)

    cdef uint32_t code_spelling(self, uint32_t change) noexcept nogil:
        """Try each different guess in turn. Return the right one, AS_NUMBER or AS_BYTE."""
        cdef Model* model = self.model
        cdef Addresses* addresses = &model.addresses
        cdef uint32_t tried = 0, same
        cdef int guess
        guess_further(addresses, model.word)
        for guess in range(GUESSES):
            if foresees_change(addresses, guess) and not tried >> guess & 1:
                same = agreeing(addresses, addresses.guesses[guess])
                if is_guessed(model, guess, same, addresses.guesses[guess] == change):
                    return guess
                tried |= same
        if is_number(model, suits_number(addresses, model.word, change)):
            return AS_NUMBER
        return AS_BYTE

    cdef uint32_t code_number(self, uint32_t change) noexcept nogil:
        """A guess to start from, a sign, the zeros that end the rest, and its bits before them."""
        cdef Model* model = self.model
        cdef const Addresses* addresses = &model.addresses
        cdef uint32_t word = model.word, start = 0, zeros = 0
        cdef uint32_t base = number(model, BASE, best_base(addresses, change), addresses.made,
                                    word >> 16)
        if 0 < base <= GUESSES and has_guess(addresses, base - 1):
            start = addresses.guesses[base - 1]
        cdef uint32_t rest = magnitude_of(change - start)
        cdef bint is_negative = number(model, SIGN, <int32_t>(change - start) < 0, base,
                                       model.trail.was_negative) != 0
        model.trail.was_negative = is_negative
        while zeros < MOST_ZEROS and not rest >> zeros & 1:
            zeros += 1
        zeros = min(number(model, ZEROS, zeros, (word + start) % 16,
                           (target_of(word, self.source) + start) % 16), <uint32_t>MOST_ZEROS)
        if zeros == MOST_ZEROS:
            rest = number(model, MAGNITUDE, rest >> zeros, base << 8 | zeros, word >> 12)
        else:  # a 1 comes before the zeros
            rest = number(model, MAGNITUDE, rest >> zeros + 1, base << 8 | zeros, word >> 12)
            rest = 2 * rest + 1
        rest <<= zeros
        return start - rest if is_negative else start + rest


# No small file reaches these, so a test holds them to their released values.
GUARDS = {"LARGEST_NUMBER": LARGEST_NUMBER, "SMALL_ADDRESS": SMALL_ADDRESS,
          "MOST_WEIGHT": MOST_WEIGHT}
