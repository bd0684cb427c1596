"""What counts as bytes."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer as Buffer
else:
    Buffer = bytes | bytearray | memoryview

__all__ = ["Buffer", "byte_view"]

ADDRESSES = "an array of Python objects holds addresses, not data"


def byte_view(data: Buffer) -> memoryview:
    """The bytes of any buffer in C order. A contiguous one is not copied, if Python can view it."""
    try:
        view = memoryview(data)
    except TypeError:
        raise TypeError(f"a bytes-like object is required, not {type(data).__name__}") from None
    except ValueError:
        return memoryview(_bytes_without_format(data))
    if "O" in "".join(view.format.split(":")[::2]):  # field names stand between colons
        raise TypeError(ADDRESSES)
    return view.cast("B") if view.c_contiguous and view.nbytes else memoryview(view.tobytes())


def _bytes_without_format(data: Any) -> bytes:
    """Of a buffer whose items have no format that a view could name, such as NumPy's dates."""
    if not hasattr(data, "dtype"):
        return b"".join([data])
    if data.dtype.hasobject:
        raise TypeError(ADDRESSES)
    return bytes(data.tobytes())
