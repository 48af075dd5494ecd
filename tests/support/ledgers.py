"""A ledger with a planned and a consumed column, and a site that imports it."""

from carbonmeter.changes import adding
from carbonmeter.evidence.packing import write_pack
from carbonmeter.site_data.snapshot import writing
from carbonmeter.views.documents import site_records_of
from collector.files.options import Matching
from tests.support.sites import SIGNED, at

PLAN = """\
format: 1
site: mill
standard: other-industry
version: V1
effective_from: 2025-01-01
products: [paper]
points:
  coal: {kind: amount, unit: t, every: 1 month, column: 原煤消耗量, name: 锅炉燃煤,
         instrument: 电子皮带秤, accuracy: 0.5 %}
  paper: {kind: amount, unit: t, every: 1 month, column: 产量, name: 成品纸}
  loads: {kind: amount, unit: t, every: irregular}
  carbon: {kind: sample, unit: tC/t, every: 1 month}
  meter: {kind: counter, unit: kWh, every: 1 month, multiplier: 10,
          checked_against: {point: bill, tolerance: 2 %}}
  bill: {kind: amount, unit: kWh, every: 1 month, stamped: end}
  steam: {kind: rate, unit: GJ/h, every: 1 h}
sources:
  boiler: {method: fuel-combustion, fuel: 烟煤, consumption: coal, carbon_content: 0.6 tC/t,
           oxidation: 100 %}
"""
# A tonne of this coal gives 0.6 × 44/12 = 2.2 t, so twelve months give 64,814 t and 76,570 t.
PLANNED, CONSUMED = 2455.08, 2900.38
WRONG_COLUMN = Matching(columns={"原煤计划量": "coal"})
AS_OF = at("2026-03-01")


def ledger(folder, name="台账.csv", year=2025, consumed=CONSUMED):
    """January is in row 3, the planned coal in column B and the consumed in C."""
    rows = (f"{year}-{month:02},{PLANNED},{consumed},{100 * month}\n" for month in range(1, 13))
    return written(folder / name, f"能源台账\n月份,原煤计划量,原煤消耗量,产量\n{''.join(rows)}")


def written(path, text):
    path.write_text(text, encoding="utf-8")
    return path


def import_with(mill, *paths, matching=None, on_conflict="refuse", remember=""):
    files, handling = (
        [(path, path.name) for path in paths],
        adding.Handling(on_conflict, weigh=False),
    )
    with writing(mill.database, mill.site) as site_data:
        return adding.import_files(
            site_data, files, matching or Matching(), SIGNED, handling, remember
        )


def packed(mill, path):
    with mill.site_data() as site_data:
        write_pack(site_records_of(site_data), 2025, AS_OF, path)
    return path
