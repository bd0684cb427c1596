"""Sets a deflate stream against the matcher's guesses."""

from collections import namedtuple

from libc.stdint cimport uint8_t, uint32_t

from skipcts.native._signals cimport heed_signals
from skipcts.planning.opening._reader cimport FINE, Reader, read_block, take_padding
from skipcts.transforms._notes cimport Notes, Tape
from skipcts.transforms.deflate._blocks cimport Progress, note_block, note_padding, progress_at
from skipcts.transforms.deflate._format cimport LONGEST, SHORTEST, STORED, Token
from skipcts.transforms.deflate._matcher cimport is_overworked, pass_stored
from skipcts.transforms.deflate._rebuild cimport Rebuilder
from skipcts.transforms.deflate._tokens cimport note_token

# Of a stream's matches: the least length, the greatest distance, and that of those of three bytes.
Habits = namedtuple("Habits", ["shortest", "furthest", "furthest_triple"])


cdef class Analyst(Rebuilder):
    """It works on the stream that it took last, until it rebuilds one."""

    cdef const uint8_t[::1] stream
    cdef size_t first_bit
    cdef size_t history

    def take(self, const uint8_t[::1] stream not None, unsigned first_bit, contents,
             size_t history):
        """The stream is whole blocks, and `contents` is what it inflates to."""
        if not (stream.shape[0] and history <= len(contents)):
            raise ValueError("the stream is empty, or its history is too long")
        self.load(contents)
        self.stream, self.first_bit, self.history = stream, first_bit, history

    cdef Reader reader(self) except *:
        if self.contents is None:
            raise ValueError("it has no stream")
        return Reader(&self.stream[0], self.stream.shape[0], self.first_bit)

    cdef bint next_block(self, Reader* reader, size_t place) noexcept nogil:
        return read_block(reader, &self.block, place, self.size - place) == FINE

    def habits(self, size_t tokens):
        """In the blocks that have the first `tokens`."""
        cdef Reader reader = self.reader()
        cdef size_t at, place = self.history, seen = 0
        cdef uint32_t shortest = LONGEST, furthest = 0, furthest_triple = 0
        cdef Token token
        while seen < tokens and self.next_block(&reader, place):
            place += self.block.size
            seen += 1
            for at in range(0 if self.block.type == STORED else self.block.token_count):
                token = self.block.tokens[at]
                seen += 1
                if token.length > 1:
                    shortest, furthest = min(shortest, token.length), max(furthest, token.distance)
                if token.length == SHORTEST:
                    furthest_triple = max(furthest_triple, token.distance)
        return Habits(shortest, furthest, furthest_triple)

    def misses(self, settings, size_t tokens, uint32_t most, Notes notes not None):
        """How many of the first `tokens` are guessed wrongly, up to `most`. It notes nothing."""
        cdef Reader reader = self.reader()
        cdef Tape* tape = &notes.tape
        cdef size_t at, place = self.history, count = tape.count
        self.start(settings)
        with nogil:
            while tokens and self.matcher.misses < most and self.next_block(&reader, place):
                tokens -= 1
                if self.block.type == STORED:
                    pass_stored(self.matcher, place, self.block.size)
                    place += self.block.size
                    continue
                for at in range(min(self.block.token_count, tokens)):
                    tape.count = count
                    place += note_token(tape, self.matcher, place, self.block.tokens[at]).length
                    if tape.failed or is_overworked(self.matcher, place):
                        self.matcher.misses = most
                    if self.matcher.misses >= most:
                        break
                tokens -= min(self.block.token_count, tokens)
        notes.record_from(count)
        return min(self.matcher.misses, most)

    def record(self, settings, Notes notes not None):
        """Note all that `rebuild` needs. The notes fail if a limit is passed."""
        cdef Reader reader = self.reader()
        cdef Progress progress = progress_at(self.history)
        cdef Tape* tape = &notes.tape
        cdef size_t work = 0
        self.start(settings)
        with nogil:
            while not (progress.has_ended or tape.failed):
                tape.failed = not self.next_block(&reader, progress.place)
                if not tape.failed:
                    note_block(tape, self.matcher, &progress, &self.block,
                               reader.bit + 8 > 8 * reader.size)
                heed_signals(&work, self.block.size + 512)
            note_padding(tape, take_padding(&reader))
