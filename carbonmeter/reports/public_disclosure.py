"""The information that a standard wants published, in Word."""

from pathlib import Path

from carbonmeter.reports.context import DocumentContext
from carbonmeter.reports.dossier import Dossier
from carbonmeter.reports.standards import form_of
from carbonmeter.reports.status import DIGEST_LABEL, SIGNER_LABEL
from carbonmeter.reports.word_file import WordFile
from monitoring_plans.messages import Language


def write_disclosure(dossier: Dossier, path: str | Path, language: Language = "zh") -> None:
    """Write what the standard wants published, as a Word file. Not every standard has one.

    Args:
        dossier: The year to report.
        path: The file to write. One that exists is replaced.
        language: `zh` or `en`.
    """
    context = DocumentContext(dossier, language)
    disclosure = form_of(context.standard).disclosure
    assert disclosure
    file = WordFile(context, disclosure.title)
    file.heading(disclosure.title.of(language), 1)
    file.text(context.say(f"报告年度：{dossier.year}", f"Reporting year: {dossier.year}"))
    file.tables(disclosure.tables(context))
    # Who closed the year, and why, is not for the public.
    file.particulars(DIGEST_LABEL, SIGNER_LABEL)
    file.save(Path(path))
