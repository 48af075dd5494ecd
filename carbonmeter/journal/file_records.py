"""How an import read a file. It is part of the journal's stored format: add, and never rename."""

from pydantic import BaseModel, ConfigDict, JsonValue


class _Part(BaseModel):
    model_config = ConfigDict(frozen=True, use_attribute_docstrings=True)


class TableRecord(_Part):
    sheet: str
    """Empty for a CSV file."""
    header_rows: list[int]
    columns: dict[str, str]
    """The point of each column of values, by its letter. It is empty where the rows name it."""


class NameRecord(_Part):
    """A column or some rows, by the name that they have in the file, and a point."""

    sheet: str
    name: str
    point: str


class FileRecord(_Part):
    reader: int
    """The revision of the rules by which files are read."""
    given: dict[str, JsonValue]
    """The matching as it was given, with no guess added. It reads the file the same way again."""
    tables: list[TableRecord]
    by_hand: list[NameRecord]
    """What went to a point that the plan does not give it to."""
    named_unread: list[NameRecord]
    """What was passed over, although the plan names it."""
    left_out: list[dict[str, str]]
    """The first 200 columns, rows and sheets that were passed over, each by language."""
