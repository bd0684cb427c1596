from typing import final

from skipcts.coding._channels import Channel
from skipcts.engines._engine import Engine
from skipcts.models.d2ctw._model import D2CTWCore

@final
class ByteTree(Engine):
    def __init__(self, channel: Channel, data: bytes | bytearray, model: D2CTWCore) -> None: ...

GUARDS: dict[str, float]
