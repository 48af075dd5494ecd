"""Who prepared and who approved the month."""

from carbonmeter.reports.monthly.context import MonthContext, ReportSection
from carbonmeter.reports.sign_off import TITLE, months_table


def section(context: MonthContext) -> ReportSection | None:
    state, language = context.dossier.sign_off, context.language
    if state is None:
        return None
    return ReportSection(TITLE.of(language), [months_table([state], language)])
