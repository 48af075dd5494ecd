"""How a file is read, as a user can say it, and the limits of a file."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, ClassVar, Literal

from pydantic import ConfigDict, TypeAdapter, ValidationError

from monitoring_plans.errors import InputError
from monitoring_plans.messages import msg, placed

DateOrder = Literal["dmy", "mdy", "ymd"]
Midnight = Literal["start", "end"]
DecimalMark = Literal["point", "comma"]
RepeatedHour = Literal["first", "second"]
ColumnRole = Literal[
    "time", "date", "tested", "year", "quarter", "month", "hour", "minute", "second", "half_day",
    "zone", "end", "value", "point", "goods", "device", "unit", "weight", "quality", "note",
    "ignored",
]  # fmt: skip

READER_REVISION = 1
"""Raise it when an accepted file would be refused, or give other readings or another record."""

LARGEST_FILE_MB = 1024
LARGEST_WORKBOOK_MB = 100
LARGEST_UNPACKED_MB = 1500
MOST_ROWS = 30_000_000
MOST_WORKBOOK_ROWS = 1_048_576
MOST_COLUMNS = 4000
MOST_COMMENT_LINES = 1000
LONGEST_LINE = 1_000_000
LONGEST_SPAN_YEARS = 40


@dataclass(frozen=True)
class Matching:
    """How a file is read. The reader guesses every part that is left open.

    A column's key is its header, or else its letter, as in `@C`.

    Args:
        date_order: The order of day, month and year in a date such as 01/02/2025.
        midnight: Whether 00:00 is the start or the end of the date that it stands under.
        decimal: The decimal mark, which tells 1,234 from 1.234.
        repeated_hour: Which pass is meant of the hour that repeats when clocks go back.
        year: The year of months that are written without one.
        columns: Point ids by a column's key, or by a name in the rows. They go before the plan's
            own names. An empty id leaves the column or the rows out.
        encoding: The encoding of a CSV file, such as `gbk` or `windows-1252`.
        roles: What columns hold, by their keys. One that is `ignored` is never asked about.
        qualities: Whether a row counts, by its quality code.
        expected: The names that a column of goods or devices held, by its key. Another name is
            asked about, even where it stands alone.
        point: The point of a table that names none.
        sheets: The sheets to read. By default, all that name a point.
        header_rows: The numbers of the header's rows, from 1. Empty if there is no header.
        units: The units of columns of numbers, by their keys. They go before the file's own.
        no_values: Whether a word in place of a number means that there is none.
    """

    __pydantic_config__: ClassVar[ConfigDict] = ConfigDict(extra="forbid")

    date_order: DateOrder | None = None
    midnight: Midnight | None = None
    decimal: DecimalMark | None = None
    repeated_hour: RepeatedHour | None = None
    year: int | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    encoding: str | None = None
    roles: Mapping[str, ColumnRole] = field(default_factory=dict)
    qualities: Mapping[str, bool] = field(default_factory=dict)
    expected: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    point: str | None = None
    sheets: tuple[str, ...] | None = None
    header_rows: tuple[int, ...] | None = None
    units: Mapping[str, str] = field(default_factory=dict)
    no_values: Mapping[str, bool] = field(default_factory=dict)

    def __or__(self, other: "Matching") -> "Matching":
        """This one, with whatever the other says in its place."""
        changes: dict[str, Any] = {}
        for part in fields(self):
            mine, theirs = getattr(self, part.name), getattr(other, part.name)
            if isinstance(theirs, Mapping):
                changes[part.name] = {**mine, **theirs}
            elif theirs is not None:
                changes[part.name] = theirs
        return replace(self, **changes)

    def to_dict(self) -> dict[str, Any]:
        """Its JSON form, without the parts that are open."""
        found = TypeAdapter(Matching).dump_python(self, mode="json")
        return {key: value for key, value in found.items() if value not in (None, {})}

    @classmethod
    def from_json(cls, text: str | bytes, name: str = "") -> "Matching":
        """Raises InputError, which begins with `name`."""
        try:
            return TypeAdapter(cls).validate_json(text)
        except ValidationError as error:
            key = ".".join(map(str, error.errors()[0]["loc"]))[:100]
            fault = (
                msg("{key} is not a part of a matching, or has a wrong value.", key=key)
                if key
                else msg("a matching is a JSON object, and this is not one.")
            )
            raise InputError(placed(name, fault)) from None


ReadOptions = Matching
"""The name that the first release gave it."""
