"""Year-end: closing a year, its documents, and exports."""

import sys
from datetime import datetime
from pathlib import Path
from typing import Annotated, Literal

import typer

from carbonmeter.cli import options as o
from carbonmeter.cli.declaring import described, option
from carbonmeter.cli.output import print_json, progress, say, warn
from carbonmeter.cli.showing_years import show_handover, show_signer, show_written, show_year
from carbonmeter.clock import instant_or_now
from monitoring_plans.errors import InputError
from monitoring_plans.messages import (
    Language,
    msg,
)

ReportYear = Annotated[int, option(help=msg("The calendar year."))]


@described(msg("Write a year's documents and evidence pack, or a month's report and workbook."))
def report(
    site: o.Site,
    out: Annotated[Path, option(metavar="DIR", help=msg("The folder to write them to."))],
    year: Annotated[int | None, option(help=msg("The calendar year."))] = None,
    month: Annotated[str | None, option(help=msg("Or else a month, such as 2025-03."))] = None,
    language: o.DocumentLanguage = "zh",
    revision: Annotated[
        int | None, option(help=msg("Of a closed year. The latest by default."))
    ] = None,
    as_of: o.AsOf = None,
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from accounting.statement import Period
    from carbonmeter.staging import staged
    from carbonmeter.views.documents import write_documents
    from carbonmeter.views.statements import official_statement

    if month is not None and year is None and revision is None:
        _report_month(site, month, out, language, as_of, as_json, database_url, data_dir)
        return
    if year is None or month is not None:
        raise InputError(msg("Give either --year, or --month as 2025-03. --revision is of a year."))
    period = Period.year(year)
    with (
        progress(msg("Calculating")) as step,
        o.reading(database_url, data_dir, site) as site_data,
        staged(out) as folder,
    ):
        instant = instant_or_now(as_of, site_data.journal.zone)
        handover = write_documents(site_data, year, instant, language, folder, revision, step)
        closed = handover.revision and official_statement(site_data, period, instant)["closed"]
    show_handover(handover, out, as_json)
    if closed and closed["revision"] != handover.revision:
        warn(
            msg("Revision {revision} has taken the place of this one.", revision=closed["revision"])
        )
    elif closed and closed["differs"]:
        warn(msg("Today's records differ from these frozen figures: see close --revise --dry-run."))
    if not handover.complete:
        raise typer.Exit(1)


def _report_month(
    site: str,
    month: str,
    out: Path,
    language: Language,
    as_of: datetime | None,
    as_json: bool,
    database_url: str | None,
    data_dir: Path,
) -> None:
    from carbonmeter.reports.monthly.context import MonthContext
    from carbonmeter.staging import staged
    from carbonmeter.views import monthly

    first = monthly.month_start(month)
    with progress(msg("Calculating")), o.reading(database_url, data_dir, site) as site_data:
        instant = instant_or_now(as_of, site_data.journal.zone)
        context = MonthContext(language, monthly.month_dossier(site_data, first, instant))
    with staged(out) as folder:
        files: dict[str, Path] = {
            document: out / monthly.write_month_document(context, document, folder).name
            for document in monthly.month_documents(context.dossier)
        }
    complete = context.dossier.alone.statement.complete
    show_written(files, complete, context.provisional_reasons, as_json)
    if not complete:
        raise typer.Exit(1)


@described(msg("List what is unresolved in a year, then freeze its statement and documents."))
def close(
    site: o.Site,
    year: ReportYear,
    revise: Annotated[
        bool, option("--revise", help=msg("Adopt today's records as the next revision."))
    ] = False,
    accept_incomplete: Annotated[
        bool, option("--accept-incomplete", help=msg("Close it although it is incomplete."))
    ] = False,
    reason: o.Reason = "",
    author: o.Author = "",
    attach: o.Attach = None,
    dry_run: o.DryRun = False,
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.changes import closing

    authorship = o.authorship(author, reason, attach)
    consent = closing.Consent(revise, accept_incomplete)
    with o.writing(database_url, data_dir, site, dry_run) as site_data:
        with progress(msg("Calculating")):
            state = closing.year_state(site_data, year)
        if not as_json:
            show_year(state)
        if not dry_run:
            with progress(msg("Closing")) as step:
                state = closing.close_year(site_data, state, authorship, consent, step)
    if as_json:
        print_json(state)
    if dry_run:
        closing.check_closing(state, consent)
    if as_json:
        return
    if dry_run and revise:
        say(msg("{year} can be revised. Nothing was stored.", year=year))
    elif dry_run:
        say(msg("{year} can be closed. Nothing was stored.", year=year))
    else:
        last = state.closings[-1]
        say(
            msg(
                "Closed {year} as revision {revision} (entry {entry}).",
                year=year,
                revision=last.revision,
                entry=last.entry,
            ),
            "bold",
        )
        say(msg("Evidence pack digest: {digest}", digest=last.pack_digest))
        show_signer(last.signer)


@described(msg("Write a point, a source or the analysis as CSV, from today's records."))
def export(
    site: o.Site,
    point: Annotated[str | None, option(help=msg("The point to export."))] = None,
    source: Annotated[str | None, option(help=msg("Or else the source."))] = None,
    analysis: Annotated[
        bool, option("--analysis", help=msg("Or else energy, cost, areas and scopes."))
    ] = False,
    accounting_unit: o.AccountingUnit = None,
    resolution: Annotated[
        Literal["raw", "hour", "day", "month", "year"] | None,
        option(help=msg("raw is for a point. By default hour, or month for the analysis.")),
    ] = None,
    year: o.Year = None,
    start: o.From = None,
    end: o.To = None,
    as_of: o.AsOf = None,
    out: Annotated[
        Path | None, option(metavar="FILE", help=msg("Or a folder. Standard output by default."))
    ] = None,
    language: Annotated[
        Literal["zh", "en"], option(help=msg("Of the headers and statuses."))
    ] = "en",
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.periods import chosen_period, or_this_year
    from carbonmeter.staging import staged
    from carbonmeter.views.exports import Export, exported, usual_resolution

    period = chosen_period(year, start, end)
    if out and out.exists() and not (out.is_file() or out.is_dir()):
        raise InputError(
            msg("{path}: is neither a file nor a folder. Leave out --out, and redirect.", path=out)
        )
    with o.reading(database_url, data_dir, site) as site_data:
        zone = site_data.journal.zone
        instant = instant_or_now(as_of, zone)
        period, resolution = (
            or_this_year(period, instant, zone),
            resolution or usual_resolution(analysis),
        )
        asked = Export(point, source, resolution, period, language, analysis, accounting_unit)
        blocks = exported(site_data, asked, instant)
        if out is None:
            sys.stdout.buffer.writelines(blocks)
            return
        path = out / asked.file_name(site) if out.is_dir() else out
        with (
            progress(msg("Exporting")),
            staged(path.parent) as folder,
            (folder / path.name).open("wb") as file,
        ):
            file.writelines(blocks)
    say(msg("Wrote {path}", path=path))
