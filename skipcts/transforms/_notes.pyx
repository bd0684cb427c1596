"""Notes, as Python sees them."""

from skipcts.coding._odds cimport even_odds


cdef void forget(Odds* odds) noexcept nogil:
    cdef size_t place
    for place in range(sizeof(Odds) // sizeof(uint32_t)):
        (<uint32_t*>odds)[place] = even_odds()


cdef class Notes:
    """They are read from a decoder's `channel`, or else recorded on a tape of `capacity` bits."""

    def __cinit__(self, Channel channel, size_t capacity=0):
        self.arena, self.channel = Arena(), channel
        self.tape.odds = <Odds*>self.arena.allocate(sizeof(Odds))
        forget(self.tape.odds)
        if channel is None:
            self.tape.entries = <uint16_t*>self.arena.allocate(capacity * sizeof(uint16_t))
            self.tape.capacity = capacity
        else:
            self.tape.coder, self.tape.reading = &channel.coder, channel.decoding

    @property
    def failed(self):
        return self.tape.failed

    @property
    def count(self):
        """The place on the tape."""
        return self.tape.count

    def number(self, unsigned field, uint32_t value=0):
        if field >= FIELDS or value >= (1u << NUMBER_BITS) - 1:
            raise ValueError("the field or its value is out of range")
        return note_number(&self.tape, self.tape.odds.fields + field, value)

    def record_from(self, size_t count):
        """Drop what follows this place on the tape."""
        self.tape.count = min(count, self.tape.capacity)
        self.tape.reading = self.tape.failed = False

    def replay_from(self, size_t count):
        self.record_from(count)
        self.tape.reading = True

    def write(self, size_t start, size_t end, Channel channel not None):
        """Code a part of the tape, with odds that start afresh."""
        cdef Tape coded = Tape(self.tape.odds, &channel.coder, False, False, NULL, 0, 0)
        cdef size_t at
        with nogil:
            forget(coded.odds)
            for at in range(start, min(end, self.tape.capacity)):
                note_bit(&coded, <uint32_t*>coded.odds + (self.tape.entries[at] >> 1),
                         self.tape.entries[at] & 1)
