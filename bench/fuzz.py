"""Builds under ASan and UBSan, and runs bench/fuzz_target.py on that build."""

import subprocess
import sys
from pathlib import Path

import atheris
import click

from bench import builds

FLAGS = (
    "-O1 -g1 -DSCT_HEAP_ONLY -fsanitize=address,undefined,fuzzer-no-link"
    " -fsanitize-ignorelist=bench/fuzz_ignore.txt -fno-sanitize-coverage=trace-cmp"
)


@click.command()
@click.option("--seconds", default=1200, show_default=True)
@click.argument("inputs", nargs=-1)
def main(seconds, inputs):
    """Fuzz, or replay INPUTS. The corpus and any failing input are kept in build/fuzz."""
    builds.require(["clang"], "clang libclang-rt-dev")
    environment = builds.environment(builds.build("fuzz", "clang", FLAGS))
    environment["LD_PRELOAD"] = str(Path(atheris.path(), "asan_with_fuzzer.so"))
    environment["ASAN_OPTIONS"] = "detect_leaks=0:quarantine_size_mb=32"
    environment.setdefault("UBSAN_OPTIONS", "halt_on_error=1")
    limits = [f"-max_total_time={seconds}", "-timeout=30", "-rss_limit_mb=4096", "-max_len=8192"]
    places = ["-artifact_prefix=build/fuzz/", *(inputs or ["build/fuzz/corpus"])]
    command = [sys.executable, "-P", "bench/fuzz_target.py", *limits, *places]
    sys.exit(subprocess.run(command, env=environment).returncode)


if __name__ == "__main__":
    main()
