"""The past of a simulated plant, stored as its meters and its clerks would have left it."""

import csv
import math
import tempfile
from datetime import datetime
from pathlib import Path

from carbonmeter.changes.adding import Handling, import_files
from carbonmeter.changes.storing import mark_changed
from carbonmeter.clock import LAST_INSTANT, now
from carbonmeter.jobs.hourly_rollup import roll_up_hours
from carbonmeter.journal.layers import FROM_DEVICE
from carbonmeter.progress import OnProgress, counted, no_progress
from carbonmeter.site_data.snapshot import Authorship, SiteData, writing
from carbonmeter.store.database import Database
from carbonmeter.store.readings import add_layer
from collector.files.options import ReadOptions
from monitoring_plans.messages import msg
from monitoring_plans.readings import NO_END
from monitoring_plans.times import MINUTE, Instant, add_months, to_datetime, to_instant
from simulators.curves import SLOT
from simulators.history import past_readings
from simulators.plant import Plant

MOST_READINGS = 2_000_000


def store_past(database: Database, plant: Plant, clerk: Authorship, step: OnProgress) -> None:
    """Up to now, with its hours. `clerk` signs the ledgers."""
    beginning = beginning_of(plant, now())
    _catch_up(database, plant, beginning, clerk, step)
    roll_up_hours(database, plant.plan.site, step)
    # What passed in the meantime, so that polling starts with no gap.
    _catch_up(database, plant, beginning, clerk, no_progress)


def beginning_of(plant: Plant, moment: Instant) -> Instant:
    """The New Year's Day that gives last month a year before it; for many meters, what fits."""
    zone, points = plant.plan.timezone, plant.plan.points
    logged = sum(not points[name].by_hand for name in plant.signals)
    earliest = moment - MOST_READINGS // max(logged, 1) * SLOT
    year = add_months(to_datetime(moment, zone), -1).year
    new_years = (to_instant(datetime(own, 1, 1), zone) for own in (year - 1, year, year + 1))
    return next((day for day in new_years if earliest <= day < moment), earliest)


def _catch_up(
    database: Database, plant: Plant, beginning: Instant, clerk: Authorship, step: OnProgress
) -> None:
    plan = plant.plan
    logged = [name for name in plant.signals if not plan.points[name].by_hand]
    with writing(database, plan.site) as site_data:
        for name in counted(step, msg("Writing the plant's history"), logged):
            last = site_data.readings.time_before(name, LAST_INSTANT)
            readings = past_readings(plant, name, last or beginning, now())
            if plan.points[name].kind == "counter":
                # The first poll is rounded by its register, and could fall below a reading of now.
                readings = readings[readings.time < now() - MINUTE]
            readings = readings[readings.time > (last or 0)]
            add_layer(site_data.session, site_data.readings.ids[name], FROM_DEVICE, readings)
            mark_changed(site_data, name, readings)
        _import_ledgers(site_data, plant, beginning, clerk)


def _import_ledgers(
    site_data: SiteData, plant: Plant, beginning: Instant, clerk: Authorship
) -> None:
    """As a file, the way that a plant's own would come."""
    zone, rows = plant.plan.timezone, []
    for name in (name for name in plant.signals if plant.plan.points[name].by_hand):
        readings = past_readings(plant, name, beginning, now())
        readings = readings[
            readings.time > (site_data.readings.time_before(name, LAST_INSTANT) or 0)
        ]
        for time, value, _, end, weight in zip(
            *(c.tolist() for c in readings.columns()), strict=True
        ):
            times = (to_datetime(t, zone).isoformat() if t != NO_END else "" for t in (time, end))
            rows.append([name, *times, value, "" if math.isnan(weight) else weight])
    if rows:
        with tempfile.NamedTemporaryFile("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([["point", "time", "end", "value", "weight"], *rows])
            file.flush()
            files = [(Path(file.name), f"{to_datetime(now(), zone):%Y-%m-%d}.csv")]
            # An earlier start may have counted its deliveries from another New Year's Day.
            import_files(site_data, files, ReadOptions(), clerk, Handling("keep", weigh=False))
