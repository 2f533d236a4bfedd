"""Small models of one building, as a name and its bytes."""

from itertools import cycle

from ifc_samples.builder import ModelBuilder

# With its bars at 2.34 kg CO2e a kilogram, a cubic metre of slab is 529 kg in C30 and 619 in C50.
SETTINGS = 'boundary = "A1-A3"\n[[rules]]\nkind = "slab"\nrebar_kg_m3 = 100\n'
C30_KG, C50_KG = 295 + 234, 385 + 234
TYPES = ("Floor", "Landing")


def slabs(name, grade, *levels_m, x_m=0):
    """Each is 6 m³."""
    model = ModelBuilder()
    for level_m, kind in zip(levels_m, cycle(TYPES), strict=False):
        at_m = (x_m, 0, level_m)
        model.add_box("IfcSlab", (6, 5, 0.2), at_m, name=kind, material=f"Concrete {grade}")
    return name, model.to_bytes()
