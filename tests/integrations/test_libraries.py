import subprocess
import sys

import fsspec
import numcodecs
import numpy as np
import pandas as pd
import pytest

import skipcts
import skipcts.integrations.fsspec
from skipcts.errors import import_extra


def test_pandas_reads_a_compressed_csv_through_fsspec(tmp_path):
    frame, path = pd.DataFrame({"a": range(500), "b": ["é", "y"] * 250}), tmp_path / "t.csv.sct"
    with fsspec.open(path, "wt", compression="infer", encoding="utf-8") as file:
        frame.to_csv(file, index=False)
    assert path.read_bytes() == skipcts.compress(frame.to_csv(index=False).encode(), level=6)
    with fsspec.open(path, compression="infer") as file:
        pd.testing.assert_frame_equal(pd.read_csv(file), frame)


def test_numcodecs_finds_the_codec_by_entry_point():
    codec, array = numcodecs.get_codec({"id": "skipcts"}), np.arange(3000.0).reshape(30, 100)
    assert codec.get_config() == {"id": "skipcts", "level": 6}
    assert (codec.decode(codec.encode(array), np.empty_like(array)) == array).all()
    with pytest.raises(skipcts.SkipCTSError, match="max_length"):
        codec.decode(codec.encode(array), np.empty(5))


def test_zarr_finds_the_codec_by_entry_point(tmp_path):
    script = f"""
import numpy as np, zarr
data, codec = np.arange(20000, dtype="i4"), {{"name": "skipcts"}}
zarr.create_array({str(tmp_path)!r}, data=data, chunks=(10000,), compressors=[codec])
array = zarr.open_array({str(tmp_path)!r})
print((array[:] == data).all(), array.compressors[0].level)
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "True 6\n"
    assert (
        skipcts.decompress((tmp_path / "c/0").read_bytes())
        == np.arange(10000, dtype="i4").tobytes()
    )


def test_a_missing_extra_is_named_with_its_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "zarr", None)
    with pytest.raises(ImportError, match=r'needs zarr: run pip install "\.\[zarr\]"'):
        import_extra("zarr", "zarr")


def test_numcodecs_takes_records_with_dates():
    array = np.array([("2020-01-02", 1.5)] * 9, [("day", "datetime64[ns]"), ("value", "f4")])
    codec = numcodecs.get_codec({"id": "skipcts"})
    assert (codec.decode(codec.encode(array), np.empty_like(array)) == array).all()


@pytest.mark.parametrize(
    "options", [{"compression": "skipcts-1"}, {"compression": "infer", "level": 1}]
)
def test_fsspec_can_be_given_a_level(tmp_path, options):
    with fsspec.open(tmp_path / "a.sct", "wb", **options) as file:
        file.write(b"abc" * 99)
    assert (tmp_path / "a.sct").read_bytes() == skipcts.compress(b"abc" * 99, level=1)
    with fsspec.open(tmp_path / "a.sct", **options) as file:
        assert file.read() == b"abc" * 99
