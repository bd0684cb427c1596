"""From settings and a block to all that the encoder decides."""

import struct

from skipcts.engines._segments import RAW_TYPE
from skipcts.engines.lattice.recipes import BitRecipe, ByteRecipe
from skipcts.engines.payload import Body, Planned, most_primed
from skipcts.engines.recipe import Recipe, Unmodelled
from skipcts.planning import fitting, memory
from skipcts.planning.layout import Layout, lay_out
from skipcts.planning.levels import LEVELS
from skipcts.planning.spans import total, without
from skipcts.planning.trials import code_for
from skipcts.settings.base import Settings
from skipcts.settings.lattice import CTSSettings

# For the models that have no match to predict from.
SHORTEST_COPY = 64


def plan(settings: Settings, body: Body, content: bytes = b"") -> tuple[Planned, bytes]:
    """The plan, and the bytes for its engine. `content` is the dictionary's."""
    far, options = list(struct.iter_unpack("<4I", body.copies)), settings.options()
    size = len(body.data) - total(copy[1:3] for copy in far)
    primed = min(most_primed(size), len(content)) if size else 0
    data = content[len(content) - primed :] + body.data
    most, room = memory.most_copies(settings), settings.table_room()
    recipe: Recipe
    if settings.paper:
        layout = Layout([(0, len(data), 0)], {})
        recipe = _whole_model(settings, data, layout)
    elif "level" in options:
        level = LEVELS[options["level"]]._replace(room=room)
        layout = lay_out(data, primed, far, level.shortest_copy, most, level)
        recipe = fitting.fit(data, layout.kinds, level) if layout.kinds else Unmodelled()
    elif isinstance(settings, CTSSettings) and settings.fitted:
        from skipcts.planning import trees

        level = trees.LEVEL._replace(room=room)
        layout = lay_out(data, primed, far, level.shortest_copy, most, level)
        shape = bool(settings.skips), settings.switching
        recipe = trees.fit(data, layout.kinds, level, *shape) if layout.kinds else Unmodelled()
    else:
        layout = lay_out(data, primed, far, SHORTEST_COPY, most)
        recipe = _whole_model(settings, data, layout) if layout.kinds else Unmodelled()
    if isinstance(recipe, Unmodelled):
        return Planned(recipe, 0, layout.segments, primed), data
    modelled = sum(map(total, layout.kinds.values())) or len(data)
    table = memory.table_size(settings, modelled, len(layout.segments))
    return Planned(recipe, table, layout.segments, primed), data


def unmodelled(body: Body) -> Planned:
    """A plan that is sure to fit: its far copies, and the rest raw."""
    far = list(struct.iter_unpack("<4I", body.copies))
    raw = without([(0, len(body.data), 0)], [copy[1:3] for copy in far])
    segments = [(RAW_TYPE, end, 0) for _, end, _ in raw]
    segments += [(type, end, distance) for type, _, end, distance in far]
    return Planned(Unmodelled(), 0, sorted(segments, key=lambda segment: segment[1]))


def _whole_model(settings: Settings, data: bytes, layout: Layout) -> Recipe:
    """The recipe of a model that fits nothing but a byte code."""
    if not isinstance(settings, CTSSettings):
        from skipcts.engines.d2ctw.recipe import TreeRecipe

        numbers = map(settings.number, ("fringe_depth", "depth", "gamma", "max_nodes"))
        return TreeRecipe(settings.paper, *numbers)
    if settings.paper:
        return BitRecipe(settings.lattice(), settings.granularity)
    (spans,) = layout.kinds.values()
    return ByteRecipe(settings.lattice(), code_for(data, spans))
