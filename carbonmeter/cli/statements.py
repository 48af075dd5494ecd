"""The statement, from files alone or from the database."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from carbonmeter.cli import options as o
from carbonmeter.cli.declaring import argument, described, option
from carbonmeter.cli.file_flags import (
    FileFlags,
    with_file_flags,
)
from carbonmeter.cli.output import progress, warn
from carbonmeter.cli.showing_statements import show_statement
from carbonmeter.cli.showing_years import show_handover
from carbonmeter.clock import instant_or_now, now
from monitoring_plans.errors import InputError
from monitoring_plans.messages import Message, listed, msg

if TYPE_CHECKING:
    from accounting import Analysis

WithAnalysis = Annotated[
    bool, option("--analysis", help=msg("Also energy, cost, areas, scopes and why it changed."))
]
AgainstOption = Annotated[
    Literal["year", "previous"] | None,
    option(help=msg("Analyse against a year earlier, which is usual, or the period just before.")),
]
_FILES = msg("Data, and further plan versions. For a group, each member's plan and then its data.")


@described(msg("The statement from files alone, with no database."))
@with_file_flags
def calculate(
    plan_file: o.PlanFile,
    files: Annotated[
        list[Path] | None,
        argument("FILE...", _FILES),
    ] = None,
    year: o.Year = None,
    start: o.From = None,
    end: o.To = None,
    as_of: o.AsOf = None,
    out: Annotated[
        Path | None, option(metavar="DIR", help=msg("Also write the year's documents here."))
    ] = None,
    language: o.DocumentLanguage = "zh",
    analysis: WithAnalysis = False,
    against: AgainstOption = None,
    as_json: o.Json = False,
    *,
    file_flags: FileFlags,
) -> None:
    import accounting
    from carbonmeter.cli.site_files import files_by_site
    from carbonmeter.periods import chosen_period, or_this_year
    from collector.files.reader import rows_named
    from monitoring_plans.times import to_datetime

    period = chosen_period(year, start, end)
    if out and start:
        raise InputError(msg("The documents are of a calendar year. Give --year with --out."))
    sites = files_by_site(plan_file, files or ())
    plans = sites[0].plans
    zone = plans[-1].timezone
    instant = instant_or_now(as_of, zone)
    options = file_flags.matching()
    with progress(msg("Reading")) as step:
        for own in sites:
            own.read(options, step, max(instant, now()))
        step(msg("Calculating"))
        members, readings = [own.inputs() for own in sites[1:]], sites[0].readings
        with rows_named(sites[0].files):
            chosen, moment = or_this_year(period, instant, zone), to_datetime(instant)
            if analysis or against:
                analysed = accounting.analyse(
                    plans,
                    readings,
                    chosen,
                    as_of=moment,
                    against=against or "year",
                    members=members,
                )
                result = analysed.statement
            else:
                analysed, result = (
                    None,
                    accounting.calculate(plans, readings, chosen, as_of=moment, members=members),
                )
        if out:
            from carbonmeter.evidence.handover import write_drafts
            from carbonmeter.evidence.site_records import (
                group_records_of_files,
                site_records_of_files,
            )
            from carbonmeter.staging import staged

            site_records = group_records_of_files(
                [
                    site_records_of_files(own.written, own.readings, own.files, instant)
                    for own in sites
                ]
            )
            with staged(out) as folder:
                handover = write_drafts(
                    site_records, chosen.start.year, instant, language, folder, step
                )
    read = [file for own in sites for file in own.files]
    file_flags.save([file.matching for file in read])
    for file in (file for file in read if file.left_out):
        warn(msg("{file}: ignored {parts}", file=file.name, parts=listed(file.left_out)))
    try:
        _show(result.to_dict(), [found.wording for found in result.findings], analysed, as_json)
    finally:
        # An incomplete statement ends the command, and its drafts are still to be named.
        if out and not as_json:
            show_handover(handover, out, as_json)


@described(msg("The statement from the database."))
def statement(
    site: o.Site,
    year: o.Year = None,
    start: o.From = None,
    end: o.To = None,
    as_of: o.AsOf = None,
    current: Annotated[
        bool, option("--current", help=msg("From today's records, even for a closed year."))
    ] = False,
    accounting_unit: o.AccountingUnit = None,
    analysis: WithAnalysis = False,
    against: AgainstOption = None,
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.periods import chosen_period, or_this_year
    from carbonmeter.views.analysis import site_analysis
    from carbonmeter.views.statements import official_with_wordings
    from carbonmeter.views.unit_statements import unit_statement

    if accounting_unit is not None and (analysis or against):
        raise InputError(
            msg("For one accounting unit's analysis, use export --analysis --accounting-unit.")
        )
    period = chosen_period(year, start, end)
    with progress(msg("Calculating")), o.reading(database_url, data_dir, site) as site_data:
        zone = site_data.journal.zone
        instant = instant_or_now(as_of, zone)
        chosen, analysed = or_this_year(period, instant, zone), None
        if analysis or against:
            analysed = site_analysis(site_data, chosen, instant, against or "year")
        if accounting_unit is not None:
            result, wordings = unit_statement(site_data, accounting_unit, chosen, instant, current)
        else:
            result, wordings = official_with_wordings(
                site_data, chosen, instant, current, analysed.statement if analysed else None
            )
    _show(result, wordings, analysed, as_json)


def _show(
    stated: dict[str, Any], wordings: list[Message], analysis: "Analysis | None", as_json: bool
) -> None:
    if analysis and as_json:
        stated = stated | {"analysis": analysis.to_dict()}
    try:
        show_statement(stated, wordings, as_json)
    finally:
        # An incomplete statement ends the command, and still has its analysis.
        if analysis and not as_json:
            from carbonmeter.cli.showing_analysis import show_analysis

            show_analysis(analysis)
