"""What a release wrote must open for ever. Never regenerate these files to make a test pass."""

import pickle

import pytest

import skipcts
from tests.golden.cases import ARCHIVES, FOLDER, PREDICTORS, continuation
from tests.oracle import decoder


@pytest.mark.parametrize("name", ARCHIVES)
def test_a_released_archive_still_decodes(name):
    assert skipcts.decompress((FOLDER / f"{name}.sct").read_bytes()) == ARCHIVES[name][1]


@pytest.mark.parametrize("name", PREDICTORS)
def test_a_released_model_still_continues_bit_for_bit(name):
    model, expected = pickle.loads((FOLDER / f"{name}.model").read_bytes())
    assert continuation(model) == expected


@pytest.mark.parametrize("name", ["blocks", "cts-paper"])
def test_the_format_document_is_enough_to_write_a_decoder(name):
    assert decoder.decode((FOLDER / f"{name}.sct").read_bytes()) == ARCHIVES[name][1]
