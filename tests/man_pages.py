"""Writes man/*.1 from the help of the commands. `make docs` runs it, and setup.py installs them."""

import re
from pathlib import Path

import click
from click_man.core import generate_man_page

from skipcts import __version__, cli

FOLDER = Path(__file__).parent.parent / "man"
UNWRAPPED = re.compile(r"\x08\n(.*?)(?=\n\.[A-Z]|\n?\Z)", re.DOTALL)  # click's mark for a paragraph


def page(context):
    # A date would change every page at every run.
    text = generate_man_page(context, version=f"skipcts {__version__}", date=" ")
    return UNWRAPPED.sub(r".nf\n\1\n.fi", text)


def described(command):
    """With its whole first sentence as its summary, which click-man would otherwise cut short."""
    return click.Command(
        command.name,
        command.context_settings,
        params=command.params,
        help=command.help,
        short_help=command.get_short_help_str(limit=200),
    )


def pages():
    """The text of each, by the name of its file."""
    loader = click.Context(cli.main)
    commands = {name: described(cli.main.get_command(loader, name)) for name in cli.COMMANDS}
    group = click.Group("skipcts", commands, params=cli.main.params, help=cli.main.help)
    group.short_help = "compress files, and measure how predictable they are"
    top = click.Context(group, info_name="skipcts")
    found = {"skipcts.1": page(top)}
    for name, command in commands.items():
        found[f"skipcts-{name}.1"] = page(click.Context(command, top, name))
    return found


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for name, text in pages().items():
        (FOLDER / name).write_text(text, "utf-8")
