"""A plan for the tests of users' files, and one table saved in every format."""

import csv
import io
import re
from functools import cache

import xlsxwriter
import xlwt

from collector.files.options import ReadOptions
from collector.files.reader import merged, read_file
from monitoring_plans.loader import PlanText, parse_plan
from monitoring_plans.times import when

FORMATS = ("csv", "xlsx", "xls")
PLAN = """
format: 1
site: mill
standard: other-industry
timezone: %s
points:
  coal: {kind: amount, unit: t, every: 1 month, column: 原煤}
  diesel: {kind: amount, unit: t, every: 1 month, column: 柴油}
  boiler-2: {kind: amount, unit: t, every: 1 month, column: 2号锅炉原煤}
  daily: {kind: amount, unit: t, every: 1 day, column: 入炉煤}
  delivered: {kind: amount, unit: t, every: irregular, column: 进厂煤}
  bill: {kind: amount, unit: kWh, every: 1 month, column: 电量}
  meter-bill: {kind: amount, unit: kWh, every: 1 month, end_day: excluded}
  gas: {kind: amount, unit: Nm3, every: 1 month, column: 天然气(万m³)}
  usage: {kind: amount, unit: kWh, every: 1 h, stamped: end}
  grid: {kind: counter, unit: kWh, every: 1 day, name: 总表}
  stock: {kind: stock, unit: t, every: 1 month, name: 原煤库存, column: 库存}
  carbon: {kind: sample, unit: tC/t, column: 含碳量}
  flow: {kind: rate, unit: Nm3/h, every: 1 h}
  methane: {kind: gauge, unit: "%%", every: 1 h}
  lit: {kind: gauge, unit: "1", every: 1 h}
"""


@cache
def sample_plan(zone="Asia/Shanghai"):
    return parse_plan(PlanText(PLAN % zone))


def cells_of(table):
    """Rows are cut at | and cells at commas. Numbers become numbers, as in a spreadsheet."""
    rows = csv.reader(io.StringIO(table.replace("|", "\n")))
    return [[float(c) if re.fullmatch(r"-?\d+(\.\d+)?", c) else c for c in row] for row in rows]


def save(folder, table, kind="csv"):
    if kind != "csv":
        return save_book(folder, {"Sheet1": cells_of(table)}, kind)
    path = folder / "data.csv"
    path.write_text(table.replace("|", "\n") + "\n", encoding="utf-8")
    return path


def save_book(folder, sheets, kind, merges=()):
    """A cell is a value, or a value and its format. Merges are (top, bottom, left, right)."""
    path = folder / f"data.{kind}"
    book = xlwt.Workbook() if kind == "xls" else xlsxwriter.Workbook(path)
    for name, rows in sheets.items():
        sheet = book.add_sheet(name, True) if kind == "xls" else book.add_worksheet(name)
        for top, bottom, left, right in merges:
            if kind == "xls":
                sheet.merge(top, bottom, left, right)
            else:
                sheet.merge_range(top, left, bottom, right, "")
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                if isinstance(cell, tuple):
                    sheet.write(number, column, cell[0], _style(book, cell[1]))
                elif cell != "":
                    sheet.write(number, column, cell)
    book.save(path) if kind == "xls" else book.close()
    return path


def _style(book, number_format):
    if isinstance(book, xlwt.Workbook):
        return xlwt.easyxf(num_format_str=number_format)
    return book.add_format({"num_format": number_format})


def listed(readings, zone="Asia/Shanghai"):
    """Each reading as `point time[..end] value[ xweight]`, joined by |."""
    lines = []
    for point, found in sorted(readings.items()):
        for time, value, _, end, weight in zip(*found.columns(), strict=True):
            times = [when(t, sample_plan(zone).timezone) for t in (time, end) if t]
            weighed = "" if weight != weight else f" x{weight:g}"
            lines.append(f"{point} {'..'.join(times)} {value:.15g}{weighed}")
    return "|".join(lines)


def opened(path, zone="Asia/Shanghai", **options):
    return read_file(path, [sample_plan(zone)], ReadOptions(**options), path.name)


def read(path, zone="Asia/Shanghai", shown_in=None, **options):
    readings = merged([opened(path, zone, **options)], [sample_plan(zone)])
    return listed(readings, shown_in or zone)
