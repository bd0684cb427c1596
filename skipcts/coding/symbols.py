"""Range-codes symbols with any predictor, through constriction."""

from collections.abc import Iterable
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from skipcts.coding.reference import CERTAIN, ConstrictionDecoder, ConstrictionEncoder, categorical
from skipcts.errors import integer
from skipcts.models.symbols.checks import MAX_VARIABLE, whole_numbers

# constriction divides by the sum of the weights, which overflows beyond about this.
SMALLEST_WEIGHT = 1e-300


class Predicts(Protocol):
    """With contexts, each method is also given the symbol's context as a last argument."""

    def predict(self) -> ArrayLike:
        """The probability of each symbol. They need not sum to one."""

    def update(self, symbol: int, /) -> object:
        """Learn the symbol that came."""


def encode(
    predictor: Predicts, symbols: ArrayLike | bytes, contexts: Iterable[Any] | None = None
) -> bytes:
    """Code `symbols`, teaching each to `predictor`.

    The result is a bare payload, with no length and no checksum.
    """
    checked = whole_numbers("symbols", symbols, (None,), MAX_VARIABLE)
    encoder, extras = ConstrictionEncoder(), _extra_arguments(contexts, len(checked))
    for step, (symbol, extra) in enumerate(zip(checked.tolist(), extras, strict=True)):
        size, model = _categorical(predictor, extra)
        # The first prediction shows the alphabet, so a bad symbol is refused before any learning.
        integer("a symbol", symbol if step else int(checked.max()), 0, size - 1)
        encoder.code_symbol(symbol, model)
        predictor.update(symbol, *extra)
    return encoder.finish()


def decode(
    predictor: Predicts, payload: bytes, count: int, contexts: Iterable[Any] | None = None
) -> NDArray[np.int64]:
    """The `count` symbols of `payload`. `predictor` must start as the encoder's did."""
    decoder, symbols = ConstrictionDecoder(payload), []
    for extra in _extra_arguments(contexts, integer("count", count, 0, 1 << 40)):
        symbols.append(decoder.code_symbol(_categorical(predictor, extra)[1]))
        predictor.update(symbols[-1], *extra)
    return np.array(symbols, np.int64)


def _extra_arguments(contexts: Iterable[Any] | None, count: int) -> list[tuple[Any, ...]]:
    extras = [()] * count if contexts is None else [(context,) for context in contexts]
    if len(extras) != count:
        raise ValueError(f"there are {count:,} symbols but {len(extras):,} contexts")
    return extras


def _categorical(predictor: Predicts, extra: tuple[Any, ...]) -> tuple[int, object]:
    weights = np.ascontiguousarray(predictor.predict(*extra), np.float64)
    if weights.ndim != 1 or not 2 <= len(weights) < CERTAIN // 2:
        raise ValueError(f"predict must give 2 to {CERTAIN // 2 - 1:,} values, not {weights.shape}")
    if not (np.isfinite(weights).all() and weights.min() >= 0 and weights.any()):
        raise ValueError("predict must give probabilities: finite, none negative, not all zero")
    if not SMALLEST_WEIGHT < weights.max() < 1 / SMALLEST_WEIGHT:
        weights = weights / weights.max()
    return len(weights), categorical(weights)
