import doctest
import re

import pytest

import skipcts
import skipcts.coding
import skipcts.frames
import skipcts.models
import skipcts.rl
from tests.inputs import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.mark.parametrize("page", [p for p in PAGES if ">>>" in p.read_text("utf-8")], ids=str)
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
    modules = skipcts, skipcts.coding, skipcts.frames, skipcts.models, skipcts.rl
    assert [name for module in modules for name in module.__all__ if name not in text] == []
