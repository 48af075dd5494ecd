"""What a change does to the tonnes."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

from pydantic import BaseModel, ConfigDict

from accounting.statement import Period, Statement
from carbonmeter.clock import now, year_of
from carbonmeter.journal.entries import Entry, ValueChange
from carbonmeter.site_data.months import month_states
from carbonmeter.site_data.snapshot import SiteData
from carbonmeter.views.doubts import ListedDoubt, open_doubts
from monitoring_plans.times import YEARS, Instant

MOST_YEARS = 10
_NEGLIGIBLE_TONNES = 1e-9


class SourceEffect(BaseModel):
    before_tco2e: float | None
    after_tco2e: float | None


class Effect(BaseModel):
    year: int
    before_tco2e: float
    after_tco2e: float
    complete_before: bool
    complete_after: bool
    doubted_after: bool
    """Whether a doubt then makes the year incomplete."""
    provisional_after: bool
    """Whether the year then holds estimates for what is not yet due."""
    closed: bool
    """A closed year keeps its figures; the effect shows as a difference."""
    sources: dict[str, SourceEffect]
    """Those that change."""
    months_reopened: list[str] = []
    """The submitted or approved months that it changes, which must then be submitted again."""


class Outcome(BaseModel):
    """What a change does, or in a preview would do."""

    model_config = ConfigDict(use_attribute_docstrings=True)

    effects: list[Effect] = []
    values_changed: list[ValueChange] = []
    """The first 200 values that it replaces, sets aside or brings back."""
    count_changed: int = 0
    doubts: list[ListedDoubt] = []
    """Those that it brings, or that it makes large enough to block."""


@dataclass(frozen=True)
class Baseline:
    """Weighs a change: make one before it, and ask it for the effects after."""

    site_data: SiteData
    as_of: Instant
    before: dict[int, Statement]
    own_year: int
    """Shown if no year changes."""
    signed: dict[int, set[str]]
    """By year: the months that were submitted or approved, and had not changed since."""

    @classmethod
    def of(cls, site_data: SiteData, first: Instant, last: Instant) -> "Baseline":
        """The years on either side too: a register, a stock or a gap reaches across new year."""
        as_of, zone = now(), site_data.journal.zone
        own, this_year = year_of(first, zone), year_of(as_of, zone)
        firsts = map(site_data.history.first_reading, site_data.journal.points)
        earliest = year_of(min([first - 1, *filter(None, firsts)]), zone)
        years = range(max(own - 1, earliest), min(year_of(last, zone) + 1, this_year) + 1)
        chosen = [year for year in years if year in YEARS][-MOST_YEARS:]
        before = {year: site_data.statement(Period.year(year), as_of) for year in chosen}
        signed = {year: _signed_months(site_data, before[year], as_of) for year in chosen}
        return cls(site_data, as_of, before, max([own, *chosen[:1]]), signed)

    @cached_property
    def after(self) -> dict[int, Statement]:
        return {y: self.site_data.statement(Period.year(y), self.as_of) for y in self.before}

    def doubts(self) -> list[ListedDoubt]:
        before, after = (
            open_doubts(self.site_data.journal, (f for own in side.values() for f in own.findings))
            for side in (self.before, self.after)
        )
        blocked = {own.figure: own.doubt.blocking for own in before}
        return [own for own in after if own.doubt.blocking > blocked.get(own.figure, -1)]

    def effects(self) -> list[Effect]:
        found = [self.effect(year) for year in self.before]
        changed = [
            e
            for e in found
            if e.sources or e.months_reopened or e.complete_before != e.complete_after
        ]
        return changed or [effect for effect in found if effect.year == self.own_year]

    def effect(self, year: int) -> Effect:
        before, after = self.before[year], self.after[year]
        return Effect(
            year=year,
            before_tco2e=before.total_tco2e,
            after_tco2e=after.total_tco2e,
            complete_before=before.complete,
            complete_after=after.complete,
            doubted_after=after.doubted,
            provisional_after=after.provisional,
            closed=bool(self.site_data.journal.closings(year)),
            months_reopened=sorted(
                self.signed[year] - _signed_months(self.site_data, after, self.as_of)
            ),
            sources=source_effects(
                *({name: s.tco2e for name, s in side.sources.items()} for side in (before, after))
            ),
        )


def _signed_months(site_data: SiteData, year: Statement, as_of: Instant) -> set[str]:
    states = month_states(site_data, year.start.year, as_of, year)
    return {own.month for own in states if own.prepared}


def source_effects(
    before: dict[str, float | None], after: dict[str, float | None]
) -> dict[str, SourceEffect]:
    pairs = ((name, before.get(name), after.get(name)) for name in before | after)
    return {
        name: SourceEffect(before_tco2e=old, after_tco2e=new)
        for name, old, new in pairs
        if (old is None) != (new is None) or abs((old or 0) - (new or 0)) > _NEGLIGIBLE_TONNES
    }


def track_effects(
    site_data: SiteData, times: Iterable[Instant], wanted: bool = True
) -> Callable[[Entry], Outcome]:
    """Call this before a change at these times, and what it returns with the change's entry."""
    known = list(times)
    weighed = wanted and known and site_data.journal.entries
    baseline = Baseline.of(site_data, min(known), max(known)) if weighed else None

    def outcome(entry: Entry) -> Outcome:
        return Outcome(
            effects=baseline.effects() if baseline else [],
            doubts=baseline.doubts() if baseline else [],
            values_changed=entry.values_changed,
            count_changed=entry.count_changed,
        )

    return outcome
