import io
import pickle
from binascii import crc32
from concurrent.futures import ThreadPoolExecutor

import numcodecs
import numpy as np
import pytest
import zarr
from hypothesis import given
from hypothesis import strategies as st

import skipcts
from skipcts import Dictionary, SkipCTSError, train_dictionary
from skipcts.dictionaries.stored import MAGIC
from skipcts.integrations.zarr import SkipCTSCodec
from tests.inputs import TEXT, json_lines, noise, prose
from tests.samples import SMALL_BLOCKS

LINES = json_lines(600).splitlines()
TRAINED = train_dictionary(LINES[:400])
KINDS = {
    "trained": TRAINED,
    "level 1": train_dictionary(TEXT.splitlines(True), level=1),
    "level 9": train_dictionary((prose(200, seed=n) for n in range(40)), level=9),
    "plain": Dictionary(b"\n".join(LINES[:400])),
    "empty": Dictionary(b""),
}
each_kind = pytest.mark.parametrize("dictionary", KINDS.values(), ids=KINDS)
MESSAGES = st.binary(max_size=300) | st.sampled_from([b"\n", b"\n\n", b"\0", LINES[7] + b"\n"])


@each_kind
@given(st.lists(MESSAGES, max_size=5))
def test_messages_leave_no_trace_and_decode_in_any_order(dictionary, messages):
    before = dictionary.compress(LINES[500] + TEXT[:300])
    payloads = [dictionary.compress(message) for message in messages]
    assert [dictionary.decompress(payload) for payload in payloads[::-1]] == messages[::-1]
    assert dictionary.compress(LINES[500] + TEXT[:300]) == before


@each_kind
def test_a_long_message_leaves_no_trace_either(dictionary):
    payload = dictionary.compress(TEXT + noise(9000))
    twin = pickle.loads(pickle.dumps(dictionary))
    assert twin.compress(TEXT[:2000]) == dictionary.compress(TEXT[:2000])
    assert twin.decompress(payload) == TEXT + noise(9000)


@pytest.mark.parametrize("name", ["trained", "plain"])
@pytest.mark.parametrize("ending", [b"", b"\n"])
def test_messages_shrink_with_or_without_their_newline(name, ending):
    sizes = [len(KINDS[name].compress(line + ending)) for line in LINES[400:]]
    assert sum(sizes) < 0.15 * sum(map(len, LINES[400:]))


@each_kind
@given(st.binary(max_size=40))
def test_junk_gives_a_bounded_message_or_an_error(dictionary, junk):
    try:
        found = dictionary.decompress(junk, max_length=500)
    except SkipCTSError:
        found = b""
    assert len(found) <= 500


def test_max_length_is_exact():
    payload = TRAINED.compress(LINES[500])
    assert TRAINED.decompress(payload, len(LINES[500])) == LINES[500]
    with pytest.raises(SkipCTSError, match="max_length"):
        TRAINED.decompress(payload, len(LINES[500]) - 1)


def test_threads_can_share_one():
    with ThreadPoolExecutor(4) as pool:
        assert [*pool.map(TRAINED.decompress, pool.map(TRAINED.compress, LINES))] == LINES


@pytest.mark.parametrize("size", [1024, 5000])
def test_a_dictionary_keeps_to_its_size(size):
    for samples in (LINES, [TEXT], [noise(99, n) for n in range(99)]):
        assert size // 2 < len(train_dictionary(iter(samples), max_size=size).to_bytes()) <= size


@pytest.mark.parametrize(
    ("samples", "error"),
    [([], ValueError), ([b""], ValueError), (TEXT, TypeError), (["a"], TypeError)],
    ids=type,
)
def test_bad_samples_are_refused(samples, error):
    with pytest.raises(error):
        train_dictionary(samples)


def resealed(stored, place, value):
    body = stored[:place] + bytes([value]) + stored[place + 1 : -12]
    return body + crc32(body).to_bytes(4, "little") + MAGIC


@pytest.mark.parametrize(
    "damage",
    [
        lambda stored: stored[:-1],
        lambda stored: stored[:9],
        lambda stored: b"x" + stored[1:],
        lambda stored: bytes(512) + stored[512:],
        lambda stored: stored[:999] + b"!" + stored[1000:],
        lambda stored: stored.replace(b"\r\n", b"\n"),
        lambda stored: resealed(stored, 8, 2),
        lambda stored: resealed(stored, 14, 255),
        lambda stored: resealed(stored, 18, 255),
    ],
)
def test_a_damaged_dictionary_is_named(damage):
    with pytest.raises(SkipCTSError, match="dictionary"):
        Dictionary(damage(TRAINED.to_bytes()))


@pytest.mark.parametrize("model", ["skipcts", "d2ctw", SMALL_BLOCKS], ids=str)
@pytest.mark.parametrize("name", ["trained", "plain"])
def test_archives_gain_from_a_dictionary_and_name_it(name, model):
    data, dictionary = b"\n".join(LINES[400:]), KINDS[name]
    archive = skipcts.compress(data, model=model, dictionary=dictionary, threads=2)
    with_it, without = (
        len(skipcts.compress(data[:4000], model=model, dictionary=each))
        for each in (dictionary, None)
    )
    assert with_it < 0.9 * without
    assert skipcts.Decompressor(dictionary=dictionary).decompress(archive) == data
    with skipcts.open(io.BytesIO(archive), dictionary=dictionary.to_bytes(), threads=2) as file:
        assert (file.seek(9000), file.read())[1] == data[9000:]
    for wrong in (None, b"another"):
        with pytest.raises(SkipCTSError, match=f"needs the dictionary {dictionary.id}"):
            skipcts.decompress(archive, dictionary=wrong)


@pytest.mark.parametrize("block_size", [1 << 14, None])
def test_a_patch_costs_little_more_than_its_changes(block_size):
    old = noise(200_000)
    new = old[:50_000] + b"inserted" + old[50_000:120_000] + old[121_000:] + old[:999]
    archive = skipcts.compress(
        new, model=skipcts.configure(level=6, block_size=block_size), dictionary=old
    )
    assert len(archive) < (800 if block_size else 150)
    assert skipcts.decompress(archive, dictionary=old) == new


def test_the_codecs_keep_their_dictionary_in_their_configuration(tmp_path):
    data = np.frombuffer(LINES[500], np.uint8)
    codec = numcodecs.get_codec({"id": "skipcts", "dictionary": TRAINED})
    assert len(codec.encode(data)) < len(data)
    assert numcodecs.get_codec(codec.get_config()).decode(codec.encode(data)) == LINES[500]
    zarr.create_array(tmp_path, data=data, compressors=[SkipCTSCodec(dictionary=TRAINED)])
    assert zarr.open_array(tmp_path)[:].tobytes() == LINES[500]
