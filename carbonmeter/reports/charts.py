"""Office's own charts. They need no typeface on the server, and a reader can edit them."""

import io
import re
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC
from typing import Any

import xlsxwriter

from carbonmeter.reports.display import cell_text
from carbonmeter.reports.figures import Figure
from carbonmeter.reports.imprint import Imprint

GREEN, GREY, AMBER, BLUE = "#0B7D68", "#B4BDC7", "#E09F3E", "#2463B8"
WIDTH_PIXELS = 620
MOST_BARS = 10
_LONGEST_LABEL = 24
_DATA = "Data"


@dataclass(frozen=True)
class ChartSeries:
    name: str
    figures: Sequence[Figure]
    """One for each category. An unknown one leaves a gap."""
    colour: str
    line: bool = False


@dataclass(frozen=True)
class ReportChart:
    title: str
    categories: Sequence[str]
    series: Sequence[ChartSeries]
    ranked: bool = False
    """Stacked bars from the top down, in place of columns side by side."""
    stacked: bool = False
    """Columns on top of each other."""

    @property
    def labels(self) -> list[str]:
        """A long name would squeeze the bars. The table beside the chart has all of it."""
        return [
            name if len(name) <= _LONGEST_LABEL else name[: _LONGEST_LABEL - 1] + "…"
            for name in self.categories
        ]

    @property
    def height_pixels(self) -> int:
        return 70 + 22 * len(self.categories) if self.ranked else 210

    def drawn(self, file: xlsxwriter.Workbook, sheet: str, top: int, imprint: Imprint) -> Any:
        """From a sheet whose row `top` names the series, with a category in each row below.

        Names are references to those cells, so that none is taken for a formula.
        """
        bars = {"type": "bar" if self.ranked else "column"}
        bars |= {"subtype": "stacked"} if self.ranked or self.stacked else {}
        chart, lines = file.add_chart(bars), file.add_chart({"type": "line"})
        first, last = top + 1, top + len(self.categories)
        font = {"name": imprint.say("宋体", "Arial"), "size": 9, "color": "#1B2530"}
        largest = max(abs(figure.or_zero) for own in self.series for figure in own.figures)
        digits = "#,##0" if largest >= 20 else "#,##0.0#"
        alone = len(self.series) == 1
        for column, series in enumerate(self.series, 1):
            look: dict[str, object] = {"fill": {"color": series.colour}, "gap": 60}
            if series.line:
                look = {"line": {"color": series.colour, "width": 1.5, "dash_type": "dash"}}
            (lines if series.line else chart).add_series(
                {
                    "name": [sheet, top, column],
                    "categories": [sheet, first, 0, last, 0],
                    "values": [sheet, first, column, last, column],
                    **look,
                }
            )
        if lines.series:
            chart.combine(lines)
        names: dict[str, object] = {
            "num_font": font,
            "label_position": "low",
            "major_tick_mark": "none",
        }
        names |= {
            "line": {"color": GREY},
            "reverse": self.ranked,
            "minor_tick_mark": "none",
            "interval_unit": 1,
        }
        grid = {"visible": True, "line": {"color": "#E3E7EC"}}
        values: dict[str, object] = {
            "num_font": font,
            "num_format": digits,
            "major_gridlines": grid,
        }
        values |= {"line": {"none": True}, "major_tick_mark": "none"}
        if all(figure.or_zero >= 0 for own in self.series for figure in own.figures):
            # Left to itself, Office cuts the bars of similar values short.
            values["min"] = 0
        chart.set_x_axis(values if self.ranked else names)
        chart.set_y_axis(names if self.ranked else values)
        chart.set_title({"none": True})
        chart.set_legend({"none": True} if alone else {"position": "bottom", "font": font})
        chart.set_chartarea({"border": {"none": True}})
        chart.set_size({"width": WIDTH_PIXELS, "height": self.height_pixels})
        return chart

    def for_word(self, imprint: Imprint) -> tuple[bytes, bytes]:
        """The chart's XML, and the workbook with its data, which that names as `rId1`."""
        packed = io.BytesIO()
        with xlsxwriter.Workbook(packed, {"in_memory": True}) as file:
            file.set_properties({"created": imprint.prepared.astimezone(UTC).replace(tzinfo=None)})
            sheet = file.add_worksheet(_DATA)
            for row, label in enumerate(self.labels, 1):
                sheet.write_string(row, 0, cell_text(label))
            for column, series in enumerate(self.series, 1):
                sheet.write_string(0, column, cell_text(series.name))
                for row, figure in enumerate(series.figures, 1):
                    if figure.known:
                        sheet.write_number(row, column, figure.value)
            sheet.insert_chart(0, len(self.series) + 2, self.drawn(file, _DATA, 0, imprint))
        with zipfile.ZipFile(packed) as archive:
            xml = archive.read("xl/charts/chart1.xml")
        source = b'<c:externalData r:id="rId1"><c:autoUpdate val="0"/></c:externalData>'
        return re.sub(rb"<c:printSettings>.*</c:printSettings>", source, xml), packed.getvalue()
