"""Entries typed into a form or pasted into it. Each means what a row of a long file does."""

from collections.abc import Iterator, Sequence
from dataclasses import astuple, dataclass, fields, replace
from pathlib import Path

from collector.files.layout import Layout
from collector.files.options import ReadOptions
from collector.files.reader import DataFile, merged, point_names, read_sheet
from collector.files.sheets import Cell, Sheet
from monitoring_plans.errors import Refusal
from monitoring_plans.plan import Plan
from monitoring_plans.readings import Readings


@dataclass(frozen=True)
class TypedEntry:
    """Texts as typed. An entry whose value is empty or a dash is missing, and gives no reading."""

    point: str
    time: str
    value: str
    end: str | None = ""
    unit: str | None = ""
    weight: str | None = ""


_FIELDS = [field.name for field in fields(TypedEntry)]


class _Form(Sheet):
    def place(self, row: int | None = None, column: int | None = None) -> str:
        return f"entry {row}" if column is None else f"entry {row}, {_FIELDS[column]}"

    def located(self, refusal: Refusal, row: int, column: int | None) -> Refusal:
        return replace(refusal, entry=row - 1, field=None if column is None else _FIELDS[column])


def read_entries(
    entries: Sequence[TypedEntry], plans: Sequence[Plan], options: ReadOptions | None = None
) -> dict[str, Readings]:
    """The readings by point. A ReadingsError's refusals give `entry`, from 0, and `field`."""
    return dict(merged([entries_file(entries, plans, options)], plans))


def entries_file(
    entries: Sequence[TypedEntry], plans: Sequence[Plan], options: ReadOptions | None = None
) -> DataFile:
    """The entries as a file, so that `rows_named` can lead a later refusal back to its entry."""

    def rows() -> Iterator[list[Cell]]:
        return ([text or "" for text in astuple(entry)] for entry in entries)

    options, file = options or ReadOptions(), DataFile(Path(), "entries")
    roles = {name: column for column, name in enumerate(_FIELDS)}
    layout = Layout(1, len(_FIELDS), range(len(_FIELDS)), roles, has_notes=False)
    read_sheet(file, _Form("", "", rows), layout, point_names(plans, options), plans[-1], options)
    return file
