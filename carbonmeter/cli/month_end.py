"""Month-end: listing months, looking at one, and submitting, approving or returning it."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from carbonmeter.cli import options as o
from carbonmeter.cli.declaring import argument, described, group, option
from carbonmeter.cli.output import print_json, progress, say
from carbonmeter.cli.showing import stored_as
from carbonmeter.clock import now
from monitoring_plans.messages import msg, placed

if TYPE_CHECKING:
    from carbonmeter.changes.month_end import Signer, StepTaken
    from carbonmeter.site_data.snapshot import SiteData

month = group("month", msg("Submit, approve and return the months of a site."))

Month = Annotated[str, argument("MONTH", msg("Such as 2025-03."))]
Comment = Annotated[str, option("--comment", "--reason", help=msg("For the other side to read."))]
Shown = Annotated[
    str | None,
    option(metavar="CODE", help=msg("From month show. Refuses if the month has changed since.")),
]


@month.command("list")
@described(msg("List a year's months, with who prepared and who approved each."))
def list_months(
    site: o.Site,
    year: Annotated[int | None, option(help=msg("That of last month by default."))] = None,
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.cli.showing_months import show_states
    from carbonmeter.site_data.months import last_months_year, month_states

    with o.reading(database_url, data_dir, site) as site_data:
        as_of = now()
        year = last_months_year(site_data, as_of) if year is None else year
        enabled = site_data.journal.plan_at(as_of).month_end.enabled
        states = month_states(site_data, year, as_of)
    if as_json:
        print_json({"enabled": enabled, "year": year, "months": [own.to_dict() for own in states]})
    elif enabled:
        show_states(states)
    else:
        say(msg("Month-end is not switched on for {site!r}.", site=site))


@month.command()
@described(msg("Show a month's checklist, its figures beside earlier ones, and its steps."))
def show(
    site: o.Site,
    month: Month,
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.changes.month_review import OpenMonth
    from carbonmeter.cli.showing_months import show_review
    from carbonmeter.views.monthly import month_label

    with progress(msg("Calculating")), o.reading(database_url, data_dir, site) as site_data:
        review = OpenMonth(site_data, month_label(month)).review()
    (print_json if as_json else show_review)(review)


@month.command()
@described(msg("Submit a month for approval."))
def submit(
    site: o.Site,
    month: Month,
    comment: Comment = "",
    attach: Annotated[
        list[Path] | None, option(help=msg("A file for the reviewer. May be repeated."))
    ] = None,
    shown: Shown = None,
    author: o.Author = "",
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from functools import partial

    from carbonmeter.changes.month_end import Signer, submit_month

    step = partial(submit_month, attachments=[(path, path.name) for path in attach or ()])
    signer = Signer(o.authorship(author, comment), shown)
    _take(step, site, month, signer, as_json, database_url, data_dir)


@month.command()
@described(msg("Approve a month that someone else has submitted, and record its figures."))
def approve(
    site: o.Site,
    month: Month,
    comment: Comment = "",
    attach: o.Attach = None,
    shown: Shown = None,
    author: o.Author = "",
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.changes.month_end import Signer, approve_month

    signer = Signer(o.authorship(author, comment, attach), shown)
    _take(approve_month, site, month, signer, as_json, database_url, data_dir)


@month.command("return")
@described(msg("Send a submitted or an approved month back, with a comment."))
def send_back(
    site: o.Site,
    month: Month,
    comment: Comment = "",
    attach: o.Attach = None,
    shown: Shown = None,
    author: o.Author = "",
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.changes.month_end import Signer, return_month

    signer = Signer(o.authorship(author, comment, attach), shown)
    _take(return_month, site, month, signer, as_json, database_url, data_dir)


def _take(
    step: Callable[["SiteData", str, "Signer"], "StepTaken"],
    site: str,
    month: str,
    signer: "Signer",
    as_json: bool,
    database_url: str | None,
    data_dir: Path,
) -> None:
    from carbonmeter.journal.month_states import STATE_NAMES
    from carbonmeter.views.monthly import month_label

    with o.writing(database_url, data_dir, site) as site_data:
        taken = step(site_data, month_label(month), signer)
    if as_json:
        print_json(taken)
    else:
        say(placed(taken.month, STATE_NAMES[taken.state]))
        say(stored_as(taken.entry))
