import numpy as np
import pytest
import seuif97

from accounting import tables
from accounting.tables.steam import saturated_enthalpy, steam_enthalpy, superheated_table
from tests.support.needs import ROOT

BEYOND_ONE_PERCENT = {(25, 420), (30, 420), (30, 440)}


def enthalpy(mpa, celsius):
    return steam_enthalpy(np.array([float(mpa)]), np.array([float(celsius)]))[0]


def test_the_reference_gives_the_verification_values_of_if97():
    assert seuif97.pt2h(3, 300 - 273.15) == pytest.approx(115.331273)
    assert seuif97.pt2h(30, 700 - 273.15) == pytest.approx(2631.49474)


def test_the_saturated_table_agrees_with_if97():
    rows = [(float(r["mpa"]), float(r["kj_per_kg"])) for r in tables.rows("steam-saturated")]
    assert [mpa for mpa, kj in rows if abs(kj / seuif97.px2h(mpa, 1) - 1) > 0.01] == [22]


def test_the_superheated_table_agrees_with_if97_but_for_the_cells_in_the_docs():
    pressures, temperatures, cells = superheated_table()
    apart = {
        (p, t)
        for t, row in zip(temperatures.tolist(), cells, strict=True)
        for p, kj in zip(pressures.tolist(), row, strict=True)
        if t > 0 and abs(kj / seuif97.pt2h(p, t) - 1) > 0.01
    }
    assert apart == BEYOND_ONE_PERCENT
    listed = (ROOT / "docs/misprints.md").read_text(encoding="utf-8")
    assert all(f"{p} MPa, {t} °C" in listed for p, t in BEYOND_ONE_PERCENT)


def test_interpolation():
    assert saturated_enthalpy(np.array([1.75]))[0] == pytest.approx((2793.8 + 2795.1) / 2)
    assert enthalpy(2, 325) == pytest.approx((3051.3 + 2994.2 + 3157.7 + 3115.7) / 4)


def test_liquid_cells_are_never_mixed_into_steam():
    assert enthalpy(1.3, 220) == pytest.approx(2861, abs=1)
    random = np.random.default_rng(1)
    for mpa in random.uniform(0.1, 20, 300):
        celsius = random.uniform(seuif97.px2t(mpa, 1) + 1, 650)
        assert enthalpy(mpa, celsius) == pytest.approx(seuif97.pt2h(mpa, celsius), rel=0.012)


def test_steam_below_its_boiling_point_is_saturated():
    assert enthalpy(1, 150) == 2777.0
