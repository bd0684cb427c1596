"""Text that is safe to show, and tables of it."""

from collections.abc import Mapping, Sequence


def printable(text: str) -> str:
    """Spell out control characters and undecodable bytes, so that they cannot drive a terminal."""
    return "".join(char if char.isprintable() else _spelled(char) for char in text)


def preview(text: str, width: int) -> str:
    """As much of the printable text as fits in `width` characters, with no escape cut short."""
    shown = ""
    for piece in map(printable, text):
        if len(shown) + len(piece) > width:
            break
        shown += piece
    return shown


def _spelled(char: str) -> str:
    if "\udc80" <= char <= "\udcff":  # how Python keeps a byte that is not UTF-8
        return f"\\x{ord(char) & 0xFF:02x}"
    return char.encode("unicode_escape").decode()


def counted(counts: Mapping[str, int]) -> str:
    """As in "2 zip members, 1 PNG picture"."""
    return ", ".join(f"{n:,} {name}{'' if n == 1 else 's'}" for name, n in counts.items())


def table(rows: Sequence[Sequence[str]]) -> str:
    """Columns of equal width: the first aligned left, and the others right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = (
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows
    )
    return "\n".join(line.rstrip() for line in lines)
