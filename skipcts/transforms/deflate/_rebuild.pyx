"""Rebuilds deflate streams. No library's deflate has any part in it."""

from cpython.bytes cimport PyBytes_FromStringAndSize

from skipcts.native._signals cimport heed_signals
from skipcts.transforms._notes cimport Notes, Tape
from skipcts.transforms.deflate._blocks cimport (USUAL_TOKENS, Progress, note_block, note_padding,
                                                 progress_at)
from skipcts.transforms.deflate._format cimport LARGEST_STORED, MOST_TOKENS, Token
from skipcts.transforms.deflate._matcher cimport (BLOCK_VISITS, LAST_ORIGIN, SPARE_VISITS,
                                                  VISITS_PER_BYTE, start_stream)
from skipcts.transforms.deflate._writer cimport Writer, pad, write_block


cdef enum:
    LARGEST_CONTENTS = 1 << 28
    SLACK = 16  # bytes that may be touched beyond a buffer's end
    SPARE_OUTPUT = 1024  # a stream may have this many bytes, and two for each of its contents


cdef class Rebuilder:
    """One serves for many streams, since its tables take time to clear."""

    def __cinit__(self):
        self.arena = Arena()
        self.matcher = <Matcher*>self.arena.allocate(sizeof(Matcher))
        self.block.tokens = <Token*>self.arena.allocate(MOST_TOKENS * sizeof(Token))

    cdef int load(self, contents) except -1:
        if len(contents) > LARGEST_CONTENTS:
            raise ValueError("the contents are too long")
        self.contents, self.size = b"".join([contents, bytes(<int>SLACK)]), len(contents)
        return 0

    cdef int start(self, settings) except -1:
        if not settings.is_valid():
            raise ValueError("the matcher's settings are out of range")
        self.matcher.settings = settings._asdict()
        start_stream(self.matcher, self.contents, self.size)
        return 0

    def rebuild(self, contents, size_t history, unsigned first_bit, settings, Notes notes not None):
        """The stream, or None if the notes are impossible or pass a limit.

        It starts after the first `history` bytes of the contents. If `first_bit` is not 0, it
        starts at that bit of a byte which is not returned.
        """
        if history > len(contents) or first_bit > 7:
            return None
        self.load(contents)
        self.start(settings)
        cdef size_t work = 0, capacity = 2 * self.size + SPARE_OUTPUT
        cdef bytes output = PyBytes_FromStringAndSize(NULL, capacity + SLACK)
        cdef Writer writer = Writer(<uint8_t*><char*>output, 0, capacity, 0, first_bit, False)
        cdef Progress progress = progress_at(history)
        cdef Tape* tape = &notes.tape
        with nogil:
            while not (progress.has_ended or tape.failed or writer.failed):
                note_block(tape, self.matcher, &progress, &self.block, False)
                if not tape.failed:
                    write_block(&writer, &self.block,
                                self.matcher.data + progress.place - self.block.size)
                heed_signals(&work, self.block.size + 512)
            pad(&writer, note_padding(tape, 0))
        self.contents = None
        if tape.failed or writer.failed or progress.place != self.size:
            return None
        return output[1 if first_bit else 0:writer.size]


# No small file reaches these, so a test holds them to their released values.
GUARDS = {"MOST_TOKENS": MOST_TOKENS, "LARGEST_CONTENTS": LARGEST_CONTENTS,
          "SPARE_OUTPUT": SPARE_OUTPUT, "LAST_ORIGIN": LAST_ORIGIN,
          "VISITS_PER_BYTE": VISITS_PER_BYTE, "SPARE_VISITS": SPARE_VISITS,
          "BLOCK_VISITS": BLOCK_VISITS, "USUAL_TOKENS": USUAL_TOKENS,
          "LARGEST_STORED": LARGEST_STORED}
