"""Groups with no database. Every factor is 1, so tonnes are MWh."""

import random
from dataclasses import replace
from datetime import datetime, timedelta

import pytest
from pytest import approx

from accounting import InputError, Period, PlanError, SiteInputs, analyse, calculate, check_plan
from accounting.groups import GroupSite, group_statement
from tests.support.statements import LATER, at, codes, monthly, only, span

YEAR = Period.year(2025)
DAYS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
_SOURCES = {
    "buy": "method: electricity-purchased, factor: 1 tCO2/MWh, energy",
    "sell": "method: electricity-exported, factor: 1 tCO2/MWh, energy",
}


def plan_of(name, sources=(), members="", more="", standard="other-industry"):
    """A source is (buy or sell, MWh a day, its counterparty or None)."""
    text = f"format: 1\nsite: {name}\nstandard: {standard}\nmembers: [{members}]\n{more}\n"
    points = (f"p{n}: {{kind: amount, unit: MWh, every: 1 month}}" for n in range(len(sources)))
    written = (
        f"s{n}: {{{_SOURCES[kind]}: p{n}{f', counterparty: {other}' if other else ''}}}"
        for n, (kind, _, other) in enumerate(sources)
    )
    return check_plan(f"{text}points: {{{', '.join(points)}}}\nsources: {{{', '.join(written)}}}")


def readings_of(sources, months=12):
    daily = enumerate(amount for _, amount, _ in sources)
    return [r for n, a in daily for r in monthly(f"p{n}", [a * d for d in DAYS[:months]])]


def site(name, *sources, members="", more="", months=12):
    return plan_of(name, sources, members, more), readings_of(sources, months)


def stated(group, *members, period=YEAR, by=calculate):
    return by(*group, period, as_of=at(LATER), members=[SiteInputs(*own) for own in members])


def held(own, others=(), **closed):
    """As a `GroupSite`. `others` are found by id."""
    inputs, as_of = SiteInputs(*own), own[0].instant(at(LATER))
    found = {other.id: other for other in others}
    return GroupSite.of(
        inputs.bound_plans, inputs.history(as_of), as_of, lambda id_, _: found.get(id_), **closed
    )


def summed(group, period=YEAR):
    return group_statement(group.calculate(period, None), group)


def test_a_member_counts_for_its_time_and_a_transfer_while_both_are_held():
    found = stated(
        site("g", members="a, {site: b, from: 2025-03-11, until: 2025-04-01}"),
        site("a", ("buy", 10, None), ("sell", 2, "b")),
        site("b", ("buy", 2, "a"), ("buy", 1, None)),
    )
    assert found.members["a"].tco2e == approx(8 * 365)
    assert found.members["b"].months == approx({"2025-03": 3 * 21})
    assert found.total_tco2e == approx(8 * 365 + 3 * 21)
    assert [own.state for own in found.transfers] == ["outside", "matched", "outside"]
    assert found.transfers[1].sold == approx(42)
    assert found.findings == []


def test_a_version_speaks_for_its_own_time():
    first, later = plan_of("g", members="a"), plan_of("g", more="effective_from: 2025-02-01")
    assert stated(([first, later], []), site("a", ("buy", 1, None))).total_tco2e == approx(31)
    after = stated(([first, later], []), period=Period(at("2025-03-01"), at("2025-04-01")))
    assert (after.members, after.total_tco2e, after.complete) == ({}, 0, True)


def test_a_transfer_is_left_out_by_the_innermost_group_that_holds_both():
    found = stated(
        site("g", ("buy", 100, None), members="inner, c"),
        site("inner", members="a, b"),
        site("a", ("buy", 20, "g"), ("sell", 5, "b"), ("sell", 3, "c")),
        site("b", ("buy", 4.9, "a")),
        site("c", ("buy", 2.9, "a")),
    )
    inner = found.members["inner"]
    assert (inner.tco2e, inner.transfers_tco2e) == approx((17 * 365, 0.1 * 365))
    assert inner.members["a"].tco2e == approx(12 * 365)
    assert found.transfers_tco2e == approx((3 - 2.9 - 20) * 365)
    assert found.total_tco2e == approx(100 * 365)


@pytest.mark.parametrize(
    ("seller", "buyer", "told"),
    [
        (None, "a", "b buys electricity from a, where no source sells it to b"),
        ("b", None, "a sells electricity to b, where no source buys it from a"),
        (None, "g", "b buys electricity from g, which has no gate meter"),
    ],
)
def test_a_one_sided_transfer_stays_in_with_a_finding(seller, buyer, told):
    found = stated(
        site("g", members="a, b"), site("a", ("sell", 3, seller)), site("b", ("buy", 5, buyer))
    )
    assert (found.total_tco2e, found.transfers_tco2e) == approx((2 * 365, 0))
    assert told in only(found, "one-sided-transfer").message
    assert found.complete


def test_a_seller_whose_standard_deducts_nothing_need_not_name_the_buyer():
    seller = held(site("a", ("buy", 7, None)))
    bound = seller.latest
    kept = tuple(use for use in bound.standard.methods if use.method.sign > 0)
    plans = [replace(bound, standard=replace(bound.standard, methods=kept))]
    members = [replace(seller, bound_plans=plans), held(site("b", ("buy", 5, "a")))]
    found = summed(held(site("g", members="a, b"), members))
    assert (found.total_tco2e, found.transfers[0].state) == (approx(7 * 365), "no-export")


def test_a_group_that_also_deducts_what_it_passes_on_counts_its_gate_once():
    found = stated(
        site("g", ("buy", 10, None), ("sell", 4, "a"), members="a"), site("a", ("buy", 4, "g"))
    )
    assert (found.total_tco2e, found.transfers[0].state) == (approx(3650), "matched")


def test_only_the_group_compares_the_sides_and_the_gate():
    seller, buyer = site("a", ("sell", 10, "b")), site("b", ("buy", 9, "a"), ("buy", 3, "g"))
    found = stated(site("g", ("buy", 2, None), members="a, b"), seller, buyer)
    differs = only(found, "transfer-differs")
    assert (
        "3,650 MWh sold to b, which records 3,285 bought. They differ by 10.0%" in differs.message
    )
    assert only(found, "transfer-above-gate").estimated_tco2e == approx(365)
    assert stated(buyer).findings == stated(seller).findings[1:] == []


def test_an_accounting_units_own_connection_does_not_hide_a_gate_that_shows_too_little():
    sources = (("buy", 2, None), ("buy", 50, "grid, accounting_unit: cement"))
    found = stated(site("g", *sources, members="b"), site("b", ("buy", 3, "g")))
    assert only(found, "transfer-above-gate").estimated_tco2e == approx(365)


def test_a_counterparty_that_looks_like_a_site_of_the_group_is_a_finding():
    group = site("riverside", ("buy", 9, None), members="a", more="entity: {name: 临江工业园}")
    for other, found in (("riversdie", True), ("临江工业园", True), ("state-grid", False)):
        statement = stated(group, site("a", ("buy", 1, other)))
        assert ("unknown-counterparty" in codes(statement)) == found
        assert statement.total_tco2e == approx(3650)


def test_an_incomplete_member_makes_the_group_so_and_its_points_stay_unnamed():
    members = site("a", ("buy", 1, None), months=11), site("b", ("buy", 1, None), months=0)
    found = stated(site("g", members="a, b"), *members)
    assert (found.complete, found.total_tco2e) == (False, approx(334))
    assert (found.members["a"].complete, found.members["b"].tco2e) == (False, None)
    assert {(own.code, own.member) for own in found.findings} == {
        ("member-incomplete", "a"),
        ("member-incomplete", "b"),
    }
    assert "p0" not in found.model_dump_json()


@pytest.mark.parametrize("zone", ["Asia/Kolkata", "America/New_York", "Pacific/Auckland"])
def test_a_member_in_another_zone_counts_its_own_calendar(zone):
    member = site("a", ("buy", 24, None), more=f"timezone: {zone}")
    assert stated(site("g", members="a"), member).total_tco2e == approx(8760)
    part = stated(site("g", members="{site: a, from: 2025-06-21}"), member)
    assert part.members["a"].months["2025-06"] == approx(240)
    assert part.complete


def test_each_member_keeps_its_own_warming_potentials():
    def leaking(name, more):
        source = "{method: activity-factor, gas: CH4, activity: p, factor: 1 t/t, reference: x}"
        point = "{kind: amount, unit: t, every: 1 month}"
        text = f"format: 1\nsite: {name}\nstandard: other-industry\n{more}\n"
        text += f"points: {{p: {point}}}\nsources: {{leak: {source}}}"
        return check_plan(text), monthly("p", [1] * 12)

    group = site("g", members="a, b", more="gwp: {CH4: 100}")
    found = stated(group, leaking("a", ""), leaking("b", "gwp: {CH4: 28}"))
    assert found.total_tco2e == found.direct_tco2e == approx(12 * (21 + 28))
    assert found.members["b"].warming_potentials == {"CH4": 28}


@pytest.mark.parametrize(
    ("member", "tonnes", "mwh"),
    [
        ("a", 365, 365),
        ("{site: a, from: 2025-12-01}", 31, 31),
        ("{site: a, until: 2025-01-11}", 10, 10),
    ],
)
@pytest.mark.parametrize("today", [1, 3, 0])
def test_a_closed_member_counts_with_its_frozen_figures(member, tonnes, mwh, today):
    frozen = stated(site("a", ("buy", 1, None))).to_dict()
    closed = held(site("a", ("buy", today, None)), frozen=frozen, revision=2)
    found = summed(held(site("g", members=member), [closed])).members["a"]
    assert (found.tco2e, found.sources["s0"].activity) == approx((tonnes, mwh))
    assert found.revision == 2


def test_a_closed_group_stands_though_its_open_member_has_changed():
    inner = site("inner", members="{site: a, from: 2025-02-01}")
    frozen = stated(inner, site("a", ("buy", 1, "g"))).to_dict()
    closed = held(inner, [held(site("a", ("buy", 5, "g")))], frozen=frozen, revision=1)
    group = site("g", ("buy", 9, None), members="{site: inner, until: 2025-12-01}")
    found = summed(held(group, [closed]))
    assert (found.members["inner"].tco2e, found.transfers_tco2e) == approx((303, -303))


def test_what_cannot_be_counted_is_refused_or_else_counted_once_and_told():
    a, inner = site("a", ("buy", 1, None)), site("inner", members="a, g, nobody")
    with pytest.raises(InputError, match="count twice: g → a, g → inner → a"):
        stated(site("g", members="a, inner"), a, inner)
    found = summed(held(site("g", members="a, inner"), [held(a), held(inner, [held(a)])]))
    assert codes(found) == {"member-twice", "member-circle", "unknown-member"}
    assert (found.complete, found.total_tco2e) == (False, approx(365))
    assert span(only(found, "member-twice")) == (datetime(2025, 1, 1), datetime(2026, 1, 1))


@pytest.mark.parametrize(
    ("keys", "told"),
    [
        ("members: [g]", "cannot be its own member"),
        ("members: [a, {site: a, from: 2025-01-01}]", "'a' would count twice"),
        ("members: [{site: a, from: 2025-02-01, until: 2025-01-01}]", "not later than from"),
        ("members: [{site: a, from: '2025-02-01 08:30'}]", "not on the hour"),
        ("members: [{id: a}]", "site"),
        ("members: a, b", "list"),
        (f"sources: {{s: {{{_SOURCES['buy']}: 0 MWh, counterparty: g}}}}", "own counterparty"),
        (
            "points: {p: {kind: amount, unit: t, every: 1 month}}\nsources: {s: "
            "{method: fuel-combustion, fuel: diesel, consumption: p, counterparty: a}}",
            "only electricity or heat",
        ),
    ],
)
def test_a_plan_is_checked(keys, told):
    with pytest.raises(PlanError, match=told):
        check_plan(f"format: 1\nsite: g\nstandard: other-industry\n{keys}")


@pytest.mark.parametrize("seed", range(12))
def test_any_group_equals_a_count_day_by_day(seed):
    chance, names = random.Random(seed), ["g", "a", "b", "c", "d"]
    holder = {name: chance.choice(names[:place]) for place, name in enumerate(names) if place}
    days = {name: sorted(chance.sample(range(-200, 600), 2)) for name in holder}
    sources = {
        name: [
            (chance.choice(["buy", "sell"]), chance.randint(1, 9), other)
            for other in chance.sample([None, *(own for own in names if own != name)], 4)
        ]
        for name in names
    }

    def date(day):
        return f"{datetime(2025, 1, 1) + timedelta(day):%Y-%m-%d}"

    def members(name):
        own = ((one, *days[one]) for one in holder if holder[one] == name)
        return ", ".join(f"{{site: {n}, from: {date(a)}, until: {date(b)}}}" for n, a, b in own)

    def above(name):
        return [holder[name], *above(holder[name])] if name in holder else []

    def counts(name, kind, other, present):
        if other not in present:
            return True
        opposite = "sell" if kind == "buy" else "buy"
        named_back = any((k, o) == (opposite, name) for k, _, o in sources[other])
        has_gate = other in above(name) and any(k == "buy" for k, _, _ in sources[other])
        return not (named_back or (kind == "buy" and has_gate))

    expected = 0
    for day in range(365):
        inside = {name for name, (first, last) in days.items() if first <= day < last} | {"g"}
        present = {name for name in inside if inside >= set(above(name))}
        expected += sum(
            amount * (1 if kind == "buy" else -1)
            for name in present
            for kind, amount, other in sources[name]
            if counts(name, kind, other, present)
        )
    sites = [site(name, *sources[name], members=members(name)) for name in names]
    analysis = stated(*sites, by=analyse)
    found = analysis.statement
    parts = [*found.sources.values(), *found.members.values()]
    for total in (
        found.total_tco2e,
        sum(own.tco2e for own in parts) + found.transfers_tco2e,
        sum(found.categories.values()),
        sum(found.months.values()),
        analysis.total.tco2e.value,
    ):
        assert total == approx(expected, abs=1e-6)
    assert {n: own.tco2e.value for n, own in analysis.members.items()} == approx(
        {name: own.tco2e for name, own in found.members.items()}, abs=1e-6
    )


def test_a_flares_signal_and_a_meters_conditions_stay_unnamed():
    flare = check_plan(
        """
format: 1
site: a
standard: other-industry
points:
  secret-flow: {kind: rate, unit: m3/h, every: 1 h,
                conditions: {temperature: 20 degC, pressure: 101 kPa}}
  secret-lit: {kind: gauge, unit: "1", every: 1 h}
sources:
  flare: {method: methane-flared, volume: secret-flow, methane: 60 %, efficiency: 98 %,
          running: secret-lit}
"""
    )
    assert "secret" in stated((flare, [])).model_dump_json(include={"sources"})
    assert "secret" not in stated(site("g", members="a"), (flare, [])).model_dump_json()
