"""The sheet of a verifier's queries, for a year that has any."""

from carbonmeter.reports.query_rows import COLUMNS, query_rows
from carbonmeter.reports.workbook.book import Book, OutputSheet


def queries(book: Book) -> None:
    context, say = book.context, book.context.say
    if not context.dossier.queries:
        return
    title = say("核查问询及答复", "The verifier's queries, and their answers")
    sheet = OutputSheet(book, say("核查问询", "Queries"), title, list(COLUMNS.values()))
    sheet.header([label.of(context.language) for label in COLUMNS])
    for row in query_rows(context.dossier.queries, context.language):
        sheet.texts(row)
        sheet.row += 1
