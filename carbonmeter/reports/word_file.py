"""One of a year's documents in Word, with its cover, its basis and its declaration."""

from carbonmeter.reports.context import DocumentContext
from carbonmeter.reports.departures import departures
from carbonmeter.reports.display import date_text
from carbonmeter.reports.standards import form_of
from carbonmeter.reports.status import draft_notice, entity_name, imprint_of, particulars, prepared
from carbonmeter.reports.table import Table, row
from carbonmeter.reports.word import WordPages
from monitoring_plans.messages import Words


class WordFile(WordPages):
    """One of a year's documents."""

    def __init__(self, context: DocumentContext, title: Words) -> None:
        super().__init__(imprint_of(context, title))
        self._context = context
        self._form = form_of(context.standard).for_year(context)

    def cover(self, year_label: Words) -> None:
        context, language = self._context, self._context.language
        colon = context.say("：", ": ")
        self.paragraph(self._imprint.title, "Title")
        for label, text in (
            (self._form.sealed_by, entity_name(context)),
            (year_label, str(context.dossier.year)),
            (Words("编制日期", "Date"), date_text(prepared(context), language)),
        ):
            self.paragraph(label.of(language) + colon + text, "Cover")
        if notice := draft_notice(context):
            self.paragraph(notice, "Draft")
        self.new_page(landscape=False)

    def particulars(self, *only: Words) -> None:
        """All of them, or `only` those with these labels."""
        labels = [own.of(self._context.language) for own in only]
        rows = [row(*pair) for pair in particulars(self._context) if not only or pair[0] in labels]
        self.table(Table("", "", [], rows, (20, 80)))

    def basis(self) -> None:
        """The edition, the evidence, and whatever departs from the printed standard."""
        context = self._context
        self.particulars()
        sources = [*context.dossier.site.sources.values(), *(w.source for w in context.all)]
        for heading, remarks in departures(self._form.misprints, sources).items():
            self.heading(heading.of(context.language), 3)
            self.items(words.of(context.language) for words in remarks)

    def declaration(self, text: str) -> None:
        say, signed_by = self._context.say, self._form.signed_by
        # The signature stays on the same page as the declaration.
        self._document.paragraphs[-1].paragraph_format.keep_with_next = True
        self.paragraph("", keep=True)
        for line in text.split("\n"):
            self.paragraph(line, keep=True)
        for signer in signed_by.of(self._context.language).split("\n"):
            self.paragraph(signer + say("：", ": ") + "_" * 20, "Signature", keep=True)
        self.paragraph(say("________年____月____日", "Date: " + "_" * 20), "Signature")
