import array
import lzma
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import skipcts
from tests.inputs import TEXT, noise
from tests.samples import SMALL_BLOCKS

PIECES = st.lists(st.tuples(st.binary(min_size=1, max_size=300), st.integers(1, 200)), max_size=6)


def test_tiny_constant_and_random_inputs_round_trip(model):
    for data in [*(TEXT[:size] for size in range(17)), bytes(16), b"a" * 700, noise(300)]:
        archive = skipcts.compress(data, model=model)
        assert skipcts.decompress(archive) == data
        assert len(archive) <= len(data) + 32


@given(PIECES, st.sampled_from([1, 3, 6, 9]))
def test_repeats_of_any_pieces_round_trip(pieces, level):
    data = b"".join(piece * count for piece, count in pieces)
    assert skipcts.decompress(skipcts.compress(data, level=level)) == data


@pytest.mark.parametrize("size", [4095, 4096, 4097, 8191, 8192, 8193])
def test_sizes_around_a_block_round_trip(size):
    assert skipcts.decompress(skipcts.compress(TEXT[:size], model=SMALL_BLOCKS)) == TEXT[:size]


@pytest.mark.parametrize("name", ["cts", "skipmix"])
def test_random_data_barely_grows(name):
    assert len(skipcts.compress(noise(100_000), model=name)) <= 100_000 + 32


def test_output_is_the_same_on_any_number_of_threads():
    (archive,) = {skipcts.compress(TEXT, model=SMALL_BLOCKS, threads=n) for n in (0, 1, 2, 5)}
    assert skipcts.decompress(archive, threads=3) == TEXT


def test_concatenated_streams_decode_as_one():
    archives = [
        skipcts.compress(TEXT[:500]),
        skipcts.compress(b""),
        skipcts.compress(TEXT, level=1),
    ]
    assert skipcts.decompress(b"".join(archives)) == TEXT[:500] + TEXT


@pytest.mark.parametrize(
    "buffer",
    [
        bytearray(TEXT[:99]),
        memoryview(TEXT)[:99:2],
        array.array("d", range(9)),
        np.arange(60.0).reshape(6, 10).T,
        np.zeros((0, 3)),
    ],
    ids=type,
)
def test_any_buffer_is_taken_as_its_bytes(buffer):
    assert skipcts.decompress(bytearray(skipcts.compress(buffer))) == memoryview(buffer).tobytes()


@pytest.mark.parametrize("value", ["text", 5, None, np.array([object()])], ids=type)
def test_what_is_not_bytes_is_a_type_error(value):
    with pytest.raises(TypeError):
        skipcts.compress(value)


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("zip", {}, "unknown model"),
        ("cts", {"level": 3}, "does not apply"),
        ("cts", {"skips": 1}, "does not apply"),
        ("skipcts", {"skips": 3}, "from 0 to 2"),
        ("skipcts", {"depth": 90, "skips": 2}, "limit"),
        ("d2ctw", {"depth": 256}, "from 0 to 255"),
        ("skipmix", {"memory": 1 << 20}, "at least"),
        ("skipmix", {"block_size": 5000}, "power of two"),
    ],
)
def test_a_setting_past_a_limit_is_named(name, options, cause):
    with pytest.raises(ValueError, match=cause):
        skipcts.configure(name, **options)


def test_compressing_does_not_import_numpy():
    script = (
        "import sys, skipcts.cli.compress; from skipcts.settings.registry import MODELS\n"
        "for name in MODELS: skipcts.compress(b'abc' * 99, model=name)\n"
        "print('numpy' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"


def test_files_need_neither_constriction_nor_the_planner_to_be_read():
    script = f"""
import sys
sys.modules["constriction"] = None
import skipcts
assert skipcts.decompress({skipcts.compress(TEXT[:999])!r})
print([name for name in sys.modules if "planning" in name])
skipcts.compress(b"abc" * 99)
try:
    from skipcts.coding import encode
except ImportError as error:
    print(error)
"""
    shown = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert shown.startswith("[]\nskipcts.coding needs constriction: run pip install")


@pytest.mark.parametrize("dtype", ["datetime64[ns]", "timedelta64[s]", "M8[D], f4"])
def test_dates_are_bytes_too(dtype):
    array = np.arange(600).astype(dtype).reshape(20, 30)
    assert skipcts.decompress(skipcts.compress(array)) == lzma.decompress(lzma.compress(array))
    assert skipcts.decompress(skipcts.compress(array.T)) == array.T.tobytes()


def test_dates_beside_objects_are_still_refused():
    with pytest.raises(TypeError, match="addresses"):
        skipcts.compress(np.zeros(3, "M8[D], O"))
