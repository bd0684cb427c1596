"""From tokens to the predictors' symbols, and back."""

import enum
from collections.abc import Hashable, Iterable
from itertools import repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

Tokens = Iterable[Hashable]


class Special(enum.Enum):
    END = 0  # also what comes before a sequence, since a predictor's history starts as zeros
    UNKNOWN = 1

    def __repr__(self) -> str:
        return self.name


END, UNKNOWN = Special


def as_sequences(sequences: Iterable[Tokens]) -> list[Tokens]:
    if isinstance(sequences, str | bytes | bytearray):
        raise TypeError("pass a list of sequences; for a single one, pass [sequence]")
    if getattr(sequences, "columns", None) is not None:
        raise TypeError("pass one column of sequences, not a whole table")
    return [as_sequence(sequence) for sequence in sequences]


def as_sequence(sequence: Any) -> Tokens:
    if isinstance(sequence, str | bytes | bytearray):
        return sequence
    try:
        tokens = sequence.tolist() if isinstance(sequence, np.ndarray) else list(sequence)
        set(tokens)
    except TypeError as error:
        raise TypeError(
            f"a sequence must be a str, bytes or a list of hashable tokens: {error}"
        ) from None
    return tokens


class Vocabulary:
    def __init__(self) -> None:
        self.tokens: list[Hashable] = [END, UNKNOWN]
        self._symbols: dict[Hashable, int] = {END: END.value, UNKNOWN: UNKNOWN.value}
        self._forms: list[str] = []  # of the sequences that were added

    def add(self, sequences: list[Tokens]) -> None:
        for sequence in sequences:
            if (form := _form(sequence)) not in self._forms:
                self._forms.append(form)
            for token in dict.fromkeys(sequence):
                if self._symbols.setdefault(token, len(self.tokens)) == len(self.tokens):
                    self.tokens.append(token)

    def encode(self, sequence: Tokens, end: bool) -> NDArray[np.uint32]:
        if {_form(sequence), *self._forms} == {"str", "bytes"} and len(self._forms) == 1:
            raise TypeError(f"the model was fitted on {self._forms[0]}, so pass that")
        symbols = map(self._symbols.get, sequence, repeat(UNKNOWN.value))
        return np.array([*symbols, *[END.value] * end], np.uint32)

    def decode(self, symbols: list[int]) -> Any:
        """In the form of the sequences that were added, if they all had the same."""
        tokens: list[Any] = [self.tokens[symbol] for symbol in symbols]
        if self._forms == ["str"]:
            return "".join(tokens)
        return bytes(tokens) if self._forms == ["bytes"] else tokens


def _form(sequence: Tokens) -> str:
    if isinstance(sequence, str):
        return "str"
    return "bytes" if isinstance(sequence, bytes | bytearray) else "list"
