from collections.abc import Sequence

from skipcts.format._bytecode import ByteCode

def fit_code(counts: Sequence[int], alphabet: bytes = ...) -> ByteCode: ...
