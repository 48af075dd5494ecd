"""China's published average grid factors."""

from accounting.tables import folded, rows
from monitoring_plans.errors import Invalid, suggest


def grid_factor(grid: str, year: str) -> tuple[float, str]:
    """tCO2/MWh, and where it was published."""
    table = rows("grid-factors")
    own = {r["year"]: r for r in table if folded(grid) in (r["grid"], folded(r["name"]))}
    if not own:
        known = (row[key] for row in table for key in ("grid", "name"))
        raise Invalid(f"there is no grid {grid!r}", suggest(grid, known))
    if year not in own:
        cure = f"Use {' or '.join(own)}, or give {{value: … tCO2/MWh, source: …}}."
        raise Invalid(f"no factor is listed for {grid} in {year}", cure)
    row = own[year]
    return float(row["tco2_per_mwh"]), f"{row['publication']}, {row['name']} {year}"
