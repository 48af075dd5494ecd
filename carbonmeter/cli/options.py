"""The options that several commands share."""

import os
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from carbonmeter.cli.declaring import argument, option
from monitoring_plans.errors import Invalid
from monitoring_plans.half_width import half_width
from monitoring_plans.messages import (
    Message,
    listed,
    msg,
)
from monitoring_plans.ratios import is_ratio, not_a_ratio, ratio_of
from monitoring_plans.starters import starter_standards
from monitoring_plans.times import parse_moment

if TYPE_CHECKING:
    from carbonmeter.site_data.snapshot import Authorship, SiteData
    from carbonmeter.store.database import Database

DEFAULT_DATA_DIR = Path(
    os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share", "carbonmeter"
)
DEFAULT_HOST = "127.0.0.1"
DEFAULT_PORT = 8760


def bad_value(why: Message, flag: str | None = None) -> typer.BadParameter:
    return typer.BadParameter(why.for_command(), param_hint=flag)


def _moment(text: str) -> datetime:
    try:
        return parse_moment(text)
    except Invalid as error:
        raise bad_value(error.message) from None


def time_option(name: str, meaning: Message) -> Any:
    return option(name, parser=_moment, metavar="TIME", help=meaning)


def _ratio(text: str) -> float:
    try:
        return ratio_of(text) if is_ratio(text) else float(half_width(text))
    except Invalid as error:
        raise bad_value(error.message) from None
    except ValueError:
        raise bad_value(not_a_ratio(text).message) from None


def ratio_option(meaning: Message) -> Any:
    return option(parser=_ratio, metavar="RATIO", help=meaning)


Site = Annotated[str, argument("SITE", msg("The plan's site."))]
PointId = Annotated[str, argument("POINT", msg("The point's id."))]
PlanFile = Annotated[Path, argument("PLAN", msg("The monitoring plan."))]
*_standards, _last_standard = starter_standards()
StandardName = Annotated[
    str, option(help=msg("{others} or {last}.", others=listed(_standards), last=_last_standard))
]
Json = Annotated[bool, option("--json", help=msg("Print JSON alone."))]
DryRun = Annotated[bool, option("--dry-run", help=msg("Show the effect, and store nothing."))]

DataDir = Annotated[
    Path,
    option(envvar="CARBONMETER_DATA_DIR", help=msg("Holds the private database and the spool.")),
]
DatabaseUrl = Annotated[
    str | None,
    option(envvar="CARBONMETER_DATABASE_URL", help=msg("A PostgreSQL server to use in its place.")),
]
Host = Annotated[str, option(envvar="CARBONMETER_HOST", help=msg("The address to listen on."))]
Port = Annotated[
    int, option(envvar="CARBONMETER_PORT", min=0, max=65535, help=msg("0 takes any free port."))
]

Year = Annotated[int | None, option(help=msg("A calendar year. This one by default."))]
From = Annotated[datetime | None, time_option("--from", msg("The start of the period."))]
To = Annotated[datetime | None, time_option("--to", msg("Its end, which is excluded."))]
AccountingUnit = Annotated[
    str | None, option(metavar="NAME", help=msg("Only the sources of this accounting unit."))
]
AsOf = Annotated[datetime | None, time_option("--as-of", msg("Stands in for now."))]

DocumentLanguage = Annotated[Literal["zh", "en"], option(help=msg("Of the documents."))]

Author = Annotated[
    str,
    option(envvar="CARBONMETER_AUTHOR", help=msg("Who makes the change. Your login by default.")),
]
Reason = Annotated[str, option(help=msg("Why, for the audit log."))]
Attach = Annotated[Path | None, option(help=msg("A file to keep with it, such as the bill."))]


def database_at(url: str | None, data_dir: Path) -> "AbstractContextManager[Database]":
    from carbonmeter.store.database import opened

    return opened(url, data_dir)


@contextmanager
def reading(url: str | None, data_dir: Path, site: str) -> Iterator["SiteData"]:
    from carbonmeter.site_data import snapshot

    with database_at(url, data_dir) as database, snapshot.reading(database, site) as site_data:
        yield site_data


@contextmanager
def writing(
    url: str | None, data_dir: Path, site: str, preview: bool = False
) -> Iterator["SiteData"]:
    from carbonmeter.site_data import snapshot

    with (
        database_at(url, data_dir) as database,
        snapshot.writing(database, site, preview) as site_data,
    ):
        yield site_data


def authorship(author: str, reason: str, attach: Path | None = None) -> "Authorship":
    from carbonmeter.accounts.caller import Caller
    from carbonmeter.site_data.snapshot import Authorship

    return Authorship(Caller().author(author), reason, (attach, attach.name) if attach else None)
