"""Which registers to ask for together."""

from collections.abc import Iterable
from functools import cached_property
from itertools import accumulate

from collector.drivers.modbus.decoding import Decoder, Field
from collector.drivers.modbus.plain_points import PlainPoints
from monitoring_plans.protocols.modbus import BIT_TABLES

MOST_REGISTERS = 125
MOST_BITS = 2000
WIDEST_HOLE = 20


class Block:
    """One request."""

    def __init__(self, fields: list[Field]) -> None:
        self.fields = fields
        self.table = fields[0].table
        self.address = fields[0].address
        self.count = max(field.address + field.size for field in fields) - self.address
        self.plain: PlainPoints | None = None

    @cached_property
    def decoder(self) -> Decoder:
        return Decoder(self.fields, self.address)

    def halves(self) -> "list[Block]":
        """Cut at the widest hole, which is the likeliest thing refused, or else in the middle."""
        reach = list(accumulate((field.address + field.size for field in self.fields), max))
        cut = max(
            range(1, len(self.fields)),
            key=lambda i: (self.fields[i].address - reach[i - 1], -abs(2 * i - len(self.fields))),
        )
        return [Block(self.fields[:cut]), Block(self.fields[cut:])]


def plan_blocks(fields: Iterable[Field], most_registers: int = MOST_REGISTERS) -> list[Block]:
    groups: list[list[Field]] = []
    reach = 0
    for field in sorted(set(fields)):
        most = MOST_BITS if field.table in BIT_TABLES else most_registers
        end = field.address + field.size
        first = groups[-1][0] if groups else None
        if (
            first
            and first.table == field.table
            and field.address - reach <= WIDEST_HOLE
            and end - first.address <= most
        ):
            groups[-1].append(field)
            reach = max(reach, end)
        else:
            groups.append([field])
            reach = end
    return [Block(group) for group in groups]
