"""The scope statement for a customer, and the certificates of green power."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from carbonmeter.cli import options as o
from carbonmeter.cli.declaring import argument, described, group, option
from carbonmeter.cli.output import RightAligned, print_json, print_table, progress, say
from carbonmeter.cli.showing import stored_as
from carbonmeter.cli.showing_years import show_written
from carbonmeter.clock import instant_or_now
from monitoring_plans.messages import Words, msg

certificate = group("certificate", msg("Keep and list the certificates of green power."))


@described(msg("Write a one-page statement of scopes 1 and 2 for a customer."))
def scopes(
    site: o.Site,
    out: Annotated[Path, option(metavar="DIR", help=msg("The folder to write it to."))],
    year: o.Year = None,
    start: o.From = None,
    end: o.To = None,
    gwp: Annotated[
        Literal["standard", "SAR", "AR4", "AR5", "AR6"] | None,
        option(case_sensitive=False, help=msg("The warming potentials. The plan's by default.")),
    ] = None,
    language: o.DocumentLanguage = "zh",
    as_of: o.AsOf = None,
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.periods import chosen_period, or_this_year
    from carbonmeter.staging import staged
    from carbonmeter.views.scopes import scope_statement, write_scope_statement

    period = chosen_period(year, start, end)
    with progress(msg("Calculating")), o.reading(database_url, data_dir, site) as site_data:
        zone = site_data.journal.zone
        instant = instant_or_now(as_of, zone)
        chosen = or_this_year(period, instant, zone)
        statement = scope_statement(site_data, chosen, instant, gwp, language)
    with staged(out) as folder:
        files = {"statement": out / write_scope_statement(statement, folder).name}
    complete = statement.analysis.statement.complete
    show_written(files, complete, statement.provisional_reasons, as_json)
    if not complete:
        raise typer.Exit(1)


@certificate.command()
@described(msg("Keep a certificate as evidence of a year's green power."))
def add(
    site: o.Site,
    file: Annotated[Path, argument("FILE", msg("The certificate, such as a PDF or a scan."))],
    year: Annotated[int, option(help=msg("The year in which the power was used."))],
    number: Annotated[str, option(help=msg("The certificate's own number."))],
    mwh: Annotated[float, option(help=msg("The energy that it covers."))],
    reason: o.Reason = "",
    author: o.Author = "",
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.changes.certificates import attach_certificate

    authorship = o.authorship(author, reason, file)
    with o.writing(database_url, data_dir, site) as site_data:
        kept = attach_certificate(site_data, year, number, mwh, authorship)
    if as_json:
        print_json(kept)
    else:
        say(stored_as(kept.entry))


@certificate.command("list")
@described(msg("List the certificates that have not been withdrawn."))
def list_certificates(
    site: o.Site,
    year: Annotated[int | None, option(help=msg("Only those of this year."))] = None,
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.views.scopes import Certificates, certificates_of

    with o.reading(database_url, data_dir, site) as site_data:
        found = certificates_of(site_data.journal, year)
    if as_json:
        print_json(Certificates(certificates=found))
        return
    print_table(
        [
            *(Words("记录", "Entry"), Words("年度", "Year"), Words("凭证编号", "Number")),
            *(RightAligned(Words("电量（MWh）", "MWh")), Words("文件", "File")),
        ],
        ((own.entry, own.year, own.number, f"{own.mwh:,.12g}", own.file.name) for own in found),
    )
