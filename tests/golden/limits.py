"""The values of the limits and guards that no small file can reach, as released and as they are."""

import importlib
import json
import pkgutil
import re

from skipcts.dictionaries import stored
from skipcts.dictionaries._messages import MAX_MESSAGE
from skipcts.format.engines import ENGINES
from skipcts.models.symbols.checks import MAX_VARIABLE
from skipcts.models.symbols.predictor import MAX_ALPHABET
from skipcts.units import GIB, MIB

DEFINITION = re.compile(r"(?:cdef double |#define SCT_)?(\w+) (?:= )?(.+?)u?\s*#?")
GUARDED = [
    f"skipcts.{name}" for name in ("contexts", "engines", "logs", "models", "patches", "transforms")
]
IN_PYTHON = {
    "container.opened": "LARGEST_UNSEALED",
    "engines.pages.tree_tuning": "FAR_LIMIT TREE_TUNINGS",
    "engines.pages.tuning": "TUNINGS",
    "format.limits": "MAX_DEPTH OPENING_RATIO OPENING_SPARE CLOSING_RATIO"
    " SHORTEST_CODED PRIMING_RATIO LEAST_PRIMED MOST_PRIMED",
    "logs.preface": "LONGEST_PREFACE",
    "patches.echoes": "RECENT_OFFSETS SPARE_ECHOES BYTES_PER_ECHO",
    "patches.old": "MARGINS LEAST_MARGIN MOST_MARGIN",
    "patches.patch": "SHORTEST_PLACE MOST_CALM MOST_QUIET_BITS MOST_ORIGIN",
    "patches.sources": "SPARE_SOURCES BYTES_PER_SOURCE",
    "transforms.closing": "ALIKE BYTES_PER_NUMBER",
    "transforms.deflate.settings": "LOWEST HIGHEST",
    "transforms.forms": "LONGEST_TEXT MOST_PLANES SHORTEST_ROW",
}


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
    for package in map(importlib.import_module, GUARDED):
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            if not module.name.endswith("_avx2"):  # this CPU may lack it
                limits |= getattr(importlib.import_module(module.name), "GUARDS", {})
    for module, names in IN_PYTHON.items():
        values = vars(importlib.import_module(f"skipcts.{module}"))
        limits |= {name: values[name] for name in names.split()}
    limits["most_primed_work"] = [row.most_primed_work for row in ENGINES.values()]
    return json.loads(json.dumps(limits))  # with lists for tuples, as in a golden file
