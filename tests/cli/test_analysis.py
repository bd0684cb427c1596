"""report, explain, atari and rl."""

import json
import re
from html.parser import HTMLParser
from pathlib import Path

import pytest

import skipcts
from tests.cli.shell import folder, refused, run
from tests.inputs import TEXT, records
from tests.packed import zipped

PNG = b"\x89PNG"


def test_report_gives_real_sizes_beside_the_peers_and_plots_them():
    Path("empty").touch()
    arguments = "report -m cts -1 --peers --json --plot out.png plain empty"
    results = json.loads(run(*arguments.split()).stdout)["results"]
    sizes = {r["model"]: r["compressed_size"] for r in results if r["file"] == "plain"}
    assert sizes["cts"] == len(skipcts.compress(TEXT, model="cts"))
    assert {"skipmix -1", "gzip -9", "bzip2 -9", "xz -9e", "PPMd o8"} < set(sizes)
    assert folder()["out.png"].startswith(PNG)


def test_report_knows_a_calgary_file_under_any_name(calgary):
    Path("renamed").write_bytes(calgary("obj1"))
    heads, row, *_ = map(
        bytes.split, run("report", "-m", "cts --paper", "renamed").stdout.splitlines()
    )
    assert row[heads.index(b"paper*") - 1] == b"3.66"


def test_report_sets_the_papers_figure_only_beside_the_papers_model(calgary):
    Path("obj1").write_bytes(calgary("obj1"))
    models = ["-m", "cts --paper", "-m", "cts --paper --depth 8", "-m", "cts", "obj1"]
    results = json.loads(run("report", "--json", *models).stdout)["results"]
    assert [r["paper_bits_per_byte"] for r in results] == [3.66, None, None]
    assert [bool(r["our_variant"]) for r in results] == [False, False, True]
    assert b"skipcts is our model" in run("report", "obj1").stdout


def test_report_takes_models_with_options_of_their_own_and_drops_none_silently():
    models = ["-m", "ctw --paper", "-m", "skipcts --depth 3", "-m", "skipmix -1 -2", "-6", "-2"]
    done = run("report", "--json", "--block-size", "64K", *models, "plain")
    names = ["ctw --paper", "skipcts --depth 3", "skipmix -1", "skipmix -2", "skipmix -6"]
    found = [r["model"] for r in json.loads(done.stdout)["results"]]
    assert found == [f"{name} --block-size 64K" for name in names]
    assert b"skipmix -2 --block-size 64K is given 2 times" in done.stderr


@pytest.mark.parametrize(
    "model", ["gzip", "cts --skips 1", "cts ctw", "cts -m ctw", "cts --peers", ""]
)
def test_report_names_the_model_that_it_cannot_take(model):
    assert f"-m {model!r}" in refused("report", "-m", model, "plain", status=2)


@pytest.mark.parametrize("name", ["skipcts", "d2ctw"])
def test_explain_gives_the_bits_of_each_byte_and_the_tree_as_json(name):
    found = json.loads(run("explain", "--json", "-m", name, "plain").stdout)
    assert found["bits"] == pytest.approx(skipcts.log_loss(TEXT, model=name), rel=1e-5)
    (tree,) = found["trees"]
    if name == "d2ctw":
        assert tree["contexts_by_depth"][0] == 1
    else:
        shares = [child["share"] for child in tree["root"]["children"]]
        assert tree["root"]["stop"] + sum(shares) == pytest.approx(1)


def test_report_ends_with_the_models_side_by_side():
    heads, row, *_ = run("report", "-m", "cts", "-m", "ctw", "plain").stdout.splitlines()[-4:]
    sizes = [len(skipcts.compress(TEXT, model=model)) for model in ("cts", "ctw")]
    assert heads.split() == [b"bits/byte", b"cts", b"ctw"]
    assert row.split() == [b"plain", *(b"%.3f" % (8 * size / len(TEXT)) for size in sizes)]


def test_report_marks_the_published_values_in_its_plot(calgary):
    Path("obj1").write_bytes(calgary("obj1"))
    run("report", "-m", "ctw --paper", "obj1", "--plot", "with.svg")
    run("report", "obj1", "--plot", "without.svg")
    assert [b"published" in folder()[name] for name in ("with.svg", "without.svg")] == [True, False]


def test_explain_cuts_no_escape_short():
    Path("controls").write_bytes(b"a" + b"\x01\x02" * 900)
    previews = re.findall(rb"\\\S*", run("explain", "controls").stdout)
    assert previews
    assert all(re.fullmatch(rb"(\\x0[12])+", each) for each in previews)


def test_verbose_and_explain_say_what_was_opened_unless_nothing_is():
    Path("a.zip").write_bytes(zipped(TEXT[:3000], TEXT[3000:6000]))
    opened, closed = (run("compress", "-cv", *more, "a.zip") for more in ([], ["--no-open"]))
    assert b"a.zip: opened 2 zip members" in opened.stderr
    assert b"opened" not in closed.stderr
    assert len(opened.stdout) < len(closed.stdout)
    assert b"opened 2 zip members" in run("explain", "a.zip").stdout
    assert b"opened" not in run("explain", "--no-open", "a.zip").stdout.splitlines()[0]


def test_explain_names_the_stride():
    Path("table").write_bytes(records(333, 100))
    shown = run("explain", "-6", "table").stdout.decode()
    assert "333" in shown.partition("looked at\n")[2].splitlines()[0]


@pytest.mark.parametrize("name", ["skipcts", "ctw", "d2ctw", "skipmix"])
def test_explain_lets_no_markup_or_escape_code_through(name):
    class Page(HTMLParser):
        tags, text = frozenset(), ""

        def handle_starttag(self, tag, attributes):
            self.tags |= {tag}

        def handle_data(self, data):
            self.text += data

    Path("<img>").write_text("\x1b[2J</pre><script>alert('$x &amp; é')</script>\n" * 30, "utf-8")
    shown = run("explain", "-m", name, "<img>", "--html", "out.html").stdout
    page = Page()
    page.feed(folder()["out.html"].decode())
    assert b"\x1b" not in shown + folder()["out.html"]
    assert not page.tags & {"script", "img"}
    assert r"\x1b[2J</pre><script>alert('$x &amp; é')</script>" in page.text


def test_atari_runs_the_real_emulator_and_draws_frames():
    arguments = "atari pong --steps 150 --skips 0 --skips 1 -M 128M --json --plot out.png"
    results = json.loads(run(*arguments.split()).stdout)["results"]
    assert [result["skips"] for result in results] == [0, 1]
    assert 0 < results[0]["nodes"] < results[1]["nodes"]
    assert folder()["out.png"].startswith(PNG)


def test_atari_has_the_same_loss_when_measured_exactly():
    arguments = ["atari", "pong", "--steps", "150", "--skips", "1", "--paper", "-M", "1G", "--json"]
    online, exact = (json.loads(run(*arguments, *more).stdout) for more in ([], ["--exact"]))
    loss = online["results"][0]["bits_per_frame"]
    assert exact["results"][0]["bits_per_frame"] == pytest.approx(loss)
    assert b"--plot" in run(*arguments, "--exact", "--plot", "out.png", status=2).stderr


def test_rl_compares_models_and_draws_curves():
    shown = run("rl", "t-maze", "--seeds", "2", "--steps", "200", "--plot", "out.png").stdout
    assert [line.split()[0] for line in shown.splitlines()[1:]] == [b"d2ctw", b"ctw", b"ppm"]
    assert folder()["out.png"].startswith(PNG)


def test_report_on_a_folder_skips_its_own_plot_and_names_what_it_cannot_read():
    prelude = """
import os
scandir = os.scandir
def guarded(path="."):
    if str(path).endswith("secret"):
        raise PermissionError(13, "Permission denied", path)
    return scandir(path)
os.scandir = guarded
"""
    Path("secret").mkdir()
    done = run("report", "-1", "--json", "--plot", "out.png", ".", prelude=prelude, status=1)
    assert [r["file"] for r in json.loads(done.stdout)["results"]] == ["./packed.sct", "./plain"]
    assert b"secret: Permission denied" in done.stderr
