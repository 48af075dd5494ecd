"""The park, the mine and the power plant of the guide's pictures, named in one language."""

from accounting.plans.binding import check_plan
from carbonmeter.progress import no_progress
from carbonmeter.trials.past import store_past
from monitoring_plans.editing import edited
from simulators.plant import Plant
from tests.support import park
from tests.support.needs import ROOT
from tests.support.sites import SIGNED, Mill

POWER_CASE = ROOT / "tests/cases/power-station"
MINE = """\
format: 1
site: colliery
standard: coal-production
points:
  coal: {kind: amount, unit: t, every: 1 month, simulate: {typical: 200 t/h}}
  air: {kind: rate, unit: m3(20degC)/min, device: plc, read: {address: 0, type: float32},
        simulate: {typical: 8000 m3(20degC)/min, pattern: steady}}
  air-ch4: {kind: gauge, unit: "%", device: plc, read: {address: 2, type: float32},
            simulate: {typical: 0.36 %}}
  drained: {kind: rate, unit: Nm3/h, device: plc, read: {address: 4, type: float32},
            simulate: {typical: 2700 Nm3/h, pattern: gas}}
  used: {kind: rate, unit: Nm3/h, device: plc, read: {address: 6, type: float32},
         simulate: {typical: 2000 Nm3/h, pattern: gas}}
  gas-ch4: {kind: gauge, unit: "%", device: plc, read: {address: 8, type: float32},
            simulate: {typical: 36 %}}
devices:
  plc: {protocol: modbus-tcp, host: 127.0.0.1, port: 1, every: 15 min, collector: absent}
sources:
  mine: {method: underground-methane, output: coal, gas_yield: 13.5 m3/t}
  sold: {method: mine-gas-used, use: sold, volume: used, methane: gas-ch4}
"""


def stored_park(database, folder, say):
    """The worked park, with the ledgers of 2025."""
    names = {
        "park": say("临江工业园", "Linjiang Industrial Park"),
        "station": say("园区热电厂", "Park Power Station"),
        "paper": say("临江纸业", "Linjiang Paper"),
        "dye": say("彩云印染", "Caiyun Dyeing"),
    }
    changes = {site: {"entity": {"name": name}} for site, name in names.items()}
    changes["paper"]["points"] = {"output": {"name": say("纸产量", "paper")}}
    changes["park"]["sources"] = {"gate": {"name": say("关口购入", "Bought at the gate")}}
    plans = {site: edited(text, changes[site]) for site, text in park.PLANS.items()}
    return park.stored_park(database, folder, plans)["park"]


def store_mine(database, say):
    shaft = {"name": say("中央回风井", "Main shaft"), "volume": "air", "methane": "air-ch4"}
    pumps = {"name": say("抽采泵站", "Pump station"), "volume": "drained", "methane": "gas-ch4"}
    unit = {"accounting_unit": say("一号井", "Mine 1")}
    source = unit | {"name": unit["accounting_unit"], "ventilation": [shaft], "drainage": [pumps]}
    entity = {"name": say("北山煤业", "Beishan Coal")}
    text = edited(MINE, {"entity": entity, "sources": {"mine": source, "sold": unit}})
    Mill(database, text)
    store_past(database, Plant(check_plan(text)), SIGNED, no_progress)


def store_power_plant(database, say):
    """The worked power station, with the ledgers of 2026."""
    text = (POWER_CASE / "plan.yaml").read_text(encoding="utf-8")
    for number in (1, 2):
        text = text.replace(f"{number}#机组", say(f"{number}#机组", f"Unit {number}"))
    changes = {
        "entity": {"name": say("清河热电", "Qinghe Power")},
        "analysis": {"carbon_price": "80 元/t"},
        "points": {
            "coal-ncv": {"name": say("低位发热量", "Calorific value")},
            "coal-carbon": {"name": say("元素碳含量", "Carbon content")},
        },
        "sources": {"coal": {"name": say("燃煤", "Coal")}, "gas": {"name": say("天然气", "Gas")}},
    }
    Mill(database, edited(text, changes)).import_(*POWER_CASE.glob("*.csv"))
