"""A year with a correction, a meter swap, two plan versions and gaps, worked out by hand."""

import hashlib
import json
import zipfile
from dataclasses import replace

from carbonmeter.changes import closing, meters, records
from carbonmeter.jobs.hourly_rollup import roll_up_hours
from carbonmeter.site_data.snapshot import writing
from monitoring_plans.times import HOUR
from tests.support.sites import SIGNED, Mill, at, moment

PLAN = """\
format: 1
site: mill
standard: other-industry
version: V1
effective_from: 2025-01-01
points:
  grid: {kind: counter, unit: kWh, multiplier: 1000, every: 1 h}
  steam: {kind: rate, unit: GJ/h, every: 1 h}
  bills: {kind: amount, unit: GJ, every: 1 month}
sources:
  power: {method: electricity-purchased, energy: grid, factor: 0.5 tCO2/MWh}
  steam: {method: heat-purchased, heat: steam, factor: 0.1 tCO2/GJ}
  heat: {method: heat-purchased, heat: bills, factor: 0.1 tCO2/GJ}
"""
FROM_JULY = PLAN.replace("V1", "V2").replace("2025-01-01", "2025-07-01").replace("0.5 t", "0.6 t")

# 1 MWh an hour, for the 4,344 hours up to July and the 4,416 after.
POWER = 4344 * 0.5 + 4416 * 0.6
# 2 GJ an hour. The year's first four hours are missing, and take the December before at 3 GJ.
STEAM = (8756 * 2 + 4 * 3) * 0.1
# 100 GJ a month, with March corrected to 200.
HEAT = 1300 * 0.1
TOTAL = POWER + STEAM + HEAT
BILLS_ENTRY, CORRECTION_ENTRY = 3, 4


def hours(start, end):
    return range(at(start), at(end), HOUR)


def eventful_mill(database, folder):
    mill = Mill(database, PLAN)
    mill.apply(FROM_JULY)
    ledger, certificate = folder / "账单.csv", folder / "swap.pdf"
    months = "".join(f"2025-{month:02},100\n" for month in range(1, 13))
    ledger.write_text(f"time,bills\n{months}", encoding="utf-8")
    certificate.write_bytes(b"%PDF the fitter's note")
    mill.import_(ledger)
    why = replace(SIGNED, reason="=1+1 was typed wrongly")
    mill.record(records.correct, "bills", moment("2025-03-01"), 200.0, authorship=why)
    old, new = hours("2024-10-01", "2025-10-01"), hours("2025-10-01T01:00", "2026-02-01")
    mill.poll(
        [("grid", time, float(n)) for n, time in enumerate(old)]
        + [("grid", time, n / 2) for n, time in enumerate(new, 1)]
        + [("steam", time, 3.0) for time in hours("2024-10-01", "2025-01-01")]
        + [("steam", at("2025-01-01"), float("nan"), 1)]
        + [("steam", time, 2.0) for time in hours("2025-01-01T04:00", "2026-02-01")]
    )
    mill.record(
        meters.replace_meter,
        *("grid", moment("2025-10-01"), float(len(old)), 0.0),
        authorship=replace(SIGNED, attachment=(certificate, certificate.name)),
        new_multiplier=2000.0,
    )
    roll_up_hours(database, mill.site)
    return mill


def close(mill, year=2025, authorship=SIGNED, **consent):
    with writing(mill.database, mill.site) as site_data:
        state = closing.year_state(site_data, year)
        return closing.close_year(site_data, state, authorship, closing.Consent(**consent))


def members(path):
    with zipfile.ZipFile(path) as pack:
        return {name: pack.read(name) for name in pack.namelist()}


def changed(pack, name, old, new):
    files = members(pack)
    assert old.encode() in files[name]
    return files | {name: files[name].replace(old.encode(), new.encode(), 1)}


def with_json(files, name, change):
    content = json.loads(files[name])
    change(content)
    return files | {name: json.dumps(content).encode()}


def repacked(files, path, new_manifest=True):
    """With `new_manifest`, as someone would who wants a change to pass unseen, and has no key."""
    if new_manifest:
        files = {n: c for n, c in files.items() if n not in ("signer.pem", "manifest.sig")}
        hashes = ((hashlib.sha256(c).hexdigest(), n) for n, c in files.items() if "manif" not in n)
        files = files | {"manifest.sha256": "".join(f"{h}  {n}\n" for h, n in hashes).encode()}
    with zipfile.ZipFile(path, "w") as pack:
        for name, content in files.items():
            pack.writestr(name, content)
    return path
