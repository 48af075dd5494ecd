"""A group's pack holds its members' packs, and its total follows from them alone."""

import io
import zipfile
from datetime import date, timedelta

import pytest

from accounting import check_plan
from carbonmeter.accounts.caller import Caller, Forbidden
from carbonmeter.accounts.groups import require_members_of_year
from carbonmeter.errors import Conflict
from carbonmeter.evidence import archive
from carbonmeter.evidence.packing import write_pack
from carbonmeter.evidence.site_records import group_records_of_files, site_records_of_files
from carbonmeter.evidence.verifying import verify_pack
from carbonmeter.store.database import Database
from collector.files.reader import read_files
from monitoring_plans.errors import InputError
from monitoring_plans.loader import PlanText
from tests.support import park
from tests.support.postgres import new_database, sql
from tests.support.signed import handed_over, told, verified
from tests.support.sites import Mill, at
from tests.support.years import changed, close, members, repacked, with_json

STATION, PAPER, DYE = (f"members/00{n}-{site}.zip" for n, site in enumerate(park.MEMBERS, 1))


def group(site, *held):
    return f"format: 1\nsite: {site}\nstandard: other-industry\nmembers: [{', '.join(held)}]\n"


def whole_set(files):
    return verified(files["evidence"], files["report"], files["workbook"])


@pytest.fixture(scope="module")
def closed(postgres_url, tmp_path_factory):
    """The park's year, closed with the dye works' closed and the others open. Then they go on."""
    folder = tmp_path_factory.mktemp("park")
    with new_database(postgres_url) as url, Database(url) as database:
        sites = park.stored_park(database, folder)
        close(sites["dye"])
        own = handed_over(sites["dye"], folder)
        state = close(sites["park"])
        sites["dye"].enter(("coal", "2025-12", 110), on_conflict="replace")
        sites["paper"].enter(("cod", "2025-12", 20), on_conflict="replace")
        close(sites["dye"], revise=True)
        town = Mill(database, group("town", "park"))
        made = {
            name: handed_over(mill, folder)
            for name, mill in (("park", sites["park"]), ("town", town))
        }
        return made | {"dye": own, "total": state.total_tco2e}


def test_the_park_verifies_to_the_hand_calculation_with_its_documents(closed):
    verdict = whole_set(closed["park"])
    assert (told(verdict), verdict.notes) == ("", [])
    assert verdict.total_tco2e == closed["total"] == pytest.approx(28312.32) == park.TOTAL
    assert {m.site: m.total_tco2e for m in verdict.members} == pytest.approx(park.MEMBERS)
    assert [(m.revision, m.signer) for m in verdict.members] == [
        (revision, verdict.signer) for revision in (None, None, 1)
    ]
    assert members(closed["park"]["evidence"])[DYE] == closed["dye"]["evidence"].read_bytes()
    assert all(document.figures > 25 for document in verdict.documents)


def test_a_closed_group_stands_in_another_as_it_was_closed(closed):
    verdict = whole_set(closed["town"])
    assert told(verdict) == ""
    assert verdict.total_tco2e == pytest.approx(park.TOTAL)
    assert [(m.group, m.site, m.revision) for m in verdict.members] == [
        ("town", "park", 1),
        ("park", "station", None),
        ("park", "paper", None),
        ("park", "dye", 1),
    ]


def listing(files, site, **changes):
    return with_json(files, "pack.json", lambda c: c["members"][site].update(changes))


def test_any_change_to_a_members_pack_or_its_listing_is_named(closed, tmp_path):
    pack = closed["park"]["evidence"]
    files = members(pack)
    ledger = (io.BytesIO(files[PAPER]), "originals/0002-1-paper.csv", "4900", "3900")
    spoilt = repacked(changed(*ledger), io.BytesIO()).getvalue()
    empty = repacked(
        members(io.BytesIO(files[DYE])) | {"pack.json": b"{}"}, io.BytesIO()
    ).getvalue()
    fewer = with_json(files, "pack.json", lambda c: c["members"].pop("dye"))
    for other, cause in (
        (files | {PAPER: spoilt}, f"{PAPER}: originals/0002-1-paper.csv: is not the file that"),
        (files | {PAPER: spoilt}, f"{PAPER}: this is not the pack with the digest"),
        (files | {PAPER: files[STATION]}, f"{PAPER}: is not the pack of paper for 2025"),
        (files | {DYE: empty}, f"{DYE}: gives no figures, so the year could not be recomputed"),
        ({n: c for n, c in files.items() if n != DYE}, f"{DYE}: is missing, so the year"),
        (listing(files, "dye", revision=2), f"{DYE}: is not the pack of revision 2"),
        (listing(files, "dye", revision=None), f"{DYE}: is of an open year, and not as of"),
        (fewer, "total_tco2e is 28312.32, and the readings give"),
        (
            changed(pack, "statement.json", '"transfers_tco2e": -', '"transfers_tco2e": -1'),
            "-15562",
        ),
    ):
        assert cause in told(verify_pack(repacked(other, tmp_path / "changed.zip")))


def test_the_packs_in_a_pack_share_its_limits(closed, tmp_path, monkeypatch):
    pack = closed["town"]["evidence"]
    with zipfile.ZipFile(inner := io.BytesIO(members(pack)["members/001-park.zip"]), "a") as opened:
        opened.writestr("zeros", b"")
        opened.getinfo("zeros").file_size = 2**40
    large = members(pack) | {"members/001-park.zip": inner.getvalue()}
    with pytest.raises(InputError, match=r"001-park\.zip: would unpack to more than 1,000 MB"):
        verify_pack(repacked(large, tmp_path / "large.zip"))
    monkeypatch.setattr(archive, "DEEPEST_PACK", 1)
    with pytest.raises(InputError, match="more than 1 deep"):
        verify_pack(pack)
    monkeypatch.undo()
    monkeypatch.setattr(archive, "MOST_FILES", 3 * len(members(pack)))
    with pytest.raises(InputError, match=r"holds more than \d+ files"):
        verify_pack(pack)


def test_a_closed_month_is_divided_by_later_records_only_once_they_differ(database, tmp_path):
    plan = "format: 1\nsite: shop\nstandard: other-industry\n"
    plan += "points: {steam: {kind: amount, unit: GJ, every: 1 day}}\n"
    shop = Mill(database, plan + "sources: {heat: {method: heat-purchased, heat: steam}}")
    shop.enter(*(("steam", date(2025, 1, 1) + timedelta(day), 100) for day in range(365)))
    Mill(database, group("inner", "shop"))
    company = Mill(database, group("company", "{site: inner, from: 2025-12-17}"))

    def check(gigajoules, current):
        files = handed_over(company, tmp_path)
        verdict = whole_set(files)
        assert (told(verdict), verdict.total_tco2e) == ("", pytest.approx(gigajoules * 0.11))
        assert [name for name in members(files["evidence"]) if "current" in name] == current
        assert ["later records" in str(note) for note in verdict.notes] == [True] * len(current)

    check(1500, [])
    close(shop)
    check(1500, [])
    shop.enter(("steam", "2025-12-31", 200), on_conflict="replace")
    check(3100 * 1600 / 3200, ["current/001-shop.zip"])


def test_a_group_that_is_calculated_from_files_has_such_a_pack_too(tmp_path):
    def records(site):
        text, ledger = PlanText(park.PLANS[site]), [park.ledger_file(tmp_path, site)]
        plan = check_plan(text)
        return site_records_of_files([(text, plan)], read_files(ledger, [plan]), ledger, as_of)

    as_of, path = at("2026-06-01"), tmp_path / "pack.zip"
    write_pack(group_records_of_files([*map(records, ("park", *park.MEMBERS))]), 2025, as_of, path)
    assert verify_pack(path).total_tco2e == pytest.approx(park.TOTAL)
    write_pack(group_records_of_files([records("park"), records("dye")]), 2025, as_of, path)
    assert verify_pack(path).complete is False


def test_a_members_fault_is_not_shown_to_the_group(database, database_url, tmp_path):
    sites = park.stored_park(database, tmp_path)
    sql(database_url, "UPDATE readings SET value = 4000 WHERE value = 4900")
    with pytest.raises(Conflict, match="The evidence of paper for 2025") as refused:
        close(sites["park"])
    assert "readings/" not in str(refused.value)


def test_it_needs_rights_on_a_site_that_a_member_held_before_it_joined(database, tmp_path):
    park.stored_park(database, tmp_path, {"dye": park.PLANS["dye"]})
    Mill(database, group("inner", "{site: dye, until: 2025-04-01}"))
    company = Mill(database, group("company", "{site: inner, from: 2025-07-01}"))
    verdict = verify_pack(handed_over(company, tmp_path)["evidence"])
    assert ([own.site for own in verdict.members], verdict.total_tco2e) == (["inner", "dye"], 0)
    with company.site_data() as site_data:
        require_members_of_year(site_data, Caller(sites=frozenset({"inner", "dye"})), 2025)
        with pytest.raises(Forbidden):
            require_members_of_year(site_data, Caller(sites=frozenset({"inner"})), 2025)
