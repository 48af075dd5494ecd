"""A Word document in the manner of the official forms."""

import io
import re
import zipfile
from collections.abc import Iterable, Mapping
from datetime import UTC
from pathlib import Path
from xml.sax.saxutils import quoteattr

import docx
from docx.enum.section import WD_ORIENT, WD_SECTION
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, nsmap
from docx.shared import Mm, Pt, RGBColor
from docx.text.paragraph import Paragraph

from carbonmeter.reports.charts import WIDTH_PIXELS, ReportChart
from carbonmeter.reports.display import printable
from carbonmeter.reports.imprint import Imprint
from carbonmeter.reports.table import Table
from carbonmeter.reports.word_tables import AS_A_FORM, LIGHT, runs_xml, table_xml

_A4_MM = (210, 297)
_MARGIN_MM = 22
_WIDEST_UPRIGHT = 7
_LEADING = 1.22
"""Where a page must not overflow. Otherwise a line is as tall as the reader's typeface makes it."""
_EMU_PER_PIXEL = 9525
_CENTRE, _LEFT, _RIGHT = (
    WD_ALIGN_PARAGRAPH.CENTER,
    WD_ALIGN_PARAGRAPH.LEFT,
    WD_ALIGN_PARAGRAPH.RIGHT,
)
WordStyle = tuple[str, float, bool, WD_ALIGN_PARAGRAPH, float, float]
"""Chinese typeface, points, bold, alignment, and points before and after."""

_STYLES: dict[str, WordStyle] = {
    "Normal": ("宋体", 12, False, _LEFT, 0, 0),
    "Body Text": ("宋体", 12, False, _LEFT, 0, 6),
    "Title": ("黑体", 22, True, _CENTRE, 130, 110),
    "Heading 1": ("黑体", 14, True, _LEFT, 14, 8),
    "Heading 2": ("黑体", 12, True, _LEFT, 10, 6),
    "Heading 3": ("宋体", 12, True, _LEFT, 6, 4),
    "Caption": ("黑体", 10.5, True, _CENTRE, 12, 4),
    "Header": ("宋体", 9, False, _CENTRE, 0, 0),
    "Footer": ("宋体", 9, False, _CENTRE, 0, 0),
    "Cover": ("宋体", 15, False, _LEFT, 0, 16),
    "Draft": ("黑体", 13, True, _CENTRE, 50, 0),
    "Signature": ("宋体", 12, False, _RIGHT, 24, 0),
    "Table Text": ("宋体", 9, False, _CENTRE, 1, 1),
    "Table Note": ("宋体", 9, False, _LEFT, 2, 2),
}
BRIEF_STYLES: dict[str, WordStyle] = {
    "Normal": ("宋体", 10.5, False, _LEFT, 0, 0),
    "Body Text": ("宋体", 10.5, False, _LEFT, 4, 2),
    "Title": ("黑体", 18, True, _CENTRE, 0, 4),
    "Subtitle": ("宋体", 10.5, False, _CENTRE, 0, 4),
    "Heading 1": ("黑体", 13, True, _LEFT, 12, 5),
    "Caption": ("黑体", 10, True, _CENTRE, 7, 3),
    "Table Text": ("宋体", 9, False, _CENTRE, 1.5, 1.5),
    "Table Note": ("宋体", 8, False, _LEFT, 2, 0),
}
"""For a document of a few pages, with no cover."""
ONE_PAGE_STYLES: dict[str, WordStyle] = BRIEF_STYLES | {
    "Title": ("黑体", 16, True, _CENTRE, 6, 4),
    "Heading 3": ("黑体", 9.5, True, _LEFT, 5, 1),
    "Statement Text": ("宋体", 9, False, _LEFT, 0, 0),
    "Table Text": ("宋体", 9, False, _CENTRE, 1, 1),
    "Signature": ("宋体", 10, False, _RIGHT, 14, 0),
}
_RED = RGBColor(0xB0, 0x1C, 0x1C)
_NUMERALS = (*"一二三四五六七八九十", *(f"十{digit}" for digit in "一二三四五六七八九"))


class WordPages:
    """With `styles`, which replace those of the official forms, its tables are lighter too."""

    def __init__(self, imprint: Imprint, styles: Mapping[str, WordStyle] | None = None) -> None:
        self._imprint = imprint
        self._look = LIGHT if styles else AS_A_FORM
        self._fixed_lines = styles is ONE_PAGE_STYLES
        self._charts = 0
        self._chapters = 0
        self._document = docx.Document()
        # Looking up a style or the end of the body for each paragraph is slow in a long document.
        self._end = self._document.element.body[-1]
        self._style_ids = {
            name: self._define_style(name, own)
            for name, own in {**_STYLES, **(styles or {})}.items()
        }
        self._set_page(landscape=False)
        self._set_margins_text()

    def chapter(self, name: str) -> None:
        self._chapters += 1
        number = self._imprint.say(f"{_NUMERALS[self._chapters - 1]}、", f"{self._chapters}. ")
        self.paragraph(number + name, "Heading 1")

    def heading(self, text: str, level: int = 2) -> None:
        self.paragraph(text, f"Heading {level}")

    def text(self, text: str) -> None:
        for line in filter(None, re.split(r"\r?\n", text)):
            self.paragraph(line)

    def items(self, items: Iterable[str]) -> None:
        for number, item in enumerate(items, 1):
            self.paragraph(self._imprint.say(f"（{number}）", f"({number}) ") + item)

    def paragraph(self, text: str, style: str = "Body Text", keep: bool = False) -> None:
        properties = f'<w:pStyle w:val="{self._style_ids[style]}"/>' + "<w:keepNext/>" * keep
        self._append(f"<w:p {nsdecls('w')}><w:pPr>{properties}</w:pPr>{runs_xml(text)}</w:p>")

    def table(self, table: Table) -> None:
        if table.title:
            self.paragraph(table.title, "Caption")
        self._append(table_xml(table, self._text_width, self._style_ids["Table Text"], self._look))
        for place, note in enumerate(table.notes or [""], 1):
            self.paragraph(note, "Table Note", keep=place < len(table.notes))

    def tables(self, tables: Iterable[Table]) -> None:
        """The page turns on its side at the first that is too wide, and stays so."""
        for table in tables:
            if not self._landscape and len(table.widths) > _WIDEST_UPRIGHT:
                self.new_page(landscape=True)
            self.table(table)

    def chart(self, chart: ReportChart) -> None:
        self._charts += 1
        number, document = self._charts, self._document.part
        xml, data = chart.for_word(self._imprint)
        part = Part(PackURI(f"/word/charts/chart{number}.xml"), CONTENT_TYPE.DML_CHART, xml)
        place = PackURI(f"/word/embeddings/chart{number}.xlsx")
        part.relate_to(Part(place, CONTENT_TYPE.SML_SHEET, data), RELATIONSHIP_TYPE.PACKAGE)
        width, height = WIDTH_PIXELS * _EMU_PER_PIXEL, chart.height_pixels * _EMU_PER_PIXEL
        self.paragraph(chart.title, "Caption")
        self._append(
            f'<w:p {nsdecls("w", "wp", "a", "c", "r")}><w:pPr><w:jc w:val="center"/></w:pPr>'
            f'<w:r><w:drawing><wp:inline><wp:extent cx="{width}" cy="{height}"/>'
            f'<wp:docPr id="{number}" name={quoteattr(printable(chart.title))}/>'
            f'<a:graphic><a:graphicData uri="{nsmap["c"]}">'
            f'<c:chart r:id="{document.relate_to(part, RELATIONSHIP_TYPE.CHART)}"/>'
            "</a:graphicData></a:graphic></wp:inline></w:drawing></w:r></w:p>"
        )

    def new_page(self, landscape: bool) -> None:
        self._document.add_section(WD_SECTION.NEW_PAGE)
        self._end = self._document.element.body[-1]
        self._set_page(landscape)

    def save(self, path: Path) -> None:
        properties = self._document.core_properties
        properties.title = printable(self._imprint.title)
        properties.author = properties.last_modified_by = "carbonmeter"
        properties.comments = ""
        properties.created = properties.modified = self._imprint.prepared.astimezone(UTC)
        packed = io.BytesIO()
        self._document.save(packed)
        # Packed again without the clock's time, so that one dossier always gives the same bytes.
        with zipfile.ZipFile(packed) as source, zipfile.ZipFile(path, "w") as target:
            for name in source.namelist():
                target.writestr(zipfile.ZipInfo(name), source.read(name), zipfile.ZIP_DEFLATED)

    def _append(self, xml: str) -> None:
        self._end.addprevious(parse_xml(xml))

    def _set_page(self, landscape: bool) -> None:
        section, self._landscape = self._document.sections[-1], landscape
        width, height = reversed(_A4_MM) if landscape else _A4_MM
        section.orientation = WD_ORIENT.LANDSCAPE if landscape else WD_ORIENT.PORTRAIT
        section.page_width, section.page_height = Mm(width), Mm(height)
        section.left_margin = section.right_margin = Mm(_MARGIN_MM)
        section.top_margin = section.bottom_margin = Mm(_MARGIN_MM)
        section.header_distance = section.footer_distance = Mm(10)
        self._text_width = Mm(width - 2 * _MARGIN_MM).twips

    def _set_margins_text(self) -> None:
        section = self._document.sections[0]
        header, footer = section.header.paragraphs[0], section.footer.paragraphs[0]
        header.add_run(printable(self._imprint.notice)).font.color.rgb = _RED
        _add_page_number(footer)

    def _define_style(self, name: str, defined: WordStyle) -> str:
        typeface, points, bold, alignment, before, after = defined
        styles = self._document.styles
        style = styles[name] if name in styles else styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        for inherited in style.element.xpath("w:rPr | w:pPr/w:pBdr"):
            inherited.getparent().remove(inherited)
        font, layout = style.font, style.paragraph_format
        font.name, font.size, font.bold = "Times New Roman", Pt(points), bold
        style.element.rPr.rFonts.set(f"{{{style.element.nsmap['w']}}}eastAsia", typeface)
        style.element.rPr.append(
            parse_xml(f'<w:lang {nsdecls("w")} w:val="en-GB" w:eastAsia="zh-CN"/>')
        )
        layout.alignment, layout.space_before, layout.space_after = alignment, Pt(before), Pt(after)
        layout.line_spacing = 1.0
        layout.keep_with_next = name.startswith(("Heading", "Caption"))
        if self._fixed_lines:
            layout.line_spacing = Pt(_LEADING * points)
        if name == "Body Text":
            layout.line_spacing = 1.15
            layout.first_line_indent = Pt(2 * points if self._imprint.language == "zh" else 0)
        elif name == "Cover":
            layout.left_indent = Mm(25)
        elif name == "Draft":
            font.color.rgb = _RED
        return str(style.style_id)


def _add_page_number(paragraph: Paragraph) -> None:
    field = f'<w:fldSimple {nsdecls("w")} w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple>'
    paragraph._p.append(parse_xml(field))
