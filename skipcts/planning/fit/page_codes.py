"""Fits a code of pages to a kind of data.

Huffman's method decides how many steps each byte takes. Bytes that take as many are in the order of
an alphabet, so that those which are alike share decisions.
"""

import heapq
from typing import NamedTuple

from skipcts.engines.pages.pages import LEAVES, MAX_STEPS, PAGE, Pages


class Leaf(NamedTuple):
    """It has a byte, or leads to a page, or is unused."""

    byte: int | None = None
    page: tuple["Leaf", ...] = ()


def fit_pages(counts: list[int], alphabet: bytes) -> Pages:
    """The code for bytes with these 256 counts."""
    steps = _steps(counts)
    deeper: list[Leaf] = []
    for depth in range(max(steps.values()), 0, -1):
        leaves = [Leaf(byte) for byte in alphabet if steps.get(byte) == depth] + deeper
        leaves += [Leaf()] * (-len(leaves) % LEAVES)
        firsts = range(0, len(leaves), LEAVES)
        deeper = [Leaf(page=tuple(leaves[first : first + LEAVES])) for first in firsts]
    return _numbered(*deeper)


def _steps(counts: list[int]) -> dict[int, int]:
    """For each byte that occurs. Rare ones count for more and more until none takes too many."""
    used = [byte for byte in range(256) if counts[byte]] or [0]
    floor = 1
    while True:
        steps = dict.fromkeys(used, 0)
        heap = [(counts[byte] + floor, [byte]) for byte in used]
        heap += [(0, [])] * ((LEAVES - len(used)) % (LEAVES - 1) if used[1:] else LEAVES - 1)
        heapq.heapify(heap)
        while len(heap) > 1:
            lightest = [heapq.heappop(heap) for _ in range(LEAVES)]
            members = [byte for _, group in lightest for byte in group]
            for byte in members:
                steps[byte] += 1
            heapq.heappush(heap, (sum(weight for weight, _ in lightest), members))
        if max(steps.values()) <= MAX_STEPS:
            return steps
        floor *= 8


def _numbered(root: Leaf) -> Pages:
    waiting, pages = [root], []
    for parent in waiting:
        targets: list[int | None] = []
        for leaf in parent.page:
            if leaf.page:
                targets.append(PAGE + len(waiting))
                waiting.append(leaf)
            else:
                targets.append(leaf.byte)
        pages.append(tuple(targets))
    return tuple(pages)
