"""Fits a code of pages to a kind of data.

Bytes that are alike should share decisions, so an alphabet gives their order. `fit_pages` keeps
that only among bytes that take as many steps, and `ordered_pages` keeps it whole, at the cost of
more steps.
"""

import heapq
from itertools import pairwise
from typing import NamedTuple

from skipcts.engines.pages.pages import LEAVES, MAX_STEPS, PAGE, Pages
from skipcts.planning.fit._codes import cut_into_leaves


class Leaf(NamedTuple):
    """It has a byte, or leads to a page, or is unused."""

    byte: int | None = None
    page: tuple["Leaf", ...] = ()


def fit_pages(counts: list[int], alphabet: bytes) -> Pages:
    """The code for bytes with these 256 counts. Huffman's method gives it the fewest steps."""
    steps = _steps(counts)
    deeper: list[Leaf] = []
    for depth in range(max(steps.values()), 0, -1):
        leaves = [Leaf(byte) for byte in alphabet if steps.get(byte) == depth] + deeper
        firsts = range(0, len(leaves), LEAVES)
        deeper = [_page_of(leaves[first : first + LEAVES]) for first in firsts]
    return _numbered(*deeper)


def ordered_pages(counts: list[int], alphabet: bytes) -> Pages:
    """A code in which each leaf of the root is a byte, or a page of the next few."""
    used = [byte for byte in alphabet if counts[byte]] or [0]
    runs = pairwise([0, *cut_into_leaves([counts[byte] for byte in used])])
    leaves = [[Leaf(byte) for byte in used[start:end]] for start, end in runs]
    return _numbered(_page_of([_page_of(run) if len(run) > 1 else run[0] for run in leaves]))


def _page_of(leaves: list[Leaf]) -> Leaf:
    return Leaf(page=(*leaves, *[Leaf()] * (LEAVES - len(leaves))))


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
