"""MQTT settings."""

import re
from typing import Annotated, ClassVar, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from monitoring_plans.errors import Invalid
from monitoring_plans.fields import Model, Text, url_with_scheme
from monitoring_plans.protocols.base import UrlDevice

_LEVEL = r"(\+|[^#+/\x00-\x1f]*)"


def _topic(text: str) -> str:
    if not 0 < len(text) <= 1000 or not re.fullmatch(rf"({_LEVEL}/)*({_LEVEL}|#)", text):
        raise Invalid(f"{text!r} is not a topic", "A + takes a whole level, and # the last one.")
    return text


def _file_name(text: str) -> str:
    if not re.fullmatch(r"\w[\w.-]{0,99}", text):
        cure = "Put the file in the data directory's certificates folder, and give only its name."
        raise Invalid(f"{text!r} is not a plain file name", cure)
    return text


FileName = Annotated[str, AfterValidator(_file_name)]


class MqttRead(Model):
    topic: Annotated[Text, AfterValidator(_topic)]
    value: Text | None = None
    """The dotted path to the number in a JSON payload. Without it, the payload is the number."""
    time: Text | None = None
    """The dotted path to the timestamp. Without it, a reading takes its time of arrival."""
    where: dict[str, Text] = Field(default_factory=dict)
    """Paths, and the values that they must have for a message or batch entry to be this point's."""
    changes_only: bool = False
    """Whether a message without the value means that it has not changed."""

    @property
    def has_wildcard(self) -> bool:
        return "+" in self.topic or "#" in self.topic

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.value is None and (self.time or self.where or self.changes_only):
            raise Invalid("a plain number has no fields", "Add value: with the path to the number.")
        return self


class Tls(Model):
    """Files in the data directory's certificates folder."""

    ca: FileName | None = None
    """The machine's own authorities by default."""
    certificate: FileName | None = None
    key: FileName | None = None


class MqttDevice(UrlDevice):
    read_model = MqttRead
    polled = False
    default_ports: ClassVar[dict[str, int]] = {"mqtt": 1883, "mqtts": 8883}

    url: Annotated[str, url_with_scheme("mqtt", "mqtts")]
    version: Literal["5", "3.1.1"] | None = None
    """By default 5, or 3.1.1 if the broker refuses it."""
    tls: Tls | None = None
    client_id: Text | None = None
    """The name of the persistent session. By default, all collectors of a name share one."""

    @property
    def encrypted(self) -> bool:
        return self.url.lower().startswith("mqtts")

    @model_validator(mode="after")
    def _check_tls(self) -> Self:
        if self.tls and not self.encrypted:
            raise Invalid("tls has no effect on an mqtt:// address", "Write the url with mqtts://.")
        return self
