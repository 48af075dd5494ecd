"""The standards. Each has a module here, and may have a package in `carbonmeter.reports`."""

from accounting.standards import (
    coal_production,
    ets_power,
    industrial_park,
    other_industry,
    soil_remediation,
)
from accounting.standards.standard import OTHER_SOURCES, Standard, Use

__all__ = ["OTHER_SOURCES", "STANDARDS", "Standard", "Use"]

STANDARDS = {
    module.STANDARD.name: module.STANDARD
    for module in (other_industry, coal_production, industrial_park, soil_remediation, ets_power)
}
