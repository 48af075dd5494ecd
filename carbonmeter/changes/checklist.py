"""What is unresolved in a year, for whoever is about to close it."""

from collections.abc import Callable, Iterable, Iterator
from math import fsum

from accounting.hourly_inputs.series import LEAVES_INCOMPLETE, Code
from accounting.statement import (
    MEMBER_FAULTS,
    OF_INCOMPLETE_MEMBERS,
    Finding,
    MemberStatement,
    Statement,
)
from carbonmeter.journal.journal import Journal
from carbonmeter.journal.month_states import STATE_NAMES, MonthState
from carbonmeter.journal.naming import named_point, named_source, point_name, source_name
from carbonmeter.journal.queries import unclosed_queries
from carbonmeter.reports.display import rounded
from carbonmeter.reports.lacking import Lack, lacking
from carbonmeter.reports.standards import ENTITY_LABELS, form_of
from carbonmeter.site_data.snapshot import SiteData
from carbonmeter.views.doubts import ListedDoubt, open_doubts
from carbonmeter.views.vouchers import due_in
from carbonmeter.vocabulary.both_languages import Told
from carbonmeter.vocabulary.findings import FINDING_NAMES
from monitoring_plans.messages import (
    Message,
    Named,
    Words,
    first_few,
    listed,
    msg,
    placed,
    sentences,
)
from monitoring_plans.times import to_instant

INCOMPLETE = "incomplete"

_MOST_NAMED = 8
_MOST_DOUBTS = 20
# Someone has put these on record with a reason, or they lose nothing.
_SETTLED = (
    *(Code.CORRECTED, Code.EXCLUDED, Code.OVERRIDDEN, Code.METER_REPLACED),
    *(Code.COUNTER_ROLLOVER, Code.SHUTDOWN),
)
_TOLD_APART = (*LEAVES_INCOMPLETE, Code.NOT_YET_DUE, *OF_INCOMPLETE_MEMBERS)


class ChecklistItem(Told):
    code: str
    """not-ended, no-sources, provisional, incomplete, members-open, members-unapproved,
    form-lacking, query, months-unapproved, vouchers-lacking, or a finding's code."""
    blocking: bool
    """Of the blocking items, only incomplete can be accepted."""
    doubt: ListedDoubt | None = None
    """If the item is one figure in doubt. One that blocks has the code incomplete."""


def checklist(statement: Statement, journal: Journal) -> list[ChecklistItem]:
    """The blocking items first."""
    return [
        *_obstacles(statement, journal),
        *_of_members(statement),
        *_doubts(statement, journal),
        *_queries(statement, journal),
        *_other_findings(statement, journal),
        *_open_members(statement),
        *_blanks(journal),
    ]


def findings_checklist(statement: Statement, journal: Journal) -> list[ChecklistItem]:
    """Only the items about the figures, which serve for a month too."""
    return [
        *_obstacles(statement, journal),
        *_doubts(statement, journal),
        *_other_findings(statement, journal),
    ]


def unapproved_months(months: Iterable[MonthState]) -> list[ChecklistItem]:
    named = [
        msg("{month} ({state})", month=own.month, state=STATE_NAMES[own.state])
        for own in months
        if own.state != "approved"
    ]
    told = msg("These months are not approved: {months}.", months=listed(named))
    return [ChecklistItem(code="months-unapproved", blocking=False, told=told)] if named else []


def members_unapproved_months(
    members: Iterable[tuple[Journal, list[MonthState]]],
) -> Iterator[ChecklistItem]:
    named = (
        msg("{site} ({months})", site=_site_named(member), months=listed(months))
        for member, states in members
        if (months := [own.month for own in states if own.state != "approved"])
    )
    if names := _some(named):
        told = msg("Some members have months that are not approved: {members}.", members=names)
        yield ChecklistItem(code="members-unapproved", blocking=False, told=told)


def _site_named(journal: Journal) -> Message:
    return Named(journal.site, journal.plans[-1].entity_name)


def _obstacles(statement: Statement, journal: Journal) -> Iterator[ChecklistItem]:
    year, sources = statement.start.year, statement.sources
    if statement.as_of < statement.end:
        told = msg("{year} has not ended.", year=year)
        yield ChecklistItem(code="not-ended", blocking=True, told=told)
    if not (sources or statement.members):
        told = msg("The plan names no source for {year}, so its total says nothing.", year=year)
        yield ChecklistItem(code="no-sources", blocking=True, told=told)
    if statement.provisional:
        told = msg(
            "Data that are not yet due are estimated, for {sources}. Enter them, or wait.",
            sources=_some(
                [
                    *(named_source(journal, key) for key in sources if sources[key].provisional),
                    *_members(statement, lambda member: member.provisional),
                ]
            ),
        )
        yield ChecklistItem(code="provisional", blocking=True, told=told)
    if partial := _some(named_source(journal, key) for key in statement.partial_sources):
        wanting = (f.point for f in statement.findings if f.code in LEAVES_INCOMPLETE)
        points = _some(named_point(journal, point) for point in wanting if point)
        told = sentences(
            msg("The total is partial: time is left out for {sources}.", sources=partial),
            points and msg("Data are missing at {points}.", points=points),
        )
        yield ChecklistItem(code=INCOMPLETE, blocking=True, told=told)


def _members(statement: Statement, test: Callable[[MemberStatement], bool]) -> list[Message]:
    return [Named(name, own.name) for name, own in (statement.members or {}).items() if test(own)]


def _of_members(statement: Statement) -> Iterator[ChecklistItem]:
    if names := _some(_members(statement, lambda member: not member.complete)):
        told = msg("The figures of some members are incomplete: {members}.", members=names)
        yield ChecklistItem(code=INCOMPLETE, blocking=True, told=told)
    for found in statement.findings:
        if found.code in MEMBER_FAULTS:
            yield ChecklistItem(code=INCOMPLETE, blocking=True, told=found.wording)


def _open_members(statement: Statement) -> Iterator[ChecklistItem]:
    if names := _some(_members(statement, lambda member: member.revision is None)):
        told = msg(
            "Some members have not closed the year: {members}. Today's figures are frozen for "
            "them, and what they change later needs a revision here.",
            members=names,
        )
        yield ChecklistItem(code="members-open", blocking=False, told=told)


def _doubts(statement: Statement, journal: Journal) -> Iterator[ChecklistItem]:
    doubts = open_doubts(journal, statement.findings)
    shown = max(_MOST_DOUBTS, sum(own.doubt.blocking for own in doubts))
    for own in doubts[:shown]:
        blocking, told = own.doubt.blocking, placed(named_point(journal, own.point), own.told)
        code = INCOMPLETE if blocking else own.code
        yield ChecklistItem(code=code, blocking=blocking, told=told, doubt=own)
    if rest := doubts[shown:]:
        told = msg("Smaller figures in doubt: {count:,} more.", count=len(rest))
        yield ChecklistItem(code=rest[0].code, blocking=False, told=told)


def _queries(statement: Statement, journal: Journal) -> Iterator[ChecklistItem]:
    for query in unclosed_queries(journal, statement.start.year):
        yield ChecklistItem(code="query", blocking=False, told=query.reminder)


def _other_findings(statement: Statement, journal: Journal) -> Iterator[ChecklistItem]:
    grouped: dict[str, list[Finding]] = {}
    for found in statement.findings:
        if not found.doubt and found.code not in (*_SETTLED, *_TOLD_APART):
            grouped.setdefault(found.code, []).append(found)
    for code, findings in sorted(grouped.items(), key=lambda own: -fsum(f.stake for f in own[1])):
        yield ChecklistItem(code=code, blocking=False, told=_findings_told(journal, findings))


def _findings_told(journal: Journal, findings: list[Finding]) -> Message:
    kind, number = FINDING_NAMES[findings[0].code], len(findings)
    count = msg("1 finding") if number == 1 else msg("{count:,} findings", count=number)
    if places := _some(_place(journal, found) for found in findings):
        count = msg("{findings} at {places}", findings=count, places=places)
    if at_stake := fsum(found.stake for found in findings):
        return msg(
            "{kind}: {findings}, bearing on {tonnes} tCO2e.",
            kind=kind,
            findings=count,
            tonnes=rounded(at_stake, 2),
        )
    return msg("{kind}: {findings}.", kind=kind, findings=count)


def _place(journal: Journal, found: Finding) -> Message | None:
    if found.member:
        return Named(found.member, None)
    if found.point:
        return named_point(journal, found.point)
    return named_source(journal, found.source) if found.source else None


def lacking_vouchers(site_data: SiteData, today: Statement) -> list[ChecklistItem]:
    """Of a year that has ended, under a standard that asks for vouchers."""
    if today.as_of < today.end or not form_of(site_data.journal.bound_plans[-1].standard).filing:
        return []
    due = due_in(site_data, today.start.replace(tzinfo=None), to_instant(today.as_of), 12)
    if not (months := [own.month for own in due if not own.kept]):
        return []
    told = msg(
        "Vouchers that are lacking: {count}, in {months}. The evidence pack will be without "
        "them, and an outside test's report number stays blank in the documents.",
        count=len(months),
        months=listed(dict.fromkeys(months)),
    )
    return [ChecklistItem(code="vouchers-lacking", blocking=False, told=told)]


def _blanks(journal: Journal) -> Iterator[ChecklistItem]:
    if lacks := lacking(journal.plans[-1]):
        missing, rare = (_subjects(journal, lacks, kind) for kind in ("missing", "frequency"))
        told = sentences(
            missing and msg("The forms ask for more than the plan gives: {keys}.", keys=missing),
            rare and msg("Measured less often than the standard asks: {keys}.", keys=rare),
            msg("Closing freezes the documents with their blanks, until the year is revised."),
        )
        yield ChecklistItem(code="form-lacking", blocking=False, told=told)


def _subjects(journal: Journal, lacks: list[Lack], kind: str) -> Message | None:
    """With no count: a subject may lack several fields, and those are what the pages count."""
    named = list(dict.fromkeys(_subject(journal, own.key) for own in lacks if own.kind == kind))
    return first_few(named, _MOST_NAMED) if named else None


def _subject(journal: Journal, key: str) -> Message:
    """The name of what a key of the plan describes, and for a command also the key."""
    plan, (section, _, rest) = journal.plans[-1], key.partition(".")
    if section == "entity":
        return msg("{name} ({key})", name=ENTITY_LABELS[rest], key=key)
    if rest and section not in ("points", "sources"):
        return Named(key, Words(rest.rpartition(".")[0], key))
    ids, name_of = (plan.points, point_name) if section == "points" else (plan.sources, source_name)
    own = max((one for one in ids if f"{rest}.".startswith(f"{one}.")), key=len, default="")
    name = name_of(journal, own)
    if name == own:
        return Named(key, Words(name or key, key))
    return msg("{name} ({key})", name=name, key=key)


def _some(names: Iterable[Message | None]) -> Message | None:
    """The first few, and how many more there are. None if there is none."""
    distinct = list(dict.fromkeys(filter(None, names)))
    if (more := len(distinct) - _MOST_NAMED) > 0:
        return msg("{names} (+{more:,})", names=listed(distinct[:_MOST_NAMED]), more=more)
    return listed(distinct) if distinct else None
