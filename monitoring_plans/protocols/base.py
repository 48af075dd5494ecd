"""What the settings of the protocols have in common, and all that other code may ask of them."""

from collections.abc import Iterator, Mapping
from typing import Annotated, ClassVar, Literal, Self
from urllib.parse import urlsplit

from pydantic import Field, model_validator

from monitoring_plans.errors import Invalid
from monitoring_plans.fields import (
    HALF_WIDTH,
    NAME,
    NOTE,
    DurationField,
    Id,
    Interval,
    Model,
    Password,
    Text,
)
from monitoring_plans.keys import Declared, FormLayout
from monitoring_plans.messages import Message, Named, Verbatim, Words, msg
from monitoring_plans.profiles import Profiles
from monitoring_plans.times import SECOND, Duration
from monitoring_plans.units import Unit

Cause = Literal["address", "port", "in-use", "unit", "parity", "certificate", "login", "collector"]
"""Why a device may fail to answer."""

DEFAULT_COLLECTOR = "main"
_LOOPBACK = "127.0.0.1"
_PARITIES = {
    "none": Words("无校验", "None"),
    "even": Words("偶校验", "Even"),
    "odd": Words("奇校验", "Odd"),
}


def named_collector(name: str) -> Named:
    return Named(name, Words("“默认”", name) if name == DEFAULT_COLLECTOR else None)


class DeviceRead(Model):
    """What a point reads on its device."""

    @property
    def given_unit(self) -> Unit | None:
        """The unit in which the device gives the value, if the plan states one."""
        return None

    @property
    def has_own_time(self) -> bool:
        """Whether a reading's time comes with it, and owes nothing to the collector's clock."""
        return False

    @property
    def is_multiplied(self) -> bool:
        """Whether the device has already applied the ratios of its transformers."""
        return False

    def is_part_of(self, other: "DeviceRead") -> bool:
        """Whether the other read adds further values to this one, such as a second tariff."""
        return False


class Device(Model):
    label: ClassVar[Words]
    """What a form calls the protocol."""
    family: ClassVar[str]
    """The protocol's name in a report, whatever carries it."""
    read_model: ClassVar[type[DeviceRead]]
    """How a point of this device says what to read."""
    polled: ClassVar[bool] = True
    serves_two_collectors: ClassVar[bool] = False
    """Whether two may read it at once, and neither take the other's reply for its own."""
    needs_broker: ClassVar[bool] = False
    offered_label: ClassVar[Words] = Words("字段", "Field")
    """What a probe calls the other values that it finds on the device."""
    security_keys: ClassVar[tuple[str, ...]] = ()
    """The keys for logging in and for encryption."""
    keys_to_check: ClassVar[dict[Cause, str]] = {}
    """The key that mends each cause of a failure."""
    lists_values: ClassVar[bool] = False
    """Whether a probe can list what it has, for the user to choose from."""
    guessed_read: ClassVar[dict[str, str]] = {}
    """Where a search for a display's number starts, if the user knows no address."""
    branch_label: ClassVar[Words | None] = None
    """What a form calls the part of it to list, where that has to be typed."""

    protocol: Annotated[
        str,
        Declared(
            Words("通信协议", "Protocol"),
            Words(
                "与设备通信所用的协议。它决定设备的其余各项。",
                "How the device is read. It decides the device's other keys.",
            ),
        ),
    ]
    every: Annotated[
        Interval | None,
        Declared(
            Words("读数间隔", "Interval"),
            Words(
                "其监测点的读数间隔，监测点可另行设置。",
                "The spacing of its points' readings, unless a point sets its own.",
            ),
        ),
    ] = None
    timeout: Annotated[
        Interval,
        Declared(
            Words("应答超时", "Timeout"),
            Words("每次应答最多等待多久。", "How long to wait for each reply."),
        ),
    ] = Duration(3 * SECOND)
    collector: Annotated[
        Id,
        Declared(
            Words("采集程序", "Collector"),
            Words(
                "采集该设备的程序的名称。只有一个时不填。",
                "The name of the collector that reads it.",
            ),
        ),
    ] = DEFAULT_COLLECTOR
    name: Annotated[Text | None, NAME] = None
    note: Annotated[Text | None, NOTE] = None

    @property
    def endpoint(self) -> tuple[str, int] | None:
        """Its host and TCP port, or None on a serial port."""
        raise NotImplementedError

    @property
    def serial_port(self) -> str | None:
        """The path of its serial port, if it is on one."""
        return None

    @property
    def line(self) -> str:
        """Its TCP address or serial port, which other devices may share."""
        return "{}:{}".format(*self.endpoint) if self.endpoint else str(self.serial_port)

    @property
    def line_settings(self) -> tuple[object, ...] | None:
        """What must be the same for devices that take turns on a line. None if they do not."""
        return None

    @property
    def place_in_words(self) -> Message:
        """Where it is, for people."""
        return Verbatim(self.line)

    @property
    def place(self) -> str:
        """Where it is, as JSON gives it."""
        return str(self.place_in_words)

    @property
    def is_secured(self) -> bool:
        """Whether its link is signed or encrypted."""
        return False

    def credentials(self) -> Iterator[tuple[str, str, str]]:
        """Each secret of the installation that it uses: the key, its name, and where it is sent."""
        return iter(())

    def named_reads(self, profiles: Profiles) -> Mapping[str, DeviceRead]:
        """What a point may ask for by name."""
        return {}

    def with_session(self, name: str) -> Self:
        """With this lasting session, if the protocol has sessions and the plan names none."""
        return self

    def keys_on_loopback(self, port: int) -> dict[str, str]:
        """The keys that move it from its host to a TCP port of this machine."""
        raise NotImplementedError


class LineDevice(Device):
    """One of possibly many devices on a serial line or behind a gateway."""

    default_port: ClassVar[int | None] = None
    over: ClassVar[tuple[str, ...]] = ("tcp", "serial")
    keys_to_check: ClassVar[dict[Cause, str]] = {
        "address": "host",
        "port": "port",
        "in-use": "port",
        "parity": "parity",
    }
    gateway_protocol: ClassVar[str] = ""
    """For a protocol of serial ports only, the one that takes its place behind a gateway."""

    host: Annotated[
        Annotated[Text, Field(pattern=r"^[A-Za-z0-9_.:-]+$", max_length=253)] | None,
        HALF_WIDTH,
        Declared(
            Words("主机地址", "Host"),
            Words(
                "设备或其网关的 IP 地址或主机名。直接接串口时不填。",
                "The IP address or name of the device or its gateway. None on a serial port.",
            ),
        ),
    ] = None
    port: Annotated[
        Text | None,
        HALF_WIDTH,
        Declared(
            Words("端口", "Port"),
            Words(
                "有主机地址时为 TCP 端口，否则为串口，如 /dev/ttyUSB0。",
                "With a host, the TCP port. Without, the serial port, such as /dev/ttyUSB0.",
            ),
        ),
    ] = None
    baudrate: Annotated[
        int,
        Field(ge=300, le=921_600),
        Declared(
            Words("波特率", "Baud rate"),
            Words(
                "串口的速率，须与设备的设置相同。",
                "The speed of the serial line, as set on the device.",
            ),
        ),
    ] = 9600
    parity: Annotated[
        Literal["none", "even", "odd"],
        Declared(
            Words("校验位", "Parity"),
            Words(
                "串口的校验方式，须与设备的设置相同。",
                "The parity of the serial line, as set on the device.",
            ),
            options=_PARITIES,
        ),
    ] = "none"
    stopbits: Annotated[
        int,
        Field(ge=1, le=2),
        Declared(
            Words("停止位", "Stop bits"),
            Words("串口的停止位，1或2。", "The stop bits of the serial line, 1 or 2."),
        ),
    ] = 1
    pause: Annotated[
        DurationField,
        Declared(
            Words("请求前的间歇", "Pause"),
            Words(
                "每次请求前的静默时间，用于应答后需要间歇的设备。",
                "The silence before each request, for a device that needs a rest after a reply.",
            ),
        ),
    ] = Duration()

    @property
    def endpoint(self) -> tuple[str, int] | None:
        return (self.host, int(self.port or self.default_port or 0)) if self.host else None

    @property
    def serial_port(self) -> str | None:
        return None if self.host else self.port

    @property
    def line_settings(self) -> tuple[object, ...]:
        serial = () if self.host else (self.baudrate, self.parity, self.stopbits)
        return (self.protocol, self.line, *serial)

    def keys_on_loopback(self, port: int) -> dict[str, str]:
        return {"host": _LOOPBACK, "port": str(port)}

    @model_validator(mode="after")
    def _check_line(self) -> Self:
        port = self.port or str(self.default_port or "")
        if self.host and "tcp" not in self.over:
            raise Invalid(
                msg("{protocol} has no host", protocol=self.protocol),
                msg("Behind a gateway, use {protocol}.", protocol=self.gateway_protocol),
            )
        if not self.host and "serial" not in self.over:
            raise Invalid(msg("host is required"), msg("Add host: with the device's address."))
        if self.host and not (port.isascii() and port.isdigit() and 0 < int(port[:6]) < 65536):
            raise Invalid(
                msg("{port!r} is not a TCP port", port=port),
                msg("Give port: a number from 1 to 65535."),
            )
        if not self.host and not port.startswith("/"):
            raise Invalid(
                msg("{port!r} is not a serial port", port=port),
                msg("Give port: a path such as /dev/ttyUSB0."),
            )
        return self


class UrlDevice(Device):
    default_ports: ClassVar[dict[str, int]]
    """By scheme, with the unencrypted one first."""
    keys_to_check: ClassVar[dict[Cause, str]] = {
        "address": "url",
        "port": "url",
        "login": "username",
    }
    lists_values = True
    form_layout = FormLayout(usual=("name", "protocol", "url", "every", "username", "password"))

    url: Annotated[
        str,
        Declared(
            Words("网址", "URL"),
            Words(
                "服务器的地址，不含用户名和密码。",
                "The server's address, without a user or password.",
            ),
        ),
    ]
    username: Annotated[
        Text | None,
        Declared(
            Words("用户名", "User name"),
            Words(
                "登录服务器的用户名。不填即匿名登录。",
                "The user to log in as. Anonymous by default.",
            ),
        ),
    ] = None
    password: Annotated[
        Password | None,
        Declared(
            Words("密码", "Password"),
            Words(
                "密码本身不写入监测计划，须存放在采集程序的环境变量中。",
                "Written as ${CARBONMETER_SECRET_NAME}. That variable of the collector holds the "
                "password.",
            ),
        ),
    ] = None

    @property
    def endpoint(self) -> tuple[str, int]:
        parts = urlsplit(self.url)
        return parts.hostname or "", parts.port or self.default_ports[parts.scheme]

    @property
    def place_in_words(self) -> Message:
        return Verbatim(self.url)

    def credentials(self) -> Iterator[tuple[str, str, str]]:
        if self.password:
            yield "password", self.password.variable, self.url

    def keys_on_loopback(self, port: int) -> dict[str, str]:
        return {"url": f"{next(iter(self.default_ports))}://{_LOOPBACK}:{port}"}

    @model_validator(mode="after")
    def _check_user(self) -> Self:
        if self.password and not self.username:
            raise Invalid(msg("a password needs a username"), msg("Add username:."))
        return self
