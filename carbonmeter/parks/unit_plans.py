"""A park's plan, divided between one accounting unit and the rest."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from accounting.plans.accounting_units import points_of_sources, sources_in, with_needed_points
from accounting.plans.binding import BoundPlan
from carbonmeter.changes.plan_timeline import OWN_KEYS, PROFILES
from monitoring_plans.alerts import ALERT_KINDS
from monitoring_plans.plan import Plan
from monitoring_plans.plan_data import Data

_INHERITED = (
    *("format", "site", "standard", "timezone", *OWN_KEYS),
    *("atmosphere", "gwp", "calibration_adjustment", "analysis"),
)


@dataclass(frozen=True)
class UnitDivision:
    """`also` are further points that go along, such as the unit's product."""

    bound_plans: Sequence[BoundPlan]
    unit: str
    also: Collection[str] = ()

    @cached_property
    def sources(self) -> list[str]:
        return [*dict.fromkeys(n for b in self.bound_plans for n in sources_in(b, self.unit))]

    @cached_property
    def points(self) -> set[str]:
        """Under any version."""
        found = set(self.also)
        for bound in self.bound_plans:
            plan, sources = bound.plan, sources_in(bound, self.unit)
            found |= points_of_sources(bound, sources)
            found.update(_points_of_areas(plan, _areas_of(plan, sources), sources))
            checked = ((name, p.checked_against) for name, p in plan.points.items())
            invoices = {name for name, other in checked if other and other.point in found}
            found |= invoices - self._needed_by_others(bound)
        while True:
            needed = {n for b in self.bound_plans for n in with_needed_points(b.plan, found)}
            if needed <= found:
                return needed
            found |= needed

    @cached_property
    def shared(self) -> set[str]:
        """Those of its points that the rest of the park needs too, or once did."""
        return {name for bound in self.bound_plans for name in self._kept(bound)} & self.points

    @cached_property
    def shared_devices(self) -> set[str]:
        plan, kept = self.bound_plans[-1].plan, self._kept(self.bound_plans[-1])
        wired = plan.points_by_device.items()
        return {name for name, own in wired if own.keys() & self.points and own.keys() & kept}

    @property
    def unclaimed(self) -> list[str]:
        """The points in force that no source or area needs, which may be anyone's."""
        bound = self.bound_plans[-1]
        needed = self._needed_by_others(bound)
        own = UnitDivision(self.bound_plans, self.unit).points
        return [name for name in bound.plan.points if name not in needed | own]

    def other_users(self, point: str) -> list[str]:
        """The other accounting units that need a point."""
        users = (
            source.accounting_unit
            for bound in self.bound_plans
            for name, source in bound.sources.items()
            if source.accounting_unit != self.unit and point in points_of_sources(bound, [name])
        )
        return list(dict.fromkeys(users))

    def divided_areas(self, bound: BoundPlan) -> list[str]:
        """Those that take from the unit and from others, and so stay without the unit's part."""
        plan, sources = bound.plan, sources_in(bound, self.unit)
        moving = _areas_of(plan, sources)
        return [n for n, a in plan.areas.items() if n not in moving and a.takes.keys() & sources]

    def for_member(self, data: Data, plan: Plan, bound: BoundPlan | None) -> Data:
        """A version that no longer holds has no `bound`, and keeps only its points.

        Those say how the files of its time were read.
        """
        points = {n for n in self.points if with_needed_points(plan, [n]) <= self.points}
        sources = sources_in(bound, self.unit) if bound else []
        own = _limited(data, plan, sources, points & plan.points.keys(), _areas_of(plan, sources))
        own["sources"] = {
            name: {key: value for key, value in source.items() if key != "accounting_unit"}
            for name, source in own["sources"].items()
        }
        priced = (plan.sources[name].price for name in sources)
        own["tariffs"] = _only(data, "tariffs", {price.tariff for price in priced if price})
        inherited = {key: data[key] for key in _INHERITED if key in data}
        if plan.analysis.output not in points:
            settings = inherited.get("analysis", {})
            inherited["analysis"] = {key: v for key, v in settings.items() if key != "output"}
        return inherited | {"entity": {}} | {key: part for key, part in own.items() if part}

    def for_park(self, data: Data, bound: BoundPlan) -> Data:
        plan, gone = bound.plan, sources_in(bound, self.unit)
        sources = [name for name in plan.sources if name not in gone]
        areas = {
            name
            for name in plan.areas.keys() - _areas_of(plan, gone)
            if (takes := _takes_within(plan, name)) - set(gone) or not takes
        }
        rest = data | _limited(data, plan, sources, self._kept(bound), areas)
        unwired = plan.devices.keys() - plan.points_by_device.keys()
        rest["devices"] = _only(data, "devices", {*rest["devices"], *unwired})
        rest[PROFILES] = data.get(PROFILES)
        ids = {n for key in ("devices", "points", "sources", "areas") for n in rest[key]}
        rest["alerts"] = {
            kind: rule | {"skip": [name for name in rule["skip"] if name in ids]}
            if kind in ALERT_KINDS and isinstance(rule, dict) and rule.get("skip")
            else rule
            for kind, rule in data.get("alerts", {}).items()
        }
        return {key: value for key, value in rest.items() if value}

    def _needed_by_others(self, bound: BoundPlan) -> set[str]:
        plan, gone = bound.plan, sources_in(bound, self.unit)
        others = plan.sources.keys() - set(gone)
        shares = _points_of_areas(plan, plan.areas.keys() - _areas_of(plan, gone), others)
        analysed = with_needed_points(plan, [*shares, plan.analysis.output])
        return points_of_sources(bound, others) | analysed

    def _kept(self, bound: BoundPlan) -> set[str]:
        rest = with_needed_points(bound.plan, bound.plan.points.keys() - self.points)
        return rest | self._needed_by_others(bound)


def _limited(
    data: Data,
    plan: Plan,
    sources: Collection[str],
    points: Collection[str],
    areas: Collection[str],
) -> Data:
    """The sections that name sources, points or areas, with these alone."""
    devices = _only(data, "devices", {plan.points[name].device for name in points})
    shutdowns = (
        (own, [name for name in own.get("sources", ()) if name in sources])
        for own in data.get("shutdowns", ())
    )
    return {
        "products": [name for name in data.get("products", ()) if name in points],
        "devices": devices,
        "points": _only(data, "points", points),
        "sources": _only(data, "sources", sources),
        "areas": {
            name: area | ({"takes": _only(area, "takes", sources)} if "takes" in area else {})
            for name, area in _only(data, "areas", areas).items()
        },
        "shutdowns": [
            own | ({"sources": named} if named else {})
            for own, named in shutdowns
            if named or not own.get("sources")
        ],
        "confirmed": [own for own in data.get("confirmed", ()) if own["point"] in points],
        PROFILES: _only(data, PROFILES, {device.get("profile") for device in devices.values()}),
    }


def _only(data: Data, section: str, names: Collection[str | None]) -> Data:
    return {name: own for name, own in data.get(section, {}).items() if name in names}


def _lineage(plan: Plan, area: str | None) -> Iterator[str]:
    while area:
        yield area
        area = plan.areas[area].within


def _takes_within(plan: Plan, area: str) -> set[str]:
    inner = (own for name, own in plan.areas.items() if area in _lineage(plan, name))
    return {source for own in inner for source in own.takes}


def _areas_of(plan: Plan, sources: Collection[str]) -> set[str]:
    """Those whose outermost area takes from these sources and no other."""
    takes = {name: _takes_within(plan, [*_lineage(plan, name)][-1]) for name in plan.areas}
    return {name for name, own in takes.items() if own and own <= set(sources)}


def _points_of_areas(plan: Plan, areas: Collection[str], sources: Collection[str]) -> list[str]:
    takes = (t for name in areas for key, t in plan.areas[name].takes.items() if key in sources)
    named = [point for take in takes for point in (take.part, take.of)]
    named += (point for name in areas for point in plan.areas[name].products)
    return [name for name in named if name and name in plan.points]
