"""Builds under ASan and UBSan, and runs each of fuzz_targets.py on that build."""

import re
import subprocess
import sys
from pathlib import Path

import atheris
import click

from skipcts.text import table
from tests.release import builds

FLAGS = (
    f"-O1 -g1 -DSCT_HEAP_ONLY {builds.ONE_COPY} -fsanitize=address,undefined,fuzzer-no-link"
    " -fsanitize-ignorelist=tests/release/fuzz_ignore.txt -fno-sanitize-coverage=trace-cmp"
)
# The longest input for each target.
TARGETS = {
    "container": 8192,
    "salvage": 4096,
    "recipes": 600,
    "payloads": 600,
    "filters": 400,
    "dictionaries": 1024,
    "messages": 64,
    "saved_models": 32768,
    "round_trips": 1024,
    "page_round_trips": 2400,
    "openings": 6000,
    "patches": 1200,
    "logs": 700,
}


def fuzz(name, seconds, inputs, environment):
    """A row of the report. Coverage is in edges of the Python and the native code."""
    folder = Path("build/fuzz", name)
    (folder / "corpus").mkdir(parents=True, exist_ok=True)
    limits = [f"-max_total_time={seconds}", f"-max_len={TARGETS[name]}", "-timeout=30"]
    limits += ["-rss_limit_mb=4096", f"-artifact_prefix={folder}/"]
    command = [
        sys.executable,
        "-P",
        "tests/release/fuzz_targets.py",
        name,
        folder / "corpus",
        *limits,
    ]
    with (folder / "log").open("w+", errors="replace") as log:
        places = inputs or [folder / "corpus"]
        done = subprocess.run([*command, *places], env=environment, stdout=log, stderr=log)
        log.seek(0)
        text = log.read()
    if done.returncode:
        sys.exit(f"{text[-4000:]}\n{name} failed")
    edges = re.findall(r"(?:INITED|DONE) +cov: (\d+)", text) or [None, None]
    runs = re.search(r"Done (\d+) runs in (\d+)", text)
    return [name, runs and int(runs[1]) // max(int(runs[2]), 1), *edges]


@click.command()
@click.option("--seconds", default=1800, show_default=True, help="Shared among the targets.")
@click.option("--target", "names", multiple=True, type=click.Choice(TARGETS), default=list(TARGETS))
@click.argument("inputs", nargs=-1)
def main(seconds, names, inputs):
    """Fuzz, or replay INPUTS. Each corpus and any failing input are kept in build/fuzz."""
    builds.require(["clang"], "clang libclang-rt-dev")
    environment = builds.environment(builds.build("fuzz", "clang", FLAGS))
    environment["LD_PRELOAD"] = str(Path(atheris.path(), "asan_with_fuzzer.so"))
    environment["ASAN_OPTIONS"] = "detect_leaks=0:quarantine_size_mb=32"
    environment.setdefault("UBSAN_OPTIONS", "halt_on_error=1")
    rows = (fuzz(name, max(seconds // len(names), 1), inputs, environment) for name in names)
    heads = ["target", "runs a second", "edges at the start", "at the end"]
    print(table([heads, *([str(cell) for cell in row] for row in rows)]))


if __name__ == "__main__":
    main()
