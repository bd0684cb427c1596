"""What a release wrote must open for ever. Never regenerate these files to make a test pass."""

import pytest

from tests.decoder import format1
from tests.decoder.__main__ import decodes_plainly
from tests.golden.checks import CASES, FOLDER, is_original


@pytest.mark.parametrize("path", CASES, ids=lambda path: "/".join(path.parts[-2:]))
def test_what_was_stored_still_opens_bit_for_bit(path):
    assert CASES[path](path)


@pytest.mark.parametrize("name", ["blocks.sct", "cts-paper.sct"])
def test_plain_python_decodes_format_1(name):
    path = FOLDER / "format-1" / name
    assert is_original(format1.decode(path.read_bytes()), path)


# Between them they have every filter, source and type of segment. The rest take too long.
SMALL = """streams patch most-segments short-run-ups deepest-code most-lanes decimal-singles
most-columns last-origin largest-fields x86-level-1 grey-skipcts"""


@pytest.mark.parametrize("name", SMALL.split())
def test_plain_python_decodes_format_2(name):
    assert decodes_plainly(FOLDER / "format-2" / f"{name}.sct")
