"""What a probe found, as `probe --json` and the API give it."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from pydantic import BaseModel, ConfigDict

from carbonmeter.vocabulary.both_languages import encodable
from collector.drivers.likely_causes import ADVICE
from collector.drivers.probing import Offer, Sighting
from collector.probe import Probed
from monitoring_plans.cautions import caution_about
from monitoring_plans.messages import Message, Verbatim, Words, msg, sentences
from monitoring_plans.points import Point
from monitoring_plans.protocols.base import Cause, Device


class _Bilingual(BaseModel):
    """Each text has its Chinese beside it, under its key and `_zh`."""

    model_config = ConfigDict(use_attribute_docstrings=True)

    def said(self, key: str) -> Message | None:
        english = getattr(self, key)
        return Words(getattr(self, f"{key}_zh"), english) if english else None


def _both(**texts: Message | str | None) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, text in texts.items():
        told = Verbatim(text) if isinstance(text, str) else text
        found[key] = None if told is None else encodable(str(told))
        found[f"{key}_zh"] = None if told is None else encodable(told.of("zh"))
    return found


class OfferedRead(_Bilingual):
    label: str
    label_zh: str
    value: float
    unit: str | None
    """If the device's protocol fixes it."""
    read: dict[str, Any]
    """What a point would have as its `read`."""

    @classmethod
    def of(cls, offer: Offer) -> "OfferedRead":
        return cls(value=offer.value, unit=offer.unit, read=offer.read, **_both(label=offer.label))


class ProbedPoint(_Bilingual):
    raw: str
    raw_zh: str
    value: float | None
    multiplier: float
    multiplied: float | None
    unit: str
    error: str | None
    error_zh: str | None
    warning: str | None
    warning_zh: str | None
    alternatives: dict[int, dict[str, float | None]]
    """For a doubtful register: its value at each nearby address, in each byte order."""
    agrees: bool | None
    """Whether the value is the number on the display, if that was given."""
    matches: list[OfferedRead]
    """Reads that fit the display better, the likeliest first."""

    @classmethod
    def of(cls, seen: Sighting, point: Point, device: Device) -> "ProbedPoint":
        warning = caution_about(seen.point, point, device)
        if seen.value is not None and point.is_no_value(np.array([seen.value]))[0]:
            warning = msg("This is the point's code for no reading, and would not count.")
        return cls(
            value=seen.value,
            multiplier=point.multiplier,
            multiplied=None if seen.value is None else seen.value * point.multiplier,
            unit=str(point.unit),
            alternatives=seen.alternatives,
            agrees=seen.agrees,
            matches=list(map(OfferedRead.of, seen.matches)),
            **_both(raw=seen.raw, error=seen.error, warning=warning),
        )


class ProbedDevice(_Bilingual):
    protocol: str
    address: str
    collector: str | None
    """The collector that made the reading. Null if the server or the command did."""
    error: str | None
    error_zh: str | None
    causes: list[Cause]
    """Of the error, the likeliest first."""
    advice: str | None
    advice_zh: str | None
    keys: list[str]
    """The device's keys to check."""
    proposal: dict[str, Any] | None
    """Keys of the device that would mend the error, once someone has checked them."""
    warning: str | None
    warning_zh: str | None
    points: dict[str, ProbedPoint]
    offered: dict[str, str]
    """What else the device has: nodes or fields, with their values."""
    reads: list[OfferedRead]
    """Those of them that are numbers."""
    branches: dict[str, str]
    """Where that list was cut short: what to send as `within`, with its name."""

    @classmethod
    def of(
        cls,
        probed: Probed,
        points: Mapping[str, Point],
        collector: str | None = None,
        warning: Message | None = None,
    ) -> "ProbedDevice":
        device, survey, causes = probed.wiring.device, probed.survey, probed.causes
        keys = (device.keys_to_check.get(cause) for cause in causes)
        advice = sentences(*(ADVICE[cause] for cause in causes)) if causes else None
        if survey.warning:
            warning = sentences(survey.warning, warning)
        return cls(
            protocol=device.protocol,
            address=device.place,
            collector=collector,
            causes=list(causes),
            keys=list(dict.fromkeys(filter(None, keys))),
            proposal=probed.proposal,
            points={
                seen.point: ProbedPoint.of(seen, points[seen.point], device)
                for seen in survey.sightings
            },
            offered={encodable(k): encodable(str(own)) for k, own in survey.offered.items()},
            reads=[OfferedRead.of(offer) for offer in survey.offers if _is_text(offer)],
            branches=survey.branches,
            **_both(error=probed.error, advice=advice, warning=warning),
        )

    @property
    def works(self) -> bool:
        points = self.points.values()
        return not self.error and not any(own.error or own.agrees is False for own in points)


def _is_text(offer: Offer) -> bool:
    """A key in a JSON payload may hold half of a character, which no plan can."""
    written = "".join(map(str, (offer.label, *offer.read.values())))
    return encodable(written) == written


class ProbeReport(BaseModel):
    site: str
    devices: dict[str, ProbedDevice]
