"""Codes the fields of a recipe. Each method writes its value, or reads one, and returns it."""

from collections import defaultdict

from skipcts.coding._channels import WHOLE_WIDTH, Channel
from skipcts.errors import SkipCTSError, unsupported


class RecipeFields:
    """A decoder passes any value of the right type, and gets the stored one back."""

    def __init__(self, channel: Channel) -> None:
        self.channel = channel
        self._counts: dict[object, list[int]] = defaultdict(lambda: [1, 1])

    def flag(self, value: bool) -> bool:
        return bool(self.channel.bit(value))

    def number(self, name: str, value: int, low: int, high: int, bits: int = 0) -> int:
        """`value - low` in `bits` bits. Without them it takes as many as `high` needs."""
        bits = bits or (high - low).bit_length()
        return at_most(name, low + self.channel.uniform(max(value - low, 0), bits), high)

    def likely(self, context: object, value: int, bits: int) -> int:
        """A number that costs less each time that it comes in this context, by the KT estimator."""
        found = 0
        for place in reversed(range(bits)):
            counts = self._counts[context, place, found]
            bit = self.channel.bit(value >> place & 1, WHOLE_WIDTH * counts[0] // sum(counts))
            counts[bit] += 2
            found |= bit << place
        return found

    def any_size(self, name: str, value: int, high: int) -> int:
        """A number from 0 up: how many bits it has, then those below the top one."""
        length = self.likely(name, value.bit_length(), 7)
        top = 1 << length >> 1
        rest = self.channel.uniform(value % top, length - 1) if top else 0
        return at_most(name, top | rest, high)

    def choice(self, name: str, value: int, count: int, bits: int) -> int:
        """One of a list that later releases may extend."""
        found = self.likely(name, value, bits)
        if found >= count:
            raise SkipCTSError(unsupported(f"{name} {found}"))
        return found


def at_most(name: str, value: int, high: int) -> int:
    if value > high:
        raise SkipCTSError(f"the stored {name} is {value}, above the limit of {high}")
    return value
