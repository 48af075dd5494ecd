"""Commands that put something on record: corrections, meter events and withdrawals."""

from collections.abc import Callable
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from carbonmeter.cli import options as o
from carbonmeter.cli.declaring import argument, described, group, option
from carbonmeter.cli.output import print_json, say
from carbonmeter.cli.showing import PREVIEW, show_effects, stored_as
from carbonmeter.cli.showing_values import show_values
from monitoring_plans.messages import msg

if TYPE_CHECKING:
    from carbonmeter.changes.recording import Recorded
    from carbonmeter.site_data.snapshot import SiteData

_REGISTER_WRONG = msg(
    "The meter is taken to have been wrong, so its change across the stretch is a gap. "
    "If only its readings were, give --no-register-wrong."
)
_OF_METER = {
    "old": msg("It counts for the old meter. For the new one, give --meter new."),
    "new": msg("It counts for the new meter. For the old one, give --meter old."),
}

meter = group("meter", msg("Record a meter's replacement or calibration."))

At = Annotated[datetime, o.time_option("--at", msg("When."))]
Start = Annotated[datetime, o.time_option("--from", msg("The start."))]
End = Annotated[datetime, o.time_option("--to", msg("The end, which is excluded."))]
Was = Annotated[
    float | None, option(help=msg("The stored value that is meant, if its time has several."))
]


@described(msg("Correct one stored value. The original stays."))
def correct(
    site: o.Site,
    point: o.PointId,
    at: Annotated[datetime, o.time_option("--at", msg("The time of the stored value."))],
    value: Annotated[float, option(help=msg("As read, before the multiplier."))],
    reason: o.Reason,
    was: Was = None,
    author: o.Author = "",
    attach: o.Attach = None,
    dry_run: o.DryRun = False,
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.changes import records

    authorship = o.authorship(author, reason, attach)
    record = _recorder(site, dry_run, as_json, database_url, data_dir)
    record(lambda site_data: records.correct(site_data, point, at, value, authorship, was))


@described(msg("Set one reading or a stretch of them aside, as if they had never come."))
def exclude(
    site: o.Site,
    point: o.PointId,
    reason: o.Reason,
    start: Annotated[datetime | None, o.time_option("--from", msg("The start."))] = None,
    end: Annotated[
        datetime | None, o.time_option("--to", msg("The end, which is excluded."))
    ] = None,
    at: Annotated[
        datetime | None, o.time_option("--at", msg("The time of the stored value."))
    ] = None,
    was: Was = None,
    register_wrong: Annotated[
        bool | None,
        option(
            "--register-wrong/--no-register-wrong",
            help=msg(
                "The meter itself was wrong, so its change across the stretch is a gap. "
                "The default where the stretch holds a jump or a standstill."
            ),
        ),
    ] = None,
    author: o.Author = "",
    attach: o.Attach = None,
    dry_run: o.DryRun = False,
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.changes import records

    authorship = o.authorship(author, reason, attach)
    record = _recorder(site, dry_run, as_json, database_url, data_dir)
    asked = records.Excluding(start, end, register_wrong, at, was)
    record(lambda site_data: asked.of(site_data, point, authorship))


@described(msg("State a period's amount in place of what was measured."))
def override(
    site: o.Site,
    point: o.PointId,
    start: Start,
    end: End,
    value: Annotated[
        float, option(help=msg("The whole amount after the multiplier, or a gauge's value."))
    ],
    reason: o.Reason,
    author: o.Author = "",
    attach: o.Attach = None,
    dry_run: o.DryRun = False,
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.changes import records

    authorship = o.authorship(author, reason, attach)
    record = _recorder(site, dry_run, as_json, database_url, data_dir)
    record(lambda site_data: records.override(site_data, point, start, end, value, authorship))


@described(msg("Confirm that a figure in doubt is right."))
def confirm(
    site: o.Site,
    point: o.PointId,
    at: Annotated[datetime, o.time_option("--at", msg("The time of the figure."))],
    reason: o.Reason,
    value: Annotated[
        float | None, option(help=msg("The figure that is meant, if its time has several."))
    ] = None,
    author: o.Author = "",
    attach: o.Attach = None,
    dry_run: o.DryRun = False,
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.changes import confirming

    authorship = o.authorship(author, reason, attach)
    record = _recorder(site, dry_run, as_json, database_url, data_dir)
    record(lambda site_data: confirming.confirm(site_data, point, at, authorship, value))


@described(msg("Give a point's records of the first release today's meaning."))
def convert(
    site: o.Site,
    point: o.PointId,
    reason: o.Reason = "",
    author: o.Author = "",
    dry_run: o.DryRun = False,
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.changes import records

    authorship = o.authorship(author, reason)
    record = _recorder(site, dry_run, as_json, database_url, data_dir)
    record(lambda site_data: records.convert(site_data, point, authorship))


@described(msg("Take an import, entry, record or plan version out of the calculation."))
def withdraw(
    site: o.Site,
    entry: Annotated[int, argument("ENTRY", msg("Its number in the audit log."))],
    reason: o.Reason,
    author: o.Author = "",
    dry_run: o.DryRun = False,
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.changes import withdrawing

    authorship = o.authorship(author, reason)
    record = _recorder(site, dry_run, as_json, database_url, data_dir)
    record(lambda site_data: withdrawing.withdraw(site_data, entry, authorship))


@meter.command()
@described(msg("Record that a counter's meter was replaced."))
def replace(
    site: o.Site,
    point: o.PointId,
    at: At,
    old_final: Annotated[float, option(help=msg("The old meter's last reading."))],
    new_first: Annotated[float, option(help=msg("The new meter's first reading."))],
    new_multiplier: Annotated[float | None, o.ratio_option(msg("The plan's by default."))] = None,
    old_multiplier: Annotated[
        float | None, o.ratio_option(msg("The one in force by default."))
    ] = None,
    reason: o.Reason = "",
    author: o.Author = "",
    attach: o.Attach = None,
    dry_run: o.DryRun = False,
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.changes import meters

    authorship = o.authorship(author, reason, attach)
    readings, ratios = (old_final, new_first), (new_multiplier, old_multiplier)
    record = _recorder(site, dry_run, as_json, database_url, data_dir)
    record(
        lambda site_data: meters.replace_meter(site_data, point, at, *readings, authorship, *ratios)
    )


@meter.command()
@described(msg("Record a calibration, and when the next is due."))
def calibrate(
    site: o.Site,
    point: o.PointId,
    at: At,
    due: Annotated[datetime, o.time_option("--due", msg("The last day for the next one."))],
    failed: Annotated[bool, option("--failed", help=msg("The instrument did not pass."))] = False,
    error_percent: Annotated[float, option(help=msg("The error found."))] = 0.0,
    which: Annotated[
        Literal["old", "new"] | None,
        option("--meter", help=msg("Which meter, on or shortly before a replacement.")),
    ] = None,
    replacing: Annotated[
        bool, option("--replace", help=msg("Take the place of a calibration of the same date."))
    ] = False,
    add: Annotated[
        bool, option("--add", help=msg("Keep a calibration of the same date as well."))
    ] = False,
    reason: o.Reason = "",
    author: o.Author = "",
    attach: o.Attach = None,
    dry_run: o.DryRun = False,
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.changes import meters

    if replacing and add:
        raise o.bad_value(msg("Give only one of --replace and --add."))
    second: meters.SecondCalibration = "replace" if replacing else "add" if add else "refuse"
    authorship = o.authorship(author, reason, attach)
    result = not failed, error_percent, which, second
    record = _recorder(site, dry_run, as_json, database_url, data_dir)
    record(lambda site_data: meters.calibrate(site_data, point, at, due, authorship, *result))


def _recorder(
    site: str, dry_run: bool, as_json: bool, database_url: str | None, data_dir: Path
) -> Callable[[Callable[["SiteData"], "Recorded"]], None]:
    from carbonmeter.changes.meters import Calibrated

    def record(change: Callable[["SiteData"], "Recorded"]) -> None:
        with o.writing(database_url, data_dir, site, dry_run) as site_data:
            recorded = change(site_data)
        if as_json:
            print_json(recorded)
        else:
            show_values(recorded)
            if recorded.register_wrong:
                say(_REGISTER_WRONG, "yellow")
            if isinstance(recorded, Calibrated) and recorded.meter:
                say(_OF_METER[recorded.meter], "yellow")
            show_effects(recorded.effects, recorded.doubts)
            say(PREVIEW if dry_run else stored_as(recorded.entry))

    return record
