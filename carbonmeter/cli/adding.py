"""Commands that store readings: import and enter."""

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from carbonmeter.cli import options as o
from carbonmeter.cli.declaring import argument, described, option
from carbonmeter.cli.file_flags import (
    DateOrderOption,
    DecimalOption,
    FileFlags,
    MidnightOption,
    RepeatedHourOption,
    with_file_flags,
)
from carbonmeter.cli.output import RightAligned, print_json, print_table, progress, say
from carbonmeter.cli.showing import PREVIEW, short_time, show_effects, stored_as
from carbonmeter.cli.showing_values import show_conflicts, show_values
from carbonmeter.errors import Unavailable
from collector.files.options import ReadOptions
from monitoring_plans.messages import (
    Words,
    listed,
    msg,
)

if TYPE_CHECKING:
    from carbonmeter.changes.adding import Addition
    from carbonmeter.changes.conflicts import OnConflict, RowChoice

Replace = Annotated[
    bool,
    option("--replace", help=msg("Confirm that new values replace stored ones. Needs --reason.")),
]
Add = Annotated[
    bool,
    option(
        "--add",
        help=msg("Take every row as new: a further sample or delivery, or a row mended since."),
    ),
]
Keep = Annotated[bool, option("--keep", help=msg("In a conflict, keep what is stored."))]
Choose = Annotated[
    list[str] | None,
    option(
        metavar="ID=CHOICE",
        help=msg("Settle one row that --dry-run lists: replace, keep or add. May be repeated."),
    ),
]
Remembered = Annotated[
    str | None,
    option(metavar="NAME", help=msg("Read the files with a matching that the site remembers.")),
]
Remember = Annotated[
    str, option(metavar="NAME", help=msg("Remember how the last file was read, under this name."))
]


@described(msg("Store files, all or nothing, and keep them as evidence."))
@with_file_flags
def import_(
    site: o.Site,
    files: Annotated[list[Path], argument("FILE...", msg("CSV, xlsx or xls."))],
    dry_run: o.DryRun = False,
    replace: Replace = False,
    keep: Keep = False,
    add: Add = False,
    choose: Choose = None,
    reason: o.Reason = "",
    author: o.Author = "",
    as_json: o.Json = False,
    remembered: Remembered = None,
    remember: Remember = "",
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
    *,
    file_flags: FileFlags,
) -> None:
    from carbonmeter.changes.adding import Handling, import_files
    from carbonmeter.changes.remembered import under_remembered
    from carbonmeter.jobs.hourly_rollup import roll_up_hours
    from carbonmeter.site_data.snapshot import writing

    said = file_flags.matching()
    on_conflict, choices = _on_conflict(replace, keep, add), _choices(choose)
    named, authorship = [(path, str(path)) for path in files], o.authorship(author, reason)
    with progress(msg("Importing")) as step, o.database_at(database_url, data_dir) as database:
        handling = Handling(on_conflict, dry_run, weigh=dry_run, step=step, choices=choices)
        with writing(database, site, dry_run) as site_data:
            options = under_remembered(site_data.journal, remembered, said)
            addition = import_files(site_data, named, options, authorship, handling, remember)
        if addition.entry:
            # The files are stored by now, and the statement does not need the roll-up.
            with suppress(Unavailable):
                roll_up_hours(database, site, step)
    _show(addition, dry_run, as_json)
    file_flags.save(addition.matchings)


@described(msg("Enter a bill, a ledger month, a lab result or a register reading."))
def enter(
    site: o.Site,
    point: o.PointId,
    time: Annotated[str, argument("TIME", msg("A month, a day or a time: 2025-03."))],
    value: Annotated[
        str, argument("VALUE", msg("In the point's unit, or with a unit of its own."))
    ],
    end: Annotated[str, option(metavar="TIME", help=msg("A bill's last day."))] = "",
    weight: Annotated[str, option(metavar="TONNES", help=msg("A sample's batch."))] = "",
    attach: o.Attach = None,
    dry_run: o.DryRun = False,
    replace: Replace = False,
    keep: Keep = False,
    add: Add = False,
    choose: Choose = None,
    reason: o.Reason = "",
    author: o.Author = "",
    date_order: DateOrderOption = None,
    midnight: MidnightOption = None,
    decimal: DecimalOption = None,
    repeated_hour: RepeatedHourOption = None,
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.changes import adding
    from collector.files.typed import TypedEntry

    entries = [TypedEntry(point, time, value, end=end, weight=weight)]
    handling = adding.Handling(_on_conflict(replace, keep, add), dry_run, choices=_choices(choose))
    authorship = o.authorship(author, reason, attach)
    options = ReadOptions(date_order, midnight, decimal, repeated_hour)
    with o.writing(database_url, data_dir, site, dry_run) as site_data:
        addition = adding.enter(site_data, entries, options, authorship, handling)
    _show(addition, dry_run, as_json)


def _on_conflict(replace: bool, keep: bool, add: bool) -> "OnConflict":
    if replace + keep + add > 1:
        raise o.bad_value(msg("Give only one of --replace, --keep and --add."))
    return "replace" if replace else "keep" if keep else "add" if add else "refuse"


def _choices(written: list[str] | None) -> dict[str, "RowChoice"]:
    known: dict[str, RowChoice] = {"replace": "replace", "keep": "keep", "add": "add"}
    pairs = [text.rpartition("=")[::2] for text in written or ()]
    if not all(key and choice in known for key, choice in pairs):
        raise o.bad_value(msg("Write --choose ID=replace, ID=keep or ID=add."))
    return {key: known[choice] for key, choice in pairs}


def _show(addition: "Addition", dry_run: bool, as_json: bool) -> None:
    if as_json:
        print_json(addition)
        return
    print_table(
        [
            msg("Point"),
            Words("最早", "First"),
            Words("最晚", "Last"),
            RightAligned(Words("新增", "New")),
            RightAligned(msg("Already stored")),
            RightAligned(msg("In conflict")),
        ],
        (
            (
                name,
                *(short_time(time.isoformat()) for time in (counts.first, counts.last)),
                *(f"{count:,}" for count in (counts.new, counts.same, counts.conflicting)),
            )
            for name, counts in addition.points.items()
        ),
    )
    show_conflicts(msg("Conflict"), addition.conflicts)
    show_conflicts(msg("Mended since its import"), addition.passed_over)
    show_values(addition)
    if again := sum(counts.added_again for counts in addition.points.values()):
        say(
            msg("{count:,} of the rows equal stored ones, and count beside them.", count=again),
            "yellow",
        )
    if addition.ignored:
        say(msg("Ignored: {parts}", parts=listed(addition.ignored)), "yellow")
    show_effects(addition.effects, addition.doubts)
    if addition.remembered:
        say(msg("Read the next such file with --remembered {name}.", name=addition.remembered))
    if addition.entry:
        say(stored_as(addition.entry))
    else:
        say(PREVIEW if dry_run else msg("There was nothing new to store."))
