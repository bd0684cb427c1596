"""The stream header: everything that a decoder needs in order to predict as the encoder did."""

import io
from binascii import crc_hqx

from skipcts.container.fields import Fields, Read, TruncatedError, varint
from skipcts.errors import SkipCTSError
from skipcts.models import registry
from skipcts.models.settings import Settings

# The high bit and the line ends show when a transfer has treated the file as text.
MAGIC = b"\x89SC\r\n\n"
VERSION = 1
# One byte holds the length of the parameters, below three flags that are all reserved.
LENGTH_MASK = 0x1F
FLAGS = {0x80: "a priming dictionary", 0x40: "flag 0x40", 0x20: "flag 0x20"}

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


def write_header(settings: Settings) -> bytes:
    parameters = b"".join(map(varint, settings.to_numbers()))
    fields = bytes([VERSION, len(parameters), registry.model_number(settings.name)])
    header = MAGIC + fields + parameters
    return header + crc_hqx(header, 0xFFFF).to_bytes(2, "little")


def read_header(read: Read, follows_stream: bool = False) -> Settings:
    """Read and check a header. Nothing is allocated from what it declares."""
    fields = Fields(read, start=_read_magic(read, follows_stream))
    version = fields.number(1)
    if version != VERSION:
        raise SkipCTSError(_unsupported(f"format version {version}"))
    flags_and_length, model = fields.take(2)
    parameters = fields.take(flags_and_length & LENGTH_MASK)
    if crc_hqx(fields.taken, 0xFFFF) != fields.number(2):
        raise SkipCTSError("the header is damaged: its checksum does not match")
    for flag, name in FLAGS.items():
        if flags_and_length & flag:
            raise SkipCTSError(_unsupported(name))
    if model not in registry.NAMES_BY_NUMBER:
        raise SkipCTSError(_unsupported(f"model number {model}"))
    try:
        settings_class = registry.settings_class(registry.NAMES_BY_NUMBER[model])
        return settings_class.from_numbers(_numbers(parameters))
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


def _numbers(parameters: bytes) -> list[int]:
    if parameters and parameters[-1] & 0x80:
        raise ValueError("the last parameter is incomplete")
    fields = Fields(io.BytesIO(parameters).read)
    return [fields.varint() for byte in parameters if byte < 0x80]


def _unsupported(feature: str) -> str:
    return (
        f"the archive uses {feature}, which this skipcts lacks; it is damaged, or from a newer one"
    )
