"""The patterns that the encoder chooses among. A recipe spells each out, so this is free to change.

Within each group the more often useful come first, because low levels try only a few.
"""

from skipcts.engines.format1 import catalogue as released

ORDERS = [*released.ORDERS]
GENERAL = [*released.GENERAL]
TEXT = [*released.TEXT]
BINARY = [*released.BINARY]
RECORDS = [*released.RECORDS]
