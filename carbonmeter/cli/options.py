"""The options that several commands share."""

import json
import os
import re
from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from carbonmeter.cli.declaring import argument, option
from collector.files.options import (
    ColumnRole,
    DateOrder,
    DecimalMark,
    Matching,
    Midnight,
    RepeatedHour,
)
from monitoring_plans.errors import InputError, Invalid
from monitoring_plans.half_width import half_width
from monitoring_plans.messages import (
    Message,
    listed,
    msg,
    placed,
)
from monitoring_plans.ratios import is_ratio, not_a_ratio, ratio_of
from monitoring_plans.starters import starter_standards
from monitoring_plans.text_files import file_error_cause, read_bytes
from monitoring_plans.times import parse_moment

if TYPE_CHECKING:
    from carbonmeter.site_data.snapshot import Authorship
    from carbonmeter.store.database import Database

DEFAULT_DATA_DIR = Path(
    os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share", "carbonmeter"
)
DEFAULT_HOST = "127.0.0.1"
DEFAULT_PORT = 8760
_LARGEST_MATCHING_MB = 5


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


def _file_option(*flags: str, help: Message, **settings: Any) -> Any:
    panel = msg("Ambiguous files").for_command()
    return option(*flags, help=help, rich_help_panel=panel, **settings)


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

DateOrderOption = Annotated[
    DateOrder | None, _file_option(help=msg("For dates such as 01/02/2025."))
]
MidnightOption = Annotated[
    Midnight | None, _file_option(help=msg("Which end of its date 00:00 is."))
]
DecimalOption = Annotated[DecimalMark | None, _file_option(help=msg("For numbers such as 1,234."))]
RepeatedHourOption = Annotated[
    RepeatedHour | None, _file_option(help=msg("Which pass of the hour when the clocks go back."))
]
FileYear = Annotated[int | None, _file_option(help=msg("The year of months written without one."))]
Encoding = Annotated[
    str | None,
    _file_option(metavar="NAME", help=msg("Of CSV files, such as gbk. Detected by default.")),
]
Columns = Annotated[
    list[str] | None,
    _file_option("--column", help=msg("HEADER=POINT. May be given several times.")),
]

MatchingFile = Annotated[
    Path | None,
    _file_option(
        "--matching",
        metavar="FILE",
        help=msg("How to read the files, as JSON. Other flags go before it."),
    ),
]
SaveMatching = Annotated[
    Path | None,
    _file_option(metavar="FILE", help=msg("Write how the last file was read, for --matching.")),
]


def _names_option(flag: str, metavar: str, meaning: Message) -> Any:
    return _file_option(flag, metavar=metavar, help=meaning)


Texts = list[str] | None
TimeColumn = Annotated[
    Texts,
    _names_option(
        "--time-column", "HEADER", msg("Holds the time. Twice for a date and a time of day.")
    ),
]
EndColumn = Annotated[
    Texts, _names_option("--end-column", "HEADER", msg("Holds the end of each row's period."))
]
PointColumn = Annotated[
    Texts, _names_option("--point-column", "HEADER", msg("Names each row's point."))
]
ValueColumn = Annotated[
    Texts, _names_option("--value-column", "HEADER", msg("Holds the values of the rows' points."))
]
UnitColumn = Annotated[
    Texts, _names_option("--unit-column", "HEADER", msg("Holds each row's unit."))
]
QualityColumn = Annotated[
    Texts, _names_option("--quality-column", "HEADER", msg("Says which rows are good."))
]
IgnoreColumn = Annotated[
    Texts, _names_option("--ignore-column", "HEADER", msg("Is passed over without a question."))
]
GoodCodes = Annotated[Texts, _names_option("--good", "CODE", msg("A quality whose rows count."))]
BadCodes = Annotated[
    Texts, _names_option("--bad", "CODE", msg("A quality whose rows are left out."))
]
NoValues = Annotated[
    Texts, _names_option("--no-value", "WORD", msg("A word that stands for a missing value."))
]
ColumnUnits = Annotated[
    Texts, _names_option("--unit", "HEADER=UNIT", msg("The unit of a column of numbers."))
]
Sheets = Annotated[
    Texts, _names_option("--sheet", "NAME", msg("Read only this sheet. May be repeated."))
]
HeaderRows = Annotated[
    str | None,
    _file_option(
        metavar="ROWS", help=msg("The header's rows, as 3 or 3-5; or 0 if there is none.")
    ),
]
TablePoint = Annotated[
    str | None,
    _file_option("--point", metavar="POINT", help=msg("The point of a table that names none.")),
]


def database_at(url: str | None, data_dir: Path) -> "AbstractContextManager[Database]":
    from carbonmeter.store.database import opened

    return opened(url, data_dir)


def authorship(author: str, reason: str, attach: Path | None = None) -> "Authorship":
    from carbonmeter.accounts.caller import Caller
    from carbonmeter.site_data.snapshot import Authorship

    return Authorship(Caller().author(author), reason, (attach, attach.name) if attach else None)


def file_matching(flags: Mapping[str, Any]) -> Matching:
    """What the reading flags say, from a command's arguments by name."""
    role_flags: tuple[ColumnRole, ...] = ("time", "end", "point", "value", "unit", "quality")
    roles = {key: role for role in role_flags for key in flags[f"{role}_column"] or ()}
    said = Matching(
        **{name: flags[name] for name in ("date_order", "midnight", "decimal", "repeated_hour")},
        year=flags["file_year"],
        columns=_pairs(flags["columns"], "--column", msg("Write it as HEADER=POINT.")),
        encoding=flags["encoding"],
        roles=roles | dict.fromkeys(flags["ignore_column"] or (), "ignored"),
        qualities=dict.fromkeys(flags["good"] or (), True)
        | dict.fromkeys(flags["bad"] or (), False),
        no_values=dict.fromkeys(flags["no_values"] or (), True),
        units=_pairs(flags["units"], "--unit", msg("Write it as HEADER=UNIT.")),
        point=flags["point"],
        sheets=tuple(flags["sheets"] or ()) or None,
        header_rows=_row_numbers(flags["header_rows"]),
    )
    if path := flags["matching_file"]:
        return Matching.from_json(read_bytes(path, _LARGEST_MATCHING_MB), str(path)) | said
    return said


def _row_numbers(text: str | None) -> tuple[int, ...] | None:
    if text is None:
        return None
    found = re.fullmatch(r"([0-9]{1,4})(?:-([0-9]{1,4}))?", text)
    if not found or int(found[2] or found[1]) < int(found[1]):
        raise bad_value(msg("Write it as 3 or 3-5."), "--header-rows")
    return tuple(range(max(int(found[1]), 1), int(found[2] or found[1]) + 1))


def write_matching(path: Path | None, matchings: Sequence[Matching]) -> None:
    if path and matchings:
        try:
            path.write_text(
                json.dumps(matchings[-1].to_dict(), ensure_ascii=False, indent=2), "utf-8"
            )
        except OSError as error:
            raise InputError(placed(str(path), file_error_cause(error))) from None


def _pairs(pairs: list[str] | None, flag: str, cure: Message) -> dict[str, str]:
    if any("=" not in pair for pair in pairs or ()):
        raise bad_value(cure, flag)
    return {pair.rpartition("=")[0]: pair.rpartition("=")[2] for pair in pairs or ()}
