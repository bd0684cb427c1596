"""How the echoed bytes of a patch differ from their sources."""

from bisect import bisect_right
from collections import Counter, defaultdict

from tests.decoder.arithmetic import clamp, extend, place_of, signed
from tests.decoder.coder import CERTAIN

WORD = 2**32
SAME_TARGET, MOVED_TARGET, SAME_ADDRESS, MOVED_ADDRESS, MOVED_BRANCH, NEAR_TARGET = range(6)
NEAR_ADDRESS, FAR_ADDRESS, LAST_CHANGE, AS_NUMBER, AS_BYTE = range(6, 11)
IS_CHANGED, IS_GUESSED, IS_NUMBER, NEW_BYTE, RUN, BASE, SIGN, ZEROS, MAGNITUDE = range(9)
MOST_WEIGHT = 16 << 20


def logarithm(value):
    """In 64ths, and a straight line between powers of two."""
    whole = (value | 1).bit_length() - 1
    return 64 * (whole - 1) + ((value | 1) << 6 >> whole)


def chance_of(logit):
    unlikely = CERTAIN * 64 // (((64 + abs(logit) % 64) << abs(logit) // 64) + 64)
    return unlikely if logit < 0 else CERTAIN - unlikely


class Weights:
    def __init__(self):
        self.by_grade = defaultdict(lambda: (35 << 20) // 100)
        self.bias = self.surprises = 0

    def learn(self, inputs, error):
        error *= 12 + 80_000 // (1000 + self.surprises)
        if abs(error) > CERTAIN:
            self.surprises += 1
        self.bias = clamp(self.bias + (error * 64 >> 24), -MOST_WEIGHT, MOST_WEIGHT)
        for key, logit in inputs.items():
            moved = self.by_grade[key] + (error * logit >> 24)
            self.by_grade[key] = clamp(moved, -MOST_WEIGHT, MOST_WEIGHT)


class Mixer:
    def __init__(self, coder):
        self.coder, self.weights = coder, defaultdict(Weights)
        self.slots = defaultdict(lambda: (0, 0, 0))  # a check, a count and the chance of a 1

    def decide(self, question, weight_set, contexts, known=None):
        """Each of the eight contexts has up to four numbers."""
        is_rare, weights = question == IS_CHANGED, self.weights[question, weight_set]
        inputs, found = {}, []
        for i, context in enumerate(contexts):
            a, b, c, d = (*context, 0, 0, 0)[:4]
            key = extend(extend(a << 32, b) + (c << 32) + d, 8 * question + i << 56)
            check, count, one = self.slots[place_of(key, 2**18)]
            is_there = count and check == key % 2**16
            if is_there:
                grade = count if count < 3 else min(count.bit_length() + 1, 7)
                inputs[i, grade] = logarithm(one) - logarithm(WORD - 1 - one)
            else:
                inputs[i, 0] = -200 if is_rare else 0
            found.append((key, is_there))
        total = 64 * weights.bias + sum(weights.by_grade[k] * each for k, each in inputs.items())
        chance = chance_of(clamp(total >> 20, -1280, 1280))
        bit = known or self.coder.bit(CERTAIN - chance)
        if abs(error := bit * CERTAIN - chance) > 16384:
            weights.learn(inputs, error)
        for key, is_there in found:
            if is_there or bit or not is_rare:
                slot = self.slots[place_of(key, 2**18)] if is_there else (key % 2**16, 0, 2**31)
                check, count, one = slot
                count = min(count + 1, 255 if is_rare else 30)
                step = 2**17 // (2 * count + 1)
                one += step * (WORD - 1 - one) >> 16 if bit else -(step * one >> 16)
                self.slots[place_of(key, 2**18)] = check, count, one
        return bit


class Addresses:
    """A place is the start and end of an echo's source, and how far it has moved."""

    def __init__(self, places, size):
        self.places, self.size, self.memos, self.last_change = places, size, {}, 0
        self.echo, self.guesses, self.echoed = None, {}, 0

    def shift_of(self, guess, position):
        start, end, shift = self.echo
        if self.places and not start <= position < end:
            count = bisect_right(self.places, position, key=lambda place: place[0])
            start, end, shift = self.places[max(count - 1, 0)]
        if start <= position < end:
            self.echoed |= 1 << guess
        return shift

    def recall(self, guess, key, less=0):
        key = extend(guess << 32, key)
        check, value = self.memos.get(place_of(key, 2**16), (0, 0))
        if check == key % WORD | 1:
            self.guesses[guess] = (value - less) % WORD

    def memorise(self, guess, key, value):
        key = extend(guess << 32, key)
        self.memos[place_of(key, 2**16)] = key % WORD | 1, value

    def guess_first(self, word, source):
        target, (_, _, own) = (source + 4 + word) % WORD, self.echo
        self.recall(SAME_ADDRESS, word)
        if target < self.size:
            self.recall(SAME_TARGET, target, own)
            self.recall(NEAR_TARGET, target >> 10, own)
            self.guesses[MOVED_TARGET] = (self.shift_of(MOVED_TARGET, target) - own) % WORD
        if word < self.size:
            self.guesses[MOVED_ADDRESS] = self.shift_of(MOVED_ADDRESS, word) % WORD
        target = source + 4 * signed(word, 26)
        if word >> 26 & 31 == 5 and source % 4 == 0 and 0 <= target < self.size:
            change = signed(self.shift_of(MOVED_BRANCH, target) - own, 32)
            self.guesses[MOVED_BRANCH] = (change >> 2) % WORD

    def guess_further(self, word):
        self.recall(NEAR_ADDRESS, word >> 8)
        self.recall(FAR_ADDRESS, word >> 16)
        self.guesses[LAST_CHANGE] = self.last_change

    def made(self):
        return sum(1 << guess for guess in self.guesses)

    def learn(self, word, source, change):
        target, (_, _, own), self.last_change = (source + 4 + word) % WORD, self.echo, change
        self.memorise(SAME_ADDRESS, word, change)
        self.memorise(NEAR_ADDRESS, word >> 8, change)
        self.memorise(FAR_ADDRESS, word >> 16, change)
        if target < self.size:
            self.memorise(SAME_TARGET, target, change + own)
            self.memorise(NEAR_TARGET, target >> 10, change + own)


class Differences:
    def __init__(self, coder, echoes, old, origin, calm, quiet):
        self.coder, self.mixer, self.old = coder, Mixer(coder), old
        self.origin, self.calm, self.quiet = origin, calm, quiet
        long = [self.place_of(*echo) for echo in echoes if echo[1] - echo[0] >= 64]
        self.addresses = Addresses(sorted(long, key=lambda place: place[0]), len(old))
        self.unchanged, self.calm_bytes, self.calm_changes = Counter(), Counter(), Counter()
        self.bytes = self.changes = self.spellings = self.spacings = self.since = 0
        self.byte_step = self.was_negative = self.word = 0

    def place_of(self, start, end, source):
        return source, source + end - start, self.origin + start - source

    def echo(self, start, end, source):
        self.addresses.echo, new = self.place_of(start, end, source), bytearray()
        while left := end - start - len(new):
            at = source + len(new)
            if self.since == self.quiet:
                run = self.number(RUN)
                run = min(run - 1, left) if run else left
                new += self.old[at : at + run]
                self.since = self.quiet + 1 if run < left else 0
            else:
                new += self.step(at, left, self.origin + start + len(new))
        return new

    def step(self, source, left, position):
        addresses = self.addresses
        word = self.word = int.from_bytes(self.old[source : source + min(left, 4)], "little")
        situation = self.situation(source)
        is_calm = self.unchanged[situation] == self.calm
        if is_calm and not self.is_calm_broken():
            return self.passed()
        addresses.guesses, addresses.echoed = {}, 0
        if left >= 4:
            addresses.guess_first(word, source)
        if not self.is_changed(position, 1 if is_calm else None):
            self.unchanged[situation] += 1
            return self.passed()
        self.unchanged[situation] = 0
        spelling = self.spelling() if left >= 4 else AS_BYTE
        if spelling == AS_BYTE:
            new = bytes([self.new_byte()])
            self.byte_step = new[0] - word
        else:
            change = self.sum(source) if spelling == AS_NUMBER else addresses.guesses[spelling]
            addresses.learn(word, source, change)
            new = ((word + change) % WORD).to_bytes(4, "little")
        self.bytes = (self.bytes << 8 * len(new) | int.from_bytes(new, "big")) % WORD
        self.changes = ((self.changes << 1 | 1) << len(new) - 1) % WORD
        self.spellings = (self.spellings << 4 | spelling) % WORD
        self.spacings, self.since = (self.spacings << 8 | min(self.since, 255)) % WORD, 0
        return new

    def situation(self, source):
        word, size, (start, end, _) = self.word, len(self.old), self.addresses.echo
        target = (source + 4 + word) % WORD
        as_target = start <= target < end if target < size else None
        as_address = word < 4096 if word < size else None
        as_word = word >> 26 & 31 == 5 if source % 4 == 0 else None
        return self.bytes % 256, as_target, as_address, as_word

    def is_calm_broken(self):
        grade = min(self.since, 65535).bit_length() // 2
        changes, count = self.calm_changes[grade], self.calm_bytes[grade]
        bit = self.coder.bit(CERTAIN - 1 - (CERTAIN - 2) * (2 * changes + 1) // (2 * count + 64))
        self.calm_bytes[grade] += 1
        self.calm_changes[grade] += bit
        return bit

    def passed(self):
        self.bytes, self.changes = (
            (self.bytes << 8 | self.word % 256) % WORD,
            2 * self.changes % WORD,
        )
        self.since += 1
        return bytes([self.word % 256])

    def is_changed(self, position, known):
        word, guesses, since = self.word, self.addresses.guesses, min(self.since, 255)
        grade, outlook = since.bit_length() // 2, 0
        for guess in range(NEAR_ADDRESS):
            outlook = 3 * outlook + (0 if guess not in guesses else 2 if guesses[guess] else 1)
        contexts = [
            (outlook, self.addresses.echoed, self.spellings & 0xFF, position % 4),
            (outlook, self.bytes & 0xFF),
            (outlook, self.bytes & 0xFFFF),
            (word & 0xFF, self.bytes & 0xFFFFFF),
            (word,),
            (since, self.spacings & 0xFFFFFF),
            (word >> 16, self.changes & 0x80800088, position % 8),
            (word & 0xFF, self.bytes & 0xFF, grade),
        ]
        weight_set = grade, bool(guesses.get(MOVED_TARGET)), bool(guesses.get(MOVED_ADDRESS))
        return self.mixer.decide(IS_CHANGED, weight_set, contexts, known)

    def spelling(self):
        addresses, word, since, tried = self.addresses, self.word, min(self.since, 255), {0}
        addresses.guess_further(word)
        for guess, change in sorted(addresses.guesses.items()):
            if change in tried:
                continue
            tried.add(change)
            agreeing = sum(1 << n for n, each in addresses.guesses.items() if each == change)
            contexts = [
                (agreeing, addresses.echoed),
                (agreeing, addresses.made()),
                (guess, self.bytes & 0xFF, addresses.echoed),
                (guess, self.bytes & 0xFFFF),
                (agreeing, self.spellings & 0xFFFF),
                (guess, since, self.spacings & 0xFF, self.spellings & 0xFF00),
                (change, min(since, 24)),
                (guess, word >> 12),
            ]
            if self.mixer.decide(IS_GUESSED, guess, contexts):
                return guess
        is_small = int(-(2**24) <= signed(word, 32) < 2**24)
        contexts = [
            (addresses.made(),),
            (is_small, self.bytes & 0xFF),
            (is_small, self.bytes & 0xFFFF),
            (word >> 24,),
            (self.spellings & 0xFFFF,),
            (word >> 16,),
            (since, self.spacings & 0xFF),
            (word,),
        ]
        return AS_NUMBER if self.mixer.decide(IS_NUMBER, 0, contexts) else AS_BYTE

    def new_byte(self):
        old, node = self.word & 0xFF, 1

        def foreseen(byte):
            return 1 + (byte >> place & 1) if (256 | byte) >> place + 1 == node else 0

        for place in reversed(range(8)):
            weight_set = 8 * min(self.since, 2) + place + (24 if foreseen(old) else 0)
            stepped = foreseen((old + self.byte_step) % 256)
            contexts = [
                (node, old),
                (node, self.bytes & 0xFF),
                (node, self.bytes & 0xFFFF),
                (node, self.bytes & 0xFF, old),
                (node, self.word & 0xFFFFFF),
                (node, self.bytes & 0xFFFFFF, old),
                (weight_set, old >> place & 1, stepped, self.spellings & 0xFF),
                (node, self.word & 0xFFFF00),
            ]
            node = 2 * node + self.mixer.decide(NEW_BYTE, weight_set, contexts)
        return node - 256

    def number(self, question, *hints):
        """How many bits one more than it has after its leading 1, and then those bits."""
        others = [0, self.bytes & 0xFF, self.bytes & 0xFFFF, *(hints or (0, 0))]
        others += [self.spellings & 0xFFFF, self.spacings & 0xFFFF]
        node = 1
        for _ in range(5):
            contexts = [*((0, node, 0, other) for other in others), (0, node)]
            node = 2 * node + self.mixer.decide(question, 0, contexts)
        size, node = node - 32, 1
        for place in reversed(range(size)):
            contexts = [*((size, node, 0, other) for other in others), (1 + place, node & 1)]
            node = 2 * node + self.mixer.decide(question, 1 + min(place, 3), contexts)
        return node - 1

    def sum(self, source):
        """A change that is spelled as a number."""
        word = self.word
        base = self.number(BASE, self.addresses.made(), word >> 16)
        start = self.addresses.guesses.get(base - 1, 0)
        self.was_negative = min(self.number(SIGN, base, self.was_negative), 1)
        zeros = min(self.number(ZEROS, (word + start) % 16, (source + 4 + word + start) % 16), 4)
        rest = self.number(MAGNITUDE, base << 8 | zeros, word >> 12)
        rest = (rest if zeros == 4 else 2 * rest + 1) << zeros
        return (start - rest if self.was_negative else start + rest) % WORD
