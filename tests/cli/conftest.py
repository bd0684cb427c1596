import pytest

import skipcts
from tests.inputs import TEXT
from tests.samples import SMALL_BLOCKS


@pytest.fixture(autouse=True)
def _folder_with_two_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "plain").write_bytes(TEXT)
    (tmp_path / "packed.sct").write_bytes(skipcts.compress(TEXT, model=SMALL_BLOCKS))
