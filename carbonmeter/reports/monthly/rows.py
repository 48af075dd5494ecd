"""An analysis as rows of months, each figure with the formula that gives it."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

from accounting.analysis.figures import MonthlyFigure
from accounting.analysis.intensities import Amounts, PerOutput
from accounting.analysis.targets import TARGET_MEASURES, TargetOutcome
from accounting.analysis.whole import Analysis, SourceAnalysis
from carbonmeter.reports.figures import Figure, checked, total
from carbonmeter.reports.marked import MarkedFigure
from monitoring_plans.analysis import CURRENCY_UNITS
from monitoring_plans.messages import NOTHING, Message, Verbatim, Words, placed

MEASURES = {
    "tco2e": Words("排放量", "Emissions"),
    "tce": Words("综合能耗", "Energy"),
    "cost": Words("能源费用", "Cost"),
}
_FOR_EACH_UNIT = {
    "tco2e": Words("排放因子", "Emission factor"),
    "tce": Words("折标准煤系数", "Standard coal coefficient"),
    "cost": Words("平均单价", "Mean price"),
}
INTENSITIES = {
    "tco2e": Words("排放强度", "Emission intensity"),
    "tce": Words("单位能耗", "Energy intensity"),
    "cost": Words("单位能源费用", "Unit cost"),
}
_PRICED_BY = {"MWh": ("kWh", 1000), "万Nm3": ("Nm3", 10_000)}
"""The unit that a bill quotes, and how many of it make one of the activity's."""
SITE = Words("合计", "Total")
UNALLOCATED = Words("未分摊", "Unallocated")

Formula = Callable[[str | None], Figure]
"""For a month, or with None for all of them."""


@dataclass(frozen=True)
class MonthRow:
    subject: Message
    label: Message
    unit: str
    stated: MonthlyFigure
    figures: Mapping[str | None, Figure]
    """By month, and under None for all of them."""
    note: Message = NOTHING

    def __getitem__(self, month: str | None) -> Figure:
        return self.figures[month]

    def at(self, month: str | None) -> MarkedFigure:
        return MarkedFigure.of(self.stated, month, self[month])


Measures = dict[str, MonthRow]
"""By a key of `MEASURES`."""


@dataclass(frozen=True)
class ProductRows:
    name: Message
    output: MonthRow
    intensities: Measures


class MonthRows:
    """A figure keeps its formula only where that gives the analysis's own value."""

    def __init__(self, analysis: Analysis) -> None:
        self.analysis = analysis
        self.rows: list[MonthRow] = []
        """Those that have any figure, in the order of their sheet."""
        self._units = {
            "tco2e": "tCO2e",
            "tce": "tce",
            "cost": CURRENCY_UNITS[analysis.cost.currency],
        }
        self.activity: dict[str, MonthRow] = {}
        self.for_each_unit: dict[str, Measures] = {}
        self.sources = {key: self._source(key, own) for key, own in analysis.sources.items()}
        self.total = self._sum(SITE, analysis.total, list(self.sources.values()))
        self.equivalent = self._equivalent()
        self.products = self._products(SITE, self.total, analysis.energy.intensity)
        self.accounting_units = self._accounting_units()
        self.areas: dict[str, Measures] = {}
        self.area_products: dict[str, dict[str, ProductRows]] = {}
        for key, area in analysis.areas.items():
            self.areas[key] = self._area(area.name, area, area.sources)
            self.area_products[key] = self._products(area.name, self.areas[key], area.intensity)
        self.unallocated = self._unallocated() if analysis.areas else {}
        self.targets = [(own, *self._target(own)) for own in analysis.targets]
        self.bands = {key: self._bands(key) for key in analysis.cost.bands}

    def add(
        self,
        subject: Message,
        label: Message,
        unit: str,
        stated: MonthlyFigure,
        formula: Formula | None = None,
        summed: bool = True,
        note: Message = NOTHING,
    ) -> MonthRow:
        """Without `summed`, as for a ratio, the formula also gives the figure of all months."""

        def figure(value: float | None, live: Figure | None) -> Figure:
            return checked(live, math.nan if value is None else value)

        figures: dict[str | None, Figure] = {
            month: figure(stated.months.get(month), formula(month) if formula else None)
            for month in self.analysis.months
        }
        whole = total(figures.values()) if summed else formula(None) if formula else None
        figures[None] = figure(stated.value, whole)
        row = MonthRow(subject, label, unit, stated, figures, note)
        if any(own.known for own in figures.values()):
            self.rows.append(row)
        return row

    def _source(self, key: str, source: SourceAnalysis) -> Measures:
        label = Words("活动数据", "Activity")
        self.activity[key] = self.add(source.name, label, source.unit or "", source.activity)
        self.for_each_unit[key] = {}
        return {measure: self._measure(key, source, measure) for measure in MEASURES}

    def _measure(self, key: str, source: SourceAnalysis, measure: str) -> MonthRow:
        """The activity, times what each unit of it came to in that month."""
        stated: MonthlyFigure = getattr(source, measure)
        activity, unit, scale = self.activity[key], source.unit or "", 1
        if measure == "cost":
            unit, scale = _PRICED_BY.get(unit, (unit, 1))
        sign = -1 if (stated.value or 0) * (source.activity.value or 0) < 0 else 1
        coefficient = self.analysis.energy.coefficients.get(key) if measure == "tce" else None
        each = self.for_each_unit[key][measure] = self.add(
            source.name,
            _FOR_EACH_UNIT[measure],
            f"{self._units[measure]}/{unit}",
            replace(stated.per(source.activity, NOTHING).times(sign / scale), value=None),
            summed=False,
            note=coefficient.citation if coefficient else NOTHING,
        )
        return self.add(
            *(source.name, MEASURES[measure], self._units[measure], stated),
            lambda month: sign * (activity[month] * each[month] * scale),
        )

    def _measures(
        self, subject: Message, amounts: Amounts, formula: Callable[[str, str | None], Figure]
    ) -> Measures:
        def row(measure: str) -> MonthRow:
            stated, unit = getattr(amounts, measure), self._units[measure]
            return self.add(subject, MEASURES[measure], unit, stated, lambda m: formula(measure, m))

        return {measure: row(measure) for measure in MEASURES}

    def _sum(self, subject: Message, amounts: Amounts, parts: Sequence[Measures]) -> Measures:
        def formula(measure: str, month: str | None) -> Figure:
            return total(part[measure][month] for part in parts if part[measure][month].known)

        return self._measures(subject, amounts, formula)

    def _equivalent(self) -> MonthRow:
        """Electricity's part of the total is scaled, and the rest stays."""
        sources, stated = self.analysis.sources, self.analysis.energy.equivalent_tce
        power = [
            own["tce"] for key, own in self.sources.items() if sources[key].carrier == "electricity"
        ]
        by_heat = total(row[None] for row in power).or_zero
        more = _short(((stated.value or 0) - self.total["tce"][None].or_zero) / (by_heat or 1))
        return self.add(
            *(SITE, Words("等价值综合能耗", "Energy, at the equivalent value"), "tce", stated),
            lambda month: self.total["tce"][month] + total(row[month] for row in power) * more,
        )

    def _accounting_units(self) -> dict[str, Measures]:
        units, stated = self.analysis.accounting_units, self.analysis.statement.sources
        if len(units) < 2:
            return {}
        # A group's sources include those of its members, which are in none of its units.
        parts = [(stated[key], own) for key, own in self.sources.items() if key in stated]
        return {
            name: self._sum(
                Verbatim(name),
                amounts,
                [own for source, own in parts if source.accounting_unit == name],
            )
            for name, amounts in units.items()
        }

    def _products(
        self, subject: Message, amounts: Measures, stated: Mapping[str, PerOutput]
    ) -> dict[str, ProductRows]:
        def rows(product: PerOutput) -> ProductRows:
            output = self.add(subject, product.name, product.unit, product.output)

            def intensity(measure: str) -> MonthRow:
                unit, scale = ("kgce", 1000) if measure == "tce" else (self._units[measure], 1)
                return self.add(
                    subject,
                    placed(product.name, INTENSITIES[measure]),
                    f"{unit}/{product.unit}",
                    getattr(product, measure).times(scale),
                    lambda month: amounts[measure][month] / output[month] * scale,
                    summed=False,
                )

            return ProductRows(product.name, output, {key: intensity(key) for key in MEASURES})

        return {key: rows(product) for key, product in stated.items()}

    def _area(self, name: Message, amounts: Amounts, taken: Mapping[str, Amounts]) -> Measures:
        shares = {}
        for key, own in taken.items():
            source = self.analysis.sources[key]
            whole = source.tco2e.months
            share = {
                m: t / w * 100
                for m, t in own.tco2e.months.items()
                if t is not None and (w := whole[m])
            }
            label = placed(Words("分摊比例", "Share"), source.name)
            shares[key] = self.add(name, label, "%", MonthlyFigure(months=share), summed=False)

        def formula(measure: str, month: str | None) -> Figure:
            pairs = ((self.sources[key][measure][month], row[month]) for key, row in shares.items())
            return (
                total(whole * share for whole, share in pairs if whole.known and share.known) / 100
            )

        return self._measures(name, amounts, formula)

    def _unallocated(self) -> Measures:
        outermost = [own for key, own in self.areas.items() if not self.analysis.areas[key].within]

        def formula(measure: str, month: str | None) -> Figure:
            taken = (own[measure][month] for own in outermost if own[measure][month].known)
            return self.total[measure][month] - total(taken)

        return self._measures(UNALLOCATED, self.analysis.unallocated, formula)

    def _target(self, outcome: TargetOutcome) -> tuple[MonthRow, MonthRow]:
        """The target and the actual figure, in the unit in which the plan has the target."""
        name, measure = (
            self.analysis.areas[outcome.area].name,
            TARGET_MEASURES.get(outcome.key, "cost"),
        )
        product = self.area_products[outcome.area].get(outcome.product or "")
        base = product.intensities[measure] if product else self.areas[outcome.area][measure]
        pairs = ((own, base[month].or_zero) for month, own in outcome.actual.months.items())
        scale = _short(next((own / other for own, other in pairs if own and other), 1))
        summed, unit = outcome.product is None, outcome.unit
        target, actual = (
            placed(outcome.label, own) for own in (Words("目标", "target"), Words("实际", "actual"))
        )
        return (
            self.add(name, target, unit, outcome.target, summed=summed),
            self.add(name, actual, unit, outcome.actual, lambda m: base[m] * scale, summed),
        )

    def _bands(self, key: str) -> dict[str, tuple[MonthRow, MonthRow]]:
        """By band: its energy and its cost."""
        name = self.analysis.sources[key].name
        return {
            band: (
                self.add(name, placed(band, Words("用量", "energy")), own.unit, own.energy),
                self.add(name, placed(band, Words("费用", "cost")), self._units["cost"], own.cost),
            )
            for band, own in self.analysis.cost.bands[key].items()
        }


def _short(constant: float) -> float:
    """Without the noise of the division that found it."""
    return float(f"{constant:.12g}")
