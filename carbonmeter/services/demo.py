"""A simulated site with a past, so that there is something to see at once."""

import math
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from datetime import datetime
from itertools import product
from pathlib import Path

from accounting.records import Calibration
from accounting.statement import Period
from carbonmeter.changes.adding import Handling, import_files
from carbonmeter.changes.certificates import attach_certificate
from carbonmeter.changes.folders import watch
from carbonmeter.changes.plan_storing import applied_in
from carbonmeter.changes.plans import apply_plan
from carbonmeter.changes.queries import About, answer_query, raise_query
from carbonmeter.clock import now, year_of
from carbonmeter.journal.entries import MeterCalibrated, WatchedFolder
from carbonmeter.programs import mosquitto
from carbonmeter.progress import OnProgress
from carbonmeter.services.demo_months import sign_months, with_month_end
from carbonmeter.services.demo_vouchers import file_vouchers
from carbonmeter.site_data.inbox import inbox_of, place_of
from carbonmeter.site_data.snapshot import Authorship, load_journal, writing
from carbonmeter.store.database import Database
from carbonmeter.store.files import file_content
from carbonmeter.trials.past import store_past
from carbonmeter.views.analysis import site_analysis
from collector.files.options import Matching
from monitoring_plans.editing import edited
from monitoring_plans.loader import PlanText, accepted_plan
from monitoring_plans.messages import msg
from monitoring_plans.plan import Plan
from monitoring_plans.plan_data import data_of
from monitoring_plans.starters import demo_group, demo_plan
from monitoring_plans.times import Instant, add_months
from simulators.broker import is_listening
from simulators.plant import Plant
from simulators.relocation import can_be_served, relocated
from simulators.simulation import Simulation

AUTHOR = "演示"
"""Like the names in the demos' plans, their records are a Chinese plant's own words."""
VERIFIER = "演示核查员"


@contextmanager
def demo_site(
    database: Database, folder: Path, standard: str, seed: int, step: OnProgress
) -> Iterator[Plan]:
    """Serves the devices of a standard's demo, with their history stored up to now."""
    clerk, (patch, members) = Authorship(AUTHOR, "模拟的台账和化验单"), demo_group(standard)
    with ExitStack() as stack:

        def simulated(text: str) -> Plant:
            plan = _plan(database, folder, text)
            step(msg("Starting the simulated meters"))
            rise_from = _rise_from(database, plan)
            simulation = Simulation(plan, seed, mosquitto=mosquitto, rise_from=rise_from)
            store_past(database, stack.enter_context(simulation).plant, clerk, step)
            return simulation.plant

        # A group can only name members that exist. The first is late with its month-end.
        for place, member in enumerate(members):
            sign_months(database, simulated(member).plan.site, behind=2 * (place == 0))
        text = demo_plan(standard)
        plant = simulated(edited(text, data_of(patch)) if patch else text)
        plan = plant.plan
        _watch_ledgers(database, folder, plan.site, clerk)
        _keep_certificate(database, plan, folder)
        _record_calibrations(database, plan)
        file_vouchers(database, plant, folder, AUTHOR)
        _raise_queries(database, plan)
        step(msg("Submitting and approving the last months"))
        sign_months(database, plan.site)
        yield plan


def _watch_ledgers(database: Database, folder: Path, site: str, clerk: Authorship) -> None:
    """Once: a watched folder that holds the ledger, for a visitor to change or add to."""
    inbox, name = inbox_of(folder), "台账"
    with writing(database, site) as site_data:
        journal = site_data.journal
        has_had_one = any(entry.change.kind == "folder" for entry in journal.entries)
        if has_had_one or not journal.imports or not inbox.is_relative_to(folder.absolute()):
            return
        watched = WatchedFolder(name=name, path=name, remembered=name, quiet_minutes=0.2)
        original = journal.entry(journal.imports[0]).files[0]
        path = place_of(inbox, site, watched) / original.name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(b"".join(file_content(site_data.session, original.sha256)))
        handling = Handling("keep", weigh=False)
        import_files(site_data, [(path, path.name)], Matching(), clerk, handling, remember=name)
        watch(site_data, watched, inbox, clerk)


def _keep_certificate(database: Database, plan: Plan, folder: Path) -> None:
    """One for all of last year's green power, at the first start."""
    if not any(source.green for source in plan.sources.values()):
        return
    year = year_of(now(), plan.timezone) - 1
    with writing(database, plan.site) as site_data:
        if any(entry.change.kind == "certificate" for entry in site_data.journal.entries):
            return
        power = site_analysis(site_data, Period.year(year), now(), None).scopes.power.values()
        if mwh := math.ceil(sum(own.green_mwh.value or 0 for own in power)):
            path = folder / "绿证（模拟）.txt"
            path.write_text(f"模拟的绿色电力证书：{year}年度，{mwh} MWh\n", encoding="utf-8")
            signed = Authorship(AUTHOR, "模拟的绿电凭证", (path, path.name))
            attach_certificate(site_data, year, f"{year}-0001", mwh, signed)


def _raise_queries(database: Database, plan: Plan) -> None:
    """At the first start: one that is answered, and one that is left to the visitor."""
    year = year_of(now(), plan.timezone) - 1
    with writing(database, plan.site) as site_data:
        journal = site_data.journal
        if any(entry.change.kind == "query" for entry in journal.entries) or not journal.imports:
            return
        ledger = journal.entry(journal.imports[0])
        about = About(year, entry=ledger.number, file=ledger.files[0].name)
        asked = Authorship(VERIFIER, "台账中的消耗量是入厂量，还是已按盘点调整的消耗量？")
        answered = Authorship(AUTHOR, "是消耗量，每月末按盘点结果调整。")
        answer_query(site_data, raise_query(site_data, about, asked).id, None, answered)
        about = About(year, entry=ledger.number)
        raise_query(
            site_data, about, Authorship(VERIFIER, "请提供 3 月和 9 月的原始凭证，以便抽查。")
        )


def _record_calibrations(database: Database, plan: Plan) -> None:
    """Each June, of the first two instruments that are calibrated yearly."""
    yearly = [name for name, point in plan.points.items() if point.calibration == "每年一次"][:2]
    this_year = year_of(now(), plan.timezone)
    with writing(database, plan.site) as site_data:
        for name, year in product(yearly, range(this_year - 3, this_year + 1)):
            day = datetime(year, 6, 15, tzinfo=plan.timezone)
            made = site_data.journal.records.of(name, Calibration)
            if max((own.time for own in made), default=0) < plan.instant(day) <= now():
                passed = MeterCalibrated(point=name, time=day, overdue_from=day.replace(year + 1))
                site_data.append(passed, Authorship(AUTHOR, "模拟的检定记录"))


def _rise_from(database: Database, plan: Plan) -> Instant:
    """The month before the first start, so that a later start carries on the same registers."""
    with database.reading() as session:
        first = load_journal(session, plan.site).entries[0].at.astimezone(plan.timezone)
    return plan.instant(add_months(datetime(first.year, first.month, 1), -1))


def _plan(database: Database, folder: Path, text: str) -> Plan:
    """The stored plan, which the user may have edited; moved if its ports are taken."""
    written = PlanText(with_month_end(text))
    plan = accepted_plan(written)
    with database.reading() as session:
        journal = load_journal(session, plan.site)
    if journal.entries:
        plan = journal.plan_at(now())
        applied = applied_in(journal.entry_at(now()))
        written = PlanText(applied.text, profiles=applied.profiles)
    if _must_move(plan):
        written = relocated(written, plan, folder, plan.site, everything=True)
    elif journal.entries:
        return plan
    apply_plan(database, written, Authorship(AUTHOR, "模拟站点"))
    return accepted_plan(written)


def _must_move(plan: Plan) -> bool:
    endpoints = (device.endpoint for device in plan.devices.values() if can_be_served(device))
    return any(is_listening(*endpoint) for endpoint in endpoints if endpoint) or not all(
        map(can_be_served, plan.devices.values())
    )
