"""Dictionaries."""

from skipcts.engines.dictionary import Primer
from skipcts.streams.buffers import Buffer, byte_view


class Dictionary:
    def __init__(self, data: Buffer) -> None:
        self._primer = Primer(bytes(byte_view(data)))


def primer_of(dictionary: Dictionary | Buffer | None) -> Primer | None:
    if dictionary is None:
        return None
    return (dictionary if isinstance(dictionary, Dictionary) else Dictionary(dictionary))._primer
