"""A demo's past, carried on at a later start."""

import numpy as np

from accounting import check_plan
from carbonmeter.progress import no_progress
from carbonmeter.trials import past
from simulators.plant import Plant
from tests.support.sites import SIGNED, Mill, at

PLAN = """\
format: 1
site: mill
standard: other-industry
points:
  diesel: {kind: amount, unit: t, every: irregular}
sources:
  forklifts: {method: fuel-combustion, fuel: diesel, consumption: diesel}
"""


def test_a_start_whose_past_begins_in_another_year_keeps_the_deliveries(database, monkeypatch):
    mill, stored = Mill(database, PLAN), []
    for day in ("2026-01-20", "2026-03-20"):
        monkeypatch.setattr(past, "now", lambda day=day: at(day))
        past.store_past(database, Plant(check_plan(PLAN)), SIGNED, no_progress)
        with mill.site_data() as site_data:
            stored.append(site_data.readings.readings("diesel"))
    first, later = stored
    assert later.value[: len(first)].tolist() == first.value.tolist()
    assert later.end[-1] > at("2026-03-10")
    assert np.all(later.time[1:] >= later.end[:-1])
