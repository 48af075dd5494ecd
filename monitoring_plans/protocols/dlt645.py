"""DL/T 645-2007 settings."""

import re
from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from monitoring_plans.errors import Invalid
from monitoring_plans.fields import Model, Text, UnitField
from monitoring_plans.profiles import Profiles
from monitoring_plans.protocols.base import LineDevice

ENERGY = "00"
_NAMED = {
    "import_energy": {"identifier": "00010000", "unit": "kWh"},
    "export_energy": {"identifier": "00020000", "unit": "kWh"},
}


def _identifier(text: str) -> str:
    if not re.fullmatch(r"[0-9A-Fa-f]{8}", text) or "FF" in re.findall("..", text.upper()):
        raise Invalid(f"{text!r} does not identify one value", "Write 8 hex digits: 00010000.")
    return text.upper()


def _address(text: str) -> str:
    if not re.fullmatch(r"[0-9]{1,12}", text) or text == "9" * 12:
        raise Invalid(f"{text!r} is not a meter's address", "Give the 12 digits on its label.")
    return text.zfill(12)


class Dlt645Read(Model):
    identifier: Annotated[Text, AfterValidator(_identifier)]
    """DI3 to DI0."""
    decimals: Annotated[int, Field(ge=0, le=8)] | None = None
    """2 for energy. Any other identifier must give it."""
    signed: bool = False
    """Whether the highest bit is a sign."""
    unit: UnitField | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.decimals is None and not self.identifier.startswith(ENERGY):
            raise Invalid(
                "only an energy's format is known", "Add decimals:, and signed: if it is."
            )
        return self


class Dlt645Device(LineDevice):
    read_model = Dlt645Read

    address: Annotated[Text, AfterValidator(_address)]
    baudrate: Annotated[int, Field(ge=300, le=921_600)] = 2400
    parity: Literal["none", "even", "odd"] = "even"

    @property
    def place(self) -> str:
        return f"{self.line}, meter {self.address}"

    def named_reads(self, profiles: Profiles) -> Mapping[str, Model]:
        return {name: Dlt645Read.model_validate(read) for name, read in _NAMED.items()}
