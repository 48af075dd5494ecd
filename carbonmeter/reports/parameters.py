"""The parameters of a source, and what the plan says of how each is monitored."""

from collections.abc import Iterator
from dataclasses import dataclass

from accounting.formulas.citations import IN_THE_PLAN
from accounting.formulas.terms import Calculated, Given, Measured, Origin, Term
from accounting.plans.binding import BoundSource
from carbonmeter.reports.entity import as_text
from monitoring_plans.points import Point

COLUMNS = {
    "place": "监测或取样地点",
    "method": "监测或分析方法及标准",
    "instrument": "监测设备",
    "accuracy": "精度等级",
    "calibration": "校准频次及方法",
    "owner": "执行部门及责任人",
    "instrument.sampling": "取样方法及标准",
    "instrument.laboratory": "实验室名称及其资质",
    "instrument.tested_by": "自行检测或委托检测",
}
"""A point's keys, and the columns of the monitoring plan form that they fill."""
_OF_A_SAMPLE = tuple(key for key in COLUMNS if "." in key or key in ("place", "method"))
_OF_A_METER = tuple(key for key in COLUMNS if "." not in key)
TESTED_BY = {"own": "own", "自行检测": "own", "outside": "outside", "委托检测": "outside"}


@dataclass(frozen=True)
class Parameter:
    name: str
    """The input's. A part of a derived point has the name of the whole."""
    unit: str
    origin: Origin
    activity: bool
    """Whether it is an activity, or goes into working one out."""
    term: Term | None = None
    point_id: str = ""
    point: Point | None = None

    @property
    def is_part(self) -> bool:
        """Whether it is a point that is added, subtracted or corrected to give the input."""
        return self.term is not None and self.term.label is None

    @property
    def lacks_citation(self) -> bool:
        """Whether it is a bare number in the plan, which a verifier will ask about."""
        term = self.term
        own_key = "." not in self.name or self.name.startswith("composition.")
        return isinstance(term, Given) and term.source is IN_THE_PLAN and own_key


def parameters(source: BoundSource) -> list[Parameter]:
    root = source.tonnes
    arguments = root.arguments if isinstance(root, Calculated) else (root,)
    return [found for term in arguments for found in _within(term, "", term.accumulates)]


def citation_key(source: BoundSource, parameter: Parameter) -> str:
    return f"sources.{source.id}.{parameter.name.removesuffix('.volume')}.source"


def _within(term: Term, name: str, activity: bool) -> Iterator[Parameter]:
    name = term.label.name if term.label else name
    if isinstance(term, Measured):
        channel = term.channel
        unit = term.label.unit if term.label else channel.point.hourly_unit.text
        yield Parameter(name, unit, "measured", activity, term, channel.point_id, channel.point)
        if gate := channel.gate:
            unit, point = "1" if gate.threshold is None else gate.point.unit.text, gate.point
            yield Parameter("running", unit, "measured", True, None, gate.point_id, point)
    elif term.label:
        origin = "calculated" if isinstance(term, Calculated) else term.origin
        yield Parameter(name, term.label.unit, origin, activity, term)
    if isinstance(term, Calculated):
        for argument in term.arguments:
            yield from _within(argument, name, activity)


def described(point: Point, key: str) -> str:
    """One of COLUMNS. Each may also stand inside a mapping under `instrument`."""
    inside = point.instrument if isinstance(point.instrument, dict) else {"name": point.instrument}
    if key == "instrument":
        parts = (inside.get("name"), point.model or inside.get("model"))
        return " ".join(filter(None, map(as_text, parts)))
    text = as_text(getattr(point, key, None) or inside.get(key.removeprefix("instrument.")))
    if key == "instrument.laboratory":
        return text or as_text(point.owner)
    return TESTED_BY.get(text, "") if key == "instrument.tested_by" else text


def undescribed(point: Point) -> list[str]:
    """The columns of the monitoring plan form that a point leaves empty."""
    keys = _OF_A_SAMPLE if point.kind == "sample" else _OF_A_METER
    return [k for k in keys if not described(point, k) and not (k == "method" and point.device)]
