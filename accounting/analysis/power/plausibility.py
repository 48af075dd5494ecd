"""Signs in a unit's own figures that its allowance rests on a wrong class or a wrong unit."""

from collections.abc import Iterator

from accounting.analysis.power.units import UnitFigures
from monitoring_plans.messages import Message, listed, msg

GJ_PER_MWH = 3.6
EFFICIENCIES = (0.08, 1.1)
"""Power and heat over the fuel's heat. Condensing the flue gas can take it a little above 1."""
WORKS_GASES = {"coke-oven-gas", "blast-furnace-gas", "converter-gas", "other-gas", "refinery-gas"}
SPECIAL_SECONDARY_SHARE = 0.1
SPECIAL_JOINT_SHARE = 0.2
"""Of biomass and secondary energy together."""


def output_against_fuel(name: str, unit: UnitFigures) -> Iterator[Message]:
    def doubted(month: str) -> bool:
        amounts = (unit.generation_mwh, *(fuel.heat_gj for fuel in unit.fuels.values()))
        made, *heats = (own.months.get(month, 0) for own in amounts)
        supplied, burned = unit.heat_gj.months.get(month, 0), sum(filter(None, heats))
        if not made or not burned or supplied is None or None in heats:
            return False
        efficiency = (made * GJ_PER_MWH + supplied) / burned
        return efficiency < EFFICIENCIES[0] or (efficiency > EFFICIENCIES[1] and not unit.biomass)

    if months := list(filter(doubted, unit.tco2.months)):
        yield msg(
            "In {months}, the power and heat of unit {unit!r} do not fit the heat of its fuel. "
            "Check their units, and that all of its fuels are in the plan.",
            months=listed(months),
            unit=name,
        )


def class_against_fuel(name: str, unit: UnitFigures) -> Iterator[Message]:
    """For a unit that takes a benchmark."""
    heats = [(fuel, fuel.heat_gj.value or 0) for fuel in unit.fuels.values()]
    if not (fossil := sum(heat for _, heat in heats)):
        return
    biomass = max(0, (unit.biomass and unit.biomass.share.value) or 0) / 100
    secondary = sum(heat for fuel, heat in heats if fuel.fuel in WORKS_GASES)
    secondary *= (1 - biomass) / fossil
    coal = sum(heat for fuel, heat in heats if fuel.state == "solid") / fossil
    if secondary > SPECIAL_SECONDARY_SHARE or (
        secondary and secondary + biomass > SPECIAL_JOINT_SHARE
    ):
        yield msg(
            "Works gases give {share:.1%} of the heat of unit {unit!r}. If they are the entity's "
            "own, its allowance equals its emissions: give that as its special case.",
            share=secondary,
            unit=name,
        )
    elif (coal > 0.5) == (unit.unit_class == "gas"):
        yield msg(
            "Coal gives {share:.1%} of the fossil heat of unit {unit!r}, which does not seem to "
            "fit its class.",
            share=coal,
            unit=name,
        )
