"""A generating unit's output and efficiency, by the guideline for power facilities.

Heat is in GJ, power in MWh, and shares are from 0 to 1.
"""

from typing import TypeVar

from accounting.formulas.terms import Hourly

Number = TypeVar("Number", float, Hourly)

TCE_PER_GJ = 0.03412
PIPE_EFFICIENCY = 0.99
EXCHANGER_EFFICIENCY = 0.95


def fuel_heat_needed(boiler_heat: Number, efficiency: Number) -> Number:
    """The heat of all the fuel that a boiler burned: Q_cr / η_gl in formula 4."""
    return boiler_heat / efficiency


def biomass_share(all_fuel_heat: float, fossil_heat: float) -> float:
    """Formula 4."""
    return (all_fuel_heat - fossil_heat) / all_fuel_heat


def joint_running_hours(capacity_hours: float, capacity_mw: float) -> float:
    """Formula 9, from the sums over the units of capacity × hours and of capacity."""
    return capacity_hours / capacity_mw


def load_factor(generation: float, capacity_hours: float) -> float:
    """Formula 10."""
    return generation / capacity_hours


def boiler_heat(
    steam: Hourly,
    steam_enthalpy: Hourly,
    water: Hourly,
    water_enthalpy: Hourly,
    reheat_steam: Hourly | float = 0.0,
    reheat_rise: Hourly | float = 0.0,
) -> Hourly:
    """Formula E.2, from tonnes and kJ/kg."""
    return (steam * steam_enthalpy - water * water_enthalpy + reheat_steam * reheat_rise) / 1000


def heat_ratio(used_for_heat: float, whole: float) -> float:
    """Formulas E.1, E.3, E.4 and E.5, which differ in what they take as the whole."""
    return used_for_heat / whole


def per_mwh(amount: float, ratio: float, generation: float) -> float:
    """Fuel (formula E.7, which equals E.10) or CO2 (E.11 with E.13) for each MWh."""
    return (1 - ratio) * amount / generation


def per_gj(amount: float, ratio: float, heat: float) -> float:
    """Fuel (formula E.8) or CO2 (E.12 with E.14) for each GJ."""
    return ratio * amount / heat


def coal_for_heat(heat: float, indirect: float, boiler_efficiency: float) -> float:
    """tce for all the heat, of which `indirect` passes an exchanger: b_r × Q_gr by formula E.9."""
    before_exchangers = heat - indirect + indirect / EXCHANGER_EFFICIENCY
    return TCE_PER_GJ * before_exchangers / (boiler_efficiency * PIPE_EFFICIENCY)


def sent_out(generation: float, station_use: float, purchased: float = 0.0) -> float:
    """Formula E.15."""
    return generation - station_use + purchased
