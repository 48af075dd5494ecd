"""The sheets of entered figures: where each came from, and a sample to check against vouchers."""

import hashlib
import math
from collections.abc import Iterator
from datetime import UTC

import numpy as np

from carbonmeter.journal.entries import ReadingsAdded
from carbonmeter.reports.context import DocumentContext
from carbonmeter.reports.provenance import EnteredFigures, Origin
from carbonmeter.reports.workbook.book import Book
from carbonmeter.reports.workbook.listing import FROM, POINT, UNIT, UNTIL, Column, Content, listing
from collector.files.cells import letters
from monitoring_plans.messages import Words, listed, msg
from monitoring_plans.readings import NO_END
from monitoring_plans.times import to_datetime

MOST_LISTED = 10_000
MOST_DRAWN = 20

_COLUMNS: list[Column] = [
    *((POINT, 24), (FROM, 17), (UNTIL, 17), (Words("数值（未乘倍率）", "Value as entered"), 18)),
    *(
        (UNIT, 10),
        (Words("日志记录", "Entry"), 10),
        (Words("原始文件或录入人", "File, or who entered it"), 32),
    ),
    *((Words("工作表", "Sheet"), 14), (Words("单元格", "Cell"), 15)),
]
_REMARKS = (Words("备注", "Remarks"), 26)
_NO_FIGURES = msg("No figure of this year was imported or entered by hand.")


def originals(book: Book) -> None:
    notes = [
        msg(
            "The figures that count. In the evidence pack, the name of each file under originals/ "
            "begins with its entry. A meter's log, or a very long ledger, has a row for each file."
        ),
        *book.context.dossier.provenance.departures,
    ]
    title = Words("各项数据的原始文件和单元格", "The original file and cell of each figure")
    rows = [*_ledgers(book.context), *_logs(book.context)]
    listing(
        book, Words("原始文件", "Originals"), title, notes, [*_COLUMNS, _REMARKS], rows, _NO_FIGURES
    )


def _ledgers(context: DocumentContext) -> Iterator[list[Content]]:
    """The longest ledgers give way, so that the sheet stays within MOST_LISTED figures."""
    figures = context.dossier.provenance.figures
    counts = np.sort([len(own.readings) for own in figures])
    too_long = counts[np.cumsum(counts) > MOST_LISTED].min(initial=MOST_LISTED + 1)
    for own in figures:
        if len(own.readings) >= too_long:
            yield from _ranges(context, own)
            continue
        for index, origin in enumerate(own.origins):
            excluded = (
                Words("已剔除，未采用", "Excluded, and not used") if own.excluded[index] else None
            )
            yield [*_figure(context, own, index), excluded or _remark(origin)]


def _figure(context: DocumentContext, figures: EnteredFigures, index: int) -> list[Content]:
    readings, zone = figures.readings, context.dossier.site.plan.timezone
    end = readings.end[index]
    return [
        context.point_in_full(figures.point_id, figures.point.name),
        to_datetime(readings.time[index], zone),
        None if end == NO_END else to_datetime(end, zone),
        float(readings.value[index]),
        context.unit(figures.point.unit.text),
        *_place(figures.origins[index]),
    ]


def _place(origin: Origin) -> list[Content]:
    entry, cell = origin.entry, origin.cell
    if cell:
        file = entry.files[cell.file].name
        return [entry.number, file, cell.sheet, f"{letters(cell.column)}{cell.row}"]
    files = listed(file.name for file in entry.files)
    return [entry.number, files if entry.change.kind == "import" else entry.author, None, None]


def _remark(origin: Origin) -> Content:
    entry = origin.entry
    if entry.change.kind == "import":
        return None if origin.cell else msg("imported, and its cell cannot be found again")
    what = (
        Words("更正", "Corrected")
        if entry.change.kind == "correction"
        else Words("手工录入", "Typed in")
    )
    return listed([what, entry.reason[:200], *(file.name for file in entry.files)])


def _ranges(context: DocumentContext, figures: EnteredFigures) -> Iterator[list[Content]]:
    runs: dict[tuple[object, ...], list[int]] = {}
    for index, origin in enumerate(figures.origins):
        runs.setdefault((origin.entry.number, *(origin.cell or ())[:2]), []).append(index)
    for places in runs.values():
        first, last = (_figure(context, figures, places[end]) for end in (0, -1))
        cells = [cell for index in places if (cell := figures.origins[index].cell)]
        corners = (
            f"{letters(edge(own.column for own in cells))}{edge(own.row for own in cells)}"
            for edge in ((min, max) if cells else ())
        )
        count = msg("{count:,} figures", count=len(places))
        yield [*first[:2], last[2] or last[1], None, *first[4:8], ":".join(corners), count]


def _logs(context: DocumentContext) -> Iterator[list[Content]]:
    """From the journal alone, since such files are large."""
    plans = [bound.plan for bound in context.dossier.sites]
    points = {name: point for plan in plans for name, point in plan.points.items()}
    for entry in context.dossier.provenance.imports:
        change, zone = entry.change, plans[-1].timezone
        assert isinstance(change, ReadingsAdded)
        for name, extent in change.points.items():
            if name in points and not points[name].by_hand:
                columns = [
                    (kept.file, table.sheet, f"{letter}:{letter}")
                    for kept in change.matchings
                    for table in (kept.record.tables if kept.record else ())
                    for letter, point in table.columns.items()
                    if point == name
                ]
                files, sheets, cells = list(zip(*columns, strict=True)) or (
                    [f.name for f in entry.files],
                    (),
                    (),
                )
                yield [
                    context.point_in_full(name, points[name].name),
                    *(extent.first.astimezone(zone), extent.last.astimezone(zone), None),
                    *(context.unit(points[name].unit.text), entry.number),
                    *(listed([*dict.fromkeys(part)][:10]) for part in (files, sheets, cells)),
                    msg("{count:,} figures", count=extent.count),
                ]


def drawn(seed: str, point: str, times: list[int]) -> list[int]:
    """The places of the times with the lowest lots: the square root of their number."""

    def lot(place: int) -> str:
        time = to_datetime(times[place], UTC)
        return hashlib.sha256(f"{seed} {point} {time:%Y-%m-%dT%H:%M:%S.%fZ}".encode()).hexdigest()

    count = min(math.ceil(math.sqrt(len(times))), MOST_DRAWN)
    return sorted(sorted(range(len(times)), key=lot)[:count])


def spot_check(book: Book) -> None:
    provenance, rows = book.context.dossier.provenance, []
    for own in provenance.figures:
        usable = np.flatnonzero(~own.excluded)
        places = usable[drawn(provenance.seed, own.point_id, own.readings.time[usable].tolist())]
        rows += [_figure(book.context, own, index) for index in places.tolist()]
    notes = [
        msg(
            "Of each point's entered figures, the square root of their number is drawn, rounded "
            "up, and at most {most}. The last three columns are for the verifier.",
            most=MOST_DRAWN,
        ),
        msg(
            "The seed is the digest of the audit log's last entry, journal_digest in the pack's "
            "pack.json: {seed}. Nobody chooses it, but any further entry draws another sample.",
            seed=provenance.seed,
        ),
        msg(
            "The figures drawn have the lowest SHA-256 of the seed, the point's id and the time in "
            "UTC, written as in: SEED coal 2025-02-28T16:00:00.000000Z"
        ),
    ]
    columns = [
        *(*_COLUMNS, (Words("凭证编号", "Voucher"), 16)),
        *((Words("凭证数值", "Its figure"), 14), (Words("是否一致", "Agrees?"), 11)),
    ]
    title = Words("抽样核对原始凭证", "A sample to check against vouchers")
    listing(
        book,
        Words("抽样核对", "Spot check"),
        title,
        notes if rows else (),
        columns,
        rows,
        _NO_FIGURES,
    )
