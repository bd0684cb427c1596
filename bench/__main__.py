import importlib
import sys
from types import SimpleNamespace

import click

from bench import targets
from bench.store import Store

PARTS = (
    "speed",
    "levels",
    "default",
    "sizes",
    "specialists",
    "opening",
    "forms",
    "planning",
    "folders",
    "dictionaries",
    "patches",
    "logs",
    "prediction",
    "growing",
    "ablation",
    "claims",
    "scaling",
    "degenerate",
    "memory",
    "signals",
)


@click.command()
@click.argument("parts", nargs=-1, type=click.Choice(PARTS))
@click.option("--corpus", default="corpora/calgary", help="The folder of the Calgary Corpus.")
@click.option("--large", default="corpora/large", help="The folder of world192.txt.")
@click.option("--out", default="build/bench", help="Results are kept here, and reused.")
@click.option("--only", multiple=True, help="Measure only what has this in its name.")
def main(parts, corpus, large, out, only):
    """Measure every figure of docs/benchmarks.md, and fail if a required target is missed."""
    folders = SimpleNamespace(calgary=corpus, large=large)
    for part in parts or PARTS:
        importlib.import_module(f"bench.{part}").run(Store(out, only), folders)
    if targets.missed:
        sys.exit(f"missed: {'; '.join(targets.missed)}")


if __name__ == "__main__":
    main()
