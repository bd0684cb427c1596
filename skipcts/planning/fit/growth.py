"""Grows a context tree for a kind of data, as D2-CTW grows its fringe.

From the root alone, it adds the split or skip that most raises the likelihood of a sample, until
the tree is full or nothing pays. A gain seldom rises as the tree grows, so an old one is measured
again only when it would otherwise be the best.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from skipcts.coding._channels import Sink
from skipcts.contexts.patterns import covers
from skipcts.engines.pages._growth import Growth
from skipcts.engines.pages.recipe import MAX_CONTEXTS, PageKind
from skipcts.engines.pages.tree_recipe import TreeRecipe
from skipcts.format.segments import Data
from skipcts.planning.fit.branches import Offers
from skipcts.planning.spans import MAX_WINDOWS, WINDOW, Span, total, windows

SPLIT_PRIOR, SKIP_PRIOR = 0.9, 0.2  # a trial's first weight
SCREEN_SHARE, FINALISTS = 4, 3  # so many of the new branches go on from a part of the sample
MOST_MEASURED = 18  # on the whole sample, in a round. Where many gain alike, any of them will do
AMPLE_TIMES = 4  # that limit is lifted if there is time for this many samples
FEW_STEPS = 2000  # that trials may always have
NODE_BITS = 30  # that a recipe spends on a node
BYTES_PER_STEP = 8  # at most, in a sample. The bytes that the gate codes take no step
TABLE_RATIO = 64  # bytes for each step
STEP_MEMORY = 640  # those, and what is noted of a step for each pattern and each node


class Limits(NamedTuple):
    skips: int
    skip_worth: float  # of its gain on the sample, beside that of a split
    steps: int  # of the sample
    affordable: int  # steps, if coding takes as long as expected
    steps_per_byte: float  # which is when it has this many
    least_gain: float  # in bits for each step, below which a node is not worth its time


class Branch(NamedTuple):
    """A node that the tree could get."""

    parent: int
    pattern: int  # its place among those that are offered


class Grower:
    """`kind` has all but its tree, and `data` is filtered."""

    def __init__(self, kind: PageKind, data: Data, offers: Offers, limits: Limits) -> None:
        self.kind = replace(kind, patterns=(offers.root,), parents=())
        self.offered = tuple(offers.branches)
        self.limits = limits
        self.fringe: dict[Branch, float] = {}  # with the bits that each would save
        self.expanded = 0  # how many nodes have their possible children in the fringe
        recipe = TreeRecipe(rich=True, parts=1, kinds=(self.kind,), switching=True)
        table = TABLE_RATIO * limits.steps + len(data)
        with_offers = replace(kind, patterns=self.offered)
        self.growth = Growth(Sink(), data, recipe, table, with_offers, limits.steps)

    def grow(self, spans: list[Span]) -> PageKind:
        studied = self._study(spans)
        steps = self._affordable_steps(studied)
        for_recipe = NODE_BITS * studied / total(spans)
        least_gain = max(for_recipe, self.limits.least_gain * self.growth.steps)
        while len(self.kind.patterns) < MAX_CONTEXTS:
            best = self._best_branch(steps)
            if best is None or self.fringe.pop(best) <= least_gain:
                break
            self._add(best)
        return self.kind

    def _study(self, spans: list[Span]) -> int:
        """Return the sample's bytes. Each of its windows gives a share of the steps."""
        steps = self.limits.steps
        count = min(steps // WINDOW + 1, MAX_WINDOWS)
        places = list(windows(spans, min(BYTES_PER_STEP * steps, total(spans) - 1) or 1, count))
        studied, passed, size = 0, 0, total(places)
        for start, end in places:
            passed += end - start
            studied += self.growth.study(start, end, steps * passed // size)
        return studied

    def _new_branches(self) -> Iterator[Branch]:
        """The possible children of the nodes that have been added since the last call."""
        contexts = self.kind.contexts()
        for parent in range(self.expanded, len(contexts)):
            for number, pattern in enumerate(self.offered):
                if not covers(contexts[parent], pattern):
                    yield Branch(parent, number)
        self.expanded = len(contexts)

    def _affordable_steps(self, studied: int) -> int:
        """Where the gate codes most bytes, coding is quick and leaves less time for trials."""
        steps = self.growth.steps
        if self.kind.numbers or steps >= self.limits.steps_per_byte * studied:
            return steps
        share = steps / (self.limits.steps_per_byte * studied)
        return min(
            max(int(share * self.limits.affordable), steps // SCREEN_SHARE, FEW_STEPS), steps
        )

    def _best_branch(self, steps: int) -> Branch | None:
        """A new one is first tried on a part of the sample."""
        new = list(self._new_branches())
        if self._skips() == self.limits.skips:
            new = [branch for branch in new if not self._is_skip(branch)]
            self.fringe = {b: gain for b, gain in self.fringe.items() if not self._is_skip(b)}
        for branch in new:
            self._measure(branch, steps // SCREEN_SHARE)
        measured = sorted(new, key=self.fringe.__getitem__)[-FINALISTS:]
        for branch in measured:
            self._measure(branch, steps)
        has_time = self.limits.affordable >= AMPLE_TIMES * self.limits.steps
        while self.fringe and (has_time or len(measured) < MOST_MEASURED):
            best = max(self.fringe, key=self.fringe.__getitem__)
            if best in measured:
                return best
            self._measure(best, steps)
            measured.append(best)
        return max(measured, key=self.fringe.__getitem__, default=None)

    def _measure(self, branch: Branch, steps: int) -> None:
        bits = self.growth.gain(*branch, self._prior(branch), steps)
        worth = self.limits.skip_worth if self._is_skip(branch) else 1
        self.fringe[branch] = worth * bits * self.growth.steps / max(steps, 1)

    def _add(self, branch: Branch) -> None:
        self.growth.add(*branch, self._prior(branch))
        patterns = (*self.kind.patterns, self.offered[branch.pattern])
        self.kind = replace(
            self.kind, patterns=patterns, parents=(*self.kind.parents, branch.parent)
        )

    def _is_skip(self, branch: Branch) -> bool:
        return branch.parent in self.kind.parents

    def _skips(self) -> int:
        return len(self.kind.parents) - len(set(self.kind.parents))

    def _prior(self, branch: Branch) -> float:
        return SKIP_PRIOR if self._is_skip(branch) else SPLIT_PRIOR
