"""The values of the limits and guards that no small file can reach, as released and as they are."""

import importlib
import json
import pkgutil
import re

import skipcts.contexts
import skipcts.engines
import skipcts.models
from skipcts.dictionaries import stored
from skipcts.dictionaries._messages import MAX_MESSAGE
from skipcts.models.symbols.checks import MAX_VARIABLE
from skipcts.models.symbols.predictor import MAX_ALPHABET
from skipcts.units import GIB, MIB

DEFINITION = re.compile(r"(?:cdef double |#define SCT_)?(\w+) (?:= )?(.+?)u?\s*#?")


def released_limits(path):
    """The golden file has the definitions as the release spelled them. Only their values count."""
    limits = {}
    for definitions in json.loads(path.read_text()).values():
        for definition in definitions:
            name, value = DEFINITION.fullmatch(definition).groups()
            if value.startswith("0x1p"):
                limits[name] = float.fromhex(value)
            else:
                limits[name] = eval(value, {"MIB": MIB, "GIB": GIB})
    return limits


def current_limits():
    """A compiled module shows its own in `GUARDS`, wherever it lies."""
    limits = {
        "LONGEST": MAX_MESSAGE,
        "MAX_CONTENT": stored.MAX_CONTENT,
        "MAX_TRAINED": stored.MAX_TRAINED,
        "MAX_TABLE": stored.MAX_TABLE,
        "MAX_VARIABLE": MAX_VARIABLE,
        "MAX_ALPHABET": MAX_ALPHABET,
    }
    for package in (skipcts.contexts, skipcts.engines, skipcts.models):
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            if not module.name.endswith("_avx2"):  # this CPU may lack it
                limits |= getattr(importlib.import_module(module.name), "GUARDS", {})
    return limits
