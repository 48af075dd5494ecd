"""OPC UA settings."""

import re
from typing import Annotated, ClassVar, Literal

from pydantic import AfterValidator, Field

from monitoring_plans.errors import Invalid
from monitoring_plans.fields import DurationField, Model, Text, url_with_scheme
from monitoring_plans.protocols.base import UrlDevice
from monitoring_plans.times import DAY, Duration

_NODE_ID = re.compile(
    r"(ns=(?P<index>\d{1,5});|nsu=(?P<uri>[^;]+);)?(?P<identifier>i=(?P<number>\d{1,10})|s=.+"
    r"|g=[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12})"
)


def _node_id(text: str) -> str:
    match = _NODE_ID.fullmatch(text)
    if not match or int(match["index"] or 0) >= 2**16 or int(match["number"] or 0) >= 2**32:
        cure = 'Write "ns=2;s=Flare.Flow", "ns=2;i=1001" or "nsu=urn:plc;s=Flare.Flow".'
        raise Invalid(f"{text!r} is not a node id", cure)
    return text


def _fingerprint(text: str) -> str:
    digits = text.replace(":", "").lower()
    if not re.fullmatch(r"[0-9a-f]{64}", digits):
        raise Invalid(f"{text!r} is not a SHA-256 fingerprint", "probe shows the server's.")
    return digits


class OpcUaRead(Model):
    node: Annotated[str, AfterValidator(_node_id)]

    @property
    def namespace(self) -> int | str:
        """An index, or a URI, which outlasts a server's renumbering."""
        match = _NODE_ID.fullmatch(self.node)
        assert match
        return match["uri"] or int(match["index"] or 0)

    @property
    def identifier(self) -> str:
        return self.node.split(";", 1)[1] if self.node.startswith("ns") else self.node


class OpcUaDevice(UrlDevice):
    read_model = OpcUaRead
    default_ports: ClassVar[dict[str, int]] = {"opc.tcp": 4840}

    url: Annotated[str, url_with_scheme("opc.tcp")]
    mode: Literal["poll", "subscribe"] = "poll"
    security: Literal["none", "sign", "sign-and-encrypt"] = "none"
    policy: Literal["Basic256Sha256", "Aes128_Sha256_RsaOaep", "Aes256_Sha256_RsaPss"] = (
        "Basic256Sha256"
    )
    trusted: list[Annotated[Text, AfterValidator(_fingerprint)]] = Field(default_factory=list)
    """The SHA-256 fingerprints of the server certificates that may be used."""
    history: DurationField = Duration(7 * DAY)
    """How far back an outage is filled from the server's history. 0 s turns it off."""
