"""The analysis as its pages need it: with names for its ids, and only the months that they draw."""

from typing import Any

from accounting.analysis.change import Against, SourceChange
from accounting.analysis.whole import Analysis
from accounting.methods.mine_stations import VENTILATION
from accounting.plans.analysis_terms import SubMeter
from accounting.plans.binding import BoundPlan, BoundSource
from accounting.statement import JsonModel, Period
from carbonmeter.journal.journal import Journal
from carbonmeter.journal.naming import point_name, source_name, unit_name
from carbonmeter.site_data.snapshot import SiteData
from carbonmeter.views.analysis import site_analysis
from carbonmeter.views.sources import shown_input
from monitoring_plans.analysis import Potentials
from monitoring_plans.messages import Language
from monitoring_plans.times import Instant

_WITHOUT_MONTHS = {"sources", "flows", "scopes", "bands", "outside_bands"}
_NOT_SHOWN = {"before_inputs", "after_inputs"}


class ComparedInput(JsonModel):
    name: str
    unit: str
    before: float | None
    after: float | None


class NamedPoint(JsonModel):
    id: str
    name: str
    has_page: bool
    """A derived point has none."""


class ShownTake(JsonModel):
    """A fixed share from 0 to 1, or else a sub-meter, and its whole if the plan names one."""

    share: float | None = None
    part: NamedPoint | None = None
    of: NamedPoint | None = None


class SourceDetails(JsonModel):
    name: str
    accounting_unit: str
    inputs: list[ComparedInput]
    takes: dict[str, ShownTake]
    """By area, as the period's last version of the plan has them."""
    takes_stations: bool
    """Whether its method can be given a mine's shafts and pump stations."""


class AnalysisPage(JsonModel):
    analysis: dict[str, Any]
    """That of `analysis?detail=true`. Sources, flows, bands and scopes have no months."""
    sources: dict[str, SourceDetails]
    """Of both periods."""
    product: NamedPoint | None
    """The output by which the change is split."""
    estimated_share: float
    """Of the period's tonnes, from 0 to 1."""


def analysis_page(
    site_data: SiteData,
    period: Period,
    as_of: Instant,
    against: Against,
    language: Language,
    gwp: Potentials | None = None,
) -> AnalysisPage:
    journal, analysis = site_data.journal, site_analysis(site_data, period, as_of, against, gwp)
    changes = analysis.change.sources if analysis.change else {}
    product = analysis.change.product if analysis.change else None
    last = journal.bound_at(min(period.bounds(journal.zone)[1] - 1, as_of))
    return AnalysisPage(
        analysis=_shown(analysis.to_dict(True, language), language),
        sources={
            name: _details(journal, _defined(journal, last, name), changes.get(name), language)
            if "/" not in name
            else _of_member(analysis, name, language)
            for name in {**analysis.sources, **changes}
        },
        product=_point(journal, product) if product else None,
        estimated_share=analysis.statement.shares["estimated"],
    )


def _shown(found: Any, language: Language, months: bool = True) -> Any:
    """Ids are keys too, so a key is only taken for a field where its value has that shape."""
    if isinstance(found, list):
        return [_shown(own, language, months) for own in found]
    if not isinstance(found, dict):
        return found
    if isinstance(found.get("marks"), list) and "month_marks" in found:
        return found if months else {key: found[key] for key in ("value", "marks", "reason")}
    is_change = isinstance(found.get("sentence"), str)
    return {
        key: unit_name(own, language)
        if key == "unit" and isinstance(own, str)
        else _shown(own, language, months and not _is_table(key, own))
        for key, own in found.items()
        if not (is_change and key in _NOT_SHOWN)
    }


def _is_table(key: str, found: Any) -> bool:
    """And no area or accounting unit that happens to have such an id."""
    return key in _WITHOUT_MONTHS and not (isinstance(found, dict) and "tce" in found)


def _defined(journal: Journal, last: BoundPlan, name: str) -> BoundSource:
    return next(b.sources[name] for b in (last, *journal.bound_plans[::-1]) if name in b.sources)


def _details(
    journal: Journal, source: BoundSource, change: SourceChange | None, language: Language
) -> SourceDetails:
    before, after = (change.before_inputs, change.after_inputs) if change else ({}, {})
    inputs = []
    for key, found in {**before, **after}.items():
        shown = shown_input(journal, source, key, found, [], language)
        first, second = (
            own[key].value if key in own and own[key].unit == found.unit else None
            for own in (before, after)
        )
        inputs.append(ComparedInput(name=shown.name, unit=shown.unit, before=first, after=second))
    return SourceDetails(
        name=source_name(journal, source.id),
        accounting_unit=source.accounting_unit,
        inputs=inputs,
        takes={area: _take(journal, take) for area, take in source.analysis.takes.items()},
        takes_stations=VENTILATION in source.method.keys,
    )


def _of_member(analysis: Analysis, key: str, language: Language) -> SourceDetails:
    """Its inputs and its page are the member's own."""
    name = analysis.sources[key].name.of(language) if key in analysis.sources else key
    return SourceDetails(name=name, accounting_unit="", inputs=[], takes={}, takes_stations=False)


def _take(journal: Journal, take: float | SubMeter) -> ShownTake:
    if not isinstance(take, SubMeter):
        return ShownTake(share=take)
    whole = _point(journal, take.whole_id) if take.whole_id else None
    return ShownTake(part=_point(journal, take.point_id), of=whole)


def _point(journal: Journal, point: str) -> NamedPoint:
    own = journal.points.get(point)
    has_page = own is not None and not own.derived
    return NamedPoint(id=point, name=point_name(journal, point), has_page=has_page)
