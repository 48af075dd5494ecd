"""A park whose members come, go, nest and close gives one total in every view."""

from pytest import approx

from carbonmeter.changes import records
from tests.support import park
from tests.support.api import Server, answer, cheap_hashes  # noqa: F401
from tests.support.signed import handed_over, told, verified
from tests.support.sites import moment
from tests.support.years import close

PLANT = """\
format: 1
site: plant
standard: ets-power
effective_from: 2025-01-01
entity: {name: 清河热电}
points:
  gas: {kind: amount, unit: 万Nm3, every: 1 month}
generating_units:
  燃机: {class: gas, capacity: 60 MW, generation: 9000 MWh/month, running_hours: 200 h/month}
sources:
  gas: {accounting_unit: 燃机, method: fuel-combustion, fuel: natural-gas, consumption: gas}
"""
ZONE = """\
format: 1
site: zone
standard: other-industry
members: [station, {site: dye, until: 2025-10-16}]
"""
HELD = "zone, {site: paper, from: 2025-04-16}, {site: plant, until: 2025-07-01}"
PLANS = {
    "station": park.PLANS["station"],
    "paper": park.PLANS["paper"],
    "dye": park.PLANS["dye"].replace("0.5 tCO2/MWh", "0.5 tCO2/MWh, counterparty: plant"),
    "zone": ZONE,
    "plant": PLANT,
    "park": park.PLANS["park"].replace("station, paper, dye", HELD),
}
# While a mill is held, its steam is left out on both sides: the station deducts 66 t and 132 t a
# year more than they add. So is the paper mill's power, and the dye works' while the plant is held.
TOTAL = (
    park.GATE
    + park.MEMBERS["station"]
    + (park.MEMBERS["dye"] + 66) * (9 + 15 / 31) / 12
    + (park.MEMBERS["paper"] + 132 - 5760) * 8.5 / 12
    + 600 * 389.31 * 0.01532 * 0.99 * 44 / 12
    - 1800 / 2
)


def test_every_view_gives_the_hand_calculation(database, tmp_path):
    sites = park.stored_park(database, tmp_path, PLANS)
    sites["plant"].enter(*(("gas", f"2025-{month:02}", 100) for month in range(1, 13)))
    close(sites["dye"])
    sites["dye"].record(records.correct, "power", moment("2025-09-01"), 400.0)
    client = Server(database).logged_in("manager", "viewer", ["park"])
    for route in ("statement", "members", "emissions"):
        assert answer(client.get(f"/sites/park/{route}?year=2025"))["total_tco2e"] == approx(TOTAL)
    files = handed_over(sites["park"], tmp_path / "out")
    verdict = verified(files["evidence"], files["report"], files["workbook"])
    assert (told(verdict), verdict.total_tco2e) == ("", approx(TOTAL))
