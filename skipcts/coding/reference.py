"""The coder itself: constriction's range coder, as a channel for any model.

_range_coder.pxd is its native twin. The two write the same words; the twin exists because a
call into constriction costs several times as much as a prediction.
"""

import numpy as np
from numpy.typing import NDArray

from skipcts.coding._channels import PythonChannel
from skipcts.errors import SkipCTSError

try:
    import constriction
except ImportError as error:
    raise ImportError(
        "skipcts.coding needs constriction: run pip install constriction. It has no wheel for some "
        "platforms, where it must be built from its repository; files do not need it"
    ) from error

CERTAIN = 1 << 24
WORDS = np.dtype("<u4")


def _bernoulli(zero_width: int) -> object:
    # constriction reserves one unit for each symbol and rounds the rest down, so aiming at the
    # middle of the unit gives symbol 0 exactly `zero_width`.
    one = 1 - (zero_width - 0.5) / (CERTAIN - 2)
    return constriction.stream.model.Bernoulli(max(one, 0.0), perfect=False)


def _choice(widths: list[int]) -> object:
    # Likewise: each symbol has a unit of its own, and each boundary aims at the middle of a unit.
    weights = np.array(widths, np.float64) - 1
    weights[0] += 0.5
    weights[-1] -= 0.5
    return categorical(weights)


def categorical(weights: NDArray[np.float64]) -> object:
    return constriction.stream.model.Categorical(weights, perfect=False)


class ConstrictionEncoder(PythonChannel):
    def __init__(self) -> None:
        super().__init__(decoding=False)
        self._encoder = constriction.stream.queue.RangeEncoder()

    def code_bit(self, bit: int, zero_width: int) -> int:
        return self.code_symbol(bit, _bernoulli(zero_width))

    def code_uniform(self, value: int, bits: int) -> int:
        return self.code_symbol(value, constriction.stream.model.Uniform(1 << bits))

    def code_choice(self, choice: int, widths: list[int]) -> int:
        return self.code_symbol(choice, _choice(widths))

    def code_symbol(self, symbol: int, model: object) -> int:
        self._encoder.encode(symbol, model)
        return symbol

    def finish(self) -> bytes:
        """The payload: 32-bit words, little-endian."""
        return bytes(self._encoder.get_compressed().astype(WORDS))


class ConstrictionDecoder(PythonChannel):
    def __init__(self, payload: bytes) -> None:
        super().__init__(decoding=True)
        if len(payload) % WORDS.itemsize:
            raise SkipCTSError("the payload is not a whole number of 32-bit words")
        words = np.frombuffer(payload, WORDS).astype(np.uint32)
        self._decoder = constriction.stream.queue.RangeDecoder(words)

    def code_bit(self, bit: int, zero_width: int) -> int:
        return self.code_symbol(_bernoulli(zero_width))

    def code_uniform(self, value: int, bits: int) -> int:
        return self.code_symbol(constriction.stream.model.Uniform(1 << bits))

    def code_choice(self, choice: int, widths: list[int]) -> int:
        return self.code_symbol(_choice(widths))

    def code_symbol(self, model: object) -> int:
        try:
            return int(self._decoder.decode(model))
        except AssertionError as error:  # constriction's word for a point outside every interval
            raise SkipCTSError("the payload is damaged, or was made with another model") from error
