"""The tables of a standard's report form, filled."""

from carbonmeter.reports.context import DocumentContext
from carbonmeter.reports.dossier import Dossier
from carbonmeter.reports.group.tables import members_table, transfers_table
from carbonmeter.reports.standards import form_of
from carbonmeter.reports.table import Cell, Table
from monitoring_plans.messages import Language

__all__ = ["Cell", "Table", "tables"]


def tables(dossier: Dossier, language: Language = "zh") -> list[Table]:
    """In the form's order. A cell's text is a user's own where it names something: escape it.

    Args:
        dossier: The year to report.
        language: `zh` or `en`.
    """
    context = DocumentContext(dossier, language)
    of_members = [members_table(context), transfers_table(context)] if dossier.books else []
    return [*form_of(context.standard).filled(context), *of_members]
