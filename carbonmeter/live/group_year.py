"""A group's year hour by hour: its own sources, a series for each member, and the transfers."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from math import isclose

import numpy as np

from accounting.groups.figures import added_months
from accounting.groups.holdings import Holding, Holdings
from accounting.groups.spans import Span, joined
from accounting.groups.summing import GroupBooks
from accounting.hours.grid import Grid
from carbonmeter.live.measures import Measure, in_measure
from carbonmeter.live.member_years import KeptMembers, MemberYears, condensed, summed
from carbonmeter.live.year_results import (
    TRANSFERS_KEY,
    GroupPart,
    HeldYears,
    KeptYear,
    MemberYear,
    SourceHours,
    YearResults,
    member_key,
)
from carbonmeter.site_data.journals import member_journals
from carbonmeter.site_data.snapshot import SiteData
from carbonmeter.vocabulary.groups import TRANSFERS
from monitoring_plans.area_rules import bears_members
from monitoring_plans.messages import Verbatim
from monitoring_plans.readings import Mask
from monitoring_plans.times import Instant

HoursOf = Callable[[str], Sequence[SourceHours]]


def with_members(site_data: SiteData, years: MemberYears, own: YearResults) -> YearResults:
    """The year of a site that is no group is returned as it is."""
    if not own.journal.is_group:
        return own
    journals = member_journals(site_data.session, own.journal)
    found = KeptMembers(site_data, journals, {}).counted_in(own.journal, own.year)
    kept = years.current(site_data, {site: journals[site] for site in found}, own.year)
    group = KeptMembers(site_data, journals, kept).group(own.journal, site_data.history)
    books = GroupBooks(own.statement, group)
    statement, grid = books.statement, own.grid
    members = statement.members or {}
    held = HeldYears(books.holdings, books.transfers, kept)
    series = _series(held, own, lambda site: kept[site].results.hours)
    months = {member_key(name): member.months for name, member in members.items()}
    left_out = (entered for entered in books.entered if entered.place == (group.id,))
    months[TRANSFERS_KEY] = added_months(one.months for one in left_out if one.sign < 0)
    series = {key: _brought_to(hours, months[key], grid) for key, hours in series.items()}
    parts = {
        member_key(name): GroupPart(
            Verbatim(member.name), member.tco2e, _spans(books.holdings, (group.id, name))
        )
        for name, member in members.items()
    }
    if TRANSFERS_KEY in series:
        spans = joined(one.span for one in books.transfers if one.left_out and not one.group[1:])
        parts[TRANSFERS_KEY] = GroupPart(TRANSFERS, statement.transfers_tco2e, spans)
    return replace(
        own,
        statement=statement,
        hours=[*own.hours, *series.values()],
        parts=parts,
        members={
            name: _member_year(kept[name], series[key], parts[key].spans, grid)
            for name in members
            for key in [member_key(name)]
        },
        entries={site: journal.number for site, journal in journals.items()},
        held=held,
    )


def group_in_measure(
    site_data: SiteData, tonnes: YearResults, measure: Measure, as_of: Instant
) -> YearResults:
    """What a member pays is its own affair, so a group's money is that of its own sources."""
    own, held = in_measure(site_data, tonnes, measure, as_of), tonnes.held
    if held is None or measure == "cost":
        return replace(own, parts={})
    hours = {
        site: condensed(in_measure(site_data.other(site), kept.results, measure, as_of))
        for site, kept in held.kept.items()
    }
    return replace(own, hours=[*own.hours, *_series(held, own, hours.__getitem__).values()])


def _spans(holdings: Holdings, path: tuple[str, ...]) -> list[Span]:
    return joined(own.span for own in holdings.by_site[path[-1]] if own.path == path)


def _series(held: HeldYears, own: YearResults, hours_of: HoursOf) -> dict[str, SourceHours]:
    def during(holding: Holding, span: Span, source: str | None, sign: int) -> list[SourceHours]:
        hours = hours_of(holding.site.id) if holding.holder else own.hours
        cut = partial(_during, own.grid, span, sign)
        return [cut(one) for one in hours if source in (None, one.source)]

    asked: dict[str, list[tuple[Holding, Span, str | None, int]]] = defaultdict(list)
    for holding in held.holdings.held[1:]:
        asked[member_key(holding.path[1])].append((holding, holding.span, None, 1))
    for transfer in (one for one in held.transfers if one.left_out):
        key = member_key(transfer.group[1]) if transfer.group[1:] else TRANSFERS_KEY
        asked[key] += ((holding, transfer.span, name, -1) for holding, name in transfer.sides)
    return {
        key: summed(key, [hours for one in parts for hours in during(*one)], own)
        for key, parts in asked.items()
    }


def _within(grid: Grid, spans: Sequence[Span]) -> Mask:
    hours = np.zeros(len(grid), dtype=bool)
    for span in spans:
        hours[grid.between(*span)] = True
    return hours


def _during(grid: Grid, span: Span, sign: int, hours: SourceHours) -> SourceHours:
    """On the group's year. A member in another zone keeps its hours' places in its own year."""
    size, within = len(grid), _within(grid, [span])
    if sign > 0 and within.all() and len(hours.tco2e) == size:
        return hours
    return replace(
        hours,
        tco2e=np.resize(hours.tco2e, size) * within * sign,
        substituted=np.resize(hours.substituted, size) * within * sign,
        estimated=np.resize(hours.estimated, size) * within * sign,
        counted=np.resize(hours.counted, size) & within,
        flags=np.resize(hours.flags, size) * within,
    )


def _brought_to(hours: SourceHours, months: Mapping[str, float], grid: Grid) -> SourceHours:
    """A closed member's hours are today's, so each month is evened out to its frozen figure."""
    tco2e, counted = np.array(hours.tco2e), np.array(hours.counted)
    for month in grid.months:
        today, wanted = float(tco2e[month.hours].sum()), months.get(month.label, 0.0)
        if not isclose(today, wanted, rel_tol=1e-9, abs_tol=1e-6):
            counted[month.hours] |= not counted[month.hours].any()
            share = counted[month.hours] / counted[month.hours].sum()
            tco2e[month.hours] += (wanted - today) * share
    return replace(hours, tco2e=tco2e, counted=counted)


def _member_year(
    kept: KeptYear, hours: SourceHours, spans: Sequence[Span], grid: Grid
) -> MemberYear:
    outputs: dict[str, float | None] = {}
    intensities: dict[str, float | None] = {}
    journal = kept.results.journal
    for name, made in kept.results.outputs.items():
        output = np.resize(made, len(grid))
        known = np.isfinite(output) & _within(grid, spans)
        outputs[name] = float(output[known].sum()) if known.any() else None
        tco2e, incomplete = hours.tco2e, hours.incomplete
        plan = next(own for own in journal.plans[::-1] if name in own.points)
        if journal.is_group and not bears_members(plan, name):
            tco2e, incomplete = kept.results.total()
            tco2e, incomplete = np.resize(tco2e, len(grid)), np.resize(incomplete, len(grid))
        known &= ~incomplete
        amount = float(output[known].sum())
        intensities[name] = float(tco2e[known].sum()) / amount if amount > 0 else None
    return MemberYear(journal, kept.results.statement, outputs, intensities)
