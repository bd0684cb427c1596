import functools
import hashlib
import http.server
import json
import subprocess
import sys
import tarfile
import threading

import pytest

from skipcts.analysis.calgary import NAMES_BY_DIGEST
from tests.inputs import ROOT, TEXT


@pytest.fixture
def fetch(tmp_path):
    """Fetches a one-file corpus from a server on the loopback interface."""
    with tarfile.open(tmp_path / "corpus.tar.gz", "w:gz") as archive:
        archive.add(ROOT / "corpora/sample.txt", "folder/sample")
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path)
    with http.server.HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()

        def run(*options, name="corpus.tar.gz", contents=TEXT):
            entry = {"size": len(contents), "sha256": hashlib.sha256(contents).hexdigest()}
            source = f"http://127.0.0.1:{server.server_port}/{name}"
            (tmp_path / "m.json").write_text(
                json.dumps({"source": source, "files": {"sample": entry}})
            )
            command = [sys.executable, ROOT / "corpora/fetch.py", "m.json", "out", *options]
            settings = {"cwd": tmp_path, "env": {"no_proxy": "*"}, "text": True}
            return subprocess.run(command, capture_output=True, **settings)

        yield run
        server.shutdown()


def test_a_download_is_checked_and_kept(fetch, tmp_path):
    assert "missing from out" in fetch("--local").stderr
    assert fetch().stdout == fetch("--local").stdout == "out/sample\n"
    assert (tmp_path / "out/sample").read_bytes() == TEXT


def test_an_altered_download_is_not_kept(fetch, tmp_path):
    assert "altered: sample" in fetch(contents=TEXT[::-1]).stderr
    assert not (tmp_path / "out").exists()


def test_a_failed_download_says_what_to_do(fetch):
    done = fetch(name="absent")
    assert (done.returncode, "CORPUS=" in done.stderr) == (1, True)


def test_the_report_and_the_manifest_agree():
    files = json.loads((ROOT / "corpora/calgary.json").read_text())["files"]
    assert {entry["sha256"][:24]: name for name, entry in files.items()} == NAMES_BY_DIGEST
