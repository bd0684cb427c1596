"""Fits a byte code to a kind of data."""

from collections.abc import Sequence

from skipcts.format._bytecode import ByteCode
from skipcts.format.alphabets import ALPHABETS
from skipcts.format.segments import Data
from skipcts.planning.fit._codes import fit_code
from skipcts.planning.labels import Label
from skipcts.planning.spans import Span
from skipcts.planning.survey._survey import histogram

TEXT_ALPHABET = 1


def alphabet_for(label: Label) -> int:
    return TEXT_ALPHABET if label.text else 0


def byte_counts(data: Data, spans: Sequence[Span]) -> list[int]:
    view = memoryview(data)
    pieces = [view[start:end] for start, end in spans]
    return histogram(pieces[0] if len(pieces) == 1 else b"".join(pieces))


def code_for(data: Data, spans: Sequence[Span], alphabet: int = 0) -> ByteCode:
    return fit_code(byte_counts(data, spans), ALPHABETS[alphabet])


def complete_code_for(data: Data, alphabet: int) -> ByteCode:
    """One that can also spell the bytes that `data` lacks."""
    return fit_code([count + 1 for count in histogram(data)], ALPHABETS[alphabet])
