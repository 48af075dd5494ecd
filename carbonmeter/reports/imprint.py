"""What any Word file or workbook needs to know of itself, whatever period it is about."""

from dataclasses import dataclass
from datetime import datetime

from carbonmeter.reports.phrases import Phrases
from monitoring_plans.messages import Language, Words


@dataclass(frozen=True)
class Imprint(Phrases):
    language: Language
    title: str
    prepared: datetime
    notice: str
    """Why it is not final, on every page and sheet. Empty if it is."""
    stamp: Words
    """One word for that notice, where there is no room for its reasons."""
