"""The first sheet of a workbook: what it is, whether its formulas give the total, and its notes."""

from collections.abc import Iterable, Mapping, Sequence

from carbonmeter.reports.figures import Figure, cell
from carbonmeter.reports.workbook.book import (
    HEADER,
    TITLE,
    OutputSheet,
    Spreadsheet,
    Style,
    number_format,
)
from monitoring_plans.messages import Words


class Cover(OutputSheet):
    def __init__(self, book: Spreadsheet, particulars: Iterable[tuple[str, str]]) -> None:
        imprint = book.imprint
        super().__init__(book, imprint.say("说明", "About"), imprint.title, (28, 24, 24, 24))
        for label, text in particulars:
            self.text(0, label, HEADER)
            self.text(1, text, columns=3)
            self.row += 1

    def totals(self, unit: str, totals: Iterable[tuple[str, Figure, float]], known: bool) -> None:
        """Each has a label, the workbook's own formula, and the figure that is reported."""
        say = self._book.imprint.say
        self.row += 1
        labels = (
            say("本工作簿", "This workbook"),
            say("报告值", "As reported"),
            say("差额", "Difference"),
        )
        self.texts([unit, *labels], HEADER)
        for label, live, reported in totals:
            self.row += 1
            self.text(0, label, HEADER)
            if not known:
                self.text(1, say("缺数据", "no data"), columns=3)
                continue
            figures = Figure("cell", live.or_zero, (live,)), cell(reported)
            for column, figure in enumerate((*figures, cell(figures[0] - figures[1])), 1):
                self.home(column, figure, Style(number_format(2), bold=column == 1))
        self.row += 1

    def notes(self, usage: Sequence[Words], remarks: Mapping[Words, Sequence[Words]]) -> None:
        language = self._book.imprint.language
        for heading, own in {Words("使用方法", "How to use it"): usage, **remarks}.items():
            self.row += 1
            self.banner(heading.of(language), TITLE)
            for words in own:
                self.banner(words.of(language))
