"""The newest readings, from which rates are told."""

from accounting.results.rates import COUNTER_WINDOW
from carbonmeter.journal.journal import Journal
from carbonmeter.site_data.snapshot import SiteData
from monitoring_plans.readings import Readings
from monitoring_plans.times import Instant


def recent_readings(site_data: SiteData, journal: Journal, moment: Instant) -> dict[str, Readings]:
    """For each metered point, enough of its newest readings to tell its rate."""
    by_window: dict[int, list[str]] = {}
    for name, point in journal.points.items():
        if not point.by_hand:
            window = point.fresh_for + 3 * point.spacing.length
            by_window.setdefault(window + COUNTER_WINDOW * point.accumulates, []).append(name)
    stored_readings = site_data.readings
    found: dict[str, Readings] = {}
    for window, names in by_window.items():
        stored_readings.prefetch(names, moment - window)
        found |= {name: stored_readings.readings(name, moment - window) for name in names}
    return found
