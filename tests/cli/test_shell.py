"""Pipes, terminals, names and options."""

import json
import os
import shlex
import stat
import subprocess
from pathlib import Path

import pytest

import skipcts
from skipcts.cli import COMMANDS
from skipcts.models.registry import MODELS
from tests.cli.shell import PROGRAM, folder, on_terminal, refused, run
from tests.inputs import TEXT


@pytest.mark.parametrize(
    "options",
    [
        "",
        "-9",
        *(f"-m {name}" for name in MODELS),
        *(f"-m {name} --paper -q" for name in MODELS if name != "skipmix"),
        "--depth 3 --skips 2 -M 64M",
        "-m d2ctw --max-nodes 50 --gamma 2.5 --fringe-depth 3",
    ],
)
def test_every_model_round_trips_through_pipes_in_silence(options):
    packed = run("compress", *options.split(), "-", input=TEXT[:800])
    restored = run("decompress", input=packed.stdout)
    assert (restored.stdout, packed.stderr, restored.stderr) == (TEXT[:800], b"", b"")
    assert len(packed.stdout) < 800


def test_the_default_is_skipcts_and_the_input_is_kept():
    run("compress", "plain")
    assert folder()["plain.sct"] == skipcts.compress(folder()["plain"], model="skipcts")


def test_tar_can_use_it_as_a_filter():
    for arguments in (["-cf", "a.tar.sct", "plain"], ["-xOf", "a.tar.sct"]):
        output = subprocess.check_output(["tar", "-I", shlex.join(PROGRAM), *arguments])
    assert output == TEXT


def test_fifos_are_read_and_written_through():
    os.mkfifo("pipe")
    writer = subprocess.Popen([*PROGRAM, "compress", "-1f", "plain", "-o", "pipe"])
    assert run("decompress", "-c", "pipe").stdout == TEXT
    assert writer.wait() == 0
    assert stat.S_ISFIFO(os.stat("pipe").st_mode)


def test_a_device_is_neither_replaced_nor_changed():
    before = os.stat(os.devnull)
    run("decompress", "packed.sct", "-o", os.devnull)
    assert os.stat(os.devnull)[:2] == before[:2]


def test_a_closed_pipe_ends_it_in_silence():
    reader, writer = os.pipe()
    os.close(reader)
    assert run("decompress", "-c", "packed.sct", stdout=writer, status=141).stderr == b""
    os.close(writer)


def test_compressed_data_is_not_written_to_a_terminal():
    status, shown = on_terminal("compress", "-c", "plain")
    assert (status, "pass -f" in shown) == (1, True)


def test_a_terminal_gets_a_progress_bar_and_a_summary():
    status, shown = on_terminal("compress", "plain")
    assert (status, "100%" in shown) == (0, True)
    assert shown.strip().endswith("/s")
    assert "bits a byte" in shown.splitlines()[-1]


def test_one_missing_file_does_not_stop_the_rest():
    done = run("compress", "-1", "absent", "plain", status=1)
    assert done.stderr == b"skipcts: absent: No such file or directory\n"
    assert "plain.sct" in folder()


def test_awkward_names_work_and_print_as_plain_text():
    names = ["two words", "-dash", "café", os.fsdecode(b"bad\xff"), "red\x1b[31m\n"]
    for name in names:
        Path(name).write_bytes(TEXT[:99])
    shown = run("compress", "-v", "--rm", "--", *names).stderr.decode().splitlines()
    assert [line.split(":")[0] for line in shown] == [*names[:3], r"bad\xff", r"red\x1b[31m\n"]
    run("decompress", "--", *(f"{name}.sct" for name in names))
    assert {folder()[name] for name in names} == {TEXT[:99]}


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        ("compress -m cts --skips 1 plain", 2, "does not apply"),
        ("compress -6 --paper plain", 2, "does not apply"),
        ("compress -1 -2 plain", 2, "one level"),
        ("compress --depth 999 plain", 2, "from 0 to 96"),
        ("compress -M lots plain", 2, "not a size"),
        ("compress .", 1, "Is a directory"),
        ("compress plain -o absent/out", 1, "absent/out: No such file"),
        ("decompress plain", 1, "NAME.sct"),
        ("decompress plain -o out", 1, "not a skipcts archive"),
        ("decompress -M 1M packed.sct", 1, "above the 1 MiB limit; pass --memory"),
        ("test plain", 1, "not a skipcts archive"),
        ("info plain", 1, "not a skipcts archive"),
        ("report absent", 1, "No such file"),
        ("report plain --plot a.doc", 1, "must end in"),
        ("explain -f plain --html plain", 1, "input itself"),
        ("atari chess-boxing", 1, "unknown game"),
    ],
)
def test_bad_input_gets_one_clear_line(arguments, status, cause):
    assert cause in refused(*arguments.split(), status=status)


def test_a_run_of_hours_prints_an_estimate_first():
    with open("big", "wb") as file:
        file.truncate(1 << 30)
    with subprocess.Popen(
        [*PROGRAM, "compress", "--paper", "big"], stderr=subprocess.PIPE
    ) as process:
        line = process.stderr.readline()
        process.terminate()
    assert b"this will take roughly" in line


def test_test_and_info_write_nothing():
    before = folder()
    assert run("test", "packed.sct").stdout == b""
    (info,) = json.loads(run("info", "--json", "packed.sct").stdout)
    assert (info["size"], info["blocks"], info["models"][0]["level"]) == (len(TEXT), 10, 1)
    assert b"memory to decode" in run("info", "packed.sct").stdout
    assert folder() == before


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_help_shows_an_example(command):
    assert b"Example" in run(*command.split(), "--help").stdout


def test_version_names_the_kernel():
    environment = os.environ | {"SKIPCTS_KERNEL": "portable"}
    assert b"(portable kernel)" in run("--version", env=environment).stdout


def test_the_shell_can_complete_a_model():
    words = {"COMP_WORDS": "skipcts compress -m d", "COMP_CWORD": "3"}
    environment = os.environ | words | {"_SKIPCTS_COMPLETE": "bash_complete"}
    assert run(env=environment).stdout == b"plain,d2ctw\n"
