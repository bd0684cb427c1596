"""What skipmix and the fitted lattice share: from the bytes so far to each decision's slots."""

from typing import NamedTuple

from tests.decoder import variables as v
from tests.decoder.arithmetic import extend
from tests.decoder.numbers import Numbers
from tests.decoder.recipe import LEAF
from tests.decoder.tables import Match, Table
from tests.decoder.variables import Cells, Variables, byte_of

PRIMING_WORK = 250_000


class Decision(NamedTuple):
    position: int
    at: int  # its number in the byte code
    lines: list
    slot: int  # in each line
    hints: list  # each match's strength, or 0 once it has been wrong in this byte, and its bit
    curves: list  # each curve's probability of a 1
    selectors: list  # of the weight sets from the fifth on


def work(kind):
    curves = kind.numbers.curves if kind.numbers else []
    return len(kind.patterns) + sum(len(curve.taps) ** 2 // 32 for curve in curves)


class Model:
    def __init__(self, data, recipe, predictor, table_size):
        share = table_size // 32
        self.matches = [Match(data, length, share // 4 + 1) for length in recipe.matches]
        self.table = Table(table_size - share * len(self.matches))
        self.data, self.kinds, self.values, self.followed = data, recipe.kinds, Variables(data), 0
        for kind in self.kinds:
            kind.predictor, kind.cells = predictor(recipe, kind), kind.table and Cells(*kind.table)
            kind.numbers = kind.curves and Numbers(
                data, kind.unfilter, kind.channels, kind.curves, kind.is_fenced
            )
            if recipe.sets > 5:
                kind.variables |= {v.SKELETON}
            if recipe.sets > 6:
                kind.variables |= {v.LINE}

    def prime(self, size):
        step = PRIMING_WORK // max(map(work, self.kinds))
        for start in range(0, size, step):
            self.resume(0, start)
            self.run(0, start, min(start + step, size))

    def resume(self, number, start):
        kind, values = self.kinds[number], self.values
        for position in range(max(start - 32, self.followed), start):
            values.follow(position + 1, kind)
        for match in self.matches if self.followed < start else ():
            match.place = match.strength = 0
        if kind.numbers:
            kind.numbers.resume(start)
            values[v.SAMPLE :] = kind.numbers.variables(start)

    def run(self, number, start, end, coder=None):
        """Decode a stretch of one kind. Without a coder, learn the bytes that are there."""
        kind = self.kinds[number]
        for position in range(start, end):
            self.code_byte(kind, self.contexts(number), position, coder)
            self.follow(kind, position + 1)

    def go_on(self, start, end, coder):
        self.run(0, start, end, coder)

    def follow(self, kind, position):
        values, self.followed = self.values, position
        values.follow(position, kind)
        if kind.numbers:
            kind.numbers.follow(position)
            values[v.SAMPLE :] = kind.numbers.variables(position)
        for match in self.matches:
            match.follow(position, values[v.RECENT], values[v.OLDER])
        values[v.MATCHES] = v.packed(*(x for m in self.matches for x in (m.expected, m.strength)))

    def contexts(self, number):
        keys = []
        for place, (terms, parent) in enumerate(self.kinds[number].predictor.patterns):
            key = extend(0, number << 8 | place) + (0 if parent is None else keys[parent])
            for variable, mask in terms or [(0, 0)]:
                key = extend(key, self.values[variable] & mask)
            keys.append(key)
        return keys

    def selectors(self, kind):
        recent, cell, sample = (self.values[each] for each in (v.RECENT, v.CELL, v.SAMPLE))
        if kind.numbers:
            where, predicted, width, miss = (byte_of(sample, place) for place in range(4))
            return [where, width | where << 6 & 192, miss, predicted]
        last = recent % 256
        if kind.cells:
            last = cell | 64 if cell < 256 else cell % 256
        shape = extend(0, self.values[v.SKELETON] & 0xFFFFFF) >> 56
        phase = self.values[v.PHASE] % 256 if v.PHASE in kind.variables else shape
        return [last, phase, byte_of(recent, 1), byte_of(self.values[v.LINE], 3)]

    def code_byte(self, kind, contexts, position, coder):
        """A line serves four decisions, which are all predicted before any is learnt."""
        at, low, high, selectors = 0, 0, 256, self.selectors(kind)
        known = kind.alphabet.index(self.data[position])
        claims = [(match.strength, kind.alphabet.index(match.expected)) for match in self.matches]
        while at < LEAF:
            lines = [self.table.claim(extend(key, at) if at else key) for key in contexts]
            slot, lessons = 1, []
            while at < LEAF and slot < 16:
                threshold, branches = kind.decisions[at]
                hints = [(strength, rank >= threshold) for strength, rank in claims]
                curves = kind.numbers and kind.numbers.predict(low, threshold, high)
                decision = Decision(position, at, lines, slot, hints, curves, selectors)
                width, learn = kind.predictor.predict(decision)
                bit = coder.bit(width) if coder else int(known >= threshold)
                lessons.append((learn, bit))
                claims = [(s if (rank >= threshold) == bit else 0, rank) for s, rank in claims]
                low, high = (threshold, high) if bit else (low, threshold)
                at, slot = branches[bit], 2 * slot + bit
            for learn, bit in lessons:
                learn(bit)
        if coder:
            self.data[position] = at - LEAF
