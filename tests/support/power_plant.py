"""A year of a power plant with every kind of test and one that was missed, worked out by hand."""

import csv
from datetime import date, timedelta

PLAN = """\
format: 1
site: plant
standard: ets-power
effective_from: 2025-01-01
entity: {name: 清河热电}
points:
  coal: {kind: amount, unit: t, every: 1 day, belt_scale: quarterly}
  ncv: {kind: sample, unit: GJ/t, every: 1 day, instrument: {name: 量热仪, tested_by: own}}
  mar: {kind: sample, unit: "%", every: 1 day}
  cad: {kind: sample, unit: "%", every: 1 month,
        instrument: {laboratory: 煤检中心, tested_by: outside}}
  mad: {kind: sample, unit: "%", every: 1 month}
  slime: {kind: amount, unit: t, every: 1 month}
  slime-ncv: {kind: sample, unit: GJ/t, every: irregular}
  gas: {kind: amount, unit: 万Nm3, every: 1 month}
  made: {kind: amount, unit: MWh, every: 1 month}
  steam: {kind: amount, unit: t, every: 1 month}
generating_units:
  1#机组:
    class: coal-up-to-300
    capacity: 200 MW
    generation: made
    running_hours: 600 h/month
    heat_supplies:
      抽汽: {steam: steam, enthalpy: 2883.74 kJ/kg, return_water: 5000 t/month,
           return_temperature: 70 degC}
    boiler: {heat: 800000 GJ/month}
    coal_origin: 一号矿
    equipment:
      - {kind: boiler, name: 1#锅炉, type: 煤粉炉, code: MF001}
      - {kind: other, name: 应急柴油机, outside_boundary: true}
    measures:
      - {year: 2025, name: 通流改造, investment: 2600, reduction: 1.8}
      - {year: 2024, name: 去年的改造}
  cfb: {name: 2#机组, class: coal-unconventional, capacity: 25 MW, biomass: 污泥,
         boiler: {efficiency: 90 %, heat: 162000 GJ/month}}
  3#机组: {class: gas, capacity: 60 MW, reported_as: 燃机, generation: 9000 MWh/month,
         running_hours: 200 h/month}
  4#机组: {class: gas, capacity: 40 MW, reported_as: 燃机, generation: 3000 MWh/month,
         running_hours: 100 h/month}
sources:
  coal: {accounting_unit: 1#机组, method: fuel-combustion, fuel: 烟煤, consumption: coal, ncv: ncv,
         carbon_air_dried: cad, moisture_as_received: mar, moisture_air_dried: mad,
         oxidation: {value: 99 %, source: 示例}}
  slime: {accounting_unit: 2#机组, method: fuel-combustion, fuel: 煤泥, consumption: slime,
          ncv: slime-ncv, oxidation: {value: 98 %, source: 示例}}
  gas: {accounting_unit: 燃机, method: fuel-combustion, fuel: natural-gas, consumption: gas}
"""
DAYS = [date(2025, 1, 1) + timedelta(days=n) for n in range(365)]
UNTESTED_DAY = date(2025, 2, 10)

# An odd day burns 1,000 t at 20 GJ/t and 10 % moisture, and an even one 2,000 t at 23 and 13 %.
# A composite has 60 % carbon and 2 % moisture. February has none, and its 10th no heating value.
TO_CO2 = 0.99 * 44 / 12
JANUARY = (16_000 * 0.90 + 30_000 * 0.87) * 0.6 / 0.98 * TO_CO2
FEBRUARY = (14_000 * 20 + 26_000 * 23 + 2_000 * 26.7) * 0.03085 * TO_CO2
# The other months have 186 - 30 odd days, and 179 - 29 even ones.
COAL = JANUARY + FEBRUARY + (156_000 * 0.90 + 300_000 * 0.87) * 0.6 / 0.98 * TO_CO2
# 10,000 t a month, from batches of 3,000 t at 15 GJ/t and 1,000 t at 19, with no carbon test.
SLIME_A_MONTH = 10_000 * 16 * 0.02858 * 0.98 * 44 / 12
GAS_A_MONTH = 250 * 389.31 * 0.01532 * TO_CO2
TO_MARCH = 2 * JANUARY + FEBRUARY + 3 * (SLIME_A_MONTH + GAS_A_MONTH)
TOTAL = COAL + 12 * (SLIME_A_MONTH + GAS_A_MONTH)


def _rows():
    for day in DAYS:
        coal, ncv, moisture = (1000, 20, 10) if day.day % 2 else (2000, 23, 13)
        yield from (("coal", day, coal), ("mar", day, moisture))
        if day != UNTESTED_DAY:
            yield "ncv", day, ncv
        if day.day == 1:
            amounts = {"slime": 10_000, "gas": 250, "made": 90_000, "steam": 20_000}
            yield from ((point, day, value) for point, value in amounts.items())
        if day.day == 28 and day.month != 2:
            yield from (("cad", day, 60), ("mad", day, 2))
        if day.day in (5, 20):
            yield "slime-ncv", day, *((15, 3000) if day.day == 5 else (19, 1000))


def write_ledger(folder):
    path = folder / "ledger.csv"
    with path.open("w", newline="", encoding="utf-8") as file:
        rows = ((*row, "")[:4] for row in _rows())
        csv.writer(file).writerows([("point", "time", "value", "weight"), *rows])
    return path
