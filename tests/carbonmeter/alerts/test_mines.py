"""The simulated mine, through the database: its balance, its rates now and its alerts."""

import time

import pytest
from pytest import approx

from accounting.statement import Period
from carbonmeter.alerts.rounds import causes_in, context_of_site
from carbonmeter.live.cache import LiveCache
from carbonmeter.views.analysis import site_analysis
from monitoring_plans.times import DAY, HOUR, MINUTE, SECOND
from simulators.plant import Plant
from tests.support.sites import Mill, at, moment

MINE = """\
format: 1
site: mill
standard: coal-production
devices:
  plc: {protocol: opcua, url: "opc.tcp://127.0.0.1:1", every: 30 s}
  pumps: {protocol: opcua, url: "opc.tcp://127.0.0.1:2", every: 30 s}
points:
  air: {kind: rate, unit: m3(20degC)/min, device: plc, read: {node: i=1}}
  air-ch4: {kind: gauge, unit: "%", device: plc, read: {node: i=2}}
  ch4: {kind: gauge, unit: "%", device: plc, read: {node: i=3}, simulate: {typical: 30 %}}
  used: {kind: rate, unit: m3(20degC)/min, device: plc, read: {node: i=4},
         simulate: {typical: 60 m3(20degC)/min}}
  flared: {kind: rate, unit: Nm3/h, device: plc, read: {node: i=5}, simulate: {typical: 1200 Nm3/h}}
  flame: {kind: gauge, unit: degC, device: plc, read: {node: i=6}}
  drained: {kind: rate, unit: m3(20degC)/min, device: pumps, read: {node: i=7},
            simulate: {typical: 100 m3(20degC)/min}}
sources:
  mine: {method: underground-methane, output: 200 t/h, gas_yield: 16 m3/t,
         ventilation: [{volume: air, methane: air-ch4}],
         drainage: [{volume: drained, methane: ch4}]}
  sold: {method: mine-gas-used, volume: used, methane: ch4, use: sold}
  flare: {method: mine-gas-flare, volume: flared, composition: {CH4: ch4},
          running: {point: flame, above: 500 degC}}
"""
START = at("2026-01-19T00:00")
END = START + 2 * DAY
OUTAGE = START + 5 * HOUR, START + 9 * HOUR


@pytest.fixture(autouse=True)
def _clock(monkeypatch):
    monkeypatch.setattr(time, "time_ns", lambda: END * 1000)


def simulated(database):
    mill = Mill(database, MINE)
    plant = Plant(mill.journal.plans[0], seed=3)
    mill.poll(
        [
            (point, instant, signal.level(instant))
            for point, signal in plant.signals.items()
            for instant in range(START, END, 30 * SECOND)
            if point != "drained" or not OUTAGE[0] <= instant < OUTAGE[1]
        ]
    )
    return mill, plant


def steady(database, **levels):
    mill = Mill(database, MINE.replace("every: 30 s", "every: 10 min"))
    levels = {"air": 5000, "air-ch4": 0.4, "ch4": 30, "drained": 100, "flame": 900} | levels
    times = range(END - DAY, END, 10 * MINUTE)
    mill.poll([(p, t, level) for p, level in levels.items() if level is not None for t in times])
    return context_of_site(database, LiveCache(database), "mill")


def told(context, kind):
    return {s: own and str(own) for (k, s), own in causes_in(context).items() if k == kind}


def test_with_an_outage_and_an_unlit_flare_the_balance_is_the_simulators_truth(database):
    mill, plant = simulated(database)
    period = Period(moment("2026-01-19"), moment("2026-01-21"))
    with mill.site_data() as site_data:
        balance = site_analysis(site_data, period, END, None).gas_balances["mill"]
    hours = [hour for hour in range(START, END, HOUR) if not OUTAGE[0] <= hour < OUTAGE[1]]

    def truth(flow, methane, m3_each, while_on=""):
        """From the simulator's exact integrals, of which no reading knows."""
        return sum(
            plant.true_total(flow, hour, hour + HOUR, while_on)
            * plant.signals[methane].mean(hour, hour + HOUR)
            for hour in hours
        ) * (m3_each / 100 * 0.67 / 1000)

    drained, used = truth("drained", "ch4", 60), truth("used", "ch4", 60)
    sent, flared = (truth("flared", "ch4", 293.15 / 273.15, lit) for lit in ("", "flame"))
    assert sent - flared > 0.005 * sent
    assert balance.capture.value == approx(44 / 48)
    stated = {name: own.value for name, own in balance if name.endswith("_t")}
    assert stated == approx(
        {
            "ventilated_t": truth("air", "air-ch4", 60),
            "drained_t": drained,
            "used_t": used,
            "flared_t": flared,
            "vented_t": drained - used - flared,
            "unlit_flare_t": sent - flared,
        },
        rel=1e-5,
    )


def test_the_rates_now_and_the_alert_of_vented_gas(database):
    context = steady(database, used=50, flared=0)
    now = context.snapshot.live.methane["mine"]
    assert [station.m3_per_min for station in now.stations] == approx([20, 30])
    assert (now.ventilation_t_per_h, now.drainage_t_per_h) == approx((0.804, 1.206))
    (text,) = told(context, "methane-vented").values()
    assert text.startswith(
        "mine: on 2026-01-20, drained gas had 30.0 % of methane and 30.0 m³/min of pure methane, "
        "of which 15.0 m³/min was neither used nor flared. By public accounts of GB 21522-2024, "
        "whose text we have not seen,"
    )
    assert "not a safety monitoring system" in text


def test_gas_that_is_all_used_gives_no_alert(database):
    assert told(steady(database, used=98, flared=0), "methane-vented") == {}


def test_a_silent_meter_gives_no_rate_and_neither_raises_nor_clears_the_alert(database):
    context = steady(database, used=50, flared=0, drained=None)
    assert told(context, "methane-vented") == {"mine": None}
    assert context.snapshot.live.methane["mine"].drainage_t_per_h is None


def test_a_mines_unlit_flare_is_told_in_nm3(database):
    context = steady(database, used=50, flared=900, flame=30)
    assert told(context, "unlit-flare") == {
        "flare": "flare is not lit, and 900.0 Nm³/h of gas is flowing to it."
    }
