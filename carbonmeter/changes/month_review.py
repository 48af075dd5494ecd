"""One month as its preparer and its reviewer see it."""

import hashlib
from collections.abc import Iterator, Sequence
from typing import Literal

from accounting.hours.grid import Month
from carbonmeter.changes.checklist import findings_checklist
from carbonmeter.clock import now
from carbonmeter.errors import Conflict, NotFound
from carbonmeter.journal.entries import Entry, EntryWithdrawn, PlanApplied, StoredFile
from carbonmeter.journal.journal import Journal
from carbonmeter.journal.listing import Listed, listed
from carbonmeter.journal.month_figures import MonthFigures, MonthRemark, OutputFigure, SourceFigure
from carbonmeter.journal.month_records import FigureDifference, YearRecords, first_day
from carbonmeter.journal.month_states import (
    MonthState,
    Signature,
    covered_months,
    figures_in,
    last_step,
    step_in,
    steps_by_month,
)
from carbonmeter.journal.naming import unit_name
from carbonmeter.live.year_results import YearResults
from carbonmeter.site_data.months import month_states
from carbonmeter.site_data.snapshot import SiteData
from carbonmeter.views.doubts import ListedDoubt, open_doubts
from carbonmeter.views.ledger import ledger
from carbonmeter.vocabulary.both_languages import encodable
from monitoring_plans.messages import CommandOrPage, Language, Message, msg, placed, sentences
from monitoring_plans.times import YEARS, add_months

_MOST_ENTRIES = 50
_SWITCH_ON = CommandOrPage(
    command=msg("Set month_end in its plan."), page=msg("An admin switches it on in the settings.")
)
_CELLS = {
    "entered": ("done", msg("entered")),
    "due": ("due", msg("still to enter")),
    "overdue": ("due", msg("overdue")),
}


class ShownStep(Signature):
    kind: Literal["submission", "approval", "return"]
    comment: str
    total_tco2e: float | None
    files: list[StoredFile]


class MonthReview(MonthState):
    site: str
    name: str
    shown: str
    """Names what is shown here. Send it with a step, which is refused if the month has changed."""
    figures: MonthFigures
    """By today's records."""
    previous: MonthFigures | None
    last_year: MonthFigures | None
    """The month before, and the same month a year earlier. Null if they have no tonnes."""
    units: dict[str, str]
    """What a reader of the language asked for calls each unit of the figures."""
    checklist: list[MonthRemark]
    needs_comment: bool
    """Whether a submission does."""
    differences: list[FigureDifference]
    compared_with: int | None
    """The entry that they are from: the last approval, or else the waiting submission."""
    steps: list[ShownStep]
    """Oldest first."""
    doubts: list[ListedDoubt]
    changes: list[Listed]
    """The entries since `compared_with` that may explain the differences."""
    originals: list[Listed]
    """The entries with files that bear on the month. These three are empty for a group."""


class OpenMonth:
    """A month that month-end covers, in one snapshot."""

    def __init__(self, site_data: SiteData, label: str) -> None:
        journal, year, as_of = site_data.journal, first_day(label).year, now()
        self.site_data, self.label = site_data, label
        self.steps = steps_by_month(journal.entries).get(label, [])
        _refuse_uncovered(journal, site_data.year_records(year, as_of), label, self.steps)
        self._results = YearResults.of(site_data, year, as_of)
        self.records = site_data.year_records(year, as_of, self._results.statement)
        states = month_states(site_data, year, as_of, self.records.statement)
        self.state = next(state for state in states if state.month == label)
        self.figures = self.records.figures(label)

    @property
    def shown(self) -> str:
        """The figures are rounded, since hours that are made again may differ in the last bit."""
        own = self.figures
        tonnes = {key: round(source.tco2e or 0, 2) + 0.0 for key, source in own.sources.items()}
        outputs = {key: f"{output.value or 0:.9g}" for key, output in own.outputs.items()}
        content = self.label, len(self.steps), own.complete, own.provisional, tonnes, outputs
        return hashlib.sha256(ascii(content).encode()).hexdigest()[:12]

    @property
    def needs_comment(self) -> bool:
        was_approved = last_step(self.steps, "approval") is not None
        return was_approved or self.figures.provisional or not self.figures.complete

    def checklist(self) -> list[MonthRemark]:
        """What is in the way, then the ledgers and samples that are due, then the rest."""
        found = [*self._findings(), *self._ledgers()]
        return sorted(found, key=lambda own: ("blocking", "due", "note", "done").index(own.state))

    def _ledgers(self) -> Iterator[MonthRemark]:
        for row in ledger(self.site_data, self._results, "en").rows:
            cell = next(cell for cell in row.cells if cell.month == self.label)
            if cell.state in _CELLS:
                state, told = _CELLS[cell.state]
                yield _remark("ledger", state, placed(row.name, told), row.point)

    def _findings(self) -> Iterator[MonthRemark]:
        statement = self.records.month_statement(self.label)
        for item in findings_checklist(statement, self.site_data.journal):
            code, point = ("doubt", item.doubt.point) if item.doubt else (item.code, None)
            yield _remark(code, "blocking" if item.blocking else "note", item.told, point)

    def review(self, own_site: bool = True, language: Language = "en") -> MonthReview:
        """A group sees the figures and what was submitted, and none of the site's own records."""
        journal, month = self.site_data.journal, self.records.months[self.label]
        compared, differences = self._differences()
        submission = last_step(self.steps, "submission")
        submitted = step_in(submission).checklist if submission else []
        entries = [e for e in journal.entries if own_site and _bears_on(journal, e, month)]
        is_changed = any(not own.by_later_samples for own in differences)
        changes = [e for e in entries if is_changed and compared and e.number > compared.number]
        originals = [e for e in entries if e.files and e.number not in journal.withdrawn]
        findings = self.records.month_statement(self.label).findings
        measured: list[SourceFigure | OutputFigure] = [*self.figures.sources.values()]
        measured += self.figures.outputs.values()
        return MonthReview(
            **dict(self.state),
            site=journal.site,
            name=journal.plans[-1].entity_name,
            shown=self.shown,
            figures=self.figures,
            previous=self._earlier(1),
            last_year=self._earlier(12),
            units={own.unit: unit_name(own.unit, language) for own in measured if own.unit},
            checklist=self.checklist() if own_site else submitted,
            needs_comment=self.needs_comment,
            differences=differences,
            compared_with=compared.number if compared else None,
            steps=[_step(journal, entry) for entry in self.steps],
            doubts=open_doubts(journal, findings) if own_site else [],
            changes=[listed(journal, entry) for entry in changes[-_MOST_ENTRIES:]],
            originals=[listed(journal, entry) for entry in originals[-_MOST_ENTRIES:]],
        )

    def _differences(self) -> tuple[Entry | None, list[FigureDifference]]:
        waiting = [entry for entry in self.steps[-1:] if entry.change.kind == "submission"]
        for entry in filter(None, [last_step(self.steps, "approval"), *waiting]):
            if found := self.records.differences(self.label, figures_in(entry)):
                return entry, found
        return None, []

    def _earlier(self, months: int) -> MonthFigures | None:
        first, records = add_months(first_day(self.label), -months), self.records
        if first.year not in YEARS:
            return None
        if first.year != records.year:
            records = self.site_data.year_records(first.year, records.as_of)
        figures = records.figures(f"{first:%Y-%m}")
        # Before a site's first data, a source with no deliveries would pass for a true zero.
        return figures if any(source.tco2e for source in figures.sources.values()) else None


def _refuse_uncovered(
    journal: Journal, records: YearRecords, label: str, steps: Sequence[Entry]
) -> None:
    if not journal.plan_at(records.as_of).month_end.enabled:
        cause = msg("Month-end is not switched on for {site!r}.", site=journal.site)
        raise Conflict(sentences(cause, _SWITCH_ON))
    if records.months[label].end > records.as_of:
        raise Conflict(msg("The month {month} has not ended.", month=label))
    if label not in covered_months(records, [label] if steps else []):
        raise NotFound(msg("{month} is before the first month of month-end.", month=label))


def _bears_on(journal: Journal, entry: Entry, month: Month) -> bool:
    """The reading at the month's very end closes its registers and stocks."""
    change = entry.change
    if isinstance(change, EntryWithdrawn):
        change = journal.entry(change.number).change
    touched = (first <= month.end and last >= month.start for _, first, last in change.touches())
    return isinstance(change, PlanApplied) or any(touched)


def _step(journal: Journal, entry: Entry) -> ShownStep:
    step = step_in(entry)
    return ShownStep(
        **dict(Signature.of(entry, journal.zone)),
        kind=step.kind,
        comment=entry.reason,
        total_tco2e=step.figures.total_tco2e if step.figures else None,
        files=entry.files,
    )


def _remark(code: str, state: str, told: Message, point: str | None) -> MonthRemark:
    en, zh = encodable(told.of("en")), encodable(told.of("zh"))
    return MonthRemark(code=code, state=state, message=en, message_zh=zh, point=point)
