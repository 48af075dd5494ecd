"""The round that a server makes of its sites."""

from collections.abc import Callable
from datetime import datetime
from functools import partial

from carbonmeter.alerts import (
    duties,
    emissions,
    equipment,
    folders,
    mines,
    month_end,
    power_units,
    targets,
)
from carbonmeter.alerts.context import AlertContext, Found
from carbonmeter.alerts.delivery import deliver_due
from carbonmeter.alerts.lifecycle import Causes, Occasions, advance
from carbonmeter.alerts.messages import alert_message
from carbonmeter.clock import now
from carbonmeter.live.cache import LiveCache
from carbonmeter.site_data.every_site import for_each_site
from carbonmeter.site_data.snapshot import reading
from carbonmeter.store import alerts as stored
from carbonmeter.store.database import Database
from monitoring_plans.alerts import ALERT_KINDS, AlertKind
from monitoring_plans.plan import Plan
from monitoring_plans.readings import Readings
from monitoring_plans.times import Instant, to_datetime, to_instant

CHECK_SECONDS = 15

FINDERS: dict[AlertKind, Callable[[AlertContext], Found]] = {
    "unlit-flare": equipment.unlit_flares,
    "spool-filling": equipment.filling_spools,
    "silent-meter": equipment.silent_meters,
    "watched-folder": folders.stuck_folders,
    "methane-vented": mines.methane_vented,
    "unusual-rate": emissions.unusual_rates,
    "budget-at-risk": emissions.budgets_at_risk,
    "target-missed": targets.targets_missed,
    "month-end": month_end.months_due,
    "test-deadline": power_units.coal_untested,
    "sample-due": duties.samples_due,
    "calibration-due": duties.calibrations_due,
    "belt-scale-check": power_units.belt_scales_due,
}


def check_alerts(database: Database, live_cache: LiveCache) -> None:
    """Any number of servers may run it at once. One site's fault does not stop the others."""

    def check(site: str) -> None:
        context = context_of_site(database, live_cache, site)
        moment = to_datetime(context.moment)
        occasions = {
            **duties.calibration_failures(context),
            **targets.months_missed(context),
            **power_units.months_untested(context),
            **month_end.month_occasions(context),
        }
        record(database, context.site.plan, causes_in(context), moment, occasions)

    try:
        for_each_site(database, check)
    finally:
        deliver_due(database, to_datetime(now()))


def context_of_site(database: Database, live_cache: LiveCache, site: str) -> AlertContext:
    def readings_since(point: str, start: Instant) -> Readings:
        with reading(database, site) as site_data:
            return site_data.readings.readings(point, start)

    snapshot = live_cache.snapshot(site)
    last_year = partial(live_cache.results, site, snapshot.year.results.year - 1)
    return AlertContext(
        snapshot, to_instant(snapshot.live.time), last_year, readings_since, database
    )


def causes_in(context: AlertContext) -> Causes:
    return {
        (kind, subject): told
        for kind, find in FINDERS.items()
        if (rule := context.rules.rule(kind)).enabled
        for subject, told in find(context)
        if subject not in rule.skip
    }


def record(
    database: Database,
    plan: Plan,
    causes: Causes,
    moment: datetime,
    occasions: Occasions | None = None,
) -> None:
    """A change of state and the messages that tell of it are stored together."""
    with database.writing() as session:
        if not stored.take_turn(session, plan.site):
            return
        news = advance(session, plan.site, plan.alerts, causes, occasions or {}, moment)
        for destination in plan.alerts.destinations(*ALERT_KINDS):
            if own := [case for case in news if destination in plan.alerts.destinations(case.kind)]:
                stored.add_notice(
                    session, plan.site, destination, *alert_message(plan, own), moment
                )
