import importlib
import sys
from types import SimpleNamespace

import click

from bench import targets
from bench.store import Store

PARTS = (
    "frontier",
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
    "repeats",
    "prediction",
    "growing",
    "forgetting",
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
@click.option("--write", is_flag=True, help="Put the tables and the plot in the manual.")
def main(parts, corpus, large, out, only, write):
    """Measure every figure of docs/benchmarks.md."""
    folders = SimpleNamespace(calgary=corpus, large=large)
    for part in parts or PARTS:
        importlib.import_module(f"bench.{part}").run(Store(out, only, write), folders)
    if targets.broken:
        sys.exit(f"broken promises: {'; '.join(targets.broken)}")


if __name__ == "__main__":
    main()
