"""A mine that vented drained gas on the day before."""

from functools import lru_cache

from accounting.analysis.hourly import PointReader
from accounting.analysis.intensities import version_spans
from accounting.analysis.mine_gas.balance import judged_days
from accounting.analysis.mine_gas.streams import MineHours
from accounting.analysis.mine_gas.venting import CAVEAT, NO_SAFETY_SYSTEM, VentingDay
from accounting.hours.grid import day_bounds
from carbonmeter.alerts.context import AlertContext, Found
from carbonmeter.site_data.snapshot import reading
from carbonmeter.store.database import Database
from monitoring_plans.messages import msg, sentences
from monitoring_plans.times import Instant


def methane_vented(context: AlertContext) -> Found:
    """The subject is the mine's source. A day that was not measured clears no alert."""
    drained = {
        source.accounting_unit: source.id
        for source in context.site.sources.values()
        if any(station.kind == "drainage" for station in source.stations)
    }
    if not drained:
        return
    plan = context.site.plan
    days = _yesterday(context.database, plan.site, context.this_year.journal.digest, context.hour)
    for unit, source in drained.items():
        if not days.get(unit):
            yield source, None
        elif (day := days[unit][-1]).is_vented:
            told = msg(
                "{mine}: on {day}, drained gas had {methane:.1f} % of methane and {drained:.1f} "
                "m³/min of pure methane, of which {vented:.1f} m³/min was neither used nor flared.",
                mine=plan.named_source(source) if unit == plan.site else unit,
                day=day.day,
                methane=100 * day.methane,
                drained=day.drained_m3_per_min,
                vented=day.vented_m3_per_min,
            )
            yield source, sentences(told, CAVEAT, NO_SAFETY_SYSTEM)


@lru_cache(maxsize=256)
def _yesterday(
    database: Database, site: str, _digest: str, as_of: Instant
) -> dict[str, list[VentingDay]]:
    """Worked out once an hour, and after each entry in the journal."""
    with reading(database, site) as site_data:
        plans, zone = site_data.journal.bound_plans, site_data.journal.zone
        midnight = day_bounds(as_of, zone)[0]
        spans = version_spans(plans, *day_bounds(midnight - 1, zone))
        return judged_days(MineHours(plans, spans, PointReader(site_data.history), as_of))
