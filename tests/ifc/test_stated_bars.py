"""Bars with no body, and mats drawn as sheets."""

from functools import cache
from math import pi

import pytest

from ifc.sketching import Sketch
from precarbon.model.notices import Concern
from support import measured, named, result_of

BAR_KG = pi * 0.006**2 * 4 * 7850  # 12 mm, 4 m long
MAT_KG_M2 = (pi * 0.004**2 / 0.15 + pi * 0.003**2 / 0.25) * 7850
BARS = {  # BarLength, quantities, bars, and whether that is in doubt
    "count": (4, {"Count": 15}, 15, False),
    "count and weight": (4, {"Count": 15, "Weight": 15 * BAR_KG}, 15, False),
    "weight of one": (4, {"Count": 15, "Weight": BAR_KG}, 15, False),
    "wrong weight": (4, {"Count": 15, "Weight": 500}, 15, True),
    "weight for a count": (4, {"Weight": 7 * BAR_KG}, 7, True),
    "length of all": (None, {"Count": 15, "Length": 60}, 15, False),
    "short length of all": (None, {"Count": 3, "Length": 12, "Weight": 3 * BAR_KG}, 3, False),
    "length of one": (None, {"Count": 3, "Length": 4, "Weight": 3 * BAR_KG}, 3, False),
    "length of either": (None, {"Count": 3, "Length": 4}, 3, True),
    "weight alone": (None, {"Weight": 9 * BAR_KG}, 9, True),
}


def add_mat(model, name, *items):
    diameter, spacing, cross_diameter, cross_spacing = model.lengths(0.008, 0.15, 0.006, 0.25)
    model.add_body(
        "IfcReinforcingMesh", *items, name=name,
        LongitudinalBarNominalDiameter=diameter, LongitudinalBarSpacing=spacing,
        TransverseBarNominalDiameter=cross_diameter, TransverseBarSpacing=cross_spacing,
    )  # fmt: skip


@cache
def elements(schema, unit):
    model = Sketch(schema, unit)
    for name, (length_m, stated, *_) in BARS.items():
        diameter, length = model.lengths(0.012, length_m)
        bar = model.add_element(
            "IfcReinforcingBar", name=name, NominalDiameter=diameter, BarLength=length
        )
        quantities = [
            model.create(
                f"IfcQuantity{key}",
                key,
                None,
                None,
                float(model.length(value) if key == "Length" else value),
            )
            for key, value in stated.items()
        ]
        model._attach(model._document.rooted("IfcElementQuantity", Quantities=quantities), bar)
    add_mat(model, "Upright", model.box((5, 0.014, 2)))
    add_mat(model, "Notched", model.box((4, 2, 0.014)), model.box((1, 1, 0.014), (0, 2, 0)))
    add_mat(model, "Drawn", *(model.box((3, 0.01, 0.01), (0, y, 0)) for y in (0, 0.2, 0.4)))
    return measured(model).elements


@pytest.mark.parametrize("file", [("IFC2X3", "mm"), ("IFC4", "m")])
class TestSteel:
    @pytest.mark.parametrize("name", BARS)
    def test_a_set_of_bars(self, file, name):
        bars, (*_, count, is_unsure) = named(elements(*file), name), BARS[name]
        assert bars.volume_m3 * 7850 == pytest.approx(count * BAR_KG)
        assert [notice.concern for notice in bars.notices] == [Concern.BAR_QUANTITY] * is_unsure

    @pytest.mark.parametrize(
        ("name", "mass_kg"),
        [("Upright", 10 * MAT_KG_M2), ("Notched", 9 * MAT_KG_M2), ("Drawn", 9e-4 * 7850)],
    )
    def test_a_mat(self, file, name, mass_kg):
        assert named(elements(*file), name).volume_m3 * 7850 == pytest.approx(mass_kg, rel=1e-3)


def test_a_sheet_with_no_bar_sizes_gives_way_to_the_allowance():
    model = Sketch()
    slab = model.add_box("IfcSlab", (5, 4, 0.2), material="Concrete C30/37")
    model.add_box(
        "IfcReinforcingMesh", (4.9, 3.9, 0.02), (0.05, 0.05, 0.04), name="Mat", part_of=slab
    )
    result = result_of(measured(model))
    assert named(result["elements"], "Mat")["status"] == "unmeasured"
    assert named(result["materials"], "(allowance) rebar")["mass_kg"] == pytest.approx(4 * 110)
