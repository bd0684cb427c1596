"""What a release wrote must open for ever. Never regenerate these files to make a test pass."""

import pytest

import skipcts
from tests.decoder import archive, format1, messages
from tests.decoder.__main__ import decodes_plainly
from tests.golden.checks import CASES, FOLDER, is_original
from tests.samples import MODELS


@pytest.mark.parametrize("path", CASES, ids=lambda path: "/".join(path.parts[-2:]))
def test_what_was_stored_still_opens_bit_for_bit(path):
    assert CASES[path](path)


@pytest.mark.parametrize("name", ["blocks.sct", "cts-paper.sct"])
def test_plain_python_decodes_format_1(name):
    path = FOLDER / "format-1" / name
    assert is_original(format1.decode(path.read_bytes()), path)


# Between them they have every filter, source and type of segment. The rest take too long.
SMALL = """streams patch most-segments short-run-ups deepest-code most-lanes decimal-singles
most-columns last-origin largest-fields x86-level-1 grey-skipcts d2ctw-paper d2ctw-bounded"""


@pytest.mark.parametrize("name", SMALL.split())
def test_plain_python_decodes_format_2(name):
    assert decodes_plainly(FOLDER / "format-2" / f"{name}.sct")


@pytest.mark.parametrize("name", MODELS)
def test_plain_python_decodes_what_each_model_writes_today(name):
    data = b"abracadabra, " * 9
    packed = skipcts.compress(data, model=MODELS[name])
    assert len(packed) < len(data), "a block that is merely stored would test no model"
    assert archive.decode(packed) == data


@pytest.mark.parametrize("is_trained", [False, True], ids=["plain", "trained"])
def test_plain_python_decodes_messages(is_trained):
    lines = [b"job %d done\n" % (number * 37) for number in range(24)]
    if is_trained:
        dictionary = skipcts.train_dictionary(lines)
    else:
        dictionary = skipcts.Dictionary(b"".join(lines))
    plain = messages.read_dictionary(dictionary.to_bytes())
    for message in (b"job 5 done\n", b"two\nlines"):
        assert messages.decode_message(plain, dictionary.compress(message)) == message
