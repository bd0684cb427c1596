import doctest
import io
import pydoc
import re

import pytest

import skipcts
import skipcts.coding
import skipcts.frames
import skipcts.models
import skipcts.rl
import skipcts.sequences
from tests import man_pages, reference_page
from tests.inputs import ROOT

MODULES = skipcts, skipcts.coding, skipcts.frames, skipcts.models, skipcts.rl, skipcts.sequences
NOTICES = [ROOT / f"{name}.md" for name in ("README", "CHANGELOG", "CONTRIBUTING", "SECURITY")]
PAGES = [*NOTICES, *sorted({*ROOT.glob("docs/*.md")} - {reference_page.PAGE})]


@pytest.mark.parametrize(
    "page", [p for p in PAGES if ">>>" in p.read_text("utf-8")], ids=lambda p: p.name
)
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = page.read_text("utf-8").replace("```", "\n")
    examples = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples).failed == 0


def test_links_lead_to_files():
    links = [
        (p, link) for p in PAGES for link in re.findall(r"\]\(([^)#:]+)[#)]", p.read_text("utf-8"))
    ]
    assert links
    assert [link for page, link in links if not (page.parent / link).exists()] == []


def test_every_public_name_is_documented():
    text = "".join(page.read_text("utf-8") for page in PAGES)
    code = set(re.findall(r"\w+", " ".join(re.findall(r"```.*?```|`[^`]+`", text, re.DOTALL))))
    assert [name for module in MODULES for name in module.__all__ if name not in code] == []


def words_of(text):
    """How a page is laid out depends on the versions of the tools that write it."""
    return re.findall(r"\w+", text)


def test_the_reference_is_what_the_docstrings_give():
    written = reference_page.PAGE.read_text("utf-8")
    assert words_of(written) == words_of(reference_page.page()), "run make docs"


def test_the_man_pages_are_what_the_commands_give():
    written = {p.name: words_of(p.read_text("utf-8")) for p in man_pages.FOLDER.iterdir()}
    expected = {name: words_of(text) for name, text in man_pages.pages().items()}
    assert written == expected, "run make docs"


@pytest.mark.parametrize("module", MODULES, ids=lambda module: module.__name__)
def test_dir_and_help_show_every_public_name(module):
    assert set(module.__all__) <= set(dir(module))
    words = re.findall(
        r"(?:class |^    )(\w+)(?:\(| =)", pydoc.plain(pydoc.render_doc(module)), re.M
    )
    assert set(module.__all__) <= set(words)


def test_the_examples_in_docstrings_run():
    runner = doctest.DocTestRunner()
    for name, thing in public_things():
        names = vars(skipcts) | {"io": io, name: thing}
        for examples in doctest.DocTestFinder().find(thing, name, module=False, globs=names):
            runner.run(examples)
    assert runner.tries > 5
    assert runner.failures == 0


def public_things():
    things = [(name, getattr(module, name)) for module in MODULES for name in module.__all__]
    return [(name, thing) for name, thing in things if callable(thing)]
