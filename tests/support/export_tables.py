"""A plan for other systems' exports, and short ways to write their tables and read them."""

from functools import cache

from collector.files.options import Matching
from collector.files.reader import merged, read_file
from monitoring_plans.loader import PlanText, parse_plan
from tests.support.sample_files import PLAN, listed

MORE_POINTS = """
  load: {kind: rate, unit: kW, every: 1 h, column: 负荷}
  hourly: {kind: amount, unit: MWh, every: 1 h, column: Energy_kWh_total}
  east: {kind: counter, unit: kWh, every: 1 h, column: register, where: {device: A}}
  west: {kind: counter, unit: kWh, every: 1 h, column: register, where: {device: B}}
  bought: {kind: rate, unit: kW, every: 1 h, column: net, part: positive}
  sold: {kind: rate, unit: kW, every: 1 h, column: net, part: negative}
  tenant: {kind: amount, unit: kWh, every: 1 month, column: 甲公司用电量}
  drained: {kind: rate, unit: m3(20degC)/h, every: 1 h, column: 标况流量}
  read-bill: {kind: amount, unit: kWh, every: 1 month, stamped: end}
  marked: {kind: rate, unit: kW, every: 1 h, no_value: -9999}
  quarterly: {kind: amount, unit: kWh, every: 15 min}
  by-hand: {kind: counter, unit: kWh, every: 1 month, read_at: "24:00"}
"""


@cache
def plan():
    return parse_plan(PlanText(PLAN % "Asia/Shanghai" + MORE_POINTS.lstrip("\n")))


def opened(path, matching=None):
    return read_file(path, [plan()], matching or Matching(), path.name)


def read(path, matching=None):
    return listed(merged([opened(path, matching)], [plan()]))


def across(texts):
    return ",".join(map(str, texts))


D = "2025-03-01"
LOAD = f"load {D} 08:00 1|load {D} 09:00 2"
ROWS = f"{D} 08:00,1|{D} 09:00,2"
DAYS = f"daily {D}..2025-03-02 5|daily 2025-03-02..2025-03-03 6"
JAN, FEB = "2025-01-01..2025-02-01", "2025-02-01..2025-03-01"
COAL = f"coal {JAN} 1|coal {FEB} 2"
TICKETS = f"{D} 09:00,{{}},9|{D} 10:00,{{}},31"
