"""A dictionary's bytes: plain content, or a trained one with its model for messages."""

import struct
from binascii import crc32
from typing import NamedTuple

from skipcts.coding._channels import NativeDecoder, NativeEncoder
from skipcts.engines.recipe import MessageRecipe, recipe_class
from skipcts.errors import SkipCTSError
from skipcts.format.engines import MESSAGE_ENGINES
from skipcts.format.fields import RecipeFields
from skipcts.units import GIB, KIB, MIB

# A trained dictionary starts and ends with this, so that one whose start is damaged is still known.
MAGIC = b"\x89SCD\r\n\n\0"
VERSION = 1
# The version, the separator, whether samples include it, the table's KiB, and the recipe's size.
HEAD = struct.Struct("<BBBII")
CHECK_SIZE = 4
MAX_CONTENT = GIB - 1
MAX_TRAINED = 16 * MIB
MAX_TABLE = 512 * MIB
# The model for plain content learns this much of its end. Nothing stores these, so they are frozen.
PLAIN_VERSION, PLAIN_PRIMED, PLAIN_SEPARATOR = 1, MIB, ord("\n")
PLAIN_TABLE_RATIO, SMALLEST_PLAIN_TABLE = 64, 4 * MIB


class MessageModel(NamedTuple):
    """How a dictionary's messages are coded."""

    content: bytes  # that the engine learns first
    recipe: MessageRecipe
    table: int
    separator: int  # the byte after each sample and message
    inclusive: bool  # whether the samples usually end with it themselves


def _recipe_class(version: int) -> type[MessageRecipe]:
    found = recipe_class(MESSAGE_ENGINES[version])
    assert issubclass(found, MessageRecipe)
    return found


def plain_model(content: bytes) -> MessageModel:
    content = content[-PLAIN_PRIMED:]
    recipe = _recipe_class(PLAIN_VERSION).for_plain_content(content)
    table = SMALLEST_PLAIN_TABLE + PLAIN_TABLE_RATIO * len(content)
    return MessageModel(content, recipe, table, PLAIN_SEPARATOR, inclusive=False)


def pack(model: MessageModel) -> bytes:
    encoder = NativeEncoder(64 * KIB)
    model.recipe.transfer(RecipeFields(encoder), model.recipe)
    recipe = encoder.finish()
    assert recipe
    head = HEAD.pack(VERSION, model.separator, model.inclusive, model.table // KIB, len(recipe))
    return sealed(head + recipe + model.content)


def sealed(fields: bytes) -> bytes:
    body = MAGIC + fields
    return body + crc32(body).to_bytes(CHECK_SIZE, "little") + MAGIC


def unpack(stored: bytes) -> MessageModel:
    end = max(len(stored) - CHECK_SIZE - len(MAGIC), 0)
    body, check = memoryview(stored)[:end], stored[end:]
    if len(body) < len(MAGIC) + HEAD.size or check != crc32(body).to_bytes(4, "little") + MAGIC:
        raise SkipCTSError("its checksum does not match")
    version, separator, inclusive, kibibytes, size = HEAD.unpack_from(body, len(MAGIC))
    if version not in MESSAGE_ENGINES:
        raise SkipCTSError(f"it has version {version}, from a newer skipcts")
    rest = body[len(MAGIC) + HEAD.size :]
    decoder = NativeDecoder(bytes(rest[:size]))
    recipe = _recipe_class(version).transfer(RecipeFields(decoder), None)
    if decoder.exhausted or size > len(rest):
        raise SkipCTSError("its recipe is cut short")
    if inclusive > 1 or kibibytes * KIB > MAX_TABLE or len(rest) - size > MAX_TRAINED:
        raise SkipCTSError("it declares sizes beyond the limits")
    recipe.check_for_messages()
    return MessageModel(bytes(rest[size:]), recipe, kibibytes * KIB, separator, bool(inclusive))


def looks_trained(stored: bytes) -> bool:
    """A start that is half right is enough if the end is right, as after a transfer as text."""
    agreeing = sum(a == b for a, b in zip(stored, MAGIC, strict=False))
    ending = stored.endswith(MAGIC) or (agreeing >= 4 and MAGIC[1:4] in stored[-2 * len(MAGIC) :])
    return agreeing == len(MAGIC) or (ending and (agreeing >= 4 or not any(stored[: len(MAGIC)])))
