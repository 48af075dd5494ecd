"""The health of collectors, devices and points: as collectors report it, and as pages show it."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime, tzinfo
from typing import TYPE_CHECKING, Literal

from pydantic import BaseModel, ValidationError

from carbonmeter.clock import now
from carbonmeter.store.health import health_reports
from carbonmeter.store.session import Session
from monitoring_plans.messages import (
    Message,
    Words,
)
from monitoring_plans.times import Instant, to_datetime

if TYPE_CHECKING:
    from collector.health import DeviceWarning, Health
    from collector.service import CollectorHealth
    from monitoring_plans.plan import Plan

SILENT_AFTER_SECONDS = 15
"""A collector that has not reported for this long is taken to be down."""
REPLACED_AFTER_SECONDS = 7 * 24 * 3600
"""One that is silent for this long is no longer shown, if another of its name runs."""

Role = Literal["active", "standby", "covering"]
"""A standby is covering while it has no sign of life from the active collector."""


class Condition(BaseModel):
    """The counts are since the collector started."""

    last_good: datetime | None = None
    last_error: str | None = None
    last_error_zh: str | None = None
    last_error_time: datetime | None = None
    failing: bool = False
    errors: int = 0
    missed_polls: int = 0

    @property
    def error_message(self) -> Message | None:
        return _as_reported(self.last_error, self.last_error_zh)

    @classmethod
    def of(cls, health: "Health") -> "Condition":
        error = health.last_error
        return cls(
            last_good=_time(health.last_good),
            last_error=str(error) if error else None,
            last_error_zh=error.of("zh") if error else None,
            last_error_time=_time(health.last_error_time),
            failing=health.failing,
            errors=health.errors,
            missed_polls=health.missed_polls,
        )


class ReportedWarning(BaseModel):
    """Readings of a device were or may be lost or doubled, though its link works."""

    code: str
    time: datetime
    """When its cause was last seen."""
    message: str
    message_zh: str
    cure: str
    cure_zh: str

    @classmethod
    def of(cls, code: str, warning: "DeviceWarning") -> "ReportedWarning":
        return cls(
            code=code,
            time=to_datetime(warning.time),
            message=warning.found.of("en"),
            message_zh=warning.found.of("zh"),
            cure=warning.cure.of("en"),
            cure_zh=warning.cure.of("zh"),
        )


class CollectorState(BaseModel):
    name: str
    identity: str
    spool_depth: int
    spool_fullness: float
    dropped: int
    """Polled readings that were lost because the spool had no room."""
    unstorable: int
    trouble: str | None
    trouble_zh: str | None = None
    role: Role = "active"
    clock: datetime | None = None
    """Its own time when it made the report."""

    @property
    def trouble_message(self) -> Message | None:
        return _as_reported(self.trouble, self.trouble_zh)


class DeviceReport(BaseModel):
    site: str
    device: str
    link: Condition
    points: dict[str, Condition]
    """Only those that have had any trouble."""
    no_readings: bool = False
    """Whether every point fails or is stale."""
    warnings: list[ReportedWarning] = []


class HealthReport(CollectorState):
    devices: list[DeviceReport]

    @classmethod
    def of(cls, name: str, health: "CollectorHealth", role: Role = "active") -> "HealthReport":
        devices = [
            DeviceReport(
                site=device.site,
                device=device.device_id,
                link=Condition.of(device.link),
                points={point: Condition.of(own) for point, own in device.troubled_points},
                no_readings=device.no_readings,
                warnings=[ReportedWarning.of(*own) for own in device.warnings.items()],
            )
            for device in health.devices
        ]
        state = {k: getattr(health, k) for k in CollectorState.model_fields if hasattr(health, k)}
        if health.trouble:
            state |= {"trouble": health.trouble.of("en"), "trouble_zh": health.trouble.of("zh")}
        return cls(name=name, devices=devices, role=role, clock=to_datetime(now()), **state)


class CollectorStatus(CollectorState):
    seen: datetime
    running: bool


class DeviceStatus(Condition):
    name: str
    protocol: str
    collector: str
    state: Literal["ok", "failing", "no-readings", "no-collector"]
    """With `no-readings` the link works, but every point fails or is stale."""
    warnings: list[ReportedWarning] = []

    def lacks_readings(self) -> None:
        """A lost link or collector is the cause of that, and says more."""
        if self.state == "ok":
            self.state = "no-readings"


class SiteHealth(BaseModel):
    collectors: list[CollectorStatus]
    devices: dict[str, DeviceStatus]
    points: dict[str, Condition]
    """Those that a device serves. `last_good` is the time of the last good stored reading."""


def collector_reports(session: Session) -> list[tuple[CollectorStatus, list[DeviceReport]]]:
    """Oldest first."""
    found = []
    for seen, age, text in health_reports(session):
        # One collector's unreadable report must not take down every page.
        with suppress(ValidationError):
            report = HealthReport.model_validate_json(text)
            _fill_chinese(report)
            state = report.model_dump(exclude={"devices"})
            status = CollectorStatus(seen=seen, running=age < SILENT_AFTER_SECONDS, **state)
            found.append((status, report.devices, age > REPLACED_AFTER_SECONDS))
    running = {status.name for status, _, _ in found if status.running}
    return [(s, devices) for s, devices, is_old in found if not (is_old and s.name in running)]


def site_health(session: Session, plan: "Plan", last_good: Mapping[str, Instant]) -> SiteHealth:
    wanted = {device.collector for device in plan.devices.values()}
    collectors = []
    reported: dict[str, tuple[DeviceReport, bool]] = {}
    for status, device_reports in collector_reports(session):
        if status.name in wanted:
            collectors.append(status)
            reported |= {
                d.device: (d, status.running) for d in device_reports if d.site == plan.site
            }
    devices, points = {}, {}
    for name, own in plan.points_by_device.items():
        device, (found, running) = plan.devices[name], reported.get(name, (None, False))
        link = found.link if found else Condition()
        devices[name] = DeviceStatus(
            **link.model_dump(),
            name=device.name or name,
            protocol=device.protocol,
            collector=device.collector,
            state="no-collector" if not running else "failing" if link.failing else "ok",
            warnings=found.warnings if found else [],
        )
        if found and found.no_readings:
            devices[name].lacks_readings()
        for point in own:
            condition = found.points.get(point, Condition()) if found else Condition()
            condition.last_good = _time(last_good.get(point), plan.timezone)
            if link.failing:
                condition.failing, condition.last_error = True, link.last_error
                condition.last_error_zh = link.last_error_zh
                condition.last_error_time = link.last_error_time
            points[point] = condition
    return SiteHealth(collectors=collectors, devices=devices, points=points)


def _fill_chinese(report: HealthReport) -> None:
    """A collector of the first release reports only English, which is shown as it is."""
    report.trouble_zh = report.trouble_zh or report.trouble
    for device in report.devices:
        for condition in (device.link, *device.points.values()):
            if condition.last_error and not condition.last_error_zh:
                condition.last_error_zh = condition.last_error


def _as_reported(english: str | None, chinese: str | None) -> Message | None:
    return Words(chinese or english, english) if english else None


def _time(instant: Instant | None, zone: tzinfo | None = None) -> datetime | None:
    if instant is None:
        return None
    return to_datetime(instant, zone) if zone else to_datetime(instant)
