"""A mine's measured methane and its balance, against figures worked out by hand."""

import random

import pytest
from pytest import approx

from accounting import Period, PlanError, analyse
from accounting.analysis.figures import Mark
from tests.support.statements import LATER, at, hourly, monthly, only, plan, statement

POINTS = """\
coal: {kind: rate, unit: t/h, every: 1 h}
air: {kind: rate, unit: m3(20degC)/min, every: 1 h, hold: 1 h}
air-ch4: {kind: gauge, unit: "%", every: 1 h, hold: 1 h}
speed: {kind: gauge, unit: m/s, every: 1 h, hold: 1 h}
drained: {kind: rate, unit: m3(20degC)/min, every: 1 h, hold: 1 h}
ch4: {kind: gauge, unit: "%", every: 1 h, hold: 1 h}
weak: {kind: rate, unit: m3(20degC)/min, every: 1 h, hold: 1 h}
used: {kind: rate, unit: m3(20degC)/min, every: 1 h, hold: 1 h}
ledger: {kind: amount, unit: 万m3(20degC), every: 1 month}
flared: {kind: rate, unit: m3(20degC)/min, every: 1 h, hold: 1 h}
lit: {kind: gauge, unit: "1", every: 1 h, hold: 1 h}
"""
SHAFT = "ventilation: [{volume: air, methane: air-ch4}]"
PUMP = "drainage: [{volume: drained, methane: ch4}]"
USED = "used: {method: mine-gas-used, volume: used, methane: ch4, use: sold}"
FLARE = "flare: {method: mine-gas-flare, volume: flared, composition: {CH4: ch4}, running: lit}"
STEADY = {
    "coal": 200, "air": 5000, "air-ch4": 0.4, "speed": 5, "drained": 100, "ch4": 30, "weak": 400,
    "used": 70, "flared": 20, "lit": 1,
}  # fmt: skip
T = 60 * 0.67 / 1000
"""Tonnes in an hour of 1 m3/min of methane. The shaft has 20 m3/min, and the pump 30."""


def mine(stations=f"{SHAFT}, {PUMP}", others=(USED, FLARE), more=""):
    source = f"mine: {{method: underground-methane, output: coal, gas_yield: 18 m3/t, {stations}}}"
    return plan("\n".join([source, *others]), POINTS, "coal-production", more)


def readings(hours=48, **changed):
    """Each of `changed` has a value for all hours, or the values of some. None is missing."""
    found = []
    for point, usual in STEADY.items():
        own = changed.get(point.replace("-", "_"), usual)
        values = [own.get(n, usual) if isinstance(own, dict) else own for n in range(hours)]
        found += hourly(point, values)
    return found


def analysed(plans=None, found=None, hours=48, **changed):
    found = found or readings(hours, **changed)
    return analyse(plans or mine(), found, Period(at(0), at(hours)), as_of=at(LATER), against=None)


def tonnes(balance):
    names = ("ventilated", "drained", "used", "flared", "vented", "unlit_flare")
    return [getattr(balance, f"{name}_t").value for name in names]


def missing(*hours):
    return dict.fromkeys(range(*hours))


def test_what_is_measured_stands_beside_the_appraisal_and_changes_no_total():
    found = analysed()
    own = found.methane["mine"]
    assert own.ventilation_t.value == approx(48 * 20 * T)
    assert own.drainage_t.value == approx(48 * 30 * T)
    # 200 t/h at 18 m3/t is 60 m3/min, against 50.
    assert own.appraised_t.value == approx(48 * 60 * T)
    assert own.appraisal_above.value == approx(0.2)
    without = statement(mine(""), readings(), 0, 48)
    assert found.statement.to_dict() == without.to_dict()


def test_a_roadway_gives_its_speed_and_area():
    roadway = mine("ventilation: {name: 东翼, speed: speed, area: 12 m2, methane: air-ch4}", ())
    own = analysed(roadway).methane["mine"]
    assert own.ventilation_t.value == approx(48 * (5 * 12 * 60) * 0.004 * T)
    assert [str(station.name) for station in own.stations] == ["东翼"]
    assert own.drainage_t.value is None


@pytest.mark.parametrize(("lost", "above"), [(5, 0.2), (6, None)])
def test_no_gap_is_filled_and_the_appraisal_is_compared_over_like_hours(lost, above):
    own = analysed(hours=50, air_ch4=missing(10, 10 + lost)).methane["mine"]
    assert own.ventilation_t.value == approx((50 - lost) * 20 * T)
    assert Mark.PARTIAL in own.ventilation_t.marks
    assert [station.capture.value for station in own.stations] == approx([1 - lost / 50, 1])
    assert own.appraisal_above.value == (above and approx(above))


def test_a_part_is_never_compared_with_the_whole_appraisal():
    for stations in (SHAFT, PUMP):
        above = analysed(mine(stations)).methane["mine"].appraisal_above
        assert above.value is None and "only one is measured" in str(above.reason)


def test_stations_that_a_later_version_adds_leave_the_earlier_time_unmeasured():
    later = mine(more="version: V2\neffective_from: 2025-03-02")
    found = analysed([mine("", more="effective_from: 2025-01-01"), later])
    own = found.methane["mine"]
    assert own.ventilation_t.value == approx(24 * 20 * T)
    assert Mark.PARTIAL in own.ventilation_t.marks and own.appraisal_above.value is None
    assert tonnes(found.gas_balances["test"]) == approx([24 * n * T for n in (20, 30, 21, 6, 3, 0)])
    assert found.gas_balances["test"].capture.value == 0.5


def test_a_shutdown_is_no_measurement_of_a_shaft():
    idle = mine(more="shutdowns: [{from: 2025-03-02, until: 2025-03-03, reason: 检修}]")
    own = analysed(idle, air=missing(24, 48)).methane["mine"]
    assert own.stations[0].capture.value == 0.5


def test_gas_through_an_unlit_flare_is_vented():
    balance = analysed(lit=dict.fromkeys(range(8), 0)).gas_balances["test"]
    expected = [48 * 20, 48 * 30, 48 * 21, 40 * 6, 48 * 3 + 8 * 6, 8 * 6]
    assert tonnes(balance) == approx([own * T for own in expected])
    shares = (balance.drained_share, balance.used_share, balance.flared_share, balance.vented_share)
    assert [own.value for own in shares] == approx([0.6, 0.7, 1 / 6, 2 / 15])


def test_the_balance_holds_only_the_hours_that_every_meter_of_drained_gas_has():
    generator = random.Random(17)
    for _ in range(10):
        names = ("air", "drained", "ch4", "used", "flared", "lit")
        lost = {name: dict.fromkeys(generator.sample(range(48), 3)) for name in names}
        piped = 48 - len(set().union(*(lost[name] for name in names[1:])))
        aired = 48 - len(set().union(*lost.values()))
        balance = analysed(**lost).gas_balances["test"]
        expected = [aired * 20, *(piped * own for own in (30, 21, 6, 3, 0))]
        assert tonnes(balance) == approx([own * T for own in expected])
        assert balance.capture.value == approx(piped / 48)
        assert (balance.drained_share.value, balance.vented_share.value) == approx((0.6, 0.1))


def test_a_ledger_that_is_cut_to_the_hours_measured_is_an_estimate():
    sold = mine(others=[USED.replace("volume: used", "volume: ledger")])
    # 70 m3/min through March.
    ledger = monthly("ledger", [None, None, 70 * 60 * 744 / 1e4])
    balance = analysed(sold, readings(drained=missing(4)) + ledger).gas_balances["test"]
    assert balance.used_t.value == approx(44 * 21 * T)
    assert Mark.ESTIMATED in balance.used_share.marks and balance.venting_days == []


def test_more_used_than_drained_is_a_finding():
    found = analysed(used=90)
    told = only(found, "used-above-drained")
    assert "in 2025-03, 5.8 t more methane" in str(told.message)
    assert Mark.DOUBTED in found.gas_balances["test"].vented_t.marks


def test_methane_above_100_is_set_aside_and_a_shaft_above_2_is_a_doubt():
    found = analysed(air_ch4={3: 2.0, 4: 2.5, 5: 140})
    own = found.methane["mine"]
    assert own.ventilation_t.value == approx((45 * 20 + 100 + 125) * T)
    assert Mark.DOUBTED in own.ventilation_t.marks & own.appraisal_above.marks
    assert only(found, "out-of-range").point == "air-ch4"
    assert "above 2 % in 1 h, and up to 2.5 %" in str(only(found, "unlikely-value").message)
    assert found.statement.complete


@pytest.mark.parametrize(
    ("changed", "vented"),
    [
        ({}, [3, 3]),
        ({"used": 76}, []),
        ({"used": 80, "lit": dict.fromkeys(range(30, 42), 0)}, [3]),
        ({"drained": 125, "ch4": 8, "used": 0, "flared": 0}, [10, 10]),
        ({"drained": 200, "ch4": 7.9, "used": 0, "flared": 0}, []),
        ({"drained": 33, "used": 0, "flared": 0}, []),
        ({"drained": missing(7)}, [3]),
    ],
    ids=["vented", "meter error", "unlit", "at the limits", "weak", "little", "too few hours"],
)
def test_the_days_on_which_strong_gas_was_vented(changed, vented):
    found = analysed(**changed)
    assert [day.vented_m3_per_min for day in found.gas_balances["test"].venting_days] == approx(
        vented
    )
    told = [str(own.message) for own in found.findings if own.code == "methane-vented"]
    assert ["whose text we have not seen" in own for own in told] == [True] * bool(vented)


def test_a_weak_station_may_vent_beside_a_strong_one_that_is_used():
    both = "drainage: [{volume: drained, methane: ch4}, {volume: weak, methane: 3 %}]"
    balance = analysed(mine(both), used=80).gas_balances["test"]
    assert balance.vented_t.value == approx(48 * 12 * T) and balance.venting_days == []


def test_a_flare_adds_co2_while_it_is_lit_and_where_nothing_says_that_it_is_not():
    found = analysed(mine("", [FLARE]), lit={0: 0, 1: 0, 2: None, 3: None, 4: None})
    in_an_hour = 20 * 60 * 273.15 / 293.15 * 0.3 / 22.4 * 44 / 1000 * 0.98
    assert found.statement.sources["flare"].tco2e == approx(46 * in_an_hour)
    gap = only(found.statement, "gap")
    assert (gap.rule, gap.tco2e) == ("on", approx(3 * in_an_hour))
    destroyed = 43 * 20 * 60 * 273.15 / 293.15 * 0.3 * 0.98 * 7.17e-4
    assert found.scopes.scope1["flare"].value == approx(46 * in_an_hour - 21 * destroyed)


@pytest.mark.parametrize(
    ("stations", "told"),
    [
        ("ventilation: [{volume: air}]", "ventilation.0.methane: this input is required"),
        ("ventilation: [{speed: speed, methane: ch4}]", "ventilation.0.area: this input is"),
        ("ventilation: [air]", "ventilation: an item of this list is empty"),
        ("drainage: [{volum: air, methane: ch4}]", "Did you mean"),
        ("drainage: [{volume: coal, methane: ch4}]", "drainage.0.volume: point 'coal'"),
        (f"{SHAFT}, drainage: [{{volume: air, methane: ch4}}]", "serves another station"),
        (
            "ventilation: [{volume: air, speed: speed, methane: ch4}]",
            "ventilation.0.speed: it has no effect",
        ),
    ],
)
def test_a_faulty_station_is_refused_by_its_place(stations, told):
    with pytest.raises(PlanError) as refused:
        mine(stations)
    (problem,) = refused.value.problems
    assert told in str(problem)
