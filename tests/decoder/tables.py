"""The hashed table of lines, and the matches."""

from collections import defaultdict

from tests.decoder.arithmetic import ALL, extend, place_of


class Table:
    """A line is 16 words: a check of 24 bits above a count of uses, and then 15 slots."""

    def __init__(self, size):
        self.count, self.buckets = max(size // 128, 1), defaultdict(lambda: ([0] * 16, [0] * 16))

    def claim(self, key):
        first, second = self.buckets[place_of(key, self.count)]
        check = key >> 8 & 0xFFFFFF
        for line in (second, first):
            if line[0] >> 8 == check:
                if line[0] % 256 < 15:
                    line[0] += 1
                return line
        victim, survivor = (second, first) if second[0] % 256 < first[0] % 256 else (first, second)
        if victim[0] != 0 and survivor[0] % 256 != 0:
            survivor[0] -= 1
        victim[:] = [check << 8 | 1] + [0] * 15
        return victim


class Match:
    """Predicts the byte at `place`. It looks up each hash one byte late."""

    def __init__(self, data, hashed_bytes, size):
        self.data, self.mask, self.size = data, 256**hashed_bytes - 1, size
        self.spare_bits = 2**32 - 2 ** len(data).bit_length()
        self.places, self.pending = defaultdict(int), 0
        self.place = self.length = self.misses = self.expected = self.strength = 0

    def follow(self, position, recent, older):
        data, tag = self.data, (recent & 0xFFFFFF) * 0x9E3779B1 & self.spare_bits
        if self.place:
            if self.expected == data[position - 1]:
                self.length += 1
                if self.misses > 0 and self.length % 16 == 0:
                    self.misses -= 1
            else:
                self.length, self.misses = 0, self.misses + 1
            self.place = self.place + 1 if self.misses <= 8 else 0
        candidate = self.places[self.pending] ^ tag
        if candidate and not candidate & self.spare_bits and candidate + 1 != self.place:
            self.consider(candidate + 1, position)
        self.places[self.pending] = position - 1 | tag
        key = extend(extend(0, recent & self.mask & ALL), older & self.mask >> 64)
        self.pending, length = place_of(key, self.size), self.length
        grade = 1 + min(length, 3 + min(length, 16) // 2) + sum(length >= n for n in (24, 40, 100))
        self.strength = self.place and grade + 16 * min(self.misses, 3)
        self.expected = self.place and data[self.place]

    def consider(self, place, position):
        data, length = self.data, 0
        while length < min(place, 32) and data[place - 1 - length] == data[position - 1 - length]:
            length += 1
        if length > 2 and (not self.place or self.length <= min(length, 23)):
            self.place, self.length, self.misses = place, length, 0
