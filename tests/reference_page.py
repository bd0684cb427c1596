"""Writes docs/api.md from the docstrings of the public names: python -m tests.reference_page"""

import importlib
import inspect
from pathlib import Path

PAGE = Path(__file__).parent.parent / "docs/api.md"
PACKAGES = "models", "sequences", "frames", "rl", "coding"
MODULES = ["skipcts", *(f"skipcts.{name}" for name in PACKAGES)]
# Classes that have more methods than they promise.
ONLY = {"Settings": ("describe", "options")}
HEAD = "# API reference\n\n`python -m tests.reference_page` writes this page from the docstrings."


def call_of(name, thing):
    if isinstance(thing, property) or (inspect.isclass(thing) and issubclass(thing, Exception)):
        return name
    given = [p for p in inspect.signature(thing).parameters.values() if p.name != "self"]
    return f"{name}{inspect.Signature([p.replace(annotation=p.empty) for p in given])}"


def paragraphs(thing):
    """The docstring without its examples. Its numpydoc sections keep their layout."""
    text = inspect.cleandoc(thing.__doc__).partition("\n\nExamples\n")[0].partition("\n\n>>>")[0]
    before, rule, after = text.partition("\n---")
    if not rule:
        return text
    prose, _, heading = before.rpartition("\n\n")
    return f"{prose}\n\n```text\n{heading}{rule}{after}\n```"


def members(name, thing):
    """Those that skipcts defines and documents."""
    ours = [vars(each) for each in thing.__mro__ if each.__module__.startswith("skipcts")]
    for key in ONLY.get(name) or sorted({key for each in ours for key in each if key[0] != "_"}):
        member = getattr(thing, key)
        if (inspect.isfunction(member) or isinstance(member, property)) and member.__doc__:
            yield key, member


def sections():
    shown = {}
    for module in map(importlib.import_module, MODULES):
        yield f"## {module.__name__}"
        for name in module.__all__:
            if not callable(thing := getattr(module, name)):
                continue
            yield f"### {name}\n\n`{call_of(name, thing)}`\n\n{paragraphs(thing)}"
            found = dict(members(name, thing)) if inspect.isclass(thing) else {}
            for other in sorted({shown[member] for member in found.values() if member in shown}):
                yield f"It shares methods with [{other}](#{other.lower()})."
            for key, member in found.items():
                if shown.setdefault(member, name) == name:
                    yield f"**`{call_of(key, member)}`**: {paragraphs(member)}"


def page():
    return "\n\n".join([HEAD, *sections()]) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
