"""What each IFC class is taken to be. A class inherits the entry of its nearest ancestor."""

from ifcopenshell import entity_instance

from precarbon.model.building import Kind

_KINDS = {
    Kind.FOUNDATION: ("IfcFooting", "IfcPile", "IfcDeepFoundation"),
    Kind.COLUMN: ("IfcColumn",),
    Kind.BEAM: ("IfcBeam",),
    Kind.SLAB: ("IfcSlab",),
    Kind.WALL: ("IfcWall", "IfcChimney"),
    Kind.ROOF: ("IfcRoof",),
    Kind.STAIR: ("IfcStair", "IfcStairFlight", "IfcRamp", "IfcRampFlight"),
    Kind.WINDOW: ("IfcWindow",),
    Kind.DOOR: ("IfcDoor",),
    Kind.COVERING: ("IfcCovering",),
    Kind.CURTAIN_WALL: ("IfcCurtainWall",),
    Kind.RAILING: ("IfcRailing",),
    Kind.MEMBER: ("IfcMember",),
    Kind.PLATE: ("IfcPlate",),
    Kind.REINFORCEMENT: ("IfcReinforcingBar", "IfcReinforcingMesh", "IfcTendon"),
    Kind.FIXING: (
        "IfcDiscreteAccessory", "IfcFastener", "IfcMechanicalFastener", "IfcBearing",
        "IfcReinforcingElement",
    ),
    Kind.ASSEMBLY: ("IfcElementAssembly",),
    Kind.OTHER: ("IfcFeatureElementAddition",),
}  # fmt: skip
_EXCLUDED = {
    "furniture": ("IfcFurnishingElement",),
    "services": (
        "IfcDistributionElement", "IfcTransportElement", "IfcTransportationDevice",
        "IfcElectricalElement", "IfcEquipmentElement",
    ),
    "scenery": ("IfcGeographicElement", "IfcGeotechnicalElement", "IfcEarthworksElement"),
    "not a physical element": ("IfcVirtualElement", "IfcFeatureElement"),
}  # fmt: skip
_ENTRIES = {name: (kind, "") for kind, names in _KINDS.items() for name in names} | {
    name: (Kind.OTHER, reason) for reason, names in _EXCLUDED.items() for name in names
}
_SLAB_KINDS = {"ROOF": Kind.ROOF, "LANDING": Kind.STAIR}
_HEAVY = (
    "IfcEnergyConversionDevice", "IfcFlowStorageDevice", "IfcFlowMovingDevice",
    "IfcFlowTreatmentDevice", "IfcTransportElement", "IfcEquipmentElement", "IfcElectricalElement",
    "IfcGeographicElement", "IfcEarthworksFill",
)  # fmt: skip

_by_class: dict[str, tuple[Kind, str]] = {}
_is_heavy: dict[str, bool] = {}


def may_be_heavy(product: entity_instance) -> bool:
    """Whether it is of a class of plant or ground, which no total counts."""
    qualified = product.is_a(True)
    if qualified not in _is_heavy:
        _is_heavy[qualified] = any(map(product.is_a, _HEAVY))
    return _is_heavy[qualified]


def classify(product: entity_instance, predefined_type: str) -> tuple[Kind, str]:
    """The element's kind, and the reason if its class is outside the assessment."""
    qualified = product.is_a(True)
    if qualified not in _by_class:
        declaration = product.declaration
        while declaration and declaration.name() not in _ENTRIES:
            declaration = declaration.supertype()
        _by_class[qualified] = _ENTRIES[declaration.name()] if declaration else (Kind.OTHER, "")
    kind, exclusion = _by_class[qualified]
    if predefined_type.startswith("PROVISIONFOR"):
        return kind, "not a physical element"
    return _SLAB_KINDS.get(predefined_type, kind) if kind is Kind.SLAB else kind, exclusion
