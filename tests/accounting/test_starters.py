"""The starter plans, their blank ledgers and the demo sites, from the user's side."""

import csv
import io
import re
from datetime import datetime

import pytest

from accounting import InputError, Period, analyse, calculate, check_plan
from accounting.standards import STANDARDS
from collector.files.reader import read_files
from monitoring_plans.starters import demo_plan, starter
from monitoring_plans.starters.ledgers import blank_ledgers
from simulators.history import past_readings
from simulators.plant import Plant
from tests.support.statements import codes, plan, statement

BY_UNIT = {"GJ/t": 22, "tC/t": 0.3, "mg/L": 800, "m3/t": 12, "%": 35, "mg/kg": 3000, "万m3": 0.01}


def saved(folder, ledgers):
    for name, text in ledgers.items():
        (folder / name).write_text(text, encoding="utf-8-sig")
    return [folder / name for name in ledgers]


def filled(text):
    """100 in every cell of a ledger, and a likely value in a lab sheet."""
    header, *rows = csv.reader(io.StringIO(text))
    rows = rows or [[f"2025-{month:02}-10", *[""] * (len(header) - 1)] for month in range(1, 13)]
    for row in rows:
        for column, title in enumerate(header):
            if not row[column] and title not in ("备注", "批次重量"):
                row[column] = BY_UNIT.get(title.rpartition("(")[2].rstrip(")"), 100)
    written = io.StringIO()
    csv.writer(written, lineterminator="\n").writerows([header, *rows])
    return written.getvalue()


@pytest.mark.parametrize("standard", STANDARDS)
def test_blank_ledgers_hold_nothing_and_filled_ones_complete_the_year(standard, tmp_path):
    site = check_plan(starter(standard))
    blank = blank_ledgers(site, 2025)
    assert site.standard == standard
    assert not any(map(len, read_files(saved(tmp_path, blank), [site]).values()))
    readings = read_files(saved(tmp_path, {k: filled(v) for k, v in blank.items()}), [site])
    assert readings.keys() == {key for key, point in site.points.items() if not point.derived}
    result = statement(site, readings)
    assert result.complete and not result.provisional
    assert codes(result) <= {"sample-missing"}
    amounts = [own.value for source in result.sources.values() for own in source.inputs.values()]
    assert pytest.approx(1200) in amounts


def test_the_hints_in_a_starter_are_valid_once_uncommented():
    text = starter("other-industry")
    devices, points = re.findall(r"(?m)^# devices:\n(?:#  .*\n)+|(?:^#   \S+: {kind.*\n)+", text)
    text = text.replace("points:\n", f"points:\n{re.sub('(?m)^# ', '', points)}", 1)
    text = text.replace("# flare:", "flare:").replace("# shutdowns:\n# ", "shutdowns:\n")
    site = check_plan(text + re.sub("(?m)^# ", "", devices))
    assert (len(site.points_by_device), len(site.shutdowns)) == (3, 1)
    assert "flare" in site.sources


@pytest.mark.parametrize(
    ("point", "entries"),
    [
        ("every: 1 day", 365),
        ("every: 3 months", 4),
        ("every: 3 months, end_day: excluded", 4),
        ("every: 1 year", 1),
        ("every: 1 month, stamped: end", 12),
        ("every: 1 month, name: '=1+1'", 12),
        ("every: 1 month, name: '热量（甲线）, \"北\"'", 12),
        ("every: 1 month, column: 热量(GJ)", 12),
        ("every: 1 month, name: q", 12),
    ],
)
def test_any_ledger_is_read_back_as_one_whole_year(point, entries, tmp_path):
    points = f"p: {{kind: amount, unit: GJ, {point}}}\nq: {{kind: sample, unit: GJ/t}}"
    site = plan("s: {method: heat-purchased, heat: p}", points)
    blank = blank_ledgers(site, 2025)
    assert not re.search(r"(?m)(^|,)\"?=", "".join(blank.values()))
    readings = read_files(saved(tmp_path, {k: filled(v) for k, v in blank.items()}), [site])
    result = statement(site, readings)
    assert (result.total_tco2e, result.complete) == (pytest.approx(11 * entries), True)


@pytest.mark.parametrize("standard", STANDARDS)
def test_a_demo_site_is_complete_and_near_its_budget(standard):
    site, now = check_plan(demo_plan(standard)), datetime(2026, 3, 15, 10, 20, 7)
    plant, bounds = Plant(site), (site.instant(datetime(2026, 1, 1)), site.instant(now))
    readings = {point: past_readings(plant, point, *bounds) for point in plant.signals}
    result = calculate(site, readings, Period.year(2026), as_of=now)
    assert (result.standard, result.complete, codes(result)) == (standard, True, {"not-yet-due"})
    assert result.total_tco2e * 365 / 73.4 == pytest.approx(site.budget_tco2e(2026), rel=0.15)
    assert {device.protocol for device in site.devices.values()} == {"modbus-tcp", "opcua", "mqtt"}
    assert {device.endpoint[0] for device in site.devices.values()} == {"127.0.0.1"}
    assert site.products
    assert all(part.name for part in (*site.points.values(), *site.sources.values()))


@pytest.mark.parametrize("standard", STANDARDS)
def test_a_demos_whole_year_has_no_doubt(standard):
    site, now = check_plan(demo_plan(standard)), datetime(2026, 2, 1)
    plant, bounds = Plant(site), (site.instant(datetime(2025, 1, 1)), site.instant(now))
    readings = {point: past_readings(plant, point, *bounds) for point in plant.signals}
    result = calculate(site, readings, Period.year(2025), as_of=now)
    assert result.complete
    assert [found for found in result.findings if found.doubt or found.proposal] == []


def test_an_unknown_standard_names_the_known_ones():
    with pytest.raises(InputError, match="coal-production"):
        starter("coal-producton")


@pytest.mark.parametrize("standard", STANDARDS)
def test_a_demo_has_every_figure_and_a_month_that_rose(standard):
    site, month, now = check_plan(demo_plan(standard)), datetime(2026, 12, 1), datetime(2027, 1, 2)
    plant = Plant(site, rise_from=site.instant(month))
    bounds = site.instant(datetime(2025, 1, 1)), site.instant(now)
    readings = {point: past_readings(plant, point, *bounds) for point in plant.signals}
    found = analyse(site, readings, Period(month, datetime(2027, 1, 1)), as_of=now).to_dict()
    # The mine's flare goes out now and then, so that a visitor sees what that gives.
    assert {own["code"] for own in found["findings"]} <= {"methane-vented"}
    assert [own for own in found["remarks"] if "partial" in own["marks"]] == []
    assert min(found["total"].values()) > 0
    assert found["cost"]["bands"] or "electricity-purchased" not in STANDARDS[standard].uses
    assert all(area["tco2e"] > 0 for area in found["areas"].values())
    assert found["change"]["tco2e"] > 0.03 * found["total"]["tco2e"]
    assert any(own["met"] is False for own in found["targets"])
