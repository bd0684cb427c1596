"""No failure may cost the user a file."""

import os
import re
import resource
import signal
import stat
import subprocess
import time
from pathlib import Path

import pytest

import skipcts
from skipcts.container.blocks import SYNC
from tests.cli.shell import PROGRAM, folder, heed_ctrl_c, refused, run
from tests.inputs import TEXT


@pytest.mark.parametrize("link", [None, os.link, os.symlink])
def test_the_input_is_never_the_output(link):
    if link:
        link("plain", "alias")
    assert "input itself" in refused("compress", "-f", "plain", "-o", "alias" if link else "plain")


def test_the_input_is_never_appended_to_itself():
    with open("plain", "ab") as file:
        assert "input itself" in refused("compress", "-c", "plain", stdout=file)


def test_an_existing_output_needs_force():
    Path("plain.sct").write_bytes(b"precious")
    assert "pass -f" in refused("compress", "plain")
    run("compress", "-1f", "plain")
    assert skipcts.decompress(Path("plain.sct").read_bytes()) == TEXT


def test_rm_removes_the_input_in_both_directions():
    run("compress", "-1", "--rm", "plain")
    assert sorted(folder()) == ["packed.sct", "plain.sct"]
    run("decompress", "--rm", "plain.sct")
    assert sorted(folder()) == ["packed.sct", "plain"]
    assert folder()["plain"] == TEXT


@pytest.mark.parametrize("option", [["-c"], ["-k"], ["-o", os.devnull]])
def test_rm_keeps_the_input_unless_the_output_is_a_file(option):
    run("compress", "-1", "--rm", *option, "plain")
    assert folder()["plain"] == TEXT


def test_rm_syncs_the_output_and_its_folder_first():
    prelude = """
import os, stat
fsync, unlink = os.fsync, os.unlink
os.fsync = lambda fd: print("folder" if stat.S_ISDIR(os.fstat(fd).st_mode) else "file") or fsync(fd)
os.unlink = lambda path: (path == "plain" and print("removed")) or unlink(path)
"""
    done = run("compress", "-1", "--rm", "plain", prelude=prelude)
    assert done.stdout.split() == [b"file", b"folder", b"removed"]


def test_rm_keeps_the_input_when_the_encoder_has_a_bug():
    prelude = """
from skipcts.streams import encoding
encode = encoding.encode_block
encoding.encode_block = \\
    lambda s, block, body, *rest: encode(s, block, type(body)(body.data[::-1]), *rest)
"""
    assert "input is kept" in refused("compress", "-1", "--rm", "plain", prelude=prelude)


@pytest.mark.parametrize(
    "change", ["open('plain', 'ab').write(b'more')", "os.truncate('plain', 9)"]
)
def test_an_input_that_changes_while_it_is_read_is_kept(change):
    prelude = f"""
import os
from skipcts.streams import encoding
encode = encoding.encode_block
encoding.encode_block = lambda *arguments: [{change}, encode(*arguments)][1]
"""
    assert b"warning: it changed" in run("compress", "-1", "--rm", "plain", prelude=prelude).stderr
    assert skipcts.decompress(folder()["plain.sct"]) == TEXT != folder()["plain"]


@pytest.mark.parametrize(
    "damage", [lambda a: a[:-900], lambda a: a[:-90] + a[-90:-2][::-1] + a[-2:]]
)
def test_failed_decompression_keeps_the_existing_file_and_the_archive(damage):
    Path("plain.sct").write_bytes(damage(folder()["packed.sct"]))
    assert "plain.sct: " in refused("decompress", "-f", "--rm", "plain.sct")


def test_a_full_disk_keeps_the_existing_file():
    def limit_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    Path("packed").write_bytes(b"precious")
    line = refused("decompress", "-f", "--rm", "packed.sct", preexec_fn=limit_size)
    assert line == "skipcts: packed: File too large"


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_nothing_and_a_private_file_stays_private(number):
    Path("big").write_bytes(TEXT * 300)
    Path("big.sct").write_bytes(b"precious")
    os.chmod("big", 0o600)
    before = folder()
    process = subprocess.Popen(
        [*PROGRAM, "compress", "-f", "-T3", "--block-size=1M", "--paper", "-M64M", "-q", "big"],
        stderr=subprocess.PIPE,
        preexec_fn=heed_ctrl_c,
    )
    try:
        while not (partial := list(Path().glob(".skipcts-*"))) and process.poll() is None:
            time.sleep(0.02)
        assert stat.S_IMODE(partial[0].stat().st_mode) == 0o600
        time.sleep(0.3)
        process.send_signal(number)
        assert process.communicate(timeout=30) == (None, b"")
    finally:
        process.kill()
    assert process.returncode == -number
    assert folder() == before


def test_mode_and_time_are_copied():
    os.chmod("plain", 0o640)
    os.utime("plain", (10**9, 10**9))
    run("compress", "-1", "plain")
    status = os.stat("plain.sct")
    assert (stat.S_IMODE(status.st_mode), status.st_mtime) == (0o640, 10**9)


def test_recover_saves_the_intact_blocks_and_lists_the_rest():
    archive = bytearray(folder()["packed.sct"])
    archive[[found.start() for found in re.finditer(SYNC, archive)][1] + 100] ^= 1
    Path("packed.sct").write_bytes(archive)
    assert (
        b"lost bytes 8192 to 12287" in run("decompress", "--recover", "packed.sct", status=1).stderr
    )
    assert folder()["packed"] == TEXT[:8192] + bytes(4096) + TEXT[12288:]


def folder_sync_fails(name):
    return f"""
import errno, os, stat
def fsync(descriptor):
    if stat.S_ISDIR(os.fstat(descriptor).st_mode):
        raise OSError(errno.{name}, "cannot")
os.fsync, os.sync = fsync, lambda: print("synced everything")
"""


@pytest.mark.parametrize("name", ["EINVAL", "EACCES"])
def test_a_folder_that_cannot_be_synced_is_no_failure(name):
    done = run("compress", "-1", "--rm", "plain", prelude=folder_sync_fails(name))
    assert (done.stdout, sorted(folder())) == (b"synced everything\n", ["packed.sct", "plain.sct"])


def test_rm_keeps_the_input_if_the_output_may_not_be_on_the_disk():
    assert b"kept" in run("-1", "--rm", "plain", prelude=folder_sync_fails("EIO")).stderr
    assert skipcts.decompress(folder()["plain.sct"]) == folder()["plain"]


def test_macos_is_asked_to_reach_the_disk():
    prelude = "import fcntl; fcntl.F_FULLFSYNC = 51; fcntl.fcntl = lambda _, code: print(code)"
    assert run("-1", "--rm", "plain", prelude=prelude).stdout == b"51\n51\n"


def test_a_system_that_cannot_remove_read_only_files_leaves_none_behind():
    prelude = """
import os
unlink = os.unlink
def strict(path):
    if not os.stat(path).st_mode & 0o200:
        raise PermissionError(13, "read-only")
    unlink(path)
os.unlink = strict
"""
    os.chmod("plain", 0o444)
    run("-1", "--rm", "plain", prelude=prelude)
    assert sorted(folder()) == ["packed.sct", "plain.sct"]
    assert stat.S_IMODE(os.stat("plain.sct").st_mode) == 0o444


def test_a_command_after_its_options_is_still_the_command():
    run("--rm", "-T", "1", "decompress", "packed.sct")
    assert folder() == {"plain": TEXT, "packed": TEXT}


@pytest.mark.parametrize(
    "arguments", ["--rm packed.sct test", "--rm decompres packed.sct", "--rm info packed.sct"]
)
def test_what_may_be_a_command_is_never_taken_for_a_file(arguments):
    Path("info").touch()
    refused(*arguments.split(), status=2)


@pytest.mark.skipif(not os.path.isdir("/proc/self/root"), reason="there is no /proc")
def test_a_file_by_an_unusual_path_is_refused_or_replaced():
    with open("old", "w+b") as file:
        file.write(TEXT * 2)
        for path in (f"root{os.getcwd()}/old", f"fd/{file.fileno()}")[::-1]:
            arguments = "decompress", "packed.sct", "-o", f"/proc/{os.getpid()}/{path}"
            file.flush()
            assert "pass -f" in refused(*arguments)
            run(*arguments, "-f")
            assert folder()["old"] == TEXT


def test_a_block_device_is_written_from_its_start():
    prelude = """
import stat
stat.S_ISBLK, stat.S_ISREG = stat.S_ISREG, lambda mode: False
"""
    Path("disk").write_bytes(bytes(99_999))
    run("decompress", "packed.sct", "-fo", "disk", prelude=prelude)
    assert folder()["disk"] == TEXT.ljust(99_999, b"\0")


def test_rm_keeps_a_link_to_a_descriptor():
    os.symlink("/dev/fd/0", "link")
    with open("plain", "rb") as file:
        run("compress", "-1", "--rm", "link", stdin=file, input=None)
    assert os.path.islink("link")
    assert skipcts.decompress(folder()["link.sct"]) == TEXT


@pytest.mark.parametrize(("link", "word"), [(os.link, b"hard"), (os.symlink, b"symbolic")])
def test_rm_warns_of_links(link, word):
    link("plain", "alias")
    assert word in run("compress", "-1", "--rm", "alias").stderr
    assert sorted(folder()) == ["alias.sct", "packed.sct", "plain"]


@pytest.mark.parametrize("path", ["a.png", "."])
def test_a_plot_never_replaces_an_input(path):
    Path("a.png").write_bytes(b"precious")
    assert "input itself" in refused("report", "-1f", "--plot", "a.png", path)
