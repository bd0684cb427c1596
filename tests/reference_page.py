"""Writes docs/api.md from the docstrings of the public names. `make docs` runs it."""

import importlib
import re
from pathlib import Path

import griffe
import griffe2md

PAGE = Path(__file__).parent.parent / "docs/api.md"
PACKAGES = "models", "sequences", "frames", "rl", "coding"
HEAD = """# API reference

`make docs` writes this page from the docstrings. Every predictor of `skipcts.models` has the
methods that are shown for `CTS`.
"""
STYLE = {
    "heading_level": 3,
    "line_length": 100,
    "show_bases": False,
    "show_if_no_docstring": False,
    "show_object_full_path": False,
    "show_root_full_path": False,
    "show_root_members_full_path": False,
    "summary": False,
}
LINK_TO_A_TYPE = re.compile(r"\[(\w+)\]\(#[\w.]+\)")  # the page has no such anchors
# Classes that have more methods than they promise.
ONLY = {"Settings": ["describe", "options"]}


def sections():
    top = griffe.load("skipcts", docstring_parser="numpy", resolve_aliases=True)
    for module in [top, *(top[name] for name in PACKAGES)]:
        yield f"## {module.path}\n"
        loaded = importlib.import_module(module.path)
        for name in module.exports:
            if callable(getattr(loaded, name)):  # the guides explain the constants
                yield section(module, name)


def section(module, name):
    style = STYLE | {"members": ONLY.get(name)}
    if module.name == "models" and name != "CTS":
        style["filters"] = ["!^_", *(f"!^{shared}$" for shared in module["CTS"].all_members)]
    text = griffe2md.render_object_docs(module[name], style, format_md=True)
    return LINK_TO_A_TYPE.sub(r"\1", text)


def page():
    return "\n".join([HEAD, *sections()])


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
