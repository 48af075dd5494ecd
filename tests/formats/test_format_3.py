"""What release 0.2.0 stored opens whole. The files in the folder 3 are never written again.

They hold a park that has closed 2025, and its two members: a mill and a power plant. The signing
key and the account in the backup are throwaways, which were made for these files and guard nothing.
"""

import json
import math
import shutil
from pathlib import Path

import numpy as np
import pytest

from carbonmeter.evidence.verifying import verify_pack
from carbonmeter.journal.chain import ChainLine
from carbonmeter.site_data.snapshot import reading
from carbonmeter.store.database import Database, as_found
from carbonmeter.store.signing_keys import signing_key
from carbonmeter.store.sink import DatabaseSink
from carbonmeter.upkeep.backups import checked_backup
from carbonmeter.upkeep.collected_plans import CollectedPlans
from collector.drain import drain_once
from collector.spool import Spool
from monitoring_plans.times import MINUTE
from tests.support import power_plant
from tests.support.api import Server, answer
from tests.support.postgres import new_database
from tests.support.sites import at

FOLDER = Path(__file__).with_name("3")
SIGNER = "3ec0174c9859839300d784be8fee725c11f802b389647bb9e4285499b9cfe59b"
# The register rises by 1 MWh an hour. Steam is 100 GJ a month, with March corrected to 150.
MILL = 8760 * 0.5 + 1250 * 0.1
PARK = MILL + power_plant.TOTAL + 120 * 0.6
MARCH = at("2025-03-01")
WAITING = [(at("2026-01-05") + n * MINUTE, 101.5 + n, n % 2) for n in range(3)]


def polled():
    """By point: the time, value and quality of the readings that were packed."""
    grid = [(MARCH + n * 15 * MINUTE, 59 * 24 + n / 4, 0) for n in range(192)]
    # An hour of each kind of number, polled a little late and sometimes not at all.
    kinds = (float, lambda n: n * 0.1, lambda n: float(np.float32(n / 7)), math.sqrt)
    pressure = [
        (MARCH + n * MINUTE + n * 7919 % 50_000, kinds[n // 60](1000 + n), 0)
        for n in range(240)
        if n % 50 != 7
    ]
    pressure[70] = (pressure[70][0], math.nan, 1)
    edges = (at("2025-01-01"), 0.0, 0), (at("2026-01-01"), 8760.0, 0)
    return {"grid": [edges[0], *grid, edges[1]], "pressure": pressure}


@pytest.fixture(scope="module")
def restored(postgres_url, tmp_path_factory):
    with new_database(postgres_url) as url:
        with (
            checked_backup(FOLDER / "park.backup") as backup,
            as_found(url, tmp_path_factory.mktemp("data")) as session,
        ):
            backup.restore(session)
            tables = backup.manifest.tables
        assert tables["packed_readings"].rows and tables["hour_blocks"].rows
        with Database(url) as database:
            yield database


@pytest.fixture
def get(restored):
    """As an account that the backup holds."""
    client = Server(restored).visitor()
    answer(client.post("/session", json={"name": "zhao", "password": "a throwaway password"}))
    return lambda address, **query: client.get(f"/sites/{address}", params=query)


def test_every_site_has_its_figures_and_a_sound_audit_log(get):
    for site, total in (("mill", MILL), ("plant", power_plant.TOTAL), ("park", PARK)):
        stated = answer(get(f"{site}/statement", year=2025, current=True))
        assert (stated["total_tco2e"], stated["complete"]) == (pytest.approx(total), True)
        assert answer(get(f"{site}/audit"))["faults"] == []


def test_the_closed_year_keeps_its_figures_and_its_pack(get, restored):
    stated = answer(get("park/statement", year=2025))
    assert stated["total_tco2e"] == pytest.approx(PARK)
    assert (stated["closed"]["revision"], stated["closed"]["differs"]) == (1, False)
    pack = get("park/years/2025/documents/evidence").content
    assert pack == (FOLDER / "evidence.zip").read_bytes()
    with restored.reading() as session:
        assert signing_key(session).fingerprint == SIGNER


def test_the_approval_the_query_and_the_voucher_are_kept(get):
    march = answer(get("mill/month-end/2025-03"))
    assert march["state"] == "approved"
    (query,) = answer(get("mill/queries"))["queries"]
    assert (query["state"], query["subject"]["value"]) == ("answered", pytest.approx(120))
    items = answer(get("plant/months/2025-03/vouchers"))["items"]
    (voucher,) = (voucher for item in items for voucher in item["kept"])
    assert (voucher["number"], voucher["items"]) == ("MJ-03", ["carbon:coal"])
    paper = get(f"plant/journal/{voucher['entry']}/files/{voucher['file']['sha256']}")
    assert paper.content == b"%PDF a laboratory's report"


def test_packed_and_spooled_readings_are_as_they_were_read(restored, tmp_path):
    with Spool(Path(shutil.copy(FOLDER / "spool.sqlite", tmp_path))) as spool:
        assert drain_once(spool, DatabaseSink(restored))
        noted = [ChainLine(*line) for line in json.loads(spool.note("plans"))]
    plans = CollectedPlans("north").updated(noted)
    assert (len(plans.sites), plans.faults) == (3, [])
    expected = polled()
    expected["pressure"] += WAITING
    with reading(restored, "mill") as site_data:
        for point, rows in expected.items():
            found = site_data.readings.readings(point)
            np.testing.assert_array_equal(np.c_[found.time, found.value, found.quality], rows)


def test_the_pack_verifies_with_its_signature_its_members_and_their_imports():
    verdict = verify_pack(FOLDER / "evidence.zip", key=SIGNER)
    assert (verdict.passed, verdict.faults, verdict.rules_revision) == (True, [], 2)
    assert verdict.total_tco2e == pytest.approx(PARK)
    members = {own.site: own.total_tco2e for own in verdict.members if own.signer == SIGNER}
    assert members == pytest.approx({"mill": MILL, "plant": power_plant.TOTAL})
    assert verdict.originals_read == 2
