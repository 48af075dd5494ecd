"""The streams of a mine's gas balance. They lie beside the standard's total, never in it."""

from dataclasses import dataclass
from typing import Literal

from accounting.formulas.terms import Term
from monitoring_plans.messages import Message

StreamKind = Literal["ventilation", "drainage", "used", "flared", "sent-to-flare"]
"""`flared` is what flowed while the flare was lit, and `sent-to-flare` all of it."""


@dataclass(frozen=True, eq=False)
class GasStream:
    kind: StreamKind
    name: Message
    volume: Term
    methane: Term | None
    """Its fraction by volume. None for a flare that gives only its carbon content."""
    tonnes: Term
    """Of methane."""

    @property
    def is_station(self) -> bool:
        """Whether it is a shaft or a pump station, which no formula of the standard reads."""
        return self.kind in ("ventilation", "drainage")
