"""Commands for old readings: pack and prune."""

from typing import Annotated

from carbonmeter.cli import options as o
from carbonmeter.cli.declaring import described, option
from carbonmeter.cli.output import RightAligned, print_json, print_table, progress, say
from monitoring_plans.messages import (
    listed,
    msg,
)


@described(msg("Pack old readings losslessly now. A running server does this by itself."))
def pack(data_dir: o.DataDir = o.DEFAULT_DATA_DIR, database_url: o.DatabaseUrl = None) -> None:
    from carbonmeter.jobs.packing import pack_old

    with progress(msg("Packing")), o.database_at(database_url, data_dir) as database:
        count = pack_old(database)
    say(msg("Packed {count:,} readings.", count=count))


@described(msg("Delete old device readings that no closed year rests on."))
def prune(
    site: o.Site,
    keep_years: Annotated[int, option(help=msg("Whole years before this one: 5 or more."))],
    reason: o.Reason,
    delete: Annotated[bool, option("--delete", help=msg("Without it, this is a preview."))] = False,
    author: o.Author = "",
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.changes import retention

    with (
        progress(msg("Pruning")),
        o.writing(database_url, data_dir, site, preview=not delete) as site_data,
    ):
        pruned = retention.prune(site_data, keep_years, o.authorship(author, reason))
    if as_json:
        print_json(pruned)
        return
    rows = ((name, f"{count:,}") for name, count in pruned.deleted.items())
    print_table(
        [msg("Point"), RightAligned(msg("Readings before {year}", year=pruned.before.year))], rows
    )
    if pruned.spared_years:
        say(msg("Spared, as closed: {years}.", years=listed(pruned.spared_years)))
    if not pruned.deleted:
        say(msg("There is nothing to delete."))
    elif delete:
        say(msg("These were deleted."))
    else:
        say(msg("This is a preview. Add --delete to delete them."))
