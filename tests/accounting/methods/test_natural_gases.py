"""Formula 3 against a carbon count that knows the gases by name, and not by formula."""

import csv

import pytest

from tests.support.needs import shared_path
from tests.support.statements import plan, statement

FORMULAS = {
    "methane": "CH4", "nitrogen": "N2", "CO2": "CO2", "ethane": "C2H6", "propane": "C3H8",
    "ibutane": "i-C4H10", "butane": "n-C4H10", "ipentane": "i-C5H12", "pentane": "n-C5H12",
    "hexane": "C6H14", "heptane": "C7H16", "octane": "C8H18", "nonane": "C9H20",
    "decane": "C10H22", "H2S": "H2S", "helium": "He", "water": "H2O", "oxygen": "O2",
    "argon": "Ar", "hydrogen": "H2", "CO": "CO",
}  # fmt: skip
STEMS = ("meth", "eth", "prop", "but", "pent", "hex", "hept", "oct", "non", "dec")


def carbon_atoms(name):
    alkanes = {f"{stem}ane": length for length, stem in enumerate(STEMS, 1)}
    return (alkanes | {"CO": 1, "CO2": 1}).get(name.removeprefix("i"), 0)


def test_real_gases():
    with shared_path("data/natural-gases.csv").open(encoding="utf-8") as file:
        gases = {row.pop("gas_no"): row for row in csv.DictReader(file)}
    assert len(gases) == 200
    sources = (
        f"g{number}: {{method: fuel-combustion, fuel: natural-gas, consumption: 1 万Nm3/h, "
        f"composition: {{{', '.join(f'{FORMULAS[k]}: {v} %' for k, v in gas.items())}}}}}"
        for number, gas in gases.items()
    )
    result = statement(plan("\n".join(sources)), start=0, end=1)
    for number, gas in gases.items():
        kilomoles = sum(carbon_atoms(k) * float(v) / 100 for k, v in gas.items()) * 10_000 / 22.4
        assert result.sources[f"g{number}"].tco2e == pytest.approx(kilomoles * 0.99 * 44 / 1000)
