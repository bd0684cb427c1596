"""Decides which rows of a PNG file's contents become pixels."""

from skipcts.planning.opening.found import Found, Picture
from skipcts.transforms._rows import unfilter
from skipcts.transforms.numbers import Step

SMALLEST = 512  # bytes. Fewer are as good with their filters


def width_of(picture: Picture) -> int:
    return picture.array.row * picture.array.ranks.width


def rows_in(picture: Picture, size: int) -> list[Found]:
    """In contents of this size."""
    width = width_of(picture)
    count = (size - picture.start) // (width + 1)
    if count * width < SMALLEST:
        return []
    end, opened = picture.start + count * (width + 1), len(picture.above) + count * width
    return [Found(picture.start, end, Step.ROWS, opened, picture=picture, array=picture.array)]


def going_on(picture: Picture, contents: bytes, history: int) -> Picture | None:
    """The picture within the last `history` bytes of the contents, and what follows them."""
    width, rows = width_of(picture), memoryview(contents)[picture.start :]
    if width >= history:
        return None
    pixels, filters = unfilter(rows, picture.above, picture.array.frame, width)
    rest = len(rows) - len(filters) * (width + 1)
    return Picture(picture.array, history - rest, pixels[-width:]) if rest <= width else None
