"""The short list of what someone should look at."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from accounting.hourly_inputs.series import LEAVES_INCOMPLETE, Code
from accounting.statement import OF_INCOMPLETE_MEMBERS, JsonModel
from carbonmeter.journal.naming import point_name
from carbonmeter.live.figures import LiveSnapshot
from carbonmeter.live.year_results import YearResults
from carbonmeter.reports.display import rounded
from carbonmeter.views.doubts import open_doubts
from carbonmeter.views.meters import calibration_of
from carbonmeter.vocabulary.findings import FINDING_NAMES
from monitoring_plans.messages import Language, Message, msg
from monitoring_plans.times import DAY, to_instant

MOST_ITEMS = 50
RECENT = 30 * DAY
SMALLEST_DIFFERENCE_TCO2E = 0.005

Kind = Literal["device", "point", "data", "finding", "calibration", "budget", "year"]
Severity = Literal["error", "warning", "info"]

_ORDER: tuple[Severity, ...] = ("error", "warning", "info")
_ROUTINE = (
    *(Code.NOT_YET_DUE, Code.NO_ENTRIES, Code.CORRECTED, Code.EXCLUDED, Code.OVERRIDDEN),
    *(Code.METER_REPLACED, Code.COUNTER_ROLLOVER, Code.COUNTER_WAITING, Code.SHUTDOWN),
    *(Code.CALIBRATION_OVERDUE, Code.CALIBRATION_FAILED),
)


class AttentionItem(JsonModel):
    kind: Kind
    severity: Severity
    subject: str
    """The id of a device or point, a finding's code, or a year."""
    message: str
    year: int | None
    """For a finding, the year that has it."""


@dataclass(frozen=True)
class _Found:
    kind: Kind
    severity: Severity
    subject: str
    message: Message
    year: int | None = None


def attention_items(
    snapshot: LiveSnapshot,
    this: YearResults,
    last: YearResults,
    unclosed: Sequence[YearResults],
    forecast: float | None,
    language: Language,
) -> list[AttentionItem]:
    """The gravest first."""
    found = [
        *_silences(snapshot),
        *_findings(this),
        *(item for results in (this, *unclosed) for item in _doubts(results)),
        *_calibrations(this),
        *_budget(this, forecast),
        *_last_year(last),
    ]
    found.sort(key=lambda item: _ORDER.index(item.severity))
    return [
        AttentionItem(
            kind=m.kind,
            severity=m.severity,
            subject=m.subject,
            message=m.message.of(language),
            year=m.year,
        )
        for m in found[:MOST_ITEMS]
    ]


def _silences(snapshot: LiveSnapshot) -> Iterator[_Found]:
    devices = snapshot.health.devices
    if count := sum(device.state == "no-collector" for device in devices.values()):
        message = msg("The collector is not running; devices not being read: {count}", count=count)
        yield _Found("device", "error", "", message)
    for name, device in devices.items():
        if device.state == "failing":
            message = msg("{device} does not answer", device=device.name)
            yield _Found("device", "error", name, message)
        elif device.state == "no-readings":
            message = msg("{device} gives no usable readings", device=device.name)
            yield _Found("device", "error", name, message)
    for name, point in snapshot.live.points.items():
        device_is_well = point.device in devices and devices[point.device].state == "ok"
        if device_is_well and point.quality != "good":
            message = msg("{point} has no usable new reading", point=point.name)
            yield _Found("point", "error", name, message)


def _findings(results: YearResults) -> Iterator[_Found]:
    wanting: dict[str, None] = {}
    recent: dict[str, int] = {}
    for finding in results.statement.findings:
        if finding.code in LEAVES_INCOMPLETE and finding.point:
            wanting[finding.point] = None
        elif finding.code in OF_INCOMPLETE_MEMBERS:
            yield _Found("finding", "error", finding.code, finding.wording, results.year)
        elif finding.doubt:
            continue
        elif finding.code not in _ROUTINE and to_instant(finding.end) > results.as_of - RECENT:
            recent[finding.code] = recent.get(finding.code, 0) + 1
    for point in wanting:
        name = point_name(results.journal, point)
        message = msg(
            "{point} lacks data for {year}, so the total is partial", point=name, year=results.year
        )
        kind: Kind = "data" if results.journal.points[point].by_hand else "point"
        yield _Found(kind, "error", point, message, results.year)
    for code, count in recent.items():
        message = msg(
            "{finding}: {count} in the last 30 days", finding=FINDING_NAMES[code], count=count
        )
        severity: Severity = "error" if code in LEAVES_INCOMPLETE else "warning"
        yield _Found("finding", severity, code, message, results.year)


def _doubts(results: YearResults) -> Iterator[_Found]:
    """However old, since they stay until someone settles them."""
    year, doubts = results.year, open_doubts(results.journal, results.statement.findings)
    for name in dict.fromkeys(own.point_name for own in doubts if own.doubt.blocking):
        message = msg(
            "{point} has a large figure in doubt, so {year} is incomplete", point=name, year=year
        )
        yield _Found("finding", "error", Code.UNLIKELY_VALUE, message, year)
    if smaller := [own for own in doubts if not own.doubt.blocking]:
        message = msg("Figures of {year} to check: {count}", year=year, count=len(smaller))
        yield _Found("finding", "warning", smaller[0].code, message, year)


def _calibrations(results: YearResults) -> Iterator[_Found]:
    for point in results.journal.plan_at(results.as_of).points:
        found = calibration_of(results.journal, point, results.as_of)
        if found and found.state != "valid":
            name = point_name(results.journal, point)
            message = {
                "due": msg("{point} is due for calibration by {date}", point=name, date=found.due),
                "overdue": msg("{point} is overdue for calibration", point=name),
                "failed": msg("{point} failed its calibration", point=name),
            }[found.state]
            yield _Found(
                "calibration", "info" if found.state == "due" else "warning", point, message
            )


def _budget(results: YearResults, forecast: float | None) -> Iterator[_Found]:
    budget = results.journal.plan_at(results.as_of).budget_tco2e(results.year)
    if budget is None:
        return
    if results.statement.total_tco2e > budget:
        over = rounded(results.statement.total_tco2e - budget, 0)
        message = msg("The budget is exceeded by {tonnes} tCO₂e", tonnes=over)
        yield _Found("budget", "error", str(results.year), message)
    elif forecast is not None and forecast > budget:
        over = rounded(forecast - budget, 0)
        message = msg("The forecast is {tonnes} tCO₂e over budget", tonnes=over)
        yield _Found("budget", "warning", str(results.year), message)


def _last_year(last: YearResults) -> Iterator[_Found]:
    year, total = last.year, last.statement.total_tco2e
    if last.frozen is None:
        if total:
            message = msg("{year} is not closed yet", year=year)
            yield _Found("year", "info", str(year), message)
    elif abs(total - last.frozen.total_tco2e) >= SMALLEST_DIFFERENCE_TCO2E:
        difference = rounded(total - last.frozen.total_tco2e, 2)
        message = msg(
            "Today's records differ from the closed {year} by {tonnes} tCO₂e",
            year=year,
            tonnes=difference,
        )
        yield _Found("year", "warning", str(year), message)
