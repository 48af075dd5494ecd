"""A park with a gate meter, a power station and two mills, worked out by hand.

The station sells steam to both mills. The paper mill buys its power through the park's gate meter,
and the dye works has a connection of its own.
"""

from tests.support.sites import Mill

_MONTHLY = "kind: amount, every: 1 month"
PLANS = {
    "station": f"""\
format: 1
site: station
standard: other-industry
entity: {{name: 园区热电厂}}
points:
  coal: {{{_MONTHLY}, unit: t}}
  to-paper: {{{_MONTHLY}, unit: GJ}}
  to-dye: {{{_MONTHLY}, unit: GJ}}
  to-grid: {{{_MONTHLY}, unit: MWh}}
sources:
  boiler: {{method: fuel-combustion, fuel: bituminous-coal, consumption: coal,
           ncv: 20 GJ/t, carbon_per_heat: 0.025 tC/GJ, oxidation: 90 %}}
  steam-paper: {{method: heat-exported, heat: to-paper, counterparty: paper}}
  steam-dye: {{method: heat-exported, heat: to-dye, counterparty: dye}}
  power-sold: {{method: electricity-exported, energy: to-grid, factor: 0.6 tCO2/MWh}}
""",
    "paper": f"""\
format: 1
site: paper
standard: other-industry
entity: {{name: 江畔纸业}}
products: [output]
points:
  steam: {{{_MONTHLY}, unit: GJ}}
  power: {{{_MONTHLY}, unit: MWh}}
  cod: {{{_MONTHLY}, unit: t}}
  output: {{{_MONTHLY}, unit: t}}
sources:
  steam: {{method: heat-purchased, heat: steam, counterparty: station}}
  power: {{method: electricity-purchased, energy: power, factor: 0.6 tCO2/MWh, counterparty: park}}
  effluent: {{method: wastewater-methane, cod_removed: cod, mcf: 0.8}}
""",
    "dye": f"""\
format: 1
site: dye
standard: industrial-park
entity: {{name: 彩云印染}}
points:
  steam: {{{_MONTHLY}, unit: GJ}}
  power: {{{_MONTHLY}, unit: MWh}}
  coal: {{{_MONTHLY}, unit: t}}
sources:
  steam: {{method: heat-purchased, heat: steam, counterparty: station}}
  power: {{method: electricity-purchased, energy: power, factor: 0.5 tCO2/MWh}}
  stove: {{method: fuel-combustion, fuel: bituminous-coal, consumption: coal,
          ncv: 24 GJ/t, carbon_per_heat: 0.026 tC/GJ, oxidation: 95 %}}
""",
    "park": f"""\
format: 1
site: park
standard: industrial-park
entity: {{name: 临江工业园}}
members: [station, paper, dye]
points:
  gate: {{{_MONTHLY}, unit: MWh}}
sources:
  gate: {{method: electricity-purchased, energy: gate, factor: 0.6 tCO2/MWh}}
""",
}
EACH_MONTH = {
    "station": {"coal": 1000, "to-paper": 5000, "to-dye": 3000, "to-grid": 500},
    "paper": {"steam": 4900, "power": 800, "cod": 10, "output": 2000},
    "dye": {"steam": 2950, "power": 300, "coal": 100},
    "park": {"gate": 1000},
}
LEDGERS = {
    site: ",".join(["time", *values])
    + "".join(f"\n2025-{month:02},{','.join(map(str, values.values()))}" for month in range(1, 13))
    for site, values in EACH_MONTH.items()
}

# Station: 12,000 t x 20 x 0.025 x 0.9 x 44/12 = 19,800; less 96,000 GJ x 0.11 and 6,000 MWh x 0.6.
# Paper: 58,800 GJ x 0.11, 9,600 MWh x 0.6, and 120 t COD x 0.25 x 0.8 = 24 t CH4, at 21.
# Dye: 35,400 GJ x 0.11, 3,600 MWh x 0.5, and 1,200 t x 24 x 0.026 x 0.95 x 44/12 = 2,608.32.
MEMBERS = {
    "station": 19800 - 10560 - 3600,
    "paper": 6468 + 5760 + 504,
    "dye": 3894 + 1800 + 2608.32,
}
GATE = 7200
TRANSFERS = 10560 - 6468 - 3894 - 5760
# Seen from the fence: two fuels, methane, power in at two connections, and power out.
TOTAL = 19800 + 2608.32 + 504 + GATE + 1800 - 3600


def ledger_file(folder, site):
    path = folder / f"{site}.csv"
    path.write_text(LEDGERS[site], encoding="utf-8")
    return path


def stored_park(database, folder, plans=PLANS):
    """By id, with the ledgers of 2025 imported."""
    sites = {site: Mill(database, plan) for site, plan in plans.items()}
    for site in sites.keys() & LEDGERS.keys():
        sites[site].import_(ledger_file(folder, site))
    return sites
