"""The header of a stream, in either format."""

from binascii import crc_hqx
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from skipcts.container.fields import Fields, Read, TruncatedError, varint, varints
from skipcts.errors import SkipCTSError, unsupported
from skipcts.format.limits import MAX_WINDOW

if TYPE_CHECKING:
    from skipcts.format1.parameters import Parameters

# The high bit and the line ends show when a transfer has treated the file as text.
MAGIC = b"\x89SC\r\n\n"
VERSION = 2
# One byte holds the length of the label's options, below three flags.
LENGTH_MASK = 0x1F
HAS_DICTIONARY = 0x80
FLAGS = {HAS_DICTIONARY: "a priming dictionary", 0x40: "flag 0x40", 0x20: "flag 0x20"}
DICTIONARY_ID_SIZE = 8

AS_TEXT = "transfer it again in binary mode"
UTF16 = "it is UTF-16 text, as a PowerShell > redirect makes; write archives with -o instead"
# What other files start with. The first match wins.
LIKELY_CAUSES = {
    b"\x89SC\r\n\r": f"its line ends were converted to CRLF; {AS_TEXT}",
    b"\x89SC\r\r": f"its line ends were converted to CRLF; {AS_TEXT}",
    b"\x89SC\n\n": f"its CRLF line ends were converted to LF; {AS_TEXT}",
    b"\x09SC\r": f"the top bit of each byte was stripped; {AS_TEXT}",
    b"\xef\xbf\xbdSC": f"it was re-encoded as UTF-8; {AS_TEXT}",
    b"\xc2\x89SC": f"it was re-encoded as UTF-8; {AS_TEXT}",
    b"\xff\xfe": UTF16,
    b"\xfe\xff": UTF16,
    b"\x89\x00S\x00": UTF16,
    b"\x1f\x8b": "it looks like gzip data; try gzip -d",
    b"BZh": "it looks like bzip2 data; try bzip2 -d",
    b"\xfd7zXZ": "it looks like xz data; try xz -d",
    b"\x28\xb5\x2f\xfd": "it looks like zstd data; try zstd -d",
    b"PK\x03\x04": "it looks like a zip file; try unzip",
    b"7kSt": "it looks like a zpaq archive; try zpaq x",
}


class Header(NamedTuple):
    """`model` and `options` are the label. In format 2 it only says how the stream was made."""

    version: int
    model: int
    options: tuple[int, ...]
    window: int = 0
    dictionary: bytes = b""  # its id


def write_header(header: Header) -> bytes:
    options = b"".join(map(varint, header.options)).rstrip(b"\0")
    flags = len(options) | (HAS_DICTIONARY if header.dictionary else 0)
    window = max(header.window.bit_length() - 1, 0)
    start = MAGIC + bytes([VERSION, flags, header.model, *options, window]) + header.dictionary
    return start + crc_hqx(start, 0xFFFF).to_bytes(2, "little")


def read_header(read: Read, follows_stream: bool = False) -> Header:
    """Read and check a header. Nothing is allocated from what it declares."""
    fields = Fields(read, start=_read_magic(read, follows_stream))
    version = fields.number(1)
    if not 1 <= version <= VERSION:
        raise SkipCTSError(unsupported(f"format version {version}"))
    flags, model = fields.take(2)
    options, window_bits, dictionary = fields.take(flags & LENGTH_MASK), 0, b""
    if version > 1:
        window_bits = fields.number(1)
        dictionary = fields.take(DICTIONARY_ID_SIZE if flags & HAS_DICTIONARY else 0)
        flags &= ~HAS_DICTIONARY
    if crc_hqx(fields.taken, 0xFFFF) != fields.number(2):
        raise SkipCTSError("the header is damaged: its checksum does not match")
    for flag, name in FLAGS.items():
        if flags & flag:
            raise SkipCTSError(unsupported(name))
    if 1 << window_bits > MAX_WINDOW:
        raise SkipCTSError(f"the header declares a window of 2^{window_bits} bytes, above 1 GiB")
    window = 1 << window_bits if window_bits else 0
    header = Header(version, model, tuple(varints(options)), window, dictionary)
    if version == 1:
        parameters_of(header)
    return header


@lru_cache(maxsize=64)
def parameters_of(header: Header) -> "Parameters":
    """In format 1 the label is also what a decoder goes by."""
    from skipcts.format1.parameters import PARAMETERS, Parameters

    if header.model not in PARAMETERS:
        raise SkipCTSError(unsupported(f"model number {header.model}"))
    try:
        return Parameters.checked(header.model, header.options)
    except ValueError as error:
        raise SkipCTSError(f"the header has an invalid setting: {error}") from None


def _read_magic(read: Read, follows_stream: bool) -> bytes:
    start = read(len(MAGIC))
    if start == MAGIC:
        return start
    if MAGIC.startswith(start):
        raise TruncatedError
    if follows_stream:
        raise SkipCTSError("the archive is followed by junk that is not another archive")
    for signature, cause in LIKELY_CAUSES.items():
        if start.startswith(signature):
            raise SkipCTSError(f"not a skipcts archive: {cause}")
    raise SkipCTSError("not a skipcts archive")
