"""What comes between a log's head and its pieces: its engine, its priming and its recipe."""

from typing import NamedTuple

from skipcts.coding._channels import NativeDecoder, NativeEncoder
from skipcts.engines.payload import require_whole
from skipcts.engines.recipe import Recipe, engine_number, recipe_class
from skipcts.errors import SkipCTSError, unsupported
from skipcts.format.engines import ENGINES
from skipcts.format.fields import RecipeFields
from skipcts.format.limits import LEAST_PRIMED

ENGINE_BITS = 8
LONGEST_PREFACE = 4096  # which a block of any size has room for


class Preface(NamedTuple):
    recipe: Recipe
    primed: bytes  # the end of the dictionary, which the engine learns first


def write_preface(preface: Preface) -> bytes:
    encoder = NativeEncoder(LONGEST_PREFACE)
    fields = RecipeFields(encoder)
    encoder.uniform(engine_number(preface.recipe), ENGINE_BITS)
    fields.any_size("primed size", len(preface.primed), LEAST_PRIMED)
    preface.recipe.transfer(fields, preface.recipe)
    written = encoder.finish()
    assert written, "a log's recipe is short"
    return written


def read_preface(stored: bytes, content: bytes) -> Preface:
    """`content` is the dictionary's."""
    decoder = NativeDecoder(stored)
    fields, engine = RecipeFields(decoder), decoder.uniform(0, ENGINE_BITS)
    if engine not in ENGINES or not ENGINES[engine].recipe:
        raise SkipCTSError(unsupported(f"engine number {engine} within a log"))
    primed = fields.any_size("primed size", 0, min(len(content), LEAST_PRIMED))
    recipe = recipe_class(engine).transfer(fields, None)
    require_whole(decoder)
    if primed and not recipe.may_be_primed():
        raise SkipCTSError("it asks for priming that no encoder would")
    if not recipe.suits_logs():
        raise SkipCTSError("its recipe is not one for a log")
    return Preface(recipe, content[len(content) - primed :])
