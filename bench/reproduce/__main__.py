import importlib

import click

from bench.store import Store

PARTS = ("table1", "finer", "figure1", "readings", "atari", "rl", "costs")


@click.command()
@click.argument("parts", nargs=-1, type=click.Choice(PARTS))
@click.option("--corpus", default="corpora/calgary", help="The folder of the Calgary Corpus.")
@click.option("--out", default="build/reproduce", help="Results are kept here, and reused.")
@click.option("--only", multiple=True, help="Measure only what has this in its name.")
@click.option("--write", is_flag=True, help="Put the tables and the plots in the manual.")
def main(parts, corpus, out, only, write):
    """Print the papers' tables beside ours, and draw their figures."""
    for part in parts or PARTS:
        importlib.import_module(f"bench.reproduce.{part}").run(Store(out, only, write), corpus)


if __name__ == "__main__":
    main()
