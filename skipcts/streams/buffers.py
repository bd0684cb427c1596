"""What counts as bytes."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer as Buffer
else:
    Buffer = bytes | bytearray | memoryview

__all__ = ["Buffer", "byte_view"]


def byte_view(data: Buffer) -> memoryview:
    """The bytes of any buffer in C order. Only a non-contiguous one is copied."""
    try:
        view = memoryview(data)
    except (TypeError, ValueError):
        raise TypeError(f"a bytes-like object is required, not {type(data).__name__}") from None
    if "O" in "".join(view.format.split(":")[::2]):  # field names stand between colons
        raise TypeError("an array of Python objects holds addresses, not data")
    return view.cast("B") if view.c_contiguous and view.nbytes else memoryview(view.tobytes())
