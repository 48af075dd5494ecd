"""The analysis's long table has the figures of power units and mines."""

from pytest import approx

from carbonmeter.views.analysis_rows import FIGURES, LEVELS, analysis_rows
from tests.accounting.analysis import test_mine_gas as mine
from tests.accounting.power.test_units import COAL, MADE
from tests.support.power_units import analysed, station


def rows_of(analysis, level):
    rows = [row for row in analysis_rows(analysis) if row.level == level]
    assert level in LEVELS and all(row.figure in FIGURES for row in rows)
    return {(row.figure, row.item.id, row.unit): row.values.value for row in rows}


def test_a_unit_has_its_output_and_its_fuels():
    found = analysed(station(COAL, unit=f"{MADE}, running_hours: 40 h/month"))
    assert rows_of(found, "generating_unit") == approx(
        {
            ("emissions", "", "tCO2e"): 1815,
            ("generation_mwh", "", "MWh"): 2000,
            ("running_hours", "", "h"): 40,
            ("load_factor", "", "%"): 50,
            ("consumption", "s", "t"): 1000,
            ("carbon_content", "s", "tC/t"): 0.5,
            ("ncv", "s", "GJ/t"): 29.3076,
            ("oxidation", "s", "%"): 99,
        }
    )


def test_a_mine_has_its_methane_and_its_balance():
    found = mine.analysed()
    assert rows_of(found, "mine")["measured_t", "", "tCH4"] == approx(48 * 50 * mine.T)
    balance = rows_of(found, "gas_balance")
    assert balance["vented_t", "", "tCH4"] == approx(48 * 3 * mine.T)
    assert balance["capture", "", "%"] == approx(100)
