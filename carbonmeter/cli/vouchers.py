"""The vouchers that go with a month's filing."""

from datetime import datetime
from pathlib import Path
from typing import Annotated

from carbonmeter.cli import options as o
from carbonmeter.cli.declaring import argument, described, group, option
from carbonmeter.cli.output import print_json, print_table, say
from carbonmeter.cli.showing import stored_as
from carbonmeter.clock import now
from monitoring_plans.messages import Words, msg

voucher = group("voucher", msg("Keep and list the papers that go with a month's filing."))

Month = Annotated[str, option(help=msg("The month, such as 2025-03."))]


@voucher.command()
@described(msg("Keep a paper as evidence of a month's figures."))
def add(
    site: o.Site,
    file: Annotated[Path, argument("FILE", msg("The paper, such as a PDF or a scan."))],
    month: Month,
    item: Annotated[
        list[str], option(help=msg("What it vouches for, from voucher list. It may be repeated."))
    ],
    number: Annotated[str, option(help=msg("The number of a laboratory's report."))] = "",
    dated: Annotated[
        datetime | None, option(formats=["%Y-%m-%d"], help=msg("The day of the test."))
    ] = None,
    reason: o.Reason = "",
    author: o.Author = "",
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.changes.vouchers import attach_voucher

    authorship, day = o.authorship(author, reason, file), dated.date() if dated else None
    with o.writing(database_url, data_dir, site) as site_data:
        kept = attach_voucher(site_data, month, item, number, day, authorship)
    if as_json:
        print_json(kept)
    else:
        say(stored_as(kept.entry))


@voucher.command("list")
@described(msg("List the papers that a month needs, and those that are on file."))
def list_vouchers(
    site: o.Site,
    month: Month,
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.views.vouchers import begun_month, due_in, shown_vouchers

    with o.reading(database_url, data_dir, site) as site_data:
        first = begun_month(site_data.journal, month, now())
        due = due_in(site_data, first, now())
    if as_json:
        print_json(shown_vouchers(first, due, "en"))
        return
    lacking = Words("尚缺", "lacking")
    print_table(
        [
            *(Words("事项", "Item"), Words("条款", "Clause"), Words("内容", "Subject")),
            Words("存档情况", "On file"),
        ],
        (
            (
                own.kind.id,
                own.kind.clause,
                own.kind.title,
                ", ".join(e.files[0].name for e in own.kept) or lacking,
            )
            for own in due
        ),
    )
