"""Modbus settings."""

from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from monitoring_plans.errors import Invalid
from monitoring_plans.fields import Model, Text, UnitField, Whole
from monitoring_plans.profiles import Profiles
from monitoring_plans.protocols.base import LineDevice

Table = Literal["holding", "input", "coil", "discrete"]
Order = Literal["ABCD", "CDAB", "BADC", "DCBA"]
DataType = Literal[
    "int16", "uint16", "int32", "uint32", "int64", "uint64",
    "float32", "float64", "bcd16", "bcd32", "bcd48", "bcd64",
]  # fmt: skip
BIT_TABLES = ("coil", "discrete")


class Register(Model):
    """One number in a device."""

    address: Annotated[Whole, Field(ge=0, le=65535)]
    """Zero-based, as on the wire."""
    type: DataType | None = None
    order: Order = "ABCD"
    """ABCD is high word first; CDAB low word first; BADC and DCBA also swap each word's bytes."""
    scale: float = 1.0

    @property
    def size(self) -> int:
        """In registers, or 1 for a bit."""
        return int(self.type[-2:]) // 16 if self.type else 1

    @model_validator(mode="after")
    def _check_register(self) -> Self:
        if self.address + self.size > 65536:
            raise Invalid("the value runs past register 65535", "Check address and type.")
        if self.scale == 0:
            raise Invalid("a scale of 0 would erase every reading", "Leave scale out for 1.")
        return self


class ModbusRead(Register):
    """(register + fraction) x scale x scale_register x 10^exponent_register + offset."""

    table: Table = "holding"
    bit: Annotated[int, Field(ge=0, le=63)] | None = None
    """One bit of an integer; 0 is the lowest."""
    offset: float = 0.0
    fraction: Register | None = None
    scale_register: Register | None = None
    exponent_register: Register | None = None
    unit: UnitField | None = None
    """Of the scaled value, which is then converted to the point's unit."""

    @property
    def helpers(self) -> list[Register]:
        return list(filter(None, (self.fraction, self.scale_register, self.exponent_register)))

    @model_validator(mode="after")
    def _check_read(self) -> Self:
        if self.table in BIT_TABLES:
            if self.type or self.helpers or self.bit is not None:
                raise Invalid(f"a {self.table} is a single bit", "Give only its table and address.")
        elif (not self.type and self.bit is None) or not all(part.type for part in self.helpers):
            raise Invalid(
                "a register needs a type", "Add type: float32, uint32, int16 or the like."
            )
        elif self.bit is not None and (
            self.bit >= 16 * self.size or "int" not in (self.type or "int")
        ):
            raise Invalid(
                f"this register has no bit {self.bit}", "Use an integer type wide enough."
            )
        return self


class ModbusDevice(LineDevice):
    read_model = ModbusRead

    unit_id: Annotated[Whole, Field(ge=0, le=255)] = 1
    profile: Text | None = None
    registers_at_once: Annotated[int, Field(ge=1, le=125)] = 125
    """The longest request, for a device that ignores long ones instead of refusing them."""

    @property
    def place(self) -> str:
        return f"{self.line}, unit {self.unit_id}"

    def named_reads(self, profiles: Profiles) -> Mapping[str, Model]:
        return profiles.reads(self.profile, ModbusRead) if self.profile else {}

    @model_validator(mode="after")
    def _check_unit(self) -> Self:
        if self.unit_id == 0 and self.protocol != "modbus-tcp":
            raise Invalid("unit 0 is the broadcast address", "Give the device's own unit_id.")
        return self


class ModbusTcpDevice(ModbusDevice):
    default_port = 502
    over = ("tcp",)


class ModbusRtuDevice(ModbusDevice):
    over = ("serial",)
