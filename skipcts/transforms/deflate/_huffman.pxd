# Gives symbols the lengths of a Huffman code, with the ties and the limit settled as in zlib.

from libc.stdint cimport uint8_t, uint32_t

from skipcts.transforms.deflate._format cimport LITERALS, LONGEST_CODE


cdef struct Heap:
    # Nodes are the symbols, and then the pairs in the order of their making.
    uint32_t weights[2 * LITERALS]
    uint32_t heights[2 * LITERALS]
    int nodes[LITERALS + 1]  # from 1
    int size


cdef inline bint is_lighter(const Heap* heap, int a, int b) noexcept nogil:
    if heap.weights[a] == heap.weights[b]:
        return heap.heights[a] <= heap.heights[b]
    return heap.weights[a] < heap.weights[b]


cdef inline void sink(Heap* heap, int place) noexcept nogil:
    cdef int child, node = heap.nodes[place]
    while 2 * place <= heap.size:
        child = 2 * place
        if child < heap.size and is_lighter(heap, heap.nodes[child + 1], heap.nodes[child]):
            child += 1
        if is_lighter(heap, node, heap.nodes[child]):
            break
        heap.nodes[place], place = heap.nodes[child], child
    heap.nodes[place] = node


cdef inline void fill_heap(Heap* heap, const uint32_t* counts, int symbols) noexcept nogil:
    """A code has two symbols at least."""
    cdef int place, symbol, highest = -1
    heap.size = 0
    for symbol in range(symbols):
        heap.weights[symbol], heap.heights[symbol] = counts[symbol], 0
        if counts[symbol]:
            heap.size += 1
            heap.nodes[heap.size] = highest = symbol
    while heap.size < 2:
        symbol = highest + 1 if highest < 2 else 0
        heap.size += 1
        heap.nodes[heap.size], heap.weights[symbol], highest = symbol, 1, max(highest, symbol)
    for place in range(heap.size // 2, 0, -1):
        sink(heap, place)


cdef inline void huffman_lengths(const uint32_t* counts, int symbols, int limit,
                                 uint8_t* lengths) noexcept nogil:
    cdef Heap heap
    cdef int taken[2 * LITERALS]  # the nodes, lightest first. Each two make the next pair
    cdef int depths[2 * LITERALS]
    cdef int at_depth[LONGEST_CODE + 1]
    cdef int a, b, place, depth, pair = symbols, count = 0, too_deep = 0
    fill_heap(&heap, counts, symbols)
    while heap.size > 1:
        a, heap.nodes[1] = heap.nodes[1], heap.nodes[heap.size]
        heap.size -= 1
        sink(&heap, 1)
        b, heap.nodes[1] = heap.nodes[1], pair
        heap.weights[pair] = heap.weights[a] + heap.weights[b]
        heap.heights[pair] = max(heap.heights[a], heap.heights[b]) + 1
        sink(&heap, 1)
        taken[count], taken[count + 1] = a, b
        count += 2
        pair += 1

    for depth in range(limit + 1):
        at_depth[depth] = 0
    for a in range(symbols):
        lengths[a] = 0
    depths[pair - 1] = 0
    for place in range(count - 1, -1, -1):
        a, depth = taken[place], depths[symbols + place // 2] + 1
        if depth > limit:
            depth, too_deep = limit, too_deep + 1
        depths[a] = depth
        if a < symbols:
            lengths[a] = depth
            at_depth[depth] += 1
    if too_deep:
        shorten(at_depth, too_deep, limit, taken, symbols, lengths)


cdef inline void shorten(int* at_depth, int too_deep, int limit, const int* taken, int symbols,
                         uint8_t* lengths) noexcept nogil:
    """Move leaves down to make room at the limit, and give the lightest the longest words."""
    cdef int depth, _
    for _ in range((too_deep + 1) // 2):
        depth = limit - 1
        while not at_depth[depth]:
            depth -= 1
        at_depth[depth] -= 1
        at_depth[depth + 1] += 2
        at_depth[limit] -= 1
    for depth in range(limit, 0, -1):
        while at_depth[depth] > 0:
            if taken[0] < symbols:
                lengths[taken[0]] = depth
                at_depth[depth] -= 1
            taken += 1
