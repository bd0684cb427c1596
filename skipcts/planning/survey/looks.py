"""Recognises machine code and tables in a chunk, by their looks."""

from collections import Counter

from skipcts.format.segments import Data
from skipcts.planning.labels import LineShape
from skipcts.planning.survey._survey import histogram
from skipcts.transforms.filters import PAGE, X86, Arm64
from skipcts.units import KIB

# Moves, branches and calls, and the share of x86 code's bytes that start one at least.
X86_PAIRS = (
    b"\x48\x89",
    b"\x48\x8b",
    b"\x4c\x89",
    b"\x48\x8d",
    b"\x0f\x84",
    b"\x0f\x85",
    b"\x8b\x45",
)
X86_SHARE = 0.006
# The high bytes of ARM64's commonest instructions, and the share of its words that have one.
ARM_BYTES = b"\xf9\xaa\x91\xa9\x52\xb9\x97\x94\x54\xd2\x1e"
ARM_SHARE = 0.3
CODE_SAMPLE = 6 * KIB
ELF = b"\x7fELF"

TABLE_SAMPLE = 4 * KIB
FEWEST_LINES = 4
JSON = ord(":")
DIGITS_AS_ZEROS = bytes.maketrans(b"123456789", b"000000000")


class Programs:
    """Finds where the last ELF file starts. It is asked in order, so it reads each byte once."""

    def __init__(self, data: Data) -> None:
        self._data, self._searched, self._start = data, 0, 0

    def last_start(self, end: int) -> int:
        found = self._data.rfind(ELF, max(self._searched - len(ELF), 0), end)
        self._searched, self._start = end, max(self._start, found)
        return self._start


def machine_code(data: Data, start: int, end: int, programs: Programs) -> X86 | Arm64 | None:
    end = min(end, start + CODE_SAMPLE)
    if sum(data.count(pair, start, end) for pair in X86_PAIRS) > X86_SHARE * (end - start):
        return X86()
    for first in range(start, start + 4):
        counts = histogram(data[first + 3 : end : 4])
        found = sorted(counts[byte] for byte in ARM_BYTES)
        if sum(found[:-1]) > ARM_SHARE * (end - start) / 4:  # one byte alone may be any table's
            file = programs.last_start(end)
            origin = file if (file - first) % 4 == 0 else first % 4
            return Arm64(-origin % PAGE)
    return None


def line_shape(data: Data, start: int, end: int) -> LineShape | None:
    """That of JSON records, of a table, or of a log whose lines start with a time."""
    sample = bytes(data[start : min(start + TABLE_SAMPLE, end)])
    if 64 * sample.count(b'":') > len(sample):
        return LineShape(JSON, 0)
    lines = sample.split(b"\n")[1:-1]
    if len(lines) < FEWEST_LINES:
        return None
    most = 0.8 * len(lines)
    for separator in b",\t;|":
        if sample.count(separator) >= 2 * len(lines):
            unquoted = (b"".join(line.split(b'"')[::2]) for line in lines)
            count, agreeing = Counter(line.count(separator) for line in unquoted).most_common(1)[0]
            if count >= 2 and agreeing >= most:
                return LineShape(separator, count)
    if sample.count(b":") < most:  # far quicker than the test below
        return None
    stamped = sum(b"00:00" in line[:64].translate(DIGITS_AS_ZEROS) for line in lines)
    return LineShape(ord(" "), 0) if stamped >= most else None
