"""What a standard prescribes for its report and its monitoring plan."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from accounting.plans.binding import BoundPlan
from accounting.standards import Standard
from carbonmeter.reports.context import DocumentContext
from carbonmeter.reports.departures import STEAM_TABLES, Remark
from carbonmeter.reports.entity import IN_PLAN
from carbonmeter.reports.form_parts.own_documents import Filing, TableDocument
from carbonmeter.reports.form_parts.topic_layouts import TopicLayout
from carbonmeter.reports.frequencies import SamplingRules
from carbonmeter.reports.group.tables import general_tables
from carbonmeter.reports.table import Table
from monitoring_plans.keys import Declared
from monitoring_plans.messages import Words

Section = Literal["entity", "emissions", "activity", "factors", "other"]

_ENTITY = Words("报告主体（盖章）", "Reporting entity (seal)")
_MONITORING_PLAN = Words("监测计划", "Monitoring plan")
_LEGAL_REPRESENTATIVE = Words("法人（签字）", "Legal representative (signature)")


def _counted_from_one(index: int) -> str:
    return str(index + 1)


@dataclass(frozen=True, kw_only=True)
class Form:
    standard: Standard
    title: Words
    plan_title: Words
    preamble: Words
    """With `{year}`."""
    sections: dict[Section, Words]
    declaration: Words
    tables: Callable[[DocumentContext], list[Table]]
    entity_keys: tuple[str, ...]
    """The keys of a plan's `entity` that its report asks for."""
    group_tables: Callable[[DocumentContext], list[Table]] = general_tables
    """In place of `tables`, for a year in which the site has members."""
    misprints: tuple[Remark, ...] = (STEAM_TABLES,)
    sampling: SamplingRules = field(default_factory=SamplingRules)
    plan_topics: tuple[TopicLayout, ...] = ()
    """The sections that its monitoring plan has, in order, even for sources that a site lacks."""
    plan_table_label: Callable[[int], str] = _counted_from_one
    """The number of each table of the monitoring plan, from 0 for the table of sources."""
    tabulates_units: bool = False
    """Whether its own tables show the accounting units, so that the text need not."""
    sealed_by: Words = _ENTITY
    signed_by: Words = _LEGAL_REPRESENTATIVE
    counts_other_sources: bool = True
    """Whether its total has room for sources for which the standard has no formula."""
    tables_first: bool = False
    """Whether its report is a declaration and tables, which the sections follow as an appendix."""
    own_entity_keys: Mapping[str, Declared] = field(default_factory=dict)
    """Keys of a plan's `entity` that no other standard has."""
    plan_entity_keys: tuple[str, ...] = IN_PLAN
    """The keys of a plan's `entity` that its monitoring plan asks for."""
    further_blanks: Callable[[BoundPlan], Iterable[tuple[str, Words]]] | None = None
    """The other keys that its forms ask for and a plan lacks, each with what is wanted."""
    plan_name: Words = _MONITORING_PLAN
    """What a download calls its monitoring plan."""
    plan_tables: Callable[[DocumentContext], list[Table]] | None = None
    """Its monitoring plan, where it prescribes a layout of its own."""
    disclosure: TableDocument | None = None
    """What it wants published each year."""
    filing: Filing | None = None
    """What it wants handed in each month. The year's workbook then has the same working sheets."""

    def filled(self, context: DocumentContext) -> list[Table]:
        return (self.group_tables if context.dossier.books else self.tables)(context)
