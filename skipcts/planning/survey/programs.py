"""Recognises machine code by its commonest instructions."""

import struct
from contextlib import suppress

from skipcts.format.segments import Data
from skipcts.planning.survey._survey import count_pairs, histogram
from skipcts.transforms.filters import PAGE, X86, Arm64, CodeFilter, X86Calls
from skipcts.units import KIB

SAMPLE = 6 * KIB
# The first two bytes of x86 instructions: those with a prefix that only 64-bit code has, and moves,
# tests and branches that both have. One pair alone may be any table's, so it is not counted.
WIDE_PAIRS = bytes.fromhex("4889 488b 4c89 4c8b 488d 4883 4885 4989 498b 4489 448b 4189")
X86_PAIRS = WIDE_PAIRS + bytes.fromhex(
    "0f84 0f85 0fb6 8b45 8b4d 8b55 8b75 8b7d 8945 894d 8955 ff75 8b44 8b4c 8b54 8944 894c 8954"
    "ff74 83c4 83ec 85c0 8b46 8bc8 8bf0 89c7 89c6 31c0 33c0 50e8 8d45 8d83"
)
X86_SHARE, WIDE_SHARE = 0.012, 0.1  # of the bytes, and of all those pairs
# The high bytes of ARM64's commonest instructions, and the share of its words that have one.
ARM_BYTES = bytes.fromhex(
    "f9 aa 91 a9 52 b9 97 94 54 d2 1e 2a 6b 71 11 0b 8b 39 eb 34 35 b4 b5 14 17 f1 d3 53 1a 9a cb"
    "4b 51 d1 f8 b8 38 12 92 9b 90 b0 d0 f0"
)
ARM_SHARE = 0.35

ELF, MACH_O, PE = b"\x7fELF", b"\xcf\xfa\xed\xfe", b"PE\0\0\x64\xaa"  # the last is ARM64's
DOS_HEADER, PE_POINTER, LONGEST_STUB = b"MZ", 60, 1024
PE_HEADER = struct.Struct("<20xH2x")  # the size of the optional header, which the sections follow
PE_SECTION = struct.Struct("<12xI4xI")  # its address, and its place in the file


class Programs:
    """Knows the last program that has started. It is asked in order, so it reads each byte once."""

    def __init__(self, data: Data) -> None:
        self._data, self._searched, self._page_start = data, 0, 0

    def page_start(self, end: int) -> int:
        """A place where a page of that program's code would start."""
        start, self._searched = max(self._searched - len(PE), 0), end
        place, mark = max((self._data.rfind(mark, start, end), mark) for mark in (ELF, MACH_O, PE))
        if place >= 0:
            self._page_start = self._first_section(place) if mark == PE else place
        return self._page_start

    def _first_section(self, header: int) -> int:
        """Unlike the other two, PE does not lay its pages out in the file as they are in memory."""
        data = self._data
        for file in range(header, max(header - LONGEST_STUB, -1), -1):
            pointer = (header - file).to_bytes(4, "little")
            if data.startswith(DOS_HEADER, file) and data.startswith(pointer, file + PE_POINTER):
                with suppress(struct.error):
                    (optional,) = PE_HEADER.unpack_from(data, header)
                    address, place = PE_SECTION.unpack_from(
                        data, header + PE_HEADER.size + optional
                    )
                    return int(file + place - address)
        return self._page_start


def machine_code(
    data: Data, start: int, end: int, programs: Programs, previous: CodeFilter | None
) -> CodeFilter | None:
    """Code that goes on from the `previous` chunk needs less evidence."""
    end = min(end, start + SAMPLE)
    pairs = count_pairs(data, start, end, X86_PAIRS)
    needed = X86_SHARE * (end - start)
    if isinstance(previous, X86 | X86Calls):
        needed /= 2
    if sum(pairs) - max(pairs) > needed:
        is_wide = sum(pairs[: len(WIDE_PAIRS) // 2]) > WIDE_SHARE * sum(pairs)
        return X86() if is_wide else X86Calls()
    for first in range(start, start + 4):
        counts = histogram(data[first + 3 : end : 4])
        found = sorted(counts[byte] for byte in ARM_BYTES)
        if sum(found[:-2]) > ARM_SHARE * (end - start) / 4:
            page = programs.page_start(end)
            return Arm64(-(page if (page - first) % 4 == 0 else first % 4) % PAGE)
    return None
