"""A dossier in one language, with the ways in which every document shows its figures."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from accounting.formulas.keys import Choice
from accounting.formulas.terms import Measured
from accounting.plans.binding import BoundSource
from accounting.standards import Standard
from carbonmeter.reports import entity
from carbonmeter.reports.display import NOT_APPLICABLE, decimals_for, rounded
from carbonmeter.reports.dossier import Dossier
from carbonmeter.reports.figures import Figure
from carbonmeter.reports.phrases import Phrases
from carbonmeter.reports.pool import Pool, pooled
from carbonmeter.reports.table import PARTIAL_MARK, Cell, Row, Table
from carbonmeter.reports.workings import Working, WorkingLine
from carbonmeter.vocabulary import computed_input_name
from monitoring_plans.messages import Language, Words

_OTHER = Words("其他排放源", "Other sources")


@dataclass(frozen=True)
class DocumentContext(Phrases):
    dossier: Dossier
    language: Language

    @property
    def standard(self) -> Standard:
        return self.dossier.site.standard

    @cached_property
    def all(self) -> Pool:
        return Pool(self.dossier.workings)

    @property
    def has_total(self) -> bool:
        """False if no source has a figure, so that the sum of what is known says nothing."""
        statement = self.dossier.statement
        figures = [own.tco2e for own in statement.sources.values()]
        figures += (own.tco2e for own in (statement.members or {}).values())
        return statement.complete or any(own is not None for own in figures)

    @property
    def totals(self) -> tuple[Figure, Figure]:
        """The year's total, and the same without electricity and heat."""
        if self.dossier.books:
            return self.dossier.lines.tco2e, self.dossier.lines.direct.tco2e
        return self.all.tco2e, self.all.where(lambda w: w.source.method.direct).tco2e

    def category_of(self, working: Working) -> str:
        return self.dossier.statement.sources[working.source.id].category

    def category_name(self, category: str) -> str:
        """A group's standard may have none for a member's source."""
        return self.standard.categories.get(category, _OTHER).of(self.language)

    def input_name(self, source: BoundSource, name: str) -> str:
        return computed_input_name(name, source.title_of(name).of(self.language), self.language)

    def category(self, *categories: str) -> Pool:
        return self.all.where(lambda working: self.category_of(working) in categories)

    def number(self, figure: Figure, unit: str, pool: Pool, strong: bool = False) -> Cell:
        """A dash where no source applies. A figure of an incomplete source is marked."""
        if not pool:
            return Cell(NOT_APPLICABLE)
        sources = self.dossier.statement.sources
        complete = all(sources[working.source.id].complete for working in pool)
        return self.figure_cell(figure, unit, complete, strong)

    def figure_cell(self, figure: Figure, unit: str, complete: bool, strong: bool = False) -> Cell:
        if not figure.known:
            return Cell(self.say("缺数据", "no data"))
        decimals = decimals_for(figure.value, unit)
        text = rounded(figure.value, decimals) + PARTIAL_MARK * (not complete)
        return Cell(text, figure=figure, decimals=decimals, strong=strong)

    def value(self, pool: Pool, name: str) -> Cell:
        """An input of some sources, in its own unit."""
        return self.shown(pool.lines(name))

    def shown(self, lines: Sequence[tuple[Working, WorkingLine]]) -> Cell:
        """A constant is whole, whatever its source lacks."""
        unit = lines[0][1].unit if lines else ""
        cell = self.number(pooled(lines), unit, Pool([working for working, _ in lines]))
        if any(line.months or line.year.value != lines[0][1].year.value for _, line in lines):
            return cell
        return replace(cell, text=cell.text.removesuffix(PARTIAL_MARK))

    def tonnes(self, pool: Pool) -> Cell:
        return self.number(pool.tonnes, "t", pool)

    def tco2e(self, pool: Pool, sign: int = 1, strong: bool = False) -> Cell:
        """With a `sign` of -1, a deduction shows its size, as the forms have it."""
        return self.number(sign * pool.tco2e, "t", pool, strong)

    def table(
        self,
        number: str,
        name: str,
        header: Sequence[Row],
        rows: Sequence[Row],
        widths: Sequence[float],
        notes: Sequence[str] = (),
    ) -> Table:
        if any(c.figure and PARTIAL_MARK in c.text for cells in rows for c in cells):
            partial = self.say(
                "数据不完整，仅含已知部分。", "Incomplete: only what is known is counted."
            )
            if self.dossier.statement.doubted:
                partial = self.say(
                    "数据不完整：含尚未核实的存疑数值，或有时段未计入。",
                    "Incomplete: it holds a figure that is in doubt, or time is left out.",
                )
            notes = [*notes, f"{PARTIAL_MARK} {partial}"]
        return Table(number, name, header, rows, widths, notes)

    def point_name(self, point_id: str) -> str:
        """The Chinese calls a point by its name. The English gives its id."""
        point = self.dossier.sites[-1].plan.points.get(point_id)
        return self.say((point and point.name) or point_id, point_id)

    def point_in_full(self, point_id: str, name: str | None) -> str:
        return self.say(name or point_id, self.bracketed(point_id, name or ""))

    def detail(self, working: Working, key: str) -> str:
        return working.source.detail(key).of(self.language)

    def substance(self, source: BoundSource) -> str:
        """Its fuel, material, system and the like, as far as its choices name them."""
        keys = map(source.method.key, source.details)
        choices = (key for key in keys if isinstance(key, Choice) and key.names_substance)
        names = (source.detail(key.name).of(self.language) for key in choices)
        return self.say("，", ", ").join(names)

    def source_name(self, working: Working) -> str:
        source_id, plans = working.source.id, (working.plan, self.dossier.sites[-1].plan)
        names = (plan.sources[source_id].name for plan in plans if source_id in plan.sources)
        return next(filter(None, names), source_id)

    def accounting_unit(self, working: Working) -> str:
        """The whole site goes by the entity's name."""
        unit, latest = working.source.accounting_unit, self.dossier.sites[-1].plan
        return (unit == latest.site and entity.given(latest, "name")) or unit

    def working_name(self, working: Working) -> str:
        """With the plan's version, in a year that has several."""
        several = len(self.dossier.statement.plan_versions) > 1
        return self.source_name(working) + f" ({working.plan.version})" * several

    def line_name(self, working: Working, line: WorkingLine) -> str:
        term = line.term
        if term.label:
            return self.input_name(working.source, term.label.name)
        if term is working.source.tonnes:
            deducted = working.source.method.sign < 0
            return self.say(
                *(("扣减量", "Gas deducted") if deducted else ("排放量", "Gas emitted"))
            )
        if isinstance(term, Measured):
            point = term.channel.point
            change = self.say("期末减期初", "closing less opening") * (point.kind == "stock")
            return self.bracketed(point.name or term.channel.point_id, change)
        return self.say("小计", "Subtotal")

    def citation(self, line: WorkingLine) -> str:
        return line.source.of(self.language)
