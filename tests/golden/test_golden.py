"""What a release wrote must open for ever. Never regenerate these files to make a test pass."""

import hashlib
import io
import json
import pickle
from pathlib import Path

import pytest

import skipcts
from skipcts.container.header import read_header
from tests.golden.saved import continuation
from tests.oracle import decoder

FOLDER = Path(__file__).parent
FORMAT_1 = FOLDER / "format-1"


def files(pattern):
    found = sorted(FOLDER.glob(f"format-*/{pattern}"), key=lambda path: path.stat().st_size)
    return pytest.mark.parametrize("path", found, ids=lambda path: "/".join(path.parts[-2:]))


def is_original(data, path):
    digests = json.loads(path.with_name("contents.json").read_text())
    return hashlib.sha256(data).hexdigest() == digests[path.name]


def test_format_1_tables_keep_their_sizes():
    """An archive shows a table's size only once the table is crowded."""
    for header, size, table in json.loads((FORMAT_1 / "table-sizes.json").read_text()):
        assert read_header(io.BytesIO(bytes.fromhex(header)).read).table_size(size) == table


@files("*.sct")
def test_a_released_archive_still_decodes(path):
    assert is_original(skipcts.decompress(path.read_bytes(), memory_limit=16 << 30), path)


@files("*.model")
def test_a_released_model_still_continues_bit_for_bit(path):
    model, expected = pickle.loads(path.read_bytes())
    assert continuation(model) == expected


def test_released_settings_still_load_and_compress():
    for settings, options in pickle.loads((FORMAT_1 / "settings.pickle").read_bytes()):
        assert settings.options().items() >= options.items()
        assert skipcts.decompress(skipcts.compress(b"abc" * 99, model=settings)) == b"abc" * 99


@pytest.mark.parametrize("name", ["blocks.sct", "cts-paper.sct"])
def test_the_format_document_is_enough_to_write_a_decoder(name):
    assert is_original(decoder.decode((FORMAT_1 / name).read_bytes()), FORMAT_1 / name)
