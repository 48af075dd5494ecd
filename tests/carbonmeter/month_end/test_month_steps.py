"""Submitting, approving and returning a month, and what a later change does to it."""

import time
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from random import Random
from threading import Barrier

import pytest
from pytest import approx

from carbonmeter.alerts.month_end import month_occasions, months_due
from carbonmeter.alerts.rounds import check_alerts, context_of_site
from carbonmeter.changes import closing, folders
from carbonmeter.changes.adding import Handling, import_files
from carbonmeter.changes.withdrawing import withdraw
from carbonmeter.errors import BadField, Conflict, NotFound
from carbonmeter.jobs import watching
from carbonmeter.journal.entries import WatchedFolder
from carbonmeter.live.cache import LiveCache
from carbonmeter.site_data.snapshot import writing
from carbonmeter.store import alerts, watched
from collector.files.options import Matching
from monitoring_plans.errors import InputError
from monitoring_plans.times import HOUR
from tests.support.month_end import (
    MARCH,
    MARCH_TCO2E,
    NO_REASON,
    PLAN,
    SWITCH,
    ReviewedSite,
    SignedMill,
)
from tests.support.sites import SIGNED, Mill, at

MORE_OIL = ("oil", "2025-03-20", 3)


@pytest.fixture
def set_clock(monkeypatch):
    return lambda text: monkeypatch.setattr(time, "time_ns", lambda: at(text) * 1000)


def differences(mill):
    return {own.id: (own.before, own.after) for own in mill.review().differences}


def test_the_review_has_the_month_beside_last_month_and_last_year(mill):
    review = mill.review()
    totals = [own.total_tco2e for own in (review.figures, review.previous, review.last_year)]
    assert totals == approx([218, 120, 90])
    heat = review.figures.sources["heat"]
    assert (heat.name, heat.activity, heat.unit) == ("外购蒸汽", approx(1300), "GJ")
    assert review.figures.outputs["paper"].value == approx(53)
    assert {own.point: own.state for own in review.checklist if own.code == "ledger"} == (
        dict.fromkeys(["bills", "paper", "oil", "carbon"], "done")
    )
    assert (review.state, review.due, review.late) == ("open", date(2025, 4, 10), True)


def test_a_month_is_returned_mended_and_approved(mill):
    assert mill.step("submit", "li").state == "submitted"
    with pytest.raises(Conflict, match="submitted already"):
        mill.step("submit", "li")
    with pytest.raises(BadField, match="what is to be mended"):
        mill.step("return", "wang")
    assert mill.step("return", "wang", "少了一张油票").state == "returned"
    with pytest.raises(Conflict, match="not waiting"):
        mill.step("approve", "wang")
    mill.enter(MORE_OIL, authorship=NO_REASON)
    approved = mill.sign()
    assert (approved.prepared.author, approved.approved.author) == ("li", "wang")
    assert approved.approved_tco2e == approx(226.8)
    kinds = [entry.change.kind for entry in mill.journal.entries[2:]]
    assert kinds == ["submission", "return", "entry", "submission", "approval"]
    with pytest.raises(Conflict, match="cannot be withdrawn"):
        mill.record(withdraw, approved.entry)
    assert mill.step("return", "wang", "审错了").approved is None


@pytest.mark.parametrize("name", ["li", " LI ", "ｌｉ", "l i", "zhao"])
def test_nobody_approves_a_month_that_they_submitted(mill, name):
    mill.step("submit", "li")
    mill.step("submit", "zhao", "补一句说明")
    with pytest.raises(Conflict, match="someone else must approve"):
        mill.step("approve", name)


def test_a_month_that_changed_since_it_was_shown_is_refused(mill):
    shown = mill.review().shown
    mill.enter(MORE_OIL)
    with pytest.raises(Conflict, match="since it was shown"):
        mill.step("submit", "li", shown=shown)
    mill.step("submit", "li", shown=mill.review().shown)
    shown = mill.review().shown
    mill.enter(("oil", "2025-03-21", 3), authorship=NO_REASON)
    assert differences(mill) == {"engine": approx((96.8, 105.6))}
    with pytest.raises(Conflict, match="since it was submitted"):
        mill.step("approve", "wang", shown=shown)
    mill.step("submit", "li")
    with pytest.raises(Conflict, match="since it was shown"):
        mill.step("approve", "wang", shown=shown)


def test_approvals_at_once_make_one(mill):
    mill.step("submit", "li")
    shown, together = mill.review().shown, Barrier(6)

    def approve(number):
        together.wait()
        try:
            return mill.step("approve", f"reviewer {number}", shown=shown).state
        except Conflict as error:
            return "refused" if "has approved 2025-03 already" in str(error) else str(error)

    with ThreadPoolExecutor(6) as pool:
        assert sorted(pool.map(approve, range(6))) == ["approved"] + ["refused"] * 5
    assert sum(entry.change.kind == "approval" for entry in mill.journal.entries) == 1


def imported(mill, folder, authorship):
    (path := folder / "oil.csv").write_text("time,oil\n2025-03-20,3\n")
    mill.import_(path, authorship=authorship)


def withdrawn(mill, _, authorship):
    mill.record(withdraw, 3, authorship=authorship)


WAYS_IN = {
    "entry": (lambda m, _, a: m.enter(MORE_OIL, authorship=a), "engine", (88, 96.8)),
    "import": (imported, "engine", (88, 96.8)),
    "sample": (
        lambda m, _, a: m.enter(("carbon", "2025-03-25", 0.9), authorship=a),
        *("engine", (88, 93.5)),
    ),
    "output": (
        lambda m, _, a: m.enter(("paper", MARCH, 60), on_conflict="replace", authorship=a),
        *("paper", (53, 60)),
    ),
    "plan": (lambda m, _, a: m.apply(PLAN.replace("0.1 t", "0.11 t"), a), "heat", (130, 143)),
    "plan that switches month-end off too": (
        lambda m, _, a: m.apply(
            PLAN.replace("0.1 t", "0.11 t").replace(SWITCH, SWITCH * bool(a.reason)), a
        ),
        *("heat", (130, 143)),
    ),
    "withdrawal": (withdrawn, "heat", (130, 140)),
}


@pytest.mark.parametrize("way", WAYS_IN)
def test_a_later_change_needs_a_reason_shows_and_asks_for_approval_again(mill, tmp_path, way):
    change, figure, expected = WAYS_IN[way]
    if way == "withdrawal":
        mill.enter(("bills", MARCH, 1400), on_conflict="replace")
        expected = expected[::-1]
    approval = mill.sign()
    with pytest.raises(BadField, match="reason"):
        change(mill, tmp_path, NO_REASON)
    assert (mill.journal.number, mill.state().state) == (approval.entry, "approved")
    change(mill, tmp_path, SIGNED)
    review = mill.review()
    assert (review.state, review.approved, review.compared_with) == (
        "changed",
        None,
        approval.entry,
    )
    assert differences(mill) == {figure: approx(expected)}
    assert [entry.reason for entry in review.changes] == ["a test"]
    with pytest.raises(BadField, match="approved before"):
        mill.step("submit", "li")
    mill.step("submit", "li", "按发票更正")
    assert differences(mill) == {figure: approx(expected)}
    assert mill.step("approve", "wang").state == "approved"
    assert differences(mill) == {}


def test_a_preview_names_the_months_and_a_withdrawal_restores_the_approval(mill):
    mill.sign()
    preview = mill.enter(MORE_OIL, preview=True, authorship=NO_REASON)
    assert [effect.months_reopened for effect in preview.effects] == [[MARCH]]
    mill.record(withdraw, mill.enter(MORE_OIL).entry)
    assert mill.state().approved_tco2e == approx(MARCH_TCO2E)
    assert mill.state().state == "approved"


def test_later_months_need_no_reason_although_their_samples_move_the_yearly_mean(mill):
    mill.sign()
    mill.enter(("oil", "2025-04-01", 9), ("carbon", "2025-04-01", 0.9), authorship=NO_REASON)
    (moved,) = mill.review().differences
    assert (moved.before, moved.after, moved.by_later_samples) == (approx(88), approx(93.5), True)
    assert mill.state().state == "approved"
    with pytest.raises(BadField, match="approved for 2025-03"):
        mill.enter(MORE_OIL, ("carbon", "2025-05-01", 0.7), authorship=NO_REASON)


def test_only_a_change_within_an_approved_month_needs_a_reason(mill):
    random = Random(7)
    mill.enter(*(("oil", f"2025-{n:02}-02", 20) for n in range(1, 13)), weigh=False)
    approved = {f"2025-{n:02}" for n in random.sample(range(4, 13), 3)}
    for month in approved:
        mill.sign(month)
    last = int(max(approved)[-2:])
    for day in range(3, 15):
        month, refused = random.randint(1, 12), False
        row = random.choice([("oil", 21), ("carbon", 0.81 + day / 200)])
        try:
            mill.enter(
                (row[0], f"2025-{month:02}-{day:02}", row[1]), authorship=NO_REASON, weigh=False
            )
        except BadField:
            refused = True
        # A sample counts in the mean of every month from its own on.
        assert refused == (f"2025-{month:02}" in approved if row[0] == "oil" else month <= last)
    assert {mill.state(month).state for month in approved} == {"approved"}


def test_a_late_reading_of_a_device_is_kept_and_shows(database):
    plan = PLAN.replace("points:\n", "points:\n  load: {kind: rate, unit: MW, every: 1 h}\n")
    power = "  power: {method: electricity-purchased, energy: load, factor: 0.5 tCO2/MWh}\n"
    mill = SignedMill(database, plan.replace("sources:\n", f"sources:\n{power}"))
    late = at("2025-03-15T10:00")
    hours = range(at("2025-03-01"), at("2025-04-02"), HOUR)
    mill.poll([("load", hour, 2) for hour in hours if not late <= hour <= late + HOUR])
    mill.sign()
    mill.poll([("load", late, 12), ("load", late + HOUR, 2)])
    assert 12 in mill.values("load")
    assert differences(mill) == {"power": approx((744, 749))}
    assert (mill.state().state, mill.review().changes) == ("changed", [])
    mill.enter(("oil", "2025-06-01", 1), authorship=NO_REASON)


def test_a_watched_file_waits_for_a_person_with_a_reason(mill, tmp_path):
    (first := tmp_path / "first.csv").write_text("time,oil\n2025-06-01,1\n")
    (folder := tmp_path / "mill/oil").mkdir(parents=True)
    with writing(mill.database, "mill") as site_data:
        files = [(first, first.name)]
        import_files(site_data, files, Matching(), SIGNED, Handling(weigh=False), remember="oil")
        own = WatchedFolder(name="oil", path="oil", remembered="oil", quiet_minutes=0.1)
        folders.watch(site_data, own, tmp_path, SIGNED)
    mill.sign()
    (late := folder / "late.csv").write_text("time,oil\n2025-03-20,3\n")
    (folder / "july.csv").write_text("time,oil\n2025-07-20,3\n")

    def look():
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(watching._Round, "_has_rested", lambda *_: True)
            watching.look_in_folders(mill.database, tmp_path)
        with mill.database.reading() as session:
            return {row.listed.shown_name: row for row in watched.files(session, "mill", "oil")}

    rows = look()
    assert (rows["july.csv"].state, rows["late.csv"].state) == ("imported", "waiting")
    assert "approved for 2025-03" in str(rows["late.csv"])
    assert mill.state().state == "approved"
    mill.import_(late)
    assert (look()["late.csv"].state, mill.state().state) == ("imported", "changed")


def test_an_incomplete_month_is_submitted_only_with_a_comment(mill, set_clock):
    set_clock("2026-02-05")
    review = mill.review("2026-01")
    assert [(own.code, own.state) for own in review.checklist][:2] == [
        ("provisional", "blocking"),
        ("ledger", "due"),
    ]
    with pytest.raises(BadField, match="holds estimates"):
        mill.step("submit", "li", month="2026-01")
    assert mill.step("submit", "li", "账单未到", "2026-01").due == date(2026, 2, 15)
    with pytest.raises(Conflict, match="has not ended"):
        mill.step("submit", "li", month="2026-02")
    with pytest.raises(NotFound, match="before the first month"):
        mill.step("submit", "li", month="2024-12")


def test_a_site_without_month_end_says_so(database):
    mill = SignedMill(database, PLAN.replace(SWITCH, ""))
    with pytest.raises(Conflict, match="not switched on"):
        mill.step("submit", "li")
    with mill.site_data() as site_data:
        codes = {item.code for item in closing.year_state(site_data, 2025).checklist}
    assert "months-unapproved" not in codes


@pytest.mark.parametrize(
    ("keys", "cause"),
    [("enabled: true", "no first month"), ("submit_by: 20", "before submission on day 20")],
)
def test_unusable_settings_are_refused(database, keys, cause):
    with pytest.raises(InputError, match=cause):
        Mill(database, PLAN.replace(SWITCH, f"month_end: {{{keys}}}\n"))


def test_closing_lists_the_months_not_approved(database):
    mill = SignedMill(database, PLAN.replace("from: 2025-01-01}", "from: 2025-10-15}"))
    mill.sign("2025-10")
    mill.step("submit", "li", month="2025-11")
    with mill.site_data() as site_data:
        item = closing.year_state(site_data, 2025).checklist[-1]
    assert (item.blocking, item.message) == (
        False,
        "These months are not approved: 2025-11 (awaiting approval), 2025-12 (not submitted).",
    )


def test_reminders_follow_the_month(database, set_clock):
    mill = SignedMill(database, PLAN.replace("from: 2025-01-01}", "from: 2025-03-01}"))

    def reminder(day):
        set_clock(f"2025-04-{day}")
        context = context_of_site(database, LiveCache(database), "mill")
        occasions.append(month_occasions(context).get(("month-end", MARCH)))
        return {subject: told.of("en") for subject, told in months_due(context)}.get(MARCH)

    occasions = []
    assert reminder("07T23:00") is None
    assert reminder("08T00:00") == "March 2025 is to be submitted by 2025-04-10."
    assert reminder("11T00:00") == "March 2025 was to be submitted by 2025-04-10."
    mill.step("submit", "li")
    assert "to be approved by 2025-04-15" in reminder("15T23:00")
    assert reminder("16T00:00") == "March 2025 was to be approved by 2025-04-15."
    mill.step("return", "wang", "再看看")
    assert "was returned" in reminder("17T00:00")
    mill.sign()
    assert reminder("18T00:00") is None
    mill.enter(MORE_OIL)
    assert "has changed" in reminder("19T00:00")
    assert len(set(filter(None, occasions))) == 6
    for minute in ("00", "02"):
        set_clock(f"2025-04-19T00:{minute}")
        check_alerts(database, LiveCache(database))
    with database.reading() as session:
        (case,) = (own for own in alerts.open_cases(session, "mill") if own.kind == "month-end")
    assert case.fired
    assert case.message_zh == "2025年3月的数据在提交后有变动，请重新提交。"


def test_a_power_plants_generation_is_among_the_approved_figures(database):
    plan = f"""\
format: 1
site: mill
standard: ets-power
points:
  oil: {{kind: amount, unit: t, every: 1 month}}
  sent: {{kind: amount, unit: MWh, every: 1 month}}
generating_units:
  one: {{class: gas, capacity: 100 MW, generation: sent}}
sources:
  engine: {{method: fuel-combustion, fuel: diesel, consumption: oil}}
{SWITCH}"""
    mill = ReviewedSite(database, plan)
    mill.enter(("oil", MARCH, 30), ("sent", MARCH, 500))
    mill.sign()
    mill.enter(("sent", MARCH, 550), on_conflict="replace")
    assert (mill.state().state, differences(mill)) == ("changed", {"sent": approx((500, 550))})


def test_an_estimate_that_falls_due_is_not_laid_to_later_samples(database, set_clock):
    sample = "unit: tC/t, every: 1 month, weighting: monthly"
    mill = SignedMill(database, PLAN.replace("unit: tC/t, every: irregular", sample))
    mill.enter(
        ("carbon", "2025-02-10", 0.9), ("oil", "2025-04-10", 30), ("carbon", "2025-05-01", 0.7)
    )
    set_clock("2025-05-05")
    mill.sign("2025-04", "化验结果未出")
    set_clock("2025-06-20")
    (moved,) = mill.review("2025-04").differences
    assert (moved.after, moved.by_later_samples) == (approx(30 * 0.9 * 44 / 12), False)
