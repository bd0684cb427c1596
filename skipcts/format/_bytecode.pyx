"""Byte codes, and how a recipe stores them."""

from skipcts.coding._channels cimport Channel
from skipcts.coding._range_coder cimport CERTAIN

from skipcts.errors import SkipCTSError

NATURAL = bytes(range(256))


cdef list code_symbols(Channel channel, symbols):
    """Code which bytes occur, each flag predicted from the one before by the KT estimator."""
    seen, found, flag = [[1, 1], [1, 1]], [], 0
    for byte in range(256):
        counts = seen[flag]
        flag = channel.bit(byte in symbols, <object>CERTAIN * counts[0] // sum(counts))
        counts[flag] += 2
        if flag:
            found.append(byte)
    return found


cdef class ByteCode:
    """A code for `symbols`, two or more in order, with the tree that `splits` describes.

    A symbol is a place in `alphabet`, which has each byte once.
    """

    def __cinit__(self, list symbols not None, dict splits not None, bytes alphabet=NATURAL):
        if alphabet is None or sorted(alphabet) != list(NATURAL):
            raise ValueError("an alphabet must have each byte once")
        self.alphabet = alphabet
        for rank, byte in enumerate(alphabet):
            self.ranks[byte] = rank
        if len(symbols) < 2:
            raise SkipCTSError("the stored byte code has fewer than two symbols")
        if symbols != sorted(set(symbols)):
            raise ValueError("the symbols of a byte code must be distinct and in order")
        self.symbols = list(bytes(symbols))
        self.splits = splits
        self._build(0, len(symbols), 1)

    def _build(self, int low, int high, int depth):
        if high - low == 1:
            return LEAF + self.alphabet[self.symbols[low]]
        cdef int number = self.count, at = self.splits[low, high]
        if depth > MAX_DECISIONS or not low < at < high:
            raise SkipCTSError(f"the stored byte code is not a tree of {MAX_DECISIONS} levels")
        self.count += 1
        self.decisions[number].threshold = self.symbols[at]
        self.decisions[number].branch[0] = self._build(low, at, depth + 1)
        self.decisions[number].branch[1] = self._build(at, high, depth + 1)
        return number

    @staticmethod
    def transfer(Channel channel not None, ByteCode code, bytes alphabet=NATURAL):
        """Write `code`, or read one if it is None."""
        symbols = code_symbols(channel, set(code.symbols) if code else ())
        splits, ranges = {}, [(0, len(symbols))]
        for low, high in ranges:
            if high - low > 1:
                known = code.splits[low, high] - low - 1 if code else 0
                at = splits[low, high] = low + 1 + channel.below(known, high - low - 1)
                ranges += [(low, at), (at, high)]
        return ByteCode(symbols, splits, alphabet)

    def is_complete(self):
        """Whether it can spell every byte."""
        return len(self.symbols) == 256

    def spell(self, uint8_t byte):
        """The bits that code `byte`."""
        cdef int at = 0
        byte, bits = self.ranks[byte], []
        while at < LEAF:
            bits.append(int(byte >= self.decisions[at].threshold))
            at = self.decisions[at].branch[byte >= self.decisions[at].threshold]
        return bits
