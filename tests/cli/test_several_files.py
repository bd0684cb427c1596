import os
import shutil
from pathlib import Path

import pytest

import skipcts
from tests.cli.shell import on_terminal, run
from tests.inputs import TEXT
from tests.trees import files_under


def test_each_file_under_a_folder_can_go_by_itself(many):
    Path("many/sub").mkdir()
    shutil.copy("plain", "many/sub")
    os.symlink("00.txt", "many/link")
    run("compress", "-1", "-r", "many", "-o", "packed/")
    run("test", "-r", "packed")
    Path("packed/notes").write_text("no archive")
    run("decompress", "-r", "--rm", "packed")
    os.remove("many/link")
    assert files_under("packed") == files_under("many") | {"notes": b"no archive"}


def test_two_inputs_never_share_an_output():
    Path("other").mkdir()
    Path("other/plain").write_text("another")
    done = run("-1f", "--rm", "plain", "other/plain", "-o", "out/", status=1)
    assert b"is the output for plain" in done.stderr
    assert skipcts.decompress(Path("out/plain.sct").read_bytes()) == TEXT
    assert Path("other/plain").exists()


@pytest.mark.parametrize("threads", [1, 2, 3])
def test_threads_work_across_files_and_no_more_than_were_given(many, threads):
    prelude = f"""
import atexit, threading
from skipcts.streams import encoding
encode, running, most = encoding.encode_block, [], []
together = threading.Barrier({threads}, timeout=60)
def counted(*arguments):
    running.append(1)
    together.wait()
    most.append(len(running))
    try:
        return encode(*arguments)
    finally:
        running.pop()
encoding.encode_block = counted
atexit.register(lambda: print(max(most)))
"""
    names = sorted(many)[:6]
    assert int(run("-1", f"-T{threads}", *names, prelude=prelude).stdout) == threads
    assert all(skipcts.decompress(Path(f"{n}.sct").read_bytes()) == many[n] for n in names)


def test_files_that_depend_on_each_other_go_in_turn():
    run("-1", "-T2", "plain", "plain.sct")
    assert skipcts.decompress(skipcts.decompress(Path("plain.sct.sct").read_bytes())) == TEXT


def test_one_bar_covers_all_files(many):
    status, shown = on_terminal("-1r", "many")
    assert (status, "40 files" in shown, shown.count("\x1b[?25h")) == (0, True, 1)


def test_a_table_has_a_row_for_each_archive_and_a_total(many):
    rows = run("info", "--table", "packed.sct", "many.tar.sct").stdout.decode().splitlines()
    assert [row.split()[0] for row in rows] == ["file", "packed.sct", "many.tar.sct", "total"]
    assert f"{os.path.getsize('packed.sct') + os.path.getsize('many.tar.sct'):,}" in rows[-1]
