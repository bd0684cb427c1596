"""The notes of an opened block: bits that each have odds of their own, found by a name."""

from collections import defaultdict

from tests.decoder.page_model import Odds


class Notes:
    def __init__(self, coder):
        self.coder, self.odds = coder, defaultdict(Odds)

    def bit(self, *name):
        bit = self.odds[name].code(self.coder, None)
        self.odds[name].learn(bit)
        return bit

    def number(self, *name):
        """One more than it has so many bits after its leading 1, in unary; then those bits."""
        bits, found = 0, 1
        while bits < 30 and self.bit(name, "longer", bits):
            bits += 1
        for _ in range(bits):
            found = 2 * found + (
                self.bit(name, bits, found) if found < 8 else self.bit(name, "rest")
            )
        return found - 1

    def guess(self, name, guess):
        return guess if self.bit(name, "right") else self.number(name)
