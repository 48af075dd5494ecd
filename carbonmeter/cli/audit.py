"""The audit log."""

from pathlib import Path
from typing import Annotated

import typer

from carbonmeter.cli import options as o
from carbonmeter.cli.declaring import argument, described, group, option
from carbonmeter.cli.output import RightAligned, print_json, print_table, progress, say
from carbonmeter.cli.showing import ENTRY_KINDS, short_time
from carbonmeter.cli.showing_values import show_values
from monitoring_plans.errors import InputError
from monitoring_plans.messages import (
    listed,
    msg,
    placed,
    sentences,
)

audit = group("audit", msg("Read and check the audit log."))


@audit.command("list")
@described(msg("List who changed what, and why."))
def list_entries(
    site: o.Site,
    point: Annotated[str | None, option(help=msg("Only what bears on this point."))] = None,
    start: o.From = None,
    end: o.To = None,
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.journal import listing

    with o.reading(database_url, data_dir, site) as site_data:
        journal = site_data.journal
    # Refuses an unknown point, unless it has entries from a plan that was withdrawn.
    if point is not None and not listing.matching(journal, point=point):
        journal.point(point)
    found = [
        listing.listed(journal, entry)
        for entry in listing.matching(journal, None, point, start, end)
    ]
    if as_json:
        print_json({"entries": [entry.model_dump(mode="json") for entry in found]})
        return
    print_table(
        [
            RightAligned(msg("Entry")),
            msg("When"),
            msg("Who"),
            msg("Kind"),
            msg("What"),
            msg("Why"),
            msg("Files"),
        ],
        (
            (
                *(entry.number, short_time(entry.at.isoformat()), entry.author),
                ENTRY_KINDS[entry.change.kind],
                msg(
                    "{summary} (withdrawn by {entry})",
                    summary=entry.summary,
                    entry=entry.withdrawn_by,
                )
                if entry.withdrawn_by
                else entry.summary,
                entry.reason,
                listed(file.name for file in entry.files),
            )
            for entry in found
        ),
    )
    for entry in (entry for entry in found if entry.count_changed):
        say(msg("Values that entry {entry} changed:", entry=entry.number))
        show_values(entry)


@audit.command()
@described(msg("Save an entry's original files and attachments."))
def files(
    site: o.Site,
    entry: Annotated[int, argument("ENTRY")],
    out: Annotated[Path, option(help=msg("The folder to write them to."))] = Path(),
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.store.files import file_content

    with o.reading(database_url, data_dir, site) as site_data:
        stored = site_data.journal.entry(entry).files
        if not stored:
            raise InputError(msg("Entry {entry} has no file.", entry=entry))
        out.mkdir(parents=True, exist_ok=True)
        for place, file in enumerate(stored, 1):
            # A name may have 255 bytes, and a Chinese character takes three.
            name = Path(file.name).name.encode()[-230:].decode(errors="ignore")
            path = out / f"{entry}-{place}-{name}"
            with path.open("xb") as target:
                target.writelines(file_content(site_data.session, file.sha256))
            say(msg("Wrote {path}", path=path))


@audit.command()
@described(msg("Check the hash chain, and the files and readings that it vouches for."))
def check(
    site: Annotated[str | None, argument("[SITE]", msg("All by default."))] = None,
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.store.journal import journal_names
    from carbonmeter.views import audit as auditing
    from monitoring_plans.errors import suggest

    with (
        progress(msg("Checking")),
        o.database_at(database_url, data_dir) as database,
        database.reading() as session,
    ):
        names = journal_names(session)
        if site and site not in names:
            raise InputError(
                sentences(msg("There is no site {site!r}.", site=site), suggest(site, names))
            )
        audits = [auditing.audit(session, name) for name in ([site] if site else names)]
    if as_json:
        print_json({"audits": [one.model_dump() for one in audits]})
    for one in () if as_json else audits:
        verdict = msg("NOT AS WRITTEN") if one.faults else msg("sound")
        found = msg(
            "{count:,} entries, {verdict}. Digest {digest}",
            count=one.entries,
            verdict=verdict,
            digest=one.digest,
        )
        say(placed(one.site or msg("The installation"), found))
        for fault in one.faults:
            say(fault, "red", indent=2)
    if any(one.faults for one in audits):
        raise typer.Exit(1)
