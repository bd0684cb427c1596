"""Fits a byte code to a histogram, and stores it.

A byte need not take eight binary decisions: on text the best code takes under five, and the
models run that much faster. The code keeps bytes in order, because similar bytes are neighbours
and share their early decisions. A code ordered by frequency compresses about 2% worse.
"""

from libc.stdint cimport int64_t, uint8_t

from skipcts.models._csrc cimport CERTAIN, LEAF
from skipcts.models._engine cimport Channel
from skipcts.models._runtime cimport Arena

from skipcts.errors import SkipCTSError


def histogram(const uint8_t[::1] data):
    """How often each byte value occurs."""
    cdef int64_t counts[256]
    cdef Py_ssize_t i
    counts[:] = [0] * 256
    with nogil:
        for i in range(data.shape[0]):
            counts[data[i]] += 1
    return counts


cdef dict optimal_splits(list weights):
    """For each range of leaves in the tree of least weighted depth, where its right side starts.

    This is dynamic programming with Knuth's bound: the best split of a range lies between those
    of the two ranges one shorter.
    """
    cdef Arena arena = Arena()
    cdef int n = len(weights), length, low, high, at
    cdef int64_t[257]* cost = <int64_t[257]*>arena.allocate(sizeof(int64_t) * 257 * n)
    cdef uint8_t[257]* best = <uint8_t[257]*>arena.allocate(257 * n)
    cdef int64_t before[257]
    cdef int64_t least
    before[0] = 0
    for low in range(n):
        before[low + 1] = before[low] + weights[low]
        best[low][low + 1] = min(low + 1, 255)
    for length in range(2, n + 1):
        for low in range(n - length + 1):
            high = low + length
            least = -1
            for at in range(best[low][high - 1], min(best[low + 1][high], high - 1) + 1):
                if least < 0 or cost[low][at] + cost[at][high] < least:
                    least = cost[low][at] + cost[at][high]
                    best[low][high] = at
            cost[low][high] = least + before[high] - before[low]
    splits, ranges = {}, [(0, n)]
    for low, high in ranges:
        if high - low > 1:
            splits[low, high] = best[low][high]
            ranges += [(low, best[low][high]), (best[low][high], high)]
    return splits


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
    """A code for `symbols`, two or more bytes in order, with the tree that `splits` describes."""

    def __cinit__(self, list symbols not None, dict splits not None):
        if len(symbols) < 2:
            raise SkipCTSError("the stored byte code has fewer than two symbols")
        if symbols != sorted(set(symbols)):
            raise ValueError("the symbols of a byte code must be distinct and in order")
        self.symbols = list(bytes(symbols))
        self.splits = splits
        self._build(0, len(symbols), 1)

    def _build(self, int low, int high, int depth):
        if high - low == 1:
            return LEAF + self.symbols[low]
        cdef int number = self.count, at = self.splits[low, high]
        if depth > MAX_DECISIONS or not low < at < high:
            raise SkipCTSError(f"the stored byte code is not a tree of {MAX_DECISIONS} levels")
        self.count += 1
        self.decisions[number].threshold = self.symbols[at]
        self.decisions[number].branch[0] = self._build(low, at, depth + 1)
        self.decisions[number].branch[1] = self._build(at, high, depth + 1)
        return number

    @staticmethod
    def fit(counts):
        """The code that spells bytes with these 256 counts in the fewest decisions."""
        symbols = [byte for byte in range(256) if counts[byte]]
        if len(symbols) < 2:
            symbols = sorted({*symbols, 0, 255})
        floor = 1 + (sum(counts) >> 14)  # keeps the rarest bytes well within MAX_DECISIONS
        return ByteCode(symbols, optimal_splits([counts[byte] + floor for byte in symbols]))

    @staticmethod
    def transfer(Channel channel not None, ByteCode code):
        """Write `code`, or read one if it is None."""
        symbols = code_symbols(channel, set(code.symbols) if code else ())
        splits, ranges = {}, [(0, len(symbols))]
        for low, high in ranges:
            if high - low > 1:
                known = code.splits[low, high] - low - 1 if code else 0
                at = splits[low, high] = low + 1 + channel.below(known, high - low - 1)
                ranges += [(low, at), (at, high)]
        return ByteCode(symbols, splits)

    def spell(self, uint8_t byte):
        """The bits that code `byte`."""
        cdef int at = 0
        bits = []
        while at < LEAF:
            bits.append(int(byte >= self.decisions[at].threshold))
            at = self.decisions[at].branch[byte >= self.decisions[at].threshold]
        return bits
