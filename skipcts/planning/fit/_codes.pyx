"""Fits a byte code to a histogram.

A byte need not take eight binary decisions: on text the best code takes under five, and the
models run that much faster. The code keeps bytes in order, because similar bytes are neighbours
and share their early decisions. A code ordered by frequency compresses about 2% worse.
"""

from libc.stdint cimport int64_t, uint8_t

from skipcts.native._runtime cimport Arena

from skipcts.format._bytecode import NATURAL, ByteCode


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


def fit_code(counts, alphabet=NATURAL):
    """The code that spells bytes with these 256 counts in the fewest decisions."""
    counts = [counts[byte] for byte in alphabet]
    symbols = [byte for byte in range(256) if counts[byte]]
    if len(symbols) < 2:
        symbols = sorted({*symbols, 0, 255})
    floor = 1 + (sum(counts) >> 14)  # keeps the rarest bytes well within 32 decisions
    splits = optimal_splits([counts[byte] + floor for byte in symbols])
    return ByteCode(symbols, splits, alphabet)


cdef enum:
    LEAVES = 16

# A second step costs this much, beside the square of a leaf's share, which keeps the leaves even.
cdef double STEP_PRICE = 0.3


def cut_into_leaves(list counts not None):
    """Where each of up to 16 runs of up to 16 bytes ends. A run of one needs no second step."""
    cdef double before[257]
    cdef double costs[257][LEAVES + 1]  # of the bytes from one on, with so many leaves
    cdef int ends[257][LEAVES + 1]
    cdef double share, cost, whole = max(sum(counts), 1)
    cdef int start, end, leaves, size = len(counts)
    if size > 256:
        raise ValueError("there are more counts than bytes")
    before[0] = 0
    for start in range(size):
        before[start + 1] = before[start] + <double>counts[start] / whole
    for start in range(size, -1, -1):
        for leaves in range(LEAVES + 1):
            costs[start][leaves] = 0 if start == size else 1e9
            for end in range(start + 1, min(start + LEAVES, size) + 1 if leaves else 0):
                share = before[end] - before[start]
                cost = share * share + costs[end][leaves - 1]
                if end > start + 1:
                    cost += STEP_PRICE * share
                if cost < costs[start][leaves]:
                    costs[start][leaves], ends[start][leaves] = cost, end
    found, start = [], 0
    while start < size:
        start = ends[start][LEAVES - len(found)]
        found.append(start)
    return found
