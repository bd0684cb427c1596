import io
import json
import os
import resource
import shlex
import shutil
import signal
import subprocess
import tarfile
import time
from pathlib import Path

import pytest

import skipcts
from skipcts.container.archive_file import ArchiveFile
from skipcts.container.directory import Directory
from tests.cli.shell import BLOCKS, PROGRAM, refused, run
from tests.inputs import TEXT, noise
from tests.trees import SPARSE_SIZE, add_oddities, files_under, snapshot


def listed(*arguments, **options):
    return {m["name"]: m for m in json.loads(run("list", "--json", *arguments, **options).stdout)}


def tar_of(*members, name="made.tar.sct"):
    """Each member is a name, a type, and its contents or where it leads."""
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w") as tar:
        for path, type, contents in members:
            info = tarfile.TarInfo(path)
            info.type, info.mode = type, 0o6755
            if info.isreg():
                info.size = len(contents)
            else:
                info.linkname = contents
            tar.addfile(info, io.BytesIO(contents) if info.isreg() else None)
    Path(name).write_bytes(skipcts.compress(packed.getvalue(), level=1))
    return name


@pytest.fixture
def odd():
    add_oddities(Path("odd"))
    return snapshot("odd")


def blocks_of(path):
    with open(path, "rb") as file:
        directory = Directory(ArchiveFile(file))
        directory.size_up_to()
        return directory.entries


def damage(path, position, count=8):
    data = bytearray(Path(path).read_bytes())
    data[position : position + count] = bytes(b ^ 0x5A for b in data[position : position + count])
    Path(path).write_bytes(data)


def test_a_tree_comes_back_identical(odd):
    run("compress", "odd/")
    run("extract", "odd.tar.sct", "-C", "new/place")
    assert snapshot("new/place/odd") == odd
    assert os.stat("new/place/odd/sparse").st_blocks * 512 < SPARSE_SIZE // 10


@pytest.mark.skipif(not shutil.which("tar"), reason="needs tar")
def test_tar_reads_ours_and_we_read_tars(odd):
    run("compress", "-1", "odd")
    tar = ["tar", "-I", shlex.join([*PROGRAM, "-1"])]
    os.mkdir("a")
    subprocess.run([*tar, "-xpf", "odd.tar.sct", "-C", "a"], check=True)
    assert snapshot("a/odd") == odd
    subprocess.run([*tar, "--format=pax", "--sparse", "-cf", "b.tsct", "./odd"], check=True)
    run("extract", "-C", "b", "-", input=Path("b.tsct").read_bytes())
    assert snapshot("b/odd") == odd
    assert {name[2:] for name in listed("b.tsct")} == set(listed("odd.tar.sct"))


def test_the_same_tree_gives_the_same_archive(odd):
    backwards = "import os; listdir = os.listdir; os.listdir = lambda p: listdir(p)[::-1]"
    first = run("compress", *BLOCKS, "-c", "-T1", "odd").stdout
    assert run("compress", *BLOCKS, "-c", "-T2", "./odd/", prelude=backwards).stdout == first


def test_like_files_lie_together_and_the_table_agrees_with_the_tar():
    for name in ("d/x/a.c", "d/x/b.txt", "d/y/a.txt", "d/y/b.c"):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(name)
    os.symlink("x", "d/link")
    run("d")
    with skipcts.open("d.tar.sct") as file, tarfile.open(fileobj=file) as tar:
        infos = tar.getmembers()
    assert [info.name for info in infos[:4]] == ["d/x/a.c", "d/y/b.c", "d/x/b.txt", "d/y/a.txt"]
    table = listed("d.tar.sct")
    assert {n: (m["size"], m["mode"], m["mtime"]) for n, m in table.items()} == {
        info.name: (info.size, info.mode, int(info.mtime)) for info in infos
    }
    assert (table["d/link"]["type"], table["d/link"]["link"]) == ("symlink", "x")
    assert run("list", "d.tar.sct", "d/x").stdout == b"d/x/\nd/x/a.c\nd/x/b.txt\n"
    assert json.loads(run("info", "--json", "d.tar.sct").stdout)[0]["models"][1:] == []


def test_a_listing_cannot_drive_the_terminal(odd):
    run("-1", "odd")
    shown = run("list", "-v", "odd.tar.sct").stdout
    assert b"\x1b" not in shown
    assert len(shown.splitlines()) == len(odd)
    assert b"odd/far -> /no/such/place" in shown


def test_a_list_and_a_member_need_only_their_own_blocks(many):
    *tar_blocks, _, _ = blocks_of("many.tar.sct")
    for block in tar_blocks[:3] + tar_blocks[6:]:
        damage("many.tar.sct", block.end - 12)
    assert set(listed("many.tar.sct")) == {"many", *many}
    run("extract", "many.tar.sct", "./many/15.txt", "-C", "out")
    assert files_under("out") == {"many/15.txt": many["many/15.txt"]}


def test_a_member_that_is_a_copy_of_an_earlier_one_comes_out_alone():
    Path("d").mkdir()
    for name in "ab":
        Path("d", name).write_bytes(noise(200_000))
    run("compress", "-1", "--block-size", "64K", "d")
    assert os.path.getsize("d.tar.sct") < 230_000
    run("extract", "d.tar.sct", "d/b", "-C", "out")
    assert files_under("out") == {"d/b": noise(200_000)}
    damage("d.tar.sct", 100_000)
    assert b"d/b: lost" in run("extract", "d.tar.sct", "d/b", "-C", "no", status=1).stderr
    assert files_under("no") == {}


@pytest.mark.parametrize("kind", ["payload", "head", "deletion", "header"])
def test_a_damaged_block_loses_only_its_members_and_names_them(many, kind):
    block = blocks_of("many.tar.sct")[0 if kind == "header" else 2]
    with skipcts.open("many.tar.sct") as file, tarfile.open(fileobj=file) as tar:
        spans = {info.name: (info.offset, info.offset_data + info.size) for info in tar}
    inside = {n for n, (a, b) in spans.items() if a < block.start + block.size and b > block.start}
    data = Path("many.tar.sct").read_bytes()
    if kind == "deletion":
        Path("many.tar.sct").write_bytes(data[: block.end - 200] + data[block.end - 100 :])
    else:
        places = {"payload": block.end - 200, "head": block.position + 4, "header": 0}
        damage("many.tar.sct", places[kind], 30)
    said = run("extract", "many.tar.sct", "-C", "out", status=1).stderr.decode()
    assert files_under("out") == {name: data for name, data in many.items() if name not in inside}
    assert {name for name in many if f"{name}: lost" in said} == inside


def test_without_its_table_an_archive_is_read_through(many):
    blocks = blocks_of("many.tar.sct")
    damage("many.tar.sct", blocks[-1].end - 20)
    assert b"table" in run("extract", "many.tar.sct", "-C", "all", status=1).stderr
    assert files_under("all") == many
    damage("many.tar.sct", blocks[1].end - 200)
    os.truncate("many.tar.sct", blocks[6].end - 100)
    assert b"truncated" in run("extract", "many.tar.sct", "-C", "some", status=1).stderr
    assert files_under("some").items() < many.items()
    assert {"many/00.txt", "many/15.txt"} < files_under("some").keys()


def test_joined_archives_give_the_members_of_both(many, odd):
    Path("both").write_bytes(Path("many.tar.sct").read_bytes() + run("-1c", "odd").stdout)
    run("extract", "both", "-C", "out")
    assert (snapshot("out/odd"), snapshot("out/many")) == (odd, snapshot("many"))


def test_a_hard_link_comes_out_without_its_file(odd):
    run("-1", "odd")
    (link,) = (name for name, m in listed("odd.tar.sct").items() if m["type"] == "hard link")
    run("extract", "odd.tar.sct", link, "-C", "out")
    assert files_under("out") == {link: b"#!/bin/sh\n"}


def test_a_missing_member_and_an_archive_of_no_tar_are_named(many):
    assert "many/0: the archive has no such" in refused("extract", "many.tar.sct", "many/0")
    for command in ("list", "extract"):
        assert "no tar" in refused(command, "packed.sct")
        assert "not a skipcts archive" in refused(command, "plain")


def test_nothing_is_replaced_without_force(many):
    Path("many/03.txt").write_text("mine")
    os.remove("many/04.txt")
    os.chmod("many", 0o700)
    assert b"03.txt: already exists" in run("extract", "many.tar.sct", status=1).stderr
    assert Path("many/03.txt").read_text() == "mine"
    assert Path("many/04.txt").read_bytes() == many["many/04.txt"]
    assert os.stat("many").st_mode & 0o777 == 0o700
    run("extract", "-f", "many.tar.sct")
    assert Path("many/03.txt").read_bytes() == many["many/03.txt"]


@pytest.mark.parametrize("force", [(), ("-f",)])
@pytest.mark.parametrize(
    "members",
    [
        [("../outside/new", tarfile.REGTYPE, b"x")],
        [("a/../../outside/kept", tarfile.REGTYPE, b"x")],
        [("link", tarfile.SYMTYPE, "../outside"), ("link/new", tarfile.REGTYPE, b"x")],
        [("link", tarfile.SYMTYPE, "../outside"), ("link", tarfile.DIRTYPE, "")],
        [("a", tarfile.DIRTYPE, ""), ("a", tarfile.SYMTYPE, "../outside")],
        [("old link/kept", tarfile.REGTYPE, b"x")],
        [("hard", tarfile.LNKTYPE, "../outside/kept"), ("hard", tarfile.REGTYPE, b"x")],
        [("hard", tarfile.LNKTYPE, "old link/kept")],
        [("link", tarfile.SYMTYPE, "../outside/kept"), ("hard", tarfile.LNKTYPE, "link")],
        [("null", tarfile.CHRTYPE, "")],
        [(".", tarfile.SYMTYPE, "../outside")],
    ],
)
def test_extracting_never_reaches_outside(members, force):
    os.mkdir("outside")
    Path("outside/kept").write_text("kept")
    os.mkdir("target")
    os.symlink("../outside", "target/old link")
    before = snapshot("outside")
    archive = tar_of(*members, ("good", tarfile.REGTYPE, b"good"))
    assert b"Traceback" not in run("extract", *force, archive, "-C", "target", status=1).stderr
    assert (snapshot("outside"), Path("target/good").read_text()) == (before, "good")


def test_a_file_takes_the_place_of_a_link_and_lends_no_rights():
    os.mkdir("target")
    os.symlink("../plain", "target/a")
    absolute = os.path.abspath("absolute")
    members = [(name, tarfile.REGTYPE, b"new") for name in ("a", absolute)]
    run("extract", "-f", tar_of(*members), "-C", "target")
    assert files_under("target") == {"a": b"new", absolute[1:]: b"new"}
    assert (Path("plain").read_bytes(), os.path.exists(absolute)) == (TEXT, False)
    assert os.stat("target/a").st_mode & 0o7777 == 0o755


@pytest.mark.parametrize(
    ("fault", "is_stored"),
    [
        ("os.remove(path)", False),
        ("raise PermissionError(13, 'Permission denied')", False),
        ("os.remove(path); os.mkfifo(path)", False),
        ("os.truncate(path, 5)", True),
    ],
)
def test_a_file_that_does_not_hold_still_is_named(many, fault, is_stored):
    prelude = f"""
import os
real = os.open
def faulty(path, *rest, **options):
    if path.endswith("07.txt"):
        {fault}
    return real(path, *rest, **options)
os.open = faulty
"""
    (line,) = run("-1f", "many", prelude=prelude, status=1).stderr.splitlines()
    assert line.startswith(b"skipcts: many/07.txt: ")
    run("extract", "many.tar.sct", "-C", "out")
    found = files_under("out")
    assert (found.pop("many/07.txt", None) is not None) == is_stored
    assert found == {name: data for name, data in many.items() if name != "many/07.txt"}


def test_a_file_that_shrinks_as_it_is_read_harms_no_other():
    Path("d").mkdir()
    Path("d/a").write_bytes(bytes(3 << 20))
    Path("d/b").write_bytes(TEXT)
    prelude = """
import os
from skipcts.streams import encoding
encode = encoding.encode_block
encoding.encode_block = lambda *arguments: [os.truncate("d/a", 9), encode(*arguments)][1]
"""
    assert b"d/a: it ended early" in run(*BLOCKS, "-T1", "d", prelude=prelude, status=1).stderr
    run("extract", "d.tar.sct", "-C", "out")
    assert Path("out/d/b").read_bytes() == TEXT


def test_the_archive_is_never_inside_itself(many):
    for _ in range(2):
        run("compress", "-1f", ".", cwd="many")
        assert set(listed("many/many.tar.sct")) == {"many", *many}
    with open("many/many.tar.sct", "wb") as file:
        run("compress", "-1c", "many", stdout=file)
    assert set(listed("many/many.tar.sct")) == {"many", *many}


def test_rm_keeps_a_folder_and_a_private_file_stays_private(many):
    os.chmod("many/01.txt", 0o600)
    assert b"does not remove folders" in run("-1f", "--rm", "many").stderr
    assert len(files_under("many")) == len(many)
    assert os.stat("many.tar.sct").st_mode & 0o777 == 0o600


def test_a_dictionary_is_needed_to_extract_but_not_to_list(many):
    run("-1f", "-D", "plain", "many")
    assert len(listed("many.tar.sct")) == len(many) + 1
    assert "needs the dictionary" in refused("extract", "many.tar.sct", "-C", "out")
    run("extract", "many.tar.sct", "-C", "out", "-D", "plain")
    assert files_under("out") == many


def test_a_full_disk_leaves_no_partial_file():
    Path("d").mkdir()
    Path("d/a").write_bytes(b"small")
    Path("d/b").write_bytes(noise(300_000))

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    assert "d.tar.sct: File too large" in refused("-1", "d", preexec_fn=limit)
    run("-1", "d")
    assert b"too large" in run("extract", "d.tar.sct", "-C", "o", preexec_fn=limit, status=1).stderr
    assert files_under("o") == {"d/a": b"small"}


@pytest.mark.parametrize("command", ["compress d -o o/", "extract d.tar.sct -C o", "-rT2 d -o o/"])
def test_ctrl_c_leaves_no_partial_file(command):
    Path("d").mkdir()
    for name in "ab":
        Path("d", name).write_bytes(noise(40_000))
    run(*BLOCKS, "d")
    prelude = """
import signal, time
from skipcts.streams import encoding, intact
signal.signal(signal.SIGINT, signal.SIG_DFL)  # a shell ignores it in what it runs in the background
decode = intact.decode_block
encoding.encode_block = lambda *_: time.sleep(60)
intact.decode_block = lambda block, *rest: time.sleep(60) if block.offset else decode(block, *rest)
import skipcts.cli
skipcts.cli.run()
"""
    with subprocess.Popen([PROGRAM[0], "-c", prelude, *command.split()]) as process:
        while not any(Path("o").rglob("*.tmp")):
            assert process.poll() is None
            time.sleep(0.01)
        process.send_signal(signal.SIGINT)
    assert (process.returncode, files_under("o")) == (-signal.SIGINT, {})


@pytest.mark.parametrize("word", ["list", "extract"])
def test_a_file_with_a_new_commands_name_is_still_a_file(many, word):
    shutil.move("many", "moved")
    Path(word).write_bytes(TEXT)
    run(word, "-1", "plain")
    assert skipcts.decompress(Path(f"{word}.sct").read_bytes()) == TEXT
    os.rename("many.tar.sct", "no suffix")
    done = run(word, "no suffix")
    assert b"many/00.txt" in done.stdout or os.path.exists("many/00.txt")
    assert not os.path.exists("no suffix.sct")
