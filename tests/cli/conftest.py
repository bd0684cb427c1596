from pathlib import Path

import pytest

import skipcts
from tests.cli.shell import BLOCKS, run
from tests.inputs import TEXT, noise
from tests.samples import SMALL_BLOCKS
from tests.trees import files_under


@pytest.fixture(autouse=True)
def _folder_with_two_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "plain").write_bytes(TEXT)
    (tmp_path / "packed.sct").write_bytes(skipcts.compress(TEXT, model=SMALL_BLOCKS))


@pytest.fixture
def many():
    """Forty files over several blocks. They start alike, as those with a licence do."""
    Path("many").mkdir()
    for number in range(40):
        own = noise(40_000)[1000 * number :][:1000].hex().encode()
        Path(f"many/{number:02}.txt").write_bytes(TEXT[:600] + own)
    run("compress", *BLOCKS, "many")
    return {f"many/{name}": data for name, data in files_under("many").items()}
