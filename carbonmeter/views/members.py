"""A group's year: its members ranked, who is late or incomplete, its transfers and its gate."""

from collections.abc import Callable, Iterator
from datetime import datetime

from pydantic import Field

from accounting.groups.figures import figures_in, known_sum
from accounting.groups.transfers import gate_meters
from accounting.statement import JsonModel, MemberStatement, TransferStatement
from carbonmeter.journal.month_records import first_day
from carbonmeter.journal.month_states import MonthState
from carbonmeter.journal.naming import point_name, unit_name
from carbonmeter.live.year_results import MemberYear, YearResults
from carbonmeter.site_data.months import month_states
from carbonmeter.site_data.snapshot import SiteData
from carbonmeter.vocabulary.groups import CARRIER_NAMES, TRANSFER_STATES
from monitoring_plans.messages import Language
from monitoring_plans.times import add_months, to_datetime


class MemberIntensity(JsonModel):
    product: str
    unit: str
    output: float | None
    tco2e_per_unit: float | None
    rank: int | None = None
    """From the highest, among the members' first products in the same unit."""


class RankedMember(JsonModel):
    site: str
    name: str
    tco2e: float | None
    """Before the transfers, for the time that it is held."""
    direct_tco2e: float
    rank: int | None
    complete: bool
    provisional: bool
    revision: int | None
    """Of its closed year."""
    lacking: list[str]
    """The names of its sources, or of its own members, that are incomplete."""
    intensities: list[MemberIntensity]
    months: list[MonthState]
    """The ended months in which it is held. Empty unless it has switched month-end on."""
    late: bool
    """Whether it owes a month. One that waits for approval is not its fault."""
    may_open: bool
    """Whether the caller has rights on the member itself."""


class ListedMembership(JsonModel):
    site: str
    name: str
    start: datetime | None = Field(serialization_alias="from")
    until: datetime | None


class ShownTransfer(TransferStatement):
    seller_name: str
    buyer_name: str
    carrier_name: str
    state_name: str


class GateBalance(JsonModel):
    carrier_name: str
    unit: str
    sources: list[str]
    """The group's own purchases, without those of its accounting units if it has others."""
    bought: float | None
    passed_on: float | None
    """What members say that they bought from the group."""
    rest: float | None
    """Common use and losses. Null unless both sides are complete."""


class GroupYear(JsonModel):
    """From today's records. The total is the sum of the three figures after it."""

    year: int
    total_tco2e: float
    own_tco2e: float
    members_tco2e: float
    transfers_tco2e: float
    complete: bool
    provisional: bool
    closed_tco2e: float | None
    """The frozen total, if the group has closed the year."""
    members: list[RankedMember]
    """The largest first."""
    memberships: list[ListedMembership]
    """As the latest plan lists them, whatever their years."""
    transfers: list[ShownTransfer]
    """Without those inside a member that is itself a group, whose tonnes leave them out."""
    gates: list[GateBalance]
    findings: list[str]
    """Those about transfers, and about members that cannot be counted."""


def group_year(
    site_data: SiteData, results: YearResults, language: Language, may_see: Callable[[str], bool]
) -> GroupYear:
    statement, plan = results.statement, results.journal.plans[-1]
    members = statement.members or {}
    names = {plan.site: plan.entity_name, **dict(_names(members))}
    largest = sorted(
        members, key=lambda site: (members[site].tco2e is None, -(members[site].tco2e or 0))
    )
    rows = [
        _ranked(site_data, results, site, place, language, may_see(site))
        for place, site in enumerate(largest, 1)
    ]
    return GroupYear(
        year=results.year,
        total_tco2e=statement.total_tco2e,
        own_tco2e=known_sum(own.tco2e for own in statement.sources.values()) or 0.0,
        members_tco2e=known_sum(own.tco2e for own in members.values()) or 0.0,
        transfers_tco2e=statement.transfers_tco2e or 0.0,
        complete=statement.complete,
        provisional=statement.provisional,
        closed_tco2e=results.frozen.total_tco2e if results.frozen else None,
        members=_with_intensity_ranks(rows),
        memberships=[
            ListedMembership(
                site=own.site,
                name=names.get(own.site) or site_data.other(own.site).journal.plans[-1].entity_name,
                start=own.start and to_datetime(plan.instant(own.start), plan.timezone),
                until=own.until and to_datetime(plan.instant(own.until), plan.timezone),
            )
            for own in plan.members
        ],
        transfers=[
            ShownTransfer(
                **dict(own),
                seller_name=names.get(own.seller, own.seller),
                buyer_name=names.get(own.buyer, own.buyer),
                carrier_name=CARRIER_NAMES[own.carrier].of(language),
                state_name=TRANSFER_STATES[own.state].of(language),
            )
            for own in statement.transfers or ()
            if own.group == plan.site
        ],
        gates=list(_gates(results, language)),
        findings=[
            found.wording.of(language)
            for found in statement.findings
            if found.code in _SHOWN_FINDINGS
        ],
    )


_SHOWN_FINDINGS = (
    *("unknown-member", "member-circle", "member-twice", "unknown-counterparty"),
    *("one-sided-transfer", "transfer-differs", "transfer-above-gate"),
)


def _names(members: dict[str, MemberStatement]) -> Iterator[tuple[str, str]]:
    for site, member in members.items():
        yield site, member.name
        yield from _names(member.members)


def _ranked(
    site_data: SiteData,
    results: YearResults,
    site: str,
    place: int,
    language: Language,
    may_open: bool,
) -> RankedMember:
    stated, year = (results.statement.members or {})[site], results.members[site]
    # The kept statement is of its own sources, which for a nested group is not the whole.
    own = None if year.journal.is_group else year.statement
    states = month_states(
        SiteData(site_data.session, year.journal), results.year, results.as_of, own
    )
    months = [state for state in states if _is_held(stated, state.month)]
    incomplete = [part.name for part in stated.sources.values() if not part.complete]
    return RankedMember(
        site=site,
        name=stated.name,
        tco2e=stated.tco2e,
        direct_tco2e=stated.direct_tco2e,
        rank=None if stated.tco2e is None else place,
        complete=stated.complete,
        provisional=stated.provisional,
        revision=stated.revision,
        lacking=incomplete + [part.name for part in stated.members.values() if not part.complete],
        intensities=list(_intensities(year, language)),
        months=months,
        late=any(state.late and state.state != "submitted" for state in months),
        may_open=may_open,
    )


def _is_held(member: MemberStatement, month: str) -> bool:
    first = first_day(month)
    spans = ((own.start.replace(tzinfo=None), own.end.replace(tzinfo=None)) for own in member.held)
    return any(start < add_months(first, 1) and first < end for start, end in spans)


def _intensities(year: MemberYear, language: Language) -> Iterator[MemberIntensity]:
    points = {name: point for plan in year.journal.plans for name, point in plan.points.items()}
    for name, output in year.outputs.items():
        yield MemberIntensity(
            product=point_name(year.journal, name),
            unit=unit_name(points[name].hourly_unit, language),
            output=output,
            tco2e_per_unit=year.intensities[name],
        )


def _with_intensity_ranks(rows: list[RankedMember]) -> list[RankedMember]:
    """Tonnes for each tonne of product cannot be held against tonnes for each yuan of output."""
    by_unit: dict[str, list[float]] = {}
    for first in (row.intensities[0] for row in rows if row.intensities):
        if first.tco2e_per_unit is not None:
            by_unit.setdefault(first.unit, []).append(first.tco2e_per_unit)

    def ranked(row: RankedMember) -> RankedMember:
        if not row.intensities or (value := row.intensities[0].tco2e_per_unit) is None:
            return row
        first, *others = row.intensities
        rank = 1 + sum(other > value for other in by_unit[first.unit])
        return row.model_copy(
            update={"intensities": [first.model_copy(update={"rank": rank}), *others]}
        )

    return list(map(ranked, rows))


def _gates(results: YearResults, language: Language) -> Iterator[GateBalance]:
    statement, site = results.statement, results.journal.site
    supplied = [
        own for own in statement.transfers or () if own.seller == site and own.state == "gate"
    ]
    if not (supplied and results.held):
        return
    figures = figures_in(statement.to_dict(), results.held.holdings.held[0].site).sources
    defined = {k: own for bound in results.journal.bound_plans for k, own in bound.sources.items()}
    for carrier in dict.fromkeys(own.carrier for own in supplied):
        meters = [figures[n] for n in gate_meters(site, (defined[n] for n in figures), carrier)]
        passed = [own for own in supplied if own.carrier == carrier]
        bought = known_sum(own.activity for own in meters)
        passed_on = known_sum(own.bought for own in passed)
        whole = all(own.complete for own in meters) and all(own.complete for own in passed)
        yield GateBalance(
            carrier_name=CARRIER_NAMES[carrier].of(language),
            unit=passed[0].unit,
            sources=[own.name for own in meters],
            bought=bought,
            passed_on=passed_on,
            rest=(bought or 0) - (passed_on or 0) if whole else None,
        )
