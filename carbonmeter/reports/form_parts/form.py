"""What a standard prescribes for its report and its monitoring plan."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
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
_GROUP_TITLE = Words("温室气体排放汇总报告（含成员）", "Greenhouse Gas Emissions of a Group")
_GROUP_PREAMBLE = Words(
    "本报告汇总本单位及其成员{year}年度的温室气体排放量，不能用于向全国碳市场报送。"
    "须报送的电厂应作为成员单独建立站点，并使用其自己的报告。",
    "This report adds up the emissions of the entity and its members in {year}, and cannot be "
    "filed with the national carbon market. Make each plant that must file a member, and file "
    "its own report.",
)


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

    def for_year(self, context: DocumentContext) -> "Form":
        """A filing is of one entity alone, so a group's sum must not pass for one."""
        if not (self.filing and context.dossier.books):
            return self
        return replace(
            self,
            title=_GROUP_TITLE,
            preamble=_GROUP_PREAMBLE,
            sealed_by=_ENTITY,
            signed_by=_LEGAL_REPRESENTATIVE,
        )

    def filled(self, context: DocumentContext) -> list[Table]:
        return (self.group_tables if context.dossier.books else self.tables)(context)
