"""What the settings of the protocols have in common."""

from collections.abc import Mapping
from typing import Annotated, ClassVar, Literal, Self
from urllib.parse import urlsplit

from pydantic import Field, model_validator

from monitoring_plans.errors import Invalid
from monitoring_plans.fields import DurationField, Id, Interval, Model, Password, Text
from monitoring_plans.profiles import Profiles
from monitoring_plans.times import SECOND, Duration


class Device(Model):
    read_model: ClassVar[type[Model]]
    """How a point of this device says what to read."""
    polled: ClassVar[bool] = True

    protocol: str
    every: Interval | None = None
    """The spacing of its points' readings, unless a point sets its own."""
    timeout: Interval = Duration(3 * SECOND)
    collector: Id = "main"
    """The named collector that polls it."""
    name: Text | None = None
    note: Text | None = None

    @property
    def endpoint(self) -> tuple[str, int] | None:
        """Its host and TCP port, or None on a serial port."""
        raise NotImplementedError

    @property
    def place(self) -> str:
        """Where it is, for people."""
        raise NotImplementedError

    def named_reads(self, profiles: Profiles) -> Mapping[str, Model]:
        """What a point may ask for by name."""
        return {}


class LineDevice(Device):
    """One of possibly many devices on a serial line or behind a gateway."""

    default_port: ClassVar[int | None] = None
    over: ClassVar[tuple[str, ...]] = ("tcp", "serial")

    host: Annotated[Text, Field(pattern=r"^[A-Za-z0-9_.:-]+$", max_length=253)] | None = None
    port: Text | None = None
    """With a host, the TCP port. Without, the serial port, such as /dev/ttyUSB0."""
    baudrate: Annotated[int, Field(ge=300, le=921_600)] = 9600
    parity: Literal["none", "even", "odd"] = "none"
    stopbits: Annotated[int, Field(ge=1, le=2)] = 1
    pause: DurationField = Duration()
    """The silence before each request, for a device that needs a rest after a reply."""

    @property
    def endpoint(self) -> tuple[str, int] | None:
        return (self.host, int(self.port or self.default_port or 0)) if self.host else None

    @property
    def line(self) -> str:
        return "{}:{}".format(*self.endpoint) if self.endpoint else str(self.port)

    @property
    def place(self) -> str:
        return self.line

    @property
    def line_settings(self) -> tuple[object, ...]:
        serial = () if self.host else (self.baudrate, self.parity, self.stopbits)
        return (self.protocol, self.line, *serial)

    @model_validator(mode="after")
    def _check_line(self) -> Self:
        port = self.port or str(self.default_port or "")
        if self.host and "tcp" not in self.over:
            raise Invalid(f"{self.protocol} has no host", "Behind a gateway, use modbus-rtu-tcp.")
        if not self.host and "serial" not in self.over:
            raise Invalid("host is required", "Add host: with the device's address.")
        if self.host and not (port.isascii() and port.isdigit() and 0 < int(port[:6]) < 65536):
            raise Invalid(f"{port!r} is not a TCP port", "Give port: a number from 1 to 65535.")
        if not self.host and not port.startswith("/"):
            raise Invalid(
                f"{port!r} is not a serial port", "Give port: a path such as /dev/ttyUSB0."
            )
        return self


class UrlDevice(Device):
    default_ports: ClassVar[dict[str, int]]

    url: str
    username: Text | None = None
    password: Password | None = None

    @property
    def endpoint(self) -> tuple[str, int]:
        parts = urlsplit(self.url)
        return parts.hostname or "", parts.port or self.default_ports[parts.scheme]

    @property
    def place(self) -> str:
        return self.url

    @model_validator(mode="after")
    def _check_user(self) -> Self:
        if self.password and not self.username:
            raise Invalid("a password needs a username", "Add username:.")
        return self
