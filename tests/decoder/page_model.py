"""One step of the page engine. Decision n of a page has the children 2n and 2n + 1, from 1 to 15.

A vector is a list with a number of 16 bits for each decision. Item 0 is unused.
"""

from collections import defaultdict
from typing import NamedTuple

from tests.decoder.arithmetic import extend

ONE, WORD = 32767, 2**32
HASHES = {2, 3, 4, 20, 21, 22, 23, 25}  # the variables whose upper halves are left out
RATES = [
    "by_state",
    "by_found",
    "by_byte",
    "last_leaf",
    "match",
    "bias",
    "by_last_byte",
    "by_expected",
    "inheritance",
]


def held(*terms):
    """Their sum, kept within 16 bits after each."""
    total = 0
    for term in terms:
        total += term
        if total > ONE:
            total = ONE
        elif total < -ONE - 1:
            total = -ONE - 1
    return total


def wrapped(value):
    return (value + 2**15) % 2**16 - 2**15


def scaled(a, b):
    return wrapped(a * b + 2**14 >> 15)


def path_to(leaf):
    """1 at each decision where it goes right, -1 where it goes left, and else 0."""
    path = [0] * 16
    for level in range(4) if leaf is not None else ():
        path[16 + leaf >> level + 1] = 1 if leaf >> level & 1 else -1
    return path


def with_weighted(logit, weighted):
    return max(held(logit, held(4 * weighted)), -ONE)


def squashed(logit):
    """The probability of a 1, less that of a 0."""
    if logit == 0:
        return 0
    doubt = ONE - abs(logit)
    for _ in range(3):
        doubt = scaled(doubt, doubt)
    return doubt - ONE if logit < 0 else ONE - doubt


def starts_of(probabilities):
    """Where each leaf starts, out of 2^16."""
    starts = []
    for leaf in range(16):
        start = 0
        for level in range(4):
            zero = ONE - probabilities[16 + leaf >> level + 1]
            if leaf >> level & 1:
                start = zero + (start * (0xFFFF - zero) >> 16)
            else:
                start = start * zero >> 16
        starts.append(start)
    return starts


def for_coder(starts):
    """Each leaf has a width of 1 at least, and the end follows them."""
    return [*((start * (2**16 - 16) >> 16) + leaf for leaf, start in enumerate(starts)), 2**16]


def errors_of(probabilities, leaf):
    """At each decision on the leaf's path."""
    sides = {n: side for n, side in enumerate(path_to(leaf)) if side}
    return {n: side * (ONE // 2 - (side * probabilities[n] >> 1)) for n, side in sides.items()}


def folded(value):
    value %= WORD
    return value ^ value >> 16


def hashes_of(kind, values, part=0):
    """In a tree a context extends its parent's, and each part has its own root."""
    hashes, contexts = [], list(kind.patterns)
    for node, parent in enumerate(kind.parents[1:] if kind.parents else (), 1):
        contexts[node] = contexts[parent] + contexts[node]
    for place, pattern in enumerate(contexts):
        masks, total = defaultdict(int), extend(0, kind.number << 8 | place) >> 32
        if kind.parents and place == 0:
            total += part
        for variable, mask in pattern:
            masks[variable] |= mask % WORD if variable in HASHES else mask
        for variable, mask in masks.items():
            high, low = divmod(values[variable] & mask, WORD)
            for number, half in enumerate([low, high], 2 * variable):
                total += folded(half * (extend(0, number) >> 32 | 1))
        hashes.append(folded(total * 0x846CA68B))
    return hashes


class Header(NamedTuple):
    check: int = 0
    last_leaf: int = 0
    state: int = 0  # up to 6, the visits that all saw one leaf; then 7 + 3 * changes + the run

    def after(self, leaf):
        changes, run = divmod(self.state - 7, 3)
        if self.state == 0:
            state = 1
        elif self.state <= 6:
            state = min(self.state + 1, 6) if leaf == self.last_leaf else 7
        elif leaf == self.last_leaf:
            state = 7 + 3 * changes + min(run + 1, 2)
        else:
            state = 7 + 3 * min(changes + 1, 2)
        return Header(self.check, leaf, state)


class Line(NamedTuple):
    hash: int
    number: int
    header: Header
    is_found: bool


class Table:
    def __init__(self, sixteenth, sixteenths, two_ways):
        """Its bytes are the product of the first two."""
        self.shift, self.sixteenths = 33 - (16 * sixteenth // 32).bit_length(), sixteenths
        self.two_ways, self.ratios = two_ways, defaultdict(int)
        self.headers, self.slots = defaultdict(Header), defaultdict(lambda: [0] * 16)

    def find(self, hash):
        check, first = hash % 256, (hash >> 4) * self.sixteenths >> self.shift
        numbers = [first, first ^ 1] if self.two_ways else [first]
        for number in numbers:
            if self.headers[number].check == check:
                return Line(hash, number, self.headers[number], True)
        youngest = min(numbers, key=lambda number: self.headers[number].state)
        return Line(hash, youngest, Header(check), False)

    def read(self, line):
        return list(self.slots[line.number]) if line.is_found else [0] * 16


class Step(NamedTuple):
    lines: list
    selectors: dict  # by the name of a rate: the key of the rich model's further weights
    earlier: object  # that of a tree's weights by the byte before the last
    biases: dict  # by the name of a rate
    match_pulls: list
    match_leaf: int | None


class Learner:
    """What a kind learns besides the table."""

    def __init__(self, table, tuning, contexts, rich):
        self.table, self.rich, self.tuning = table, rich, tuning.for_kernel()
        self.first_weights, self.first_pulls = (
            first(contexts) for first in (tuning.first_weights, tuning.first_pulls)
        )
        self.vectors, self.rounds = {}, 0

    def vector(self, key, first=0):
        if key not in self.vectors:
            self.vectors[key] = [first] * 16
        return self.vectors[key]

    def count_round(self):
        if self.rounds % 64 == 0:
            patience = self.tuning["patience"]
            boost = 256 + self.tuning["boost"] * patience // (patience + self.rounds)
            rates = [rate * boost >> 15 for rate in self.tuning["rates"]]
            self.rates = dict(zip(RATES, rates, strict=True))
        self.rounds += 1

    def weights(self, step, place):
        state = step.lines[place].header.state
        found = {"by_state": self.vector(("by_state", place, state), self.first_weights[state])}
        for name, key in step.selectors.items() if self.rich else ():
            found[name] = self.vector((name, place, key))
        return found

    def pulls(self, step):
        """Each has the name of its rate, its vectors, and the path that it pulls towards."""
        yield "match", step.match_pulls, path_to(step.match_leaf)
        for place, line in enumerate(step.lines if self.rich else ()):
            _, last_leaf, state = line.header
            pull = self.vector(("last_leaf", place, state), self.first_pulls[state])
            yield "last_leaf", [pull], path_to(last_leaf)

    def hints(self, step):
        """The biases and the pulls, added up."""
        pulls = list(self.pulls(step))
        return [
            held(
                *(bias[n] for bias in step.biases.values()),
                *(wrapped(path[n] * held(*(v[n] for v in each))) for _, each, path in pulls),
            )
            for n in range(16)
        ]

    def predict(self, step):
        """Where each leaf starts, and a function that learns a leaf."""
        inputs = [
            (self.table.read(line), self.weights(step, place).values())
            for place, line in enumerate(step.lines)
        ]
        probabilities = []
        for n, hint in enumerate(self.hints(step)):
            weighted = held(*(scaled(s[n], held(*(w[n] for w in ws))) for s, ws in inputs))
            probabilities.append(squashed(with_weighted(hint, weighted)))
        return starts_of(probabilities), lambda leaf: self.learn(step, probabilities, leaf)

    def learn(self, step, probabilities, leaf):
        errors = errors_of(probabilities, leaf)
        for place, line in enumerate(step.lines):
            for name, weight in self.weights(step, place).items():
                self.descend(weight, name, errors, self.table.read(line))
        self.learn_hints(step, errors)
        for line in step.lines:
            self.learn_line(line, errors, leaf)

    def descend(self, weight, rate, errors, inputs):
        for n, error in errors.items():
            weight[n] = held(weight[n], scaled(inputs[n], scaled(error, self.rates[rate])))

    def pull(self, vector, rate, errors, path=(1,) * 16):
        for n, error in errors.items():
            vector[n] = held(vector[n], path[n] * scaled(error, self.rates[rate]))

    def learn_hints(self, step, errors):
        for name, bias in step.biases.items():
            self.pull(bias, name, errors)
        for name, vectors, path in self.pulls(step):
            for vector in vectors:
                self.pull(vector, name, errors, path)

    def learn_line(self, line, errors, leaf):
        slots = self.table.slots[line.number] = self.table.read(line)
        self.table.headers[line.number] = line.header.after(leaf)
        for n, error in errors.items():
            slots[n] = self.corrected(slots[n], error)

    def corrected(self, slot, error):
        count, most = slot % 16, 15 if abs(error) > self.tuning["large_error"] else 1
        change = 16 * scaled(scaled(error, 2**10), 256 * self.tuning["slot_rates"][count])
        return held(slot + 1 if count < most else slot, change)

    def code(self, step, coder, known):
        """The leaf, and a function that learns it."""
        starts, learn_leaf = self.predict(step)
        starts = for_coder(starts)
        leaf = coder.leaf(starts) if coder else known

        def learn():
            if starts[leaf + 1] - starts[leaf] < self.tuning["settled"]:
                learn_leaf(leaf)

        return leaf, learn


class Odds:
    """The chance of a 0, out of 2^22."""

    zero, uses = 2**21, 0

    def code(self, coder, known):
        return coder.bit(4 * self.zero + 1) if coder else int(known)

    def learn(self, bit):
        shift = (self.uses + 1).bit_length()
        self.zero += (0 if bit else 2**22 - 1 >> shift) - (self.zero >> shift)
        self.uses = min(self.uses + 1, 1023)
