"""A park whose enterprises are accounting units, with a past of every kind of record."""

from tests.support.sites import Mill, at

PLAN = """\
format: 1
site: estate
standard: industrial-park
version: V1
effective_from: 2024-01-01
entity: {name: 东泽园区, contact: 园区办}
products: [clinker, cans]
devices:
  plc: {protocol: modbus-tcp, host: 127.0.0.1, port: 5020, every: 15 min}
points:
  cement-power: {kind: counter, unit: kWh, multiplier: 1000, device: plc,
                 read: {table: input, address: 0, type: float32}}
  clinker: {kind: amount, unit: t, every: 1 month, column: 熟料}
  coal: {kind: amount, unit: t, every: 1 month, column: 水泥用煤}
  carbon: {kind: sample, unit: tC/t}
  # 禾丰食品 pays for this
  food-power: {kind: amount, unit: MWh, every: 1 month, column: 食品用电}
  cans: {kind: amount, unit: t, every: 1 month, column: 罐头}
sources:
  kiln: {accounting_unit: 青石水泥, method: fuel-combustion, fuel: 烟煤, consumption: coal,
         carbon_content: carbon, oxidation: 90 %}
  calcination: {accounting_unit: 青石水泥, method: activity-factor, activity: clinker, gas: CO2,
                factor: 0.5 t/t}
  mill-power: {accounting_unit: 青石水泥, method: electricity-purchased, energy: cement-power,
               factor: 0.5 tCO2/MWh}
  cannery: {accounting_unit: 禾丰食品, method: electricity-purchased, energy: food-power,
            factor: 0.5 tCO2/MWh}
areas:
  line: {products: [clinker], takes: {kiln: 100 %}}
"""
# A month has 100 t of coal at 0.6 tC/t, 1,000 t of clinker and 80 MWh for the cannery.
# The mill takes 1 MWh in each hour.
KILN = 12 * 100 * 0.6 * 0.9 * 44 / 12
CALCINATION = 12 * 1000 * 0.5
MILL_POWER = 8760 * 0.5
CEMENT = KILN + CALCINATION + MILL_POWER
FOOD = 12 * 80 * 0.5
QUARTER_HOUR = 900_000_000


def polls(start, end):
    """The register stands at zero when 2024 begins."""
    times = range(at(start), at(end) + 1, QUARTER_HOUR)
    return [("cement-power", t, (t - at("2024-01-01")) / QUARTER_HOUR / 4) for t in times]


def estate(database, folder, plan=PLAN):
    """2024 and 2025, from one ledger of both enterprises and one of the cement works alone."""
    park = Mill(database, plan)
    months = [f"{year}-{month:02}" for year in (2024, 2025) for month in range(1, 13)]
    both, own = folder / "园区台账.csv", folder / "熟料.csv"
    rows = "".join(f"{month},100,80,40\n" for month in months)
    both.write_text(f"月份,水泥用煤,食品用电,罐头\n{rows}", encoding="utf-8")
    rows = "".join(f"{month},1000\n" for month in months)
    own.write_text(f"月份,熟料\n{rows}", encoding="utf-8")
    park.import_(both)
    park.import_(own)
    park.enter(*(("carbon", f"{month}-15", 0.6) for month in months), weigh=False)
    park.poll(polls("2024-01-01", "2026-01-01"))
    return park
