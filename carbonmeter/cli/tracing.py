"""From a figure to its cell."""

from typing import TYPE_CHECKING, Annotated

from carbonmeter.cli import options as o
from carbonmeter.cli.declaring import argument, described, option
from carbonmeter.cli.output import RightAligned, print_json, print_table, progress, say
from carbonmeter.cli.showing import ENTRY_KINDS, short_time
from monitoring_plans.messages import Message, Verbatim, listed, msg, placed

if TYPE_CHECKING:
    from carbonmeter.journal.file_records import FileRecord
    from carbonmeter.views.origins import ShownOrigin

_MOST_COLUMNS = 10


@described(msg("Show the file, sheet, row and column that each of a point's figures came from."))
def trace(
    site: o.Site,
    point: o.PointId,
    start: o.From = None,
    end: o.To = None,
    limit: Annotated[int, option(min=1, max=100_000, help=msg("At most this many times."))] = 100,
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.periods import instants_between
    from carbonmeter.views.origins import origins

    with progress(msg("Reading files")), o.reading(database_url, data_dir, site) as site_data:
        first, last = instants_between(start, end, site_data.journal.zone)
        found = origins(site_data, point, first, last, limit)
    if as_json:
        print_json(found)
        return
    if not found.readings:
        say(msg("There is no reading in this time."))
        return
    states = {
        "replaced": msg("replaced"),
        "withdrawn": msg("withdrawn"),
        "excluded": msg("excluded"),
    }
    print_table(
        [
            msg("Time"),
            RightAligned(msg("Value")),
            msg("State"),
            RightAligned(msg("Entry")),
            msg("Origin"),
        ],
        (
            (
                short_time(own.time.isoformat()),
                "" if own.value is None else f"{own.value:.15g}",
                states.get(own.quality, ""),
                own.origin.entry if own.origin else "",
                _origin(own.origin),
            )
            for own in found.readings
        ),
    )
    if found.next:
        say(msg("There are more. Go on with --from {time}.", time=found.next.isoformat()))


def _origin(origin: "ShownOrigin | None") -> Message:
    if origin is None:
        return msg("read by a device")
    if cell := origin.cell:
        sheet = msg("sheet {sheet}", sheet=cell.sheet) if cell.sheet else None
        place = msg("row {row}", row=cell.row), msg("column {letters}", letters=cell.column)
        return listed([cell.name, sheet, *place])
    if origin.kind == "import":
        return msg("imported, and its cell cannot be found again")
    return placed(ENTRY_KINDS[origin.kind], listed([origin.author, origin.reason]))


@described(msg("Show an imported file's own rows, and how it was read."))
def original(
    site: o.Site,
    entry: Annotated[int, argument("ENTRY")],
    file: Annotated[int, option(min=1, help=msg("Which of the entry's files, from 1."))] = 1,
    sheet: Annotated[str | None, option(help=msg("By default, the first that was read."))] = None,
    row: Annotated[int, option(min=1, help=msg("Show the rows around this one."))] = 1,
    column: Annotated[str, option(help=msg("Show the columns around this letter."))] = "A",
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.views import origins

    with o.reading(database_url, data_dir, site) as site_data:
        most = origins.COLUMNS_SHOWN if as_json else _MOST_COLUMNS
        found = origins.original(site_data, entry, file, sheet, row, column, most)
    if as_json:
        print_json(found)
        return
    say(placed(found.file.name, found.sheet), "bold")
    print_table(
        [RightAligned(Verbatim("")), *map(Verbatim, found.columns)],
        ((own.row, *own.cells) for own in (*found.header, *found.rows)),
    )
    if found.record:
        _show_record(found.record)
    else:
        say(msg("The first release kept no record of how a file was read."))


def _show_record(record: "FileRecord") -> None:
    from monitoring_plans.messages import command_language

    for table in record.tables:
        columns = (
            f"{letter} → {point}" if point else letter for letter, point in table.columns.items()
        )
        say(placed(msg("Columns of values"), table.sheet, listed(columns)))
    for title, parts in (
        (msg("Matched by hand"), record.by_hand),
        (msg("Passed over, although the plan names it"), record.named_unread),
    ):
        if parts:
            say(placed(title, listed(f"{part.name} → {part.point}" for part in parts)), "yellow")
    if record.left_out:
        say(
            msg(
                "Left out: {parts}",
                parts=listed(own[command_language()] for own in record.left_out),
            )
        )
