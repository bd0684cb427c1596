import os
import shutil
import tarfile
from pathlib import Path

import pytest

import skipcts.integrations.shutil
from tests.trees import add_oddities, snapshot


@pytest.fixture(autouse=True)
def _tree(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    add_oddities(Path("root/odd"))


@pytest.mark.parametrize("base_dir", [None, "odd"])
def test_a_tree_comes_back(base_dir):
    path = shutil.make_archive("new/made", "skipcts", "root", base_dir)
    assert path == os.path.abspath("new/made.tar.sct")
    for _ in range(2):  # as with shutil's own formats, files are replaced
        shutil.unpack_archive(path, "out")
        assert snapshot("out/odd") == snapshot("root/odd")
        os.chmod("out/odd/locked", 0o755)


def test_a_dry_run_writes_nothing():
    shutil.make_archive("made", "skipcts", "root", dry_run=True)
    assert os.listdir() == ["root"]


@pytest.mark.skipif(not hasattr(tarfile, "data_filter"), reason="this Python has no filters")
def test_a_filter_is_obeyed():
    path = shutil.make_archive("made", "skipcts", "root")
    with pytest.raises(tarfile.FilterError):
        shutil.unpack_archive(path, "out", filter="data")
    assert not os.path.lexists("out/odd/far")


def test_faults_are_shutils_errors():
    Path("text.tar.sct").write_bytes(skipcts.compress(b"no tar"))
    with pytest.raises(shutil.ReadError, match="no tar"):
        shutil.unpack_archive("text.tar.sct", "out")
    Path("out/odd/sparse").mkdir(parents=True)
    with pytest.raises(shutil.Error, match="sparse: a folder"):
        shutil.unpack_archive(shutil.make_archive("made", "skipcts", "root"), "out")
    assert os.path.exists("out/odd/-dash")
