"""Each hour is computed under the version of the plan then in force."""

from datetime import date, timedelta
from unittest.mock import Mock, patch

import pytest

from accounting import InputError, Reading, Replacement
from accounting.hours.channel import Channel
from accounting.plans.binding import BoundPlan, bind_source
from tests.support.statements import at, codes, hourly, instant, monthly, plan, power, statement

LEDGER = "kind: amount, unit: MWh, every: 1 month"
REGISTER = "kind: counter, unit: MWh, every: 1 month"
JULY = "version: V2\neffective_from: 2025-07-01\n"
YEAR = monthly("p", [10] * 12)


def with_factor(factor, more="", keys=""):
    source = f"s: {{method: electricity-purchased, energy: p, factor: {factor} tCO2/MWh, {keys}}}"
    return plan(source, f"p: {{{LEDGER}}}", more=more)


def test_a_factor_changed_in_july_leaves_june_alone():
    versions = [with_factor(0.8, JULY), with_factor(0.5, "effective_from: 2025-03-01")]
    result = statement(versions, monthly("p", [10] * 6 + [20] * 6))
    assert list(result.sources["s"].months.values()) == pytest.approx([5] * 6 + [16] * 6)
    assert result.sources["s"].inputs["factor"].value == pytest.approx(126 / 180)
    assert result.plan_versions == ["V1.0", "V2"]
    assert statement(versions, YEAR, end="2025-07").plan_versions == ["V1.0"]


def test_of_two_versions_with_one_date_the_later_holds():
    versions = [with_factor(0.5), with_factor(0.8, JULY), with_factor(0.6, JULY)]
    assert statement(versions, YEAR).total_tco2e == pytest.approx(30 + 36)


def test_a_source_may_move_to_another_accounting_unit():
    versions = [
        with_factor(1, "", "accounting_unit: a"),
        with_factor(1, JULY, "accounting_unit: b"),
    ]
    assert statement(versions, YEAR).accounting_units == pytest.approx({"a": 60, "b": 60})


def test_a_source_that_a_version_adds_or_drops_needs_no_data_outside_it():
    later = plan("t: {method: heat-purchased, heat: q}", f"q: {{{LEDGER}}}", more=JULY)
    result = statement([power(LEDGER), later], YEAR[:6] + monthly("q", [None] * 6 + [1] * 6))
    assert result.complete
    assert result.total_tco2e == pytest.approx(60 + 6 * 3.6 * 0.11)


def test_a_multiplier_changed_in_july_leaves_june_alone():
    versions = [
        power(f"{REGISTER}, multiplier: 10"),
        power(f"{REGISTER}, multiplier: 20", more=JULY),
    ]
    result = statement(versions, monthly("p", range(13)))
    assert list(result.sources["s"].months.values()) == pytest.approx([10] * 6 + [20] * 6)


def test_an_estimate_after_a_new_multiplier_rests_on_what_the_last_month_really_was():
    versions = [
        power(f"{REGISTER}, multiplier: 10"),
        power(f"{REGISTER}, multiplier: 20", more=JULY),
    ]
    result = statement(versions, monthly("p", range(0, 21, 3)), "2025-07", as_of="2025-07-11")
    assert result.total_tco2e == pytest.approx(10)


def test_a_version_and_a_replacement_that_bring_the_same_multiplier_apply_it_once():
    counter = "kind: counter, unit: MWh, every: 1 h, multiplier:"
    versions = [power(f"{counter} 10"), power(f"{counter} 20", more="effective_from: 2025-03-01")]
    swap = Replacement(
        point="p", time=instant(2), old_final=102, new_first=0, old_multiplier=10, new_multiplier=20
    )
    result = statement(versions, hourly("p", [100, 101, None, 1, 2]), 0, 4, records=[swap])
    assert result.total_tco2e == pytest.approx(2 * 10 + 2 * 20)


def test_a_later_version_may_declare_a_past_shutdown_and_call_off_a_future_one():
    def closed(start, until):
        return f"shutdowns: [{{from: {start}, until: {until}, reason: repairs}}]"

    versions = [
        power(LEDGER, more=closed("2025-09", "2025-10")),
        power(LEDGER, more=JULY + closed("2025-02", "2025-03")),
    ]
    result = statement(versions, [r for r in YEAR if r.time.month not in (2, 9)])
    found = [(finding.code, finding.start.month) for finding in result.findings]
    assert found == [("uncovered", 9), ("shutdown", 2)]


@pytest.mark.parametrize(("billed", "findings"), [(450, 0), (400, 1)])
def test_a_bill_that_straddles_two_versions_is_compared_once(billed, findings):
    meter = "kind: counter, unit: MWh, every: 1 day, checked_against: {point: b, tolerance: 1 %}"
    bill = f"b: {{{LEDGER}}}"
    versions = [
        power(f"{meter}, multiplier: 10", others=bill),
        power(f"{meter}, multiplier: 20", others=bill, more="effective_from: 2025-03-16"),
    ]
    readings = [*hourly("p", range(40), step=24), Reading("b", at(0), billed, end=at("2025-03-31"))]
    result = statement(versions, readings, "2025-03", "2025-04")
    assert len(result.findings) == findings
    assert codes(result) <= {"cross-check"}


@pytest.mark.parametrize(
    ("later", "words"),
    [
        (power("kind: amount, unit: kWh, every: 1 month", more=JULY), "changes its kind or unit"),
        (power("kind: amount, unit: MWh, every: 1 h", more=JULY), "changes its every"),
        (power("kind: amount, unit: MWh, every: irregular", more=JULY), "changes its every"),
        (power(f"{LEDGER}, stamped: end", more=JULY), "changes its every or stamped"),
        (power(LEDGER, "electricity-exported", more=JULY), "changes its method"),
        (power(LEDGER, more=f"{JULY}timezone: UTC"), "timezone differs"),
    ],
)
def test_a_change_that_would_misread_stored_readings_is_refused(later, words):
    with pytest.raises(InputError, match=words):
        statement([power(LEDGER), later], YEAR)


def boiler(keys, more=""):
    points = (f"{n}: {{kind: amount, unit: {n}, every: 1 month}}" for n in ("t", "Nm3"))
    return plan(f"s: {{method: fuel-combustion, {keys}}}", "\n".join(points), more=more)


def test_a_boiler_that_goes_from_coal_to_gas_needs_a_new_source():
    coal, gas = "fuel: 烟煤, consumption: t", "fuel: 天然气, consumption: Nm3"
    with pytest.raises(InputError, match="'s' changes its consumption from t to 万Nm3"):
        statement([boiler(coal), boiler(gas, JULY)])


def test_a_source_shows_what_it_was_under_every_version():
    versions = [
        boiler("fuel: 烟煤, consumption: t, carbon_content: 0.6 tC/t"),
        boiler("fuel: 无烟煤, consumption: t, carbon_content: 0.7 tC/t, oxidation: 99 %", JULY),
    ]
    source = statement(versions, monthly("t", [100] * 12)).sources["s"]
    assert source.details == {"fuel": "bituminous-coal; anthracite"}
    assert source.inputs["carbon_content"].origin == "given"
    assert source.inputs["oxidation"].origin == "calculated"
    assert source.inputs["oxidation"].value == pytest.approx((0.6 * 93 + 0.7 * 99) / 1.3)


def test_the_hours_of_products_are_stored_though_no_source_uses_them():
    products = "a: {kind: rate, unit: t/h, every: 1 s}\nb: {kind: amount, unit: t, every: 1 day}"
    bound = BoundPlan.of(power(LEDGER, others=products, more="products: [a, b]"))
    assert {bound.plain_channel(point).key for point in "ab"} <= bound.channels.keys()


def daily_versions(count):
    days = (date(2025, 3, 1) + timedelta(n) for n in range(count))
    source = "s: {{method: electricity-purchased, energy: p, factor: {} kgCO2/MWh}}"
    point = "p: {kind: rate, unit: MW, every: 1 h}"
    return [
        plan(source.format(500 + n), point, more=f"version: V{n}\neffective_from: {day}\n")
        for n, day in enumerate(days)
    ]


def test_many_versions_bind_each_source_once_and_share_the_years_hours(monkeypatch):
    versions = daily_versions(20)
    bind = Mock(wraps=bind_source)
    monkeypatch.setattr("accounting.plans.versions.bind_source", bind)
    with patch.object(Channel, "spans", autospec=True, side_effect=Channel.spans) as spans:
        result = statement(versions, hourly("p", [1, 3] * 240), 0, 480)
    assert result.total_tco2e == pytest.approx(48 * sum(range(500, 520)) / 1000)
    assert bind.call_count == 20
    assert spans.call_count <= 5


def test_a_change_is_refused_across_versions_that_lack_the_source():
    def burning(fuel, consumption, month):
        source = f"s: {{method: fuel-combustion, fuel: {fuel}, consumption: {consumption}}}"
        more = f"version: M{month}\neffective_from: 2025-{month}-15\n"
        return plan(source, f"q: {{{LEDGER}}}", more=more)

    other = "o: {method: electricity-purchased, energy: q, factor: 0.5 tCO2/MWh}"
    between = plan(other, f"q: {{{LEDGER}}}", more=JULY)
    versions = [burning("烟煤", "1 t/month", "01"), between, burning("天然气", "9 Nm3/month", "09")]
    with pytest.raises(InputError, match="Plan M09 cannot follow M01"):
        statement(versions, [])
