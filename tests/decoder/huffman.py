"""The lengths of a Huffman code, with the ties and the limit settled as in zlib."""

from collections import Counter


def lengths_for(counts, symbols, limit):
    weights = {symbol: (counts[symbol], 0) for symbol in range(symbols) if counts[symbol]}
    while len(weights) < 2:
        highest = max(weights, default=-1)
        weights[highest + 1 if highest < 2 else 0] = (1, 0)
    heap, taken = [None, *weights], []  # a node's weight is its count, and then its height

    def sink(place):
        while (child := 2 * place) < len(heap):
            if child + 1 < len(heap) and weights[heap[child + 1]] <= weights[heap[child]]:
                child += 1
            if weights[heap[place]] <= weights[heap[child]]:
                return
            heap[place], heap[child], place = heap[child], heap[place], child

    for place in reversed(range(1, (len(heap) + 1) // 2)):
        sink(place)
    while len(heap) > 2:
        first, heap[1] = heap[1], heap.pop()
        sink(1)
        second, heap[1] = heap[1], symbols + len(taken) // 2
        (count, height), (other_count, other_height) = weights[first], weights[second]
        weights[heap[1]] = count + other_count, max(height, other_height) + 1
        sink(1)
        taken += [first, second]

    depths, too_deep = {heap[1]: 0}, 0
    for place, node in reversed(list(enumerate(taken))):
        depths[node] = min(depths[symbols + place // 2] + 1, limit)
        if depths[symbols + place // 2] == limit:
            too_deep += 1
    leaves = [node for node in taken if node < symbols]
    if too_deep:
        at_depth = Counter(depths[leaf] for leaf in leaves)
        for _ in range((too_deep + 1) // 2):
            depth = max(each for each in range(limit) if at_depth[each])
            at_depth.subtract([depth, limit])
            at_depth[depth + 1] += 2
        depths = dict(zip(leaves, sorted(at_depth.elements(), reverse=True), strict=True))
    return [depths.get(symbol, 0) for symbol in range(symbols)]
