"""train, and -D."""

import json
from pathlib import Path

import pytest

import skipcts
from tests.cli.shell import folder, refused, run
from tests.inputs import TEXT, json_lines


def test_a_trained_dictionary_serves_every_command():
    Path("log").write_bytes(json_lines(300).replace(b"\n", b"\r\n"))
    assert b"30 held-out samples" in run("train", "--lines", "log", "-o", "dict").stdout
    line = json_lines(301).splitlines()[-1]
    Path("line.sct").write_bytes(run("-D", "dict", input=line).stdout)
    (info,) = json.loads(run("info", "--json", "line.sct").stdout)
    assert info["dictionaries"] == [skipcts.Dictionary(folder()["dict"]).id]
    assert info["compressed_size"] < len(line)
    run("test", "-D", "dict", "line.sct")
    assert run("decompress", "-cD", "dict", "line.sct").stdout == line


def test_an_old_version_makes_a_patch():
    Path("new").write_bytes(TEXT.replace(b"day 07", b"day 77"))
    (result,) = json.loads(run("report", "--json", "-D", "plain", "new").stdout)["results"]
    run("compress", "--rm", "-D", "plain", "new")
    assert result["compressed_size"] == len(folder()["new.sct"]) < 300
    run("-d", "-D", "plain", "new.sct")
    assert folder()["new"] == TEXT.replace(b"day 07", b"day 77")


@pytest.mark.parametrize("option", [[], ["-D", "packed.sct"], ["-D", "absent"], ["-D", "damaged"]])
@pytest.mark.parametrize("recover", [[], ["--recover"]])
def test_without_the_right_dictionary_nothing_is_written(option, recover):
    Path("damaged").write_bytes(skipcts.train_dictionary([TEXT[:999]]).to_bytes()[:-3])
    Path("new.sct").write_bytes(skipcts.compress(TEXT[5:], dictionary=TEXT))
    assert "dictionary" in refused("decompress", *option, *recover, "new.sct")


def test_the_dictionary_is_never_replaced_or_removed():
    Path("plain.sct").write_bytes(skipcts.compress(TEXT[5:], dictionary=TEXT))
    assert "input itself" in refused("-df", "-D", "plain", "plain.sct")
    assert "input itself" in refused("train", "-f", "plain", "-o", "plain")
    assert b"kept" in run("-f", "--rm", "-D", "plain", "plain").stderr
    assert folder()["plain"] == TEXT
