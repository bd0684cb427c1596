"""What a release wrote must open for ever. Never regenerate these files to make a test pass."""

import pytest

from tests.golden.checks import CASES, FOLDER, is_original
from tests.oracle import decoder


@pytest.mark.parametrize("path", CASES, ids=lambda path: "/".join(path.parts[-2:]))
def test_what_was_stored_still_opens_bit_for_bit(path):
    assert CASES[path](path)


@pytest.mark.parametrize("name", ["blocks.sct", "cts-paper.sct"])
def test_the_format_document_is_enough_to_write_a_decoder(name):
    path = FOLDER / "format-1" / name
    assert is_original(decoder.decode(path.read_bytes()), path)
