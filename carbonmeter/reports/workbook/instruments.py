"""The sheet of instruments, with the calibrations and replacements that bear on the year."""

from collections.abc import Iterator
from datetime import date

from accounting.hourly_inputs.calibrations import lapses, standing
from accounting.plans.screening import measured_points
from accounting.plans.versions import plain_channel
from accounting.statement import Period
from carbonmeter.reports.context import DocumentContext
from carbonmeter.reports.parameters import described
from carbonmeter.reports.workbook.book import Book
from carbonmeter.reports.workbook.listing import POINT, SIGNED_PERCENT, Content, Marked, listing
from monitoring_plans.messages import Words, msg
from monitoring_plans.times import Instant, to_datetime

_DESCRIPTION = {
    "instrument": (Words("计量设备及型号", "Instrument and model"), 26),
    "place": (Words("安装位置", "Place"), 20),
    "accuracy": (Words("精度", "Accuracy"), 11),
    "calibration": (Words("校准频次", "Calibration interval"), 18),
}


def instruments(book: Book) -> None:
    listing(
        book,
        Words("计量器具", "Instruments"),
        Words("计量器具及校准记录", "Instruments and their calibrations"),
        [
            msg(
                "A row for each calibration that bears on the year: the last before it, those in "
                "it, and the first after it. The certificates are attached to their entries."
            )
        ],
        [
            *((POINT, 24), *_DESCRIPTION.values()),
            (Words("全年校准情况", "Over the year"), 24),
            *((Words("日期", "Date"), 12), (Words("结果", "Result"), 14)),
            *((Words("误差", "Error"), 10), (Words("有效期至", "Valid until"), 12)),
            (Words("日志记录", "Entry"), 10),
        ],
        _rows(book.context),
        Words("无。", "None."),
    )


def _rows(context: DocumentContext) -> Iterator[list[Content]]:
    dossier, say, zone = context.dossier, context.say, context.dossier.site.plan.timezone
    (start, end), records = Period.year(dossier.year).bounds(zone), dossier.history.records

    def day(time: Instant) -> date:
        return to_datetime(time, zone).date()

    in_use = [
        own
        for own in dossier.sites
        if own is dossier.site or own.plan.version in dossier.statement.plan_versions
    ]
    latest = measured_points(dossier.sites)
    for name, point in measured_points(in_use).items():
        texts = [described(point, key) or described(latest[name], key) for key in _DESCRIPTION]
        made = [own for own in standing(records, name) if own.time <= dossier.as_of]
        before, after = [c for c in made if c.time < start], [c for c in made if c.time >= end]
        made = [*before[-1:], *(own for own in made if start <= own.time < end), *after[:1]]
        events: list[tuple[Instant, list[Content]]] = [
            (swap.time, [say("换表", "Replaced"), None, None, swap.entry])
            for swap in records.replacements(name)
            if start <= swap.time < end
        ]
        for own in made:
            result = say("合格", "Passed") if own.passed else say("不合格", "Failed")
            error = Marked(own.error or None, SIGNED_PERCENT)
            until = day(own.overdue_from - 1) if own.passed else None
            events.append(
                (own.time, [Marked(result, doubted=not own.passed), error, until, own.entry])
            )
        found = lapses(plain_channel(dossier.sites, name), records, dossier.as_of)
        if not made:
            state = Marked(say("无校准记录", "None on record"))
        elif any(lapse.start < end and lapse.end > start for lapse in found):
            state = Marked(
                say("有超期或不合格的时段", "Overdue or failed for a time"), doubted=True
            )
        elif made[0].time > start:
            state = Marked(
                say("首次校准之前无记录", "None on record before the first"), doubted=True
            )
        else:
            state = Marked(say("未超期", "Never overdue"))
        head: list[Content] = [context.point_in_full(name, point.name), *texts, state]
        events.sort(key=lambda event: event[0])
        yield from [[*head, day(time), *cells] for time, cells in events] or [head]
