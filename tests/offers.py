"""The library `cn` with made-up offers from suppliers, as a user would import them."""

from dataclasses import replace
from functools import cache

import pytest

from precarbon.factors.importers.own import write_csv
from precarbon.jobs.factor_files import import_factors
from precarbon.model.factors import Dataset, Family, ValueKey
from support import library

# Each id's name, family, density and kg CO2e per kg.
_OFFERS = {
    "concrete-c30-improved": ("Concrete C30/37, climate-improved", "concrete", 2350, 0.0867),
    "concrete-c40-improved": ("Concrete C40/50, climate-improved", "concrete", 2350, 0.105),
    "concrete-c50-improved": ("Concrete C50/60, climate-improved", "concrete", 2350, 0.122),
    "rebar-scrap": ("Reinforcing bar, hot-rolled, from scrap", "rebar", 7850, 0.596),
    "steel-section-scrap": ("Steel section, hot-rolled, from scrap", "steel", 7850, 0.9),
}


@cache
def library_with_offers():
    offers = {
        key: Dataset(
            key, name, "kg", "A supplier", {ValueKey("GWP", "A1-A3"): gwp_kg}, kind="component",
            family=Family(family), region="SE", density_kg_m3=density,
        )
        for key, (name, family, density, gwp_kg) in _OFFERS.items()
    }  # fmt: skip
    return replace(library(), name="offers", datasets={**library().datasets, **offers})


@pytest.fixture(scope="session")
def offers(private_database, tmp_path_factory):
    """Its name in the database."""
    path = tmp_path_factory.mktemp("offers") / "offers.csv"
    write_csv(path, library_with_offers())
    import_factors([path], "offers")
    return "offers"
