"""Dictionaries: what a model may know before it sees the data."""

from collections.abc import Iterable

from skipcts.dictionaries.primer import Primer
from skipcts.dictionaries.stored import MAX_TRAINED
from skipcts.errors import SkipCTSError, integer
from skipcts.settings.skipmix import DEFAULT_LEVEL
from skipcts.streams.buffers import Buffer, byte_view
from skipcts.units import KIB, MIB

DEFAULT_SIZE = MIB
SMALLEST_SIZE = KIB


class Dictionary:
    """Compresses short messages, and can be passed as `dictionary=` to write archives with.

    It is primed once, when its first message needs that. Threads may share it, and it pickles.

    Parameters
    ----------
    data : bytes-like object
        What `to_bytes` returned. Any other bytes are plain content, such as an older version of
        the file that is to be compressed.

    Raises
    ------
    SkipCTSError
        If `data` is a trained dictionary that is damaged.

    Examples
    --------
    >>> dictionary = train_dictionary(b"GET /item/%d 200" % n for n in range(500))
    >>> payload = dictionary.compress(b"GET /item/777 200")
    >>> len(payload) < 5, Dictionary(dictionary.to_bytes()).decompress(payload)
    (True, b'GET /item/777 200')
    """

    __module__ = "skipcts"

    def __init__(self, data: Buffer) -> None:
        self._primer = Primer(data if isinstance(data, bytes) else bytes(byte_view(data)))

    @property
    def id(self) -> str:
        """The start of its SHA-256, by which archives name it."""
        return self._primer.id.hex()

    def to_bytes(self) -> bytes:
        """What to store. Every message and archive made with it needs exactly these bytes."""
        return self._primer.stored

    def compress(self, message: Buffer) -> bytes:
        """Return a bare payload for a message of up to 1 MiB.

        It has no header and no checksum: damage, or the wrong dictionary, may go unnoticed.
        """
        return self._primer.encode(byte_view(message))

    def decompress(self, payload: Buffer, max_length: int | None = None) -> bytes:
        """Return the message that `compress` was given.

        Raises SkipCTSError if it would be longer than `max_length`, or is plainly no message.
        """
        most = 1 << 62 if max_length is None else integer("max_length", max_length, 0, 1 << 63)
        message = self._primer.decode(byte_view(payload), min(most, 1 << 62))
        if message is None:
            limit = "any message" if max_length is None else f"max_length={most:,}"
            raise SkipCTSError(f"the payload holds more bytes than {limit}")
        return message

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Dictionary) and other.to_bytes() == self.to_bytes()

    def __hash__(self) -> int:
        return hash(self._primer.id)

    def __reduce__(self) -> tuple[type["Dictionary"], tuple[bytes]]:
        return type(self), (self.to_bytes(),)

    def __repr__(self) -> str:
        return f"<skipcts.Dictionary {self.id} of {len(self.to_bytes()):,} bytes>"


def train_dictionary(
    samples: Iterable[Buffer], *, level: int = DEFAULT_LEVEL, max_size: int = DEFAULT_SIZE
) -> Dictionary:
    """Fit a dictionary to messages like those that it is to compress.

    Parameters
    ----------
    samples : iterable of bytes-like
        A thousand are usually enough. They are read once.
    level : int
        From 1, the fastest for each message, to 9, the smallest.
    max_size : int
        The most bytes that the dictionary may have, from 1 KiB to 16 MiB. It holds as many of the
        samples as fit, **as they are**, so treat it as you would them.

    Raises
    ------
    ValueError
        If every sample is empty, or an argument is out of range.
    """
    from skipcts.planning.training import train

    if isinstance(samples, str | bytes | bytearray | memoryview):
        raise TypeError("samples must be an iterable of byte strings, such as a list of lines")
    level, size = (
        integer("level", level, 1, 9),
        integer("max_size", max_size, SMALLEST_SIZE, MAX_TRAINED),
    )
    return Dictionary(train((bytes(byte_view(sample)) for sample in samples), level, size))


train_dictionary.__module__ = "skipcts"


def as_dictionary(dictionary: Dictionary | Buffer | None) -> Dictionary | None:
    return dictionary if isinstance(dictionary, Dictionary | None) else Dictionary(dictionary)


def primer_of(dictionary: Dictionary | Buffer | None) -> Primer | None:
    found = as_dictionary(dictionary)
    return found._primer if found else None
