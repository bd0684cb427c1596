import os
from pathlib import Path

import pytest
from hypothesis import settings

from tests.inputs import ROOT
from tests.samples import MODELS

settings.register_profile("quick", derandomize=True, max_examples=25, deadline=None, database=None)
settings.load_profile("quick")


def pytest_collection_modifyitems(items):
    """The plain decoder's tests are the slowest. They go first, so that no worker is left alone."""
    items.sort(key=lambda item: "plain_python" in item.name, reverse=True)


@pytest.fixture(params=MODELS)
def model(request):
    return MODELS[request.param]


@pytest.fixture(scope="session")
def calgary():
    """Reads a file of the corpus from $CORPUS, or from wherever a copy is."""
    places = [
        os.environ.get("CORPUS"),
        ROOT / "corpora/calgary",
        *ROOT.glob("../*/corpora/calgary"),
    ]
    for place in filter(None, places):
        if Path(place, "trans").exists():
            return lambda name: Path(place, name).read_bytes()
    pytest.skip("the Calgary Corpus is not here; run make calgary, or set CORPUS")
