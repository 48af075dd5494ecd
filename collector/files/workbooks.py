"""xlsx and xls workbooks. A cell's number format matters: 0.58 shown as 58 % is not 0.58 %."""

import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from functools import lru_cache, partial
from io import BytesIO, StringIO
from pathlib import Path
from typing import Any

import openpyxl
import xlrd

from collector.files.options import LARGEST_UNPACKED_MB, LARGEST_WORKBOOK_MB
from monitoring_plans.errors import InputError
from monitoring_plans.text_files import MEGABYTE, read_bytes

Cells = list[str | float]
SheetReader = tuple[str, Callable[[], Iterator[Cells]]]

_LARGEST_PART_HELD_WHOLE_MB = 100


@contextmanager
def _damage_explained(name: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except InputError:
        raise
    except Exception as error:  # The libraries raise whatever their parsers do.
        cure = "If it has a password, or is damaged, save it again as .xlsx or CSV."
        raise InputError(f"{name}: cannot be read as a workbook ({error}). {cure}") from None


def xlsx_sheets(path: Path, name: str) -> list[SheetReader]:
    content = BytesIO(read_bytes(path, LARGEST_WORKBOOK_MB))
    with _damage_explained(name):
        sizes = {part.filename: part.file_size for part in zipfile.ZipFile(content).infolist()}
        held_whole = sum(size for part, size in sizes.items() if "worksheets/" not in part)
        for size, most in (
            (sum(sizes.values()), LARGEST_UNPACKED_MB),
            (held_whole, _LARGEST_PART_HELD_WHOLE_MB),
        ):
            if size > most * MEGABYTE:
                raise InputError(f"{name}: unpacks to over the limit of {most} MB. Save it as CSV.")
        book = openpyxl.load_workbook(content, read_only=True, data_only=True, keep_links=False)
    return [(sheet.title, partial(_xlsx_rows, sheet, name)) for sheet in book.worksheets]


def _xlsx_rows(sheet: Any, name: str) -> Iterator[Cells]:
    with _damage_explained(name):
        # Many programs state a sheet's size wrongly.
        sheet.reset_dimensions()
        for row in sheet.iter_rows():
            yield _trimmed(
                ["" if c.value is None else _cell(c.value, c.number_format) for c in row]
            )


def xls_sheets(path: Path, name: str) -> list[SheetReader]:
    content = read_bytes(path, LARGEST_WORKBOOK_MB)
    with _damage_explained(name):
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, ragged_rows=True, logfile=StringIO()
        )
    return [(sheet.name, partial(_xls_rows, book, sheet, name)) for sheet in book.sheets()]


def _xls_rows(book: Any, sheet: Any, name: str) -> Iterator[Cells]:
    def cell_of(cell: Any) -> str | float:
        value = cell.value
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[value])
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(value, book.datemode)
            value = moment if value > 1 else timedelta(days=value)
        number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return _cell(value, (number_format and number_format.format_str) or "")

    with _damage_explained(name):
        for row in sheet.get_rows():
            yield _trimmed([cell_of(cell) for cell in row])


def _trimmed(cells: Cells) -> Cells:
    while cells and cells[-1] == "":
        cells.pop()
    return cells


@lru_cache(maxsize=256)
def _codes(number_format: str) -> str:
    """A number format without its literal text."""
    return re.sub(r'"[^"]*"|\\.|\[[^\]]*\]', "", number_format).lower()


def _cell(value: object, number_format: str) -> str | float:
    codes = _codes(number_format)
    if isinstance(value, int | float):
        return f"{value * 100:.15g}%" if "%" in codes else float(value)
    if isinstance(value, datetime):
        moment = (value + timedelta(microseconds=500_000)).replace(microsecond=0)
        if moment.time() != time() or "h" in codes:
            return moment.isoformat(" ")
        shows_month_only = "d" not in codes and "m" in codes and "y" in codes
        return f"{moment:%Y-%m}" if shows_month_only else f"{moment:%Y-%m-%d}"
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return value.isoformat() if isinstance(value, date | time) else str(value)
