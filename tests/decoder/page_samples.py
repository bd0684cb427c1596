"""The page engine on an array of numbers: one step for each sample."""

from collections import defaultdict
from math import sqrt

from tests.decoder import variables as v
from tests.decoder.arithmetic import ALL, clamp
from tests.decoder.filters import float_bits
from tests.decoder.numbers import Curve, Numbers
from tests.decoder.page_bytes import Part
from tests.decoder.page_model import ONE, Odds, Step, hashes_of

SPREADS = 18  # grades of the curve's width in cells: four to an octave, from an eighth


def bell(spread, middle):
    """The logits that the curve gives a page. `middle` is its leaf, and 16 places within that."""
    curve, (leaf, place) = Curve(0, [], 0, 0, 0), divmod(middle, 16)
    curve.width = 2 ** (spread // 4) * (1 + (spread % 4 + 0.5) / 4) / 8
    curve.middle, first = (place + 0.5) / 16, place // 8 - 8
    masses = {16 + (leaf + k) % 16: curve.mass(k, k + 1) for k in range(first, first + 16)}
    logits = [0] * 16
    for n in reversed(range(1, 16)):
        zero, one = masses[2 * n], masses[2 * n + 1]
        size = int((1 - sqrt(sqrt(sqrt(2 * min(zero, one) / (zero + one))))) * ONE)
        masses[n], logits[n] = zero + one, size if one > zero else -size
    return logits


class SampleCoder:
    def __init__(self, model, kind):
        self.model, self.kind, self.learner = model, kind, kind.learner
        self.numbers = Numbers(
            model.seen, kind.unfilter, kind.channels, kind.curves, kind.is_fenced, kind.thinning
        )
        self.odds, self.bells = defaultdict(Odds), {}

    def code_stretch(self, start, end, coder):
        part, numbers, self.coder = Part(self.model, self.kind, 0, start, end), self.numbers, coder
        while part.left():
            is_whole = numbers.place == 0 and part.left() >= numbers.width
            width = numbers.width if is_whole else 1
            known = int.from_bytes(self.model.data[part.position : part.position + width])
            value = self.code_sample(part, known) if is_whole else self.even(known, 8)
            for byte in (value % 256**width).to_bytes(width):
                part.add(byte)
                numbers.follow(part.position)

    def even(self, known, bits):
        return self.coder.uniform(bits) if self.coder else known % 2**bits

    def learnt(self, name, known):
        bit = self.odds[name].code(self.coder, known)
        self.odds[name].learn(bit)
        return bit

    def window(self):
        """The bits of a cell, the graded width, the middle, and the lowest of 16 cells."""
        numbers, (curve,) = self.numbers, self.numbers.curves
        expected, width, offset = numbers.rank_at(curve.middle), curve.width, 0.5
        if numbers.floating:
            width /= max(numbers.value_of(expected + 1) - numbers.value_of(expected), 1e-37)
        else:
            offset += clamp(curve.middle - numbers.distance_of(expected), -0.5, 0.49)
        spread = max((float_bits(width, 8) >> 50) - (float_bits(1 / 8, 8) >> 50), 0)
        shift = min(max(spread - SPREADS + 4, 0) // 4, 8 * numbers.width - 4)
        middle = ((16 * expected + int(16 * offset) & ALL) >> shift) % 256
        first = (expected >> shift) - 8 + middle % 16 // 8 & ALL
        return shift, min(spread - 4 * shift, SPREADS - 1), middle, first

    def code_sample(self, part, known):
        numbers, (shift, spread, middle, first) = self.numbers, self.window()
        part.values[v.SAMPLE :] = (
            v.packed(numbers.channel << 3, middle, spread, numbers.last_miss),
            shift,
            numbers.rank_before(part.position, len(numbers.means)),
        )
        offset = (known >> shift) - first & ALL
        if self.learnt(("within", spread), offset < 16):
            offset = (self.code_leaf(part, spread, middle, (known >> shift) % 16) - first) % 16
        else:
            offset = self.code_far(offset)
        return first + offset << shift | self.even(known, shift)

    def code_leaf(self, part, spread, middle, known):
        if (spread, middle) not in self.bells:
            self.bells[spread, middle] = bell(spread, middle)
        self.learner.count_round()
        lines = [self.model.table.find(each) for each in hashes_of(self.kind, part.values)]
        found = sum(line.is_found for line in lines)
        selectors = {"by_found": found, "by_byte": (self.numbers.channel, spread)}
        step = Step(lines, selectors, middle % 16, {"bias": self.bells[spread, middle]}, [], None)
        leaf, learn = self.learner.code(step, self.coder, known)
        learn()
        return leaf

    def code_far(self, known):
        below = self.learnt("below", known >= 2**63)
        known, bits = (-known & ALL if below else known - 15), 0
        while bits < 63 and self.learnt(("longer", bits), known >> bits > 1):
            bits += 1
        distance = 1 << bits | self.even(known, bits)
        return -distance if below else 15 + distance
