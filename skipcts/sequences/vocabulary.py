"""From tokens to the predictors' symbols, and back."""

import enum
import math
import operator
from collections.abc import Hashable, Iterable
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
    if hasattr(sequences, "tocsr"):
        raise TypeError("pass the sequences themselves, not a sparse matrix of their features")
    is_table = getattr(sequences, "columns", None) is not None
    if getattr(sequences, "shape", ())[1:] == (1,):  # one column, as ColumnTransformer passes
        cells = np.asarray(sequences)[:, 0].tolist()
        if is_table or any(isinstance(cell, Iterable) for cell in cells):
            return [as_sequence(cell) for cell in cells]
    if is_table:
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
                if token in self._symbols:
                    continue
                token = _canonical(token)
                if self._symbols.setdefault(token, len(self.tokens)) == len(self.tokens):
                    self.tokens.append(token)

    def encode(self, sequence: Tokens, end: bool) -> NDArray[np.uint32]:
        if {_form(sequence), *self._forms} == {"str", "bytes"} and len(self._forms) == 1:
            raise TypeError(f"the model was fitted on {self._forms[0]}, so pass that")
        self.check_splitting(sequence)
        symbols = [self._symbol(token) for token in sequence]
        if end:
            symbols.append(END.value)
        return np.array(symbols, np.uint32)

    def check_splitting(self, sequence: Any) -> None:
        """Refuse text where the model knows words, and words where it knows characters."""
        form = _form(sequence)
        if self._forms == ["list"] and form != "list" and sequence:
            if not all(_is_unit(token, form) for token in self.tokens[len(Special) :]):
                raise TypeError(
                    f"the model was fitted on lists of tokens, and this is {form}; "
                    "split it first, as in text.split()"
                )
        elif self._forms in (["str"], ["bytes"]) and form == "list":
            words = sum(isinstance(token, str | bytes) and len(token) > 1 for token in sequence)
            if 2 * words > len(sequence):
                raise TypeError(
                    f"the model was fitted on {self._forms[0]}, and this is a list of words; "
                    "pass it unsplit"
                )

    def _symbol(self, token: Hashable) -> int:
        symbol = self._symbols.get(token)
        return self._symbols.get(_canonical(token), UNKNOWN.value) if symbol is None else symbol

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Unpickling makes new NaNs. Release 2.0 may have stored several; the first stands."""
        vars(self).update(state, _symbols={})
        for symbol, token in enumerate(map(_canonical, self.tokens)):
            if self._symbols.setdefault(token, symbol) == symbol:
                self.tokens[symbol] = token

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


def _is_unit(token: Hashable, form: str) -> bool:
    """Whether `token` could be an item of a str, or of bytes."""
    if form == "str":
        return isinstance(token, str) and len(token) == 1
    return isinstance(token, int | np.integer) and 0 <= int(token) < 256


def _canonical(token: Hashable) -> Hashable:
    """A dictionary finds NaN, or NaT, only by identity. So one object stands for them all."""
    if isinstance(token, tuple):
        parts = tuple(map(_canonical, token))
        return token if all(map(operator.is_, parts, token)) else parts
    return math.nan if differs_from_itself(token) else token


def differs_from_itself(value: object) -> bool:
    differs = value != value
    return isinstance(differs, bool | np.bool_) and bool(differs)
