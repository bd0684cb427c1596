"""Pipes, terminals, names and options."""

import json
import os
import shlex
import stat
import subprocess
import time
from pathlib import Path

import pytest

import skipcts
from skipcts.cli import COMMANDS
from skipcts.settings.registry import MODELS
from tests.cli.shell import PROGRAM, folder, on_terminal, refused, run
from tests.inputs import TEXT, noise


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
    assert run("decompress", "-c", "packed.sct", stdout=writer, status=-13).stderr == b""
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
        ("compress --depth 999 plain", 2, "from 0 to 96"),
        ("compress -M lots plain", 2, "not a size"),
        ("decompress .", 1, "Is a directory"),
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


@pytest.mark.parametrize(
    ("flags", "level"),
    [("--fast", 1), ("--best -z", 9), ("-6 -1", 1), ("-2 -3 -2", 2), ("-dz3", 3)],
)
def test_the_last_level_and_the_last_action_win(flags, level):
    run("plain", *flags.split())
    assert folder()["plain.sct"] == skipcts.compress(TEXT, level=level)


def test_the_short_form_can_test_and_list():
    assert run("-t", "packed.sct").stdout == b""
    assert b"ratio" in run("-l", "packed.sct").stdout
    assert "not a skipcts archive" in refused("-t", "plain")


def test_compressing_an_archive_warns():
    assert b"packed.sct: warning" in run("compress", "packed.sct").stderr


@pytest.mark.parametrize(("name", "restored"), [("A.SCT", "A"), ("a.tsct", "a.tar")])
def test_an_archive_may_be_padded_and_renamed_by_its_medium(name, restored):
    Path(name).write_bytes((folder()["packed.sct"] + bytes(10_241)) * 2)
    run("decompress", name)
    assert folder()[restored] == TEXT * 2


@pytest.mark.parametrize("command", ["info", "explain", "report"])
def test_a_name_that_the_locale_cannot_spell_is_escaped(command):
    Path("日本").write_bytes(skipcts.compress(b"short"))
    assert (
        rb"\u65e5" in run(command, "日本", env=os.environ | {"PYTHONIOENCODING": "latin-1"}).stdout
    )


@pytest.mark.parametrize("redirected", [False, True])
def test_zeros_become_holes(redirected):
    data = TEXT + bytes(9 << 20) + TEXT + bytes(1 << 20)
    Path("disk.sct").write_bytes(skipcts.compress(data, level=1))
    with open("disk", "wb") as file:
        run("-dc" if redirected else "-df", "disk.sct", stdout=file)
    assert folder()["disk"] == data
    assert os.stat("disk").st_blocks * 512 < len(data) // 10


def test_non_blocking_pipes_are_waited_for():
    (source, feed), (drain, sink), data = os.pipe(), os.pipe(), noise(300_000)
    os.set_blocking(source, False), os.set_blocking(sink, False)
    with subprocess.Popen([*PROGRAM, "-1"], stdin=source, stdout=sink), open(drain, "rb") as output:
        os.close(source), os.close(sink)
        with open(feed, "wb") as file:
            for part in (data[:99], data[99:]):
                file.write(part), file.flush(), time.sleep(0.5)
        assert skipcts.decompress(output.read()) == data


def test_a_flushed_block_passes_through_a_pipe_at_once():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([*PROGRAM, "-d", "-T2"], **pipes) as process:
        with skipcts.open(process.stdin, "wb") as file:
            file.write(b"a line\n"), file.flush(skipcts.FLUSH_BLOCK)
            assert process.stdout.readline() == b"a line\n"
        process.stdin.close()


def test_a_python_without_lzma_only_loses_that_peer():
    prelude = "import sys; sys.modules.pop('lzma', None); sys.modules['_lzma'] = None"
    run("--help", prelude=prelude)
    shown = run("report", "-1", "--peers", "plain", prelude=prelude).stdout
    assert (b"gzip" in shown, b"xz" in shown) == (True, False)


def test_running_out_of_memory_gives_advice_that_fits():
    prelude = """
from skipcts.engines.mixing import skipmix
def fail(*_):
    raise MemoryError("cannot allocate")
skipmix.SkipMixRecipe.engine = fail
"""
    assert "lower --memory" in refused("-1", "plain", prelude=prelude)
    assert "--memory" not in refused("-d", "packed.sct", prelude=prelude)


@pytest.mark.parametrize("flag", ["-h", "--help"])
def test_help_can_follow_other_flags(flag):
    assert b"Usage" in run("-k", flag).stdout


@pytest.mark.parametrize(
    ("arguments", "meant"),
    [
        ("unpack --rm packed.sct", "decompress"),
        ("--rm x packed.sct", "decompress"),
        ("Extract packed.sct", "decompress"),
        ("unsquash --rm -- packed.sct", "decompress"),
        ("verify packed.sct", "test"),
        ("ls packed.sct", "info"),
        ("ls folder.tar.sct", "list"),
        ("x folder.tar.sct", "extract"),
        ("pack plain", "compress"),
        ("squash --rm plain", "compress"),
        ("decompres -f packed.sct", "decompress"),
    ],
)
def test_a_guessed_command_touches_no_file(arguments, meant):
    assert f"did you mean {meant}?" in refused(*arguments.split(), status=2)


def test_a_missing_first_file_does_not_stop_the_short_form():
    run("absent", "plain", status=1)
    assert "plain.sct" in folder()


def test_help_is_a_word_too_unless_it_is_a_file():
    assert run("help").stdout == run("--help").stdout
    assert run("help", "train").stdout == run("train", "--help").stdout
    assert run("version").stdout == run("--version").stdout
    Path("help").write_bytes(b"me")
    run("help")
    assert skipcts.decompress(folder()["help.sct"]) == b"me"


@pytest.mark.parametrize("arguments", ["compress -c -10", "-19c", "-c22", "-T1 -c -1 -100"])
def test_a_level_above_9_is_9_with_a_warning(arguments):
    done = run(*arguments.split(), input=TEXT[:999])
    assert done.stdout == skipcts.compress(TEXT[:999], level=9)
    assert b"using the highest, 9" in done.stderr


def test_digits_in_a_value_or_a_name_are_no_level():
    Path("-12").write_bytes(b"data")
    assert run("compress", "-03", "-T12", "-fo", "-11", "--", "-12").stderr == b""
    assert folder()["-11"] == skipcts.compress(b"data", level=3)


def test_a_dictionary_can_come_from_standard_input():
    run("compress", "-D", "-", "--rm", "plain", input=TEXT[:9000])
    assert run("-dc", "-D", "-", "plain.sct", input=TEXT[:9000]).stdout == TEXT


@pytest.mark.parametrize(
    "arguments",
    ["-D -", "-d -D /dev/stdin -", "test -D -", "info -D -", "report -D - -", "score --train - -"],
)
def test_standard_input_is_not_read_twice(arguments):
    assert "read twice" in refused(*arguments.split(), input=TEXT, status=2)


def test_what_is_no_archive_is_passed_through_with_dcf():
    Path("empty").touch()
    assert run("-dcf", "--rm", "plain", "empty", "packed.sct").stdout == TEXT * 2
    assert "plain" in folder()
    assert run("decompress", "-f", input=b"\x89PNG").stdout == b"\x89PNG"
    assert "not a skipcts archive" in refused("-dc", "plain")
    assert "not a skipcts archive" in refused("-df", "plain", "-o", "out")
    assert "truncated" in refused("-dcf", input=folder()["packed.sct"][:20])


def test_info_gives_enough_memory_for_an_archive_with_a_dictionary():
    Path("trained").write_bytes(skipcts.train_dictionary(TEXT.splitlines()).to_bytes())
    Path("content").write_bytes(noise(3 << 20))
    for dictionary, told in (("trained", []), ("content", ["-D", "content"])):
        run("compress", "-f", "-D", dictionary, "plain")
        needed = json.loads(run("info", "--json", *told, "plain.sct").stdout)[0]["memory_to_decode"]
        run("test", "-D", dictionary, "-M", str(needed), "plain.sct")
        line = refused("test", "-D", dictionary, "-M", str(needed - 1), "plain.sct")
        assert "pass --memory" in line


def test_a_memory_that_was_given_must_hold_the_dictionary():
    Path("old").write_bytes(bytes(20 << 20))
    assert "pass --memory" in refused("-M", "64M", "-D", "old", "plain", status=2)


def test_help_has_everyday_options_first():
    shown = run("compress", "--help").stdout.decode()
    places = [shown.index(word) for word in ("--output", "--memory", "papers' models", "--gamma")]
    assert places == sorted(places)
