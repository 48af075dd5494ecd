"""The flags that say how files are read, which import and calculate share."""

import inspect
import json
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

from carbonmeter.cli.declaring import option
from carbonmeter.cli.options import bad_value
from collector.files.options import (
    ColumnRole,
    DateOrder,
    DecimalMark,
    Matching,
    Midnight,
    RepeatedHour,
)
from monitoring_plans.errors import InputError
from monitoring_plans.messages import Message, msg, placed
from monitoring_plans.system_errors import system_words
from monitoring_plans.text_files import read_bytes

_LARGEST_MATCHING_MB = 5


def _flag(help: Message, *flags: str, metavar: str | None = None) -> Any:
    panel = msg("Ambiguous files").for_command()
    return option(*flags, help=help, metavar=metavar, rich_help_panel=panel)


def _header(help: Message) -> Any:
    return _flag(help, metavar="HEADER")


Texts = list[str] | None
DateOrderOption = Annotated[DateOrder | None, _flag(msg("For dates such as 01/02/2025."))]
MidnightOption = Annotated[Midnight | None, _flag(msg("Which end of its date 00:00 is."))]
DecimalOption = Annotated[DecimalMark | None, _flag(msg("For numbers such as 1,234."))]
RepeatedHourOption = Annotated[
    RepeatedHour | None, _flag(msg("Which pass of the hour when the clocks go back."))
]


@dataclass(frozen=True)
class FileFlags:
    date_order: DateOrderOption = None
    midnight: MidnightOption = None
    decimal: DecimalOption = None
    repeated_hour: RepeatedHourOption = None
    file_year: Annotated[int | None, _flag(msg("The year of months written without one."))] = None
    columns: Annotated[
        Texts, _flag(msg("HEADER=POINT. May be given several times."), "--column")
    ] = None
    encoding: Annotated[
        str | None, _flag(msg("Of CSV files, such as gbk. Detected by default."), metavar="NAME")
    ] = None
    time_column: Annotated[
        Texts, _header(msg("Holds the time. Twice for a date and a time of day."))
    ] = None
    end_column: Annotated[Texts, _header(msg("Holds the end of each row's period."))] = None
    point_column: Annotated[Texts, _header(msg("Names each row's point."))] = None
    value_column: Annotated[Texts, _header(msg("Holds the values of the rows' points."))] = None
    unit_column: Annotated[Texts, _header(msg("Holds each row's unit."))] = None
    quality_column: Annotated[Texts, _header(msg("Says which rows are good."))] = None
    ignore_column: Annotated[Texts, _header(msg("Is passed over without a question."))] = None
    good: Annotated[Texts, _flag(msg("A quality whose rows count."), metavar="CODE")] = None
    bad: Annotated[Texts, _flag(msg("A quality whose rows are left out."), metavar="CODE")] = None
    no_values: Annotated[
        Texts, _flag(msg("A word that stands for a missing value."), "--no-value", metavar="WORD")
    ] = None
    units: Annotated[
        Texts, _flag(msg("The unit of a column of numbers."), "--unit", metavar="HEADER=UNIT")
    ] = None
    point: Annotated[
        str | None, _flag(msg("The point of a table that names none."), metavar="POINT")
    ] = None
    sheets: Annotated[
        Texts, _flag(msg("Read only this sheet. May be repeated."), "--sheet", metavar="NAME")
    ] = None
    header_rows: Annotated[
        str | None,
        _flag(msg("The header's rows, as 3 or 3-5; or 0 if there is none."), metavar="ROWS"),
    ] = None
    matching_file: Annotated[
        Path | None,
        _flag(
            msg("How to read the files, as JSON. Other flags go before it."),
            "--matching",
            metavar="FILE",
        ),
    ] = None
    save_matching: Annotated[
        Path | None, _flag(msg("Write how the last file was read, for --matching."), metavar="FILE")
    ] = None

    def matching(self) -> Matching:
        named: dict[ColumnRole, Texts] = {
            "time": self.time_column,
            "end": self.end_column,
            "point": self.point_column,
            "value": self.value_column,
            "unit": self.unit_column,
            "quality": self.quality_column,
            "ignored": self.ignore_column,
        }
        said = Matching(
            date_order=self.date_order,
            midnight=self.midnight,
            decimal=self.decimal,
            repeated_hour=self.repeated_hour,
            year=self.file_year,
            columns=_pairs(self.columns, "--column", msg("Write it as HEADER=POINT.")),
            encoding=self.encoding,
            roles={key: role for role, keys in named.items() for key in keys or ()},
            qualities=dict.fromkeys(self.good or (), True) | dict.fromkeys(self.bad or (), False),
            no_values=dict.fromkeys(self.no_values or (), True),
            units=_pairs(self.units, "--unit", msg("Write it as HEADER=UNIT.")),
            point=self.point,
            sheets=tuple(self.sheets or ()) or None,
            header_rows=_row_numbers(self.header_rows),
        )
        if path := self.matching_file:
            return Matching.from_json(read_bytes(path, _LARGEST_MATCHING_MB), str(path)) | said
        return said

    def save(self, matchings: Sequence[Matching]) -> None:
        """Write the last one, if --save-matching asks for it."""
        if (path := self.save_matching) and matchings:
            text = json.dumps(matchings[-1].to_dict(), ensure_ascii=False, indent=2)
            try:
                path.write_text(text, "utf-8")
            except OSError as error:
                raise InputError(placed(str(path), system_words(error))) from None


def with_file_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Shows Typer each field as a flag, and gives them to the command as its `file_flags`."""
    flags = inspect.signature(FileFlags).parameters
    own = [p for p in inspect.signature(command).parameters.values() if p.name != "file_flags"]

    @wraps(command)
    def gathered(**given: Any) -> None:
        file_flags = FileFlags(**{name: given.pop(name) for name in flags})
        command(**given, file_flags=file_flags)

    vars(gathered)["__signature__"] = inspect.Signature([*own, *flags.values()])
    return gathered


def _row_numbers(text: str | None) -> tuple[int, ...] | None:
    if text is None:
        return None
    found = re.fullmatch(r"([0-9]{1,4})(?:-([0-9]{1,4}))?", text)
    if not found or int(found[2] or found[1]) < int(found[1]):
        raise bad_value(msg("Write it as 3 or 3-5."), "--header-rows")
    return tuple(range(max(int(found[1]), 1), int(found[2] or found[1]) + 1))


def _pairs(pairs: list[str] | None, flag: str, cure: Message) -> dict[str, str]:
    if any("=" not in pair for pair in pairs or ()):
        raise bad_value(cure, flag)
    return {pair.rpartition("=")[0]: pair.rpartition("=")[2] for pair in pairs or ()}
