"""The page engine on bytes: its parts, their matches, and the gate."""

from collections import defaultdict

from tests.decoder import variables as v
from tests.decoder.arithmetic import ALL
from tests.decoder.page_model import WORD, Odds, Step, hashes_of, path_to
from tests.decoder.recipe import LEAF
from tests.decoder.variables import Cells, Variables

SHORTEST_PART = 2**13
MOST_MISSES, NO_BYTE, REFUTED = 8, 256, "refuted"


def graded(length):
    return 1 + min(length, 3 + min(length, 16) // 2) + sum(length >= each for each in (24, 40, 100))


class Match:
    def __init__(self, model, kind):
        self.model, self.hashed = model, kind.match
        self.place, self.length, self.misses = 0, 0, MOST_MISSES + 1
        self.entry, self.candidate, self.expected, self.strength = None, 0, NO_BYTE, 0

    def step(self, right):
        self.place += 1
        if self.misses > MOST_MISSES or not right:
            self.length, self.misses = 0, min(self.misses + 1, MOST_MISSES + 1)
        else:
            self.length = min(self.length + 1, 127)
            self.misses = max(self.misses - 1, 0) if self.length % 16 == 15 else self.misses

    def expect(self):
        self.expected = self.model.byte_at(self.place)
        self.strength = graded(self.length) + 16 * min(self.misses, 3)
        if self.misses > MOST_MISSES:
            self.expected, self.strength = self.expected + NO_BYTE, 0

    def pass_gate(self):
        self.step(right=True)
        self.entry, self.candidate = None, 0
        self.expect()

    def follow(self, right, position, values):
        self.step(right)
        recent, index = values[v.OLDER] << 64 | values[v.RECENT], self.model.index
        candidate, common = self.candidate + 2, 0
        while common < 15 and self.model.byte_at(candidate - 1 - common) == v.byte_of(
            recent, common
        ):
            common += 1
        if common >= max(self.length + 1, 4) and candidate != self.place:
            self.place, self.length, self.misses = candidate, common, 0
        self.candidate = 0 if self.entry is None else index[self.entry]
        index[self.entry] = position - 1
        high, low = divmod(recent % 256**self.hashed, 2**64)
        self.entry = (
            (low + high * 0x2545F491) * 0x9E3779B97F4A7C15 & ALL
        ) >> self.model.index_shift
        self.expect()


class Part:
    def __init__(self, model, kind, number, start, end):
        self.number, self.position, self.end, self.may_take_over = number, start, end, True
        self.values, self.match = Variables(model.seen), Match(model, kind)
        self.values.followers = model.followers
        # `follow` takes these four from a kind.
        self.variables, self.stride, self.far = kind.variables, kind.stride, kind.far
        self.cells = kind.table and Cells(*kind.table)

    def left(self):
        return self.end - self.position

    def add(self, byte):
        self.values.data[self.position] = byte
        self.position += 1
        self.values.follow(self.position, self)


class ByteCoder:
    def __init__(self, model, kind):
        self.model, self.kind, self.learner = model, kind, kind.learner
        self.runs, self.odds = defaultdict(int), defaultdict(Odds)
        self.leaves = [{} for _ in kind.pages]  # of each page, by the byte that they lead to
        for number, page in reversed(list(enumerate(kind.pages))):
            for leaf, target in page.items():
                below = self.leaves[target - LEAF] if target >= LEAF else [target]
                self.leaves[number] |= dict.fromkeys(below, leaf)
            bias = self.learner.vector(("bias", number))
            for n in range(1, 16):
                sides = {path_to(leaf)[n] for leaf in page}
                bias[n] = -16000 if 1 not in sides else 16000 if -1 not in sides else 0

    def code_stretch(self, start, end, coder, goes_on=False):
        if not goes_on:
            numbers = range(self.model.parts)
            self.parts = [Part(self.model, self.kind, n, start, start) for n in numbers]
        parts = self.parts
        parts[0].end, busy = end, True
        self.start_byte(parts[0], coder)
        while busy:
            busy = False
            self.learner.count_round()
            for number, part in enumerate(parts):
                if part.left():
                    self.code_step(part, coder)
                    busy = True
                elif part.may_take_over:
                    self.take_over(parts, number, coder)

    def take_over(self, parts, number, coder):
        busiest = max(parts, key=Part.left)
        half = busiest.left() // 2
        parts[number].may_take_over = half >= SHORTEST_PART
        if half >= SHORTEST_PART:
            busiest.end -= half
            parts[number] = Part(self.model, self.kind, number, busiest.end, busiest.end + half)
            self.start_byte(parts[number], coder)

    def start_byte(self, part, coder):
        match, values = part.match, part.values
        while True:
            around = values[v.RECENT] << 16 ^ match.expected << 8 ^ values[v.CELL] % 256
            part.gate = around * 0x9E3779B1 % WORD >> 16
            part.grade = graded(self.runs[part.gate])
            part.odds = self.odds[part.grade, match.strength]
            if part.odds.zero >= self.kind.sure << 10 or not part.left():
                break
            if not part.odds.code(coder, self.model.data[part.position] == match.expected):
                part.grade = REFUTED
                break
            self.close_gate(part, right=True)
            part.add(match.expected % 256)
            match.pass_gate()
        values[v.MATCHES] = v.packed(match.expected, match.strength)
        part.page, part.hashes = 0, hashes_of(self.kind, values, part.number)

    def close_gate(self, part, right):
        run = self.runs[part.gate]
        self.runs[part.gate] = min(run + 1, 255) if right else run // 4
        part.odds.learn(right)

    def step_for(self, part):
        vector, match, tuning = self.learner.vector, part.match, self.kind.tuning
        lines = [self.model.table.find(each) for each in part.hashes]
        leaf, last_byte = self.leaves[part.page].get(match.expected), part.values[v.RECENT] % 256
        agrees = leaf == lines[-1].header.last_leaf
        found = sum(line.is_found for line in lines), leaf is None, agrees, part.page > 0
        if self.kind.parents:
            found = part.page > 0
        first = tuning.first_match_pulls()[match.strength]
        hint = match.expected
        if part.grade == REFUTED:
            first, hint = tuning.first_refutation(), (REFUTED, match.expected % 256)
        return Step(
            lines,
            {"by_found": found, "by_byte": (last_byte, part.page > 0)},
            (v.byte_of(part.values[v.RECENT], 1), part.page > 0),
            {
                "bias": vector(("bias", part.page)),
                "by_last_byte": vector(("by_last_byte", part.page, part.number, last_byte)),
                "by_expected": vector(("by_expected", part.page, hint)),
            },
            [vector(("gate", part.grade, match.strength), first), vector(("match", found))],
            leaf,
        )

    def code_step(self, part, coder):
        known = self.leaves[part.page].get(self.model.data[part.position], 0)
        leaf, learn = self.learner.code(self.step_for(part), coder, known)
        target = self.kind.pages[part.page].get(leaf, 0)
        if target >= LEAF:
            part.page = target - LEAF
            part.hashes = [(each + 0x9E3779B9 * part.page) % WORD for each in part.hashes]
        else:
            right = target == part.match.expected
            self.close_gate(part, right)
            part.add(target)
            part.match.follow(right, part.position, part.values)
            self.start_byte(part, coder)
        learn()
