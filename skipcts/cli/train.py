"""skipcts train"""

from collections.abc import Iterator

import click

from skipcts.cli import options
from skipcts.cli.inputs import find_files
from skipcts.cli.output import open_output, refuse_if_input
from skipcts.cli.source import open_source
from skipcts.cli.terminal import tell
from skipcts.dictionaries._messages import MAX_MESSAGE
from skipcts.dictionaries.stored import MAX_TRAINED
from skipcts.settings.skipmix import DEFAULT_LEVEL
from skipcts.streams.dictionary import DEFAULT_SIZE, SMALLEST_SIZE, train_dictionary
from skipcts.streams.oneshot import compress
from skipcts.units import MIB, format_size

HELD_OUT_EVERY = 10
# The gain is measured on at most this many samples, or this many bytes of them.
MOST_HELD_OUT, MOST_HELD_BYTES = 300, MIB


def read_samples(files: list[str], lines: bool) -> Iterator[bytes]:
    for path in files:
        with open_source(path) as source:
            if lines:
                yield from filter(None, (line.rstrip(b"\r\n") for line in source.file))
            else:
                yield source.file.read(MAX_TRAINED)


@click.command("train", cls=options.Command)
@click.argument("paths", nargs=-1, required=True, type=options.PATH, metavar="FILE...")
@click.option(
    "-o", "--output", required=True, type=options.PATH, metavar="DICT", help="Write it here."
)
@click.option("--lines", is_flag=True, help="Take each line as a sample, and not each file.")
@options.size_option("--max-size", help="The most that the dictionary may take. [default: 1M]")
@options.level_options
@options.force_option
def command(
    paths: tuple[str, ...],
    output: str,
    lines: bool,
    max_size: int | None,
    levels: tuple[int, ...],
    force: bool,
) -> int:
    """Fit a dictionary to small files or lines, and measure it on some that it did not see.

    The dictionary holds the samples as they are. Pass it as -D to compress and decompress.

    \b
    Example:
      skipcts train --lines app.log -o app.dict
    """
    level, size = (
        levels[-1] if levels else DEFAULT_LEVEL,
        DEFAULT_SIZE if max_size is None else max_size,
    )
    if not SMALLEST_SIZE <= size <= MAX_TRAINED:
        raise click.UsageError("--max-size must be from 1K to 16M")
    files, status = find_files(paths)
    if status:
        return status
    refuse_if_input(output, files)
    held: list[bytes] = []

    def training_samples() -> Iterator[bytes]:
        room = MOST_HELD_BYTES
        for number, sample in enumerate(read_samples(files, lines)):
            if (
                number % HELD_OUT_EVERY == 1
                and len(held) < MOST_HELD_OUT
                and 0 < len(sample) <= room
            ):
                held.append(sample[:MAX_MESSAGE])
                room -= len(sample)
            else:
                yield sample

    with open_output(output, force) as target:
        dictionary = train_dictionary(training_samples(), level=level, max_size=size)
        target.file.write(dictionary.to_bytes())
    report = f"dictionary {dictionary.id}, {format_size(len(dictionary.to_bytes()))}; "
    if held:
        plain = sum(map(len, held)) / len(held)
        primed = sum(len(dictionary.compress(sample)) for sample in held) / len(held)
        alone = sum(len(compress(sample, level=1)) for sample in held) / len(held)
        report += (
            f"{len(held):,} held-out samples average {plain:,.1f} bytes, {alone:,.1f} as archives "
            f"without it, and {primed:,.1f} as messages with it: "
            f"{plain / max(primed, 0.1):.1f} times smaller"
        )
    else:
        report += "there were too few samples to hold any out"
    (tell if output == "-" else click.echo)(report)
    return 0
