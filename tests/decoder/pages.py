"""The page engine: how it shares out its memory, and what it does with a segment."""

from collections import defaultdict

from skipcts.engines.pages.tree_tuning import TREE_TUNINGS
from skipcts.engines.pages.tuning import TUNINGS
from tests.decoder.arithmetic import clamp
from tests.decoder.page_bytes import ByteCoder
from tests.decoder.page_model import Learner, Table
from tests.decoder.page_samples import SampleCoder
from tests.decoder.page_tree import TreeLearner

LONGEST_STRETCH = 2**18


def table_within(size):
    return 2 ** min(max(size.bit_length() - 1, 12), 29)


class PageModel:
    def __init__(self, data, recipe, table_size):
        memory = table_size - min(len(data), table_size // 2)
        for_index = table_within(memory // 5)
        left = max(memory - for_index, 0)
        sixteenth = table_within(left) // 8
        self.table = Table(sixteenth, clamp(left // sixteenth, 8, 15), two_ways=recipe.rich)
        entries = min(for_index, table_within(4 * len(data))) // 4
        self.index, self.index_shift = defaultdict(int), 65 - entries.bit_length()
        self.data, self.kinds, self.parts = data, recipe.kinds, recipe.parts
        self.seen, self.shown, self.followers = bytearray(len(data)), 0, defaultdict(int)
        for number, kind in enumerate(self.kinds):
            kind.number = number
            if kind.parents:
                kind.learner = TreeLearner(self.table, kind, recipe.switching)
                kind.tuning = TREE_TUNINGS[kind.tuning].learning
            else:
                kind.tuning = TUNINGS[kind.tuning]
                kind.learner = Learner(self.table, kind.tuning, len(kind.patterns), recipe.rich)
            kind.coder = SampleCoder(self, kind) if kind.curves else ByteCoder(self, kind)

    def byte_at(self, position):
        """Those that are yet to be decoded are zeros."""
        return self.seen[position] if 0 <= position < len(self.seen) else 0

    def prime(self, size):
        self.resume(0, 0)
        for start in range(0, size, LONGEST_STRETCH):
            self.run(0, start, min(start + LONGEST_STRETCH, size))

    def resume(self, number, start):
        self.seen[self.shown : start] = self.data[self.shown : start]
        if self.kinds[number].curves:
            self.kinds[number].coder.numbers.resume(start)

    def run(self, number, start, end, coder=None):
        """Decode a stretch of one kind. Without a coder, learn the bytes that are there."""
        self.kinds[number].coder.code_stretch(start, end, coder)
        self.shown = end
        if coder:
            self.data[start:end] = self.seen[start:end]

    def go_on(self, start, end, coder):
        """In a log, the one part lives on from each piece to the next."""
        self.kinds[0].coder.code_stretch(start, end, coder, goes_on=start > 0)
        self.data[start:end] = self.seen[start:end]
