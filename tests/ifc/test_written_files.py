"""What is written keeps to buildingSMART's rules, which the schema alone does not check."""

import lzma

import ifcopenshell
import ifcopenshell.guid
import pytest
import shapely
from ifcopenshell.util.element import get_layers, get_predefined_type, get_type
from ifcopenshell.util.unit import get_property_unit

import precarbon
from ifc.normative_rules import predefined_twice, unreached, unused_sets
from ifc_samples.varied_frames import Recipe, VariedFrame
from precarbon.ifc.new_model import write_new_model
from precarbon.model.building import Kind
from precarbon.model.solids import Part, Prism
from structure.models import optimised
from support import ROOT, SAMPLES, validation_errors, write

SECONDS_PER_YEAR = 365.25 * 24 * 3600


def properties(model, name):
    found = [each for each in model.by_type("IfcProperty") if each.Name == name]
    assert found
    return found


def in_si(entry, model):
    """In seconds or grams, by the unit that IfcOpenShell finds for the property."""
    value, unit = entry.NominalValue[0], get_property_unit(entry, model)
    while unit.is_a("IfcConversionBasedUnit"):
        value *= unit.ConversionFactor.ValueComponent[0]
        unit = unit.ConversionFactor.UnitComponent
    return value * {None: 1, "KILO": 1000}[unit.Prefix]


@pytest.mark.parametrize("source", ["small_frame_ifc4", "small_frame_ifc4x3", "revit", "released"])
def test_the_service_life_is_fifty_years_also_after_a_second_run(source, request, tmp_path):
    path = SAMPLES / f"{source}.ifc"
    if source == "revit":  # its own set, with a Reference alone, takes our figures
        path = request.getfixturevalue("shared") / "ifc" / "revit_wall_constituents.ifc"
    elif source == "released":
        path, packed = tmp_path / "old.ifc", ROOT / "tests/released/data/0.1.0/assessed.ifc.xz"
        path.write_bytes(lzma.decompress(packed.read_bytes()))
    before, counts = unreached(path), []
    for run in ("one", "two"):
        precarbon.assess(path, tmp_path / run)
        path = tmp_path / run / "model.ifc"
        model = ifcopenshell.open(path)
        for entry in properties(model, "ExpectedServiceLife"):
            assert in_si(entry, model) == pytest.approx(50 * SECONDS_PER_YEAR, rel=1e-4)
        assert unreached(path) <= before
        counts.append(len(list(model)))
    assert counts[0] == counts[1]


def slab_model(path):
    prism = Prism(shapely.box(0, 0, 5, 2), 2.8, 3.0)
    parts = [Part(Kind.SLAB, "M", 0, prism, "Concrete C30", "Type", False, {})]
    write_new_model(path, "Test", [0.0, 3.0], parts)
    return path


def test_a_mass_has_a_unit_where_the_project_declares_none(tmp_path):
    path = slab_model(tmp_path / "a.ifc")
    assert "MASSUNIT" not in path.read_text("utf-8")
    (slab,) = precarbon.assess(path, tmp_path / "out")["elements"]
    total_kg = sum(kg for module, kg in slab["impacts"]["GWP"].items() if module != "D")
    written = tmp_path / "out" / "model.ifc"
    model = ifcopenshell.open(written)
    for name in ("ClimateChange", "ClimateChangePerUnit"):
        (entry,) = properties(model, name)
        assert in_si(entry, model) == pytest.approx(1000 * total_kg / 50)
    assert validation_errors(written, express_rules=True) == []
    precarbon.assess(written, tmp_path / "again")
    assert not unreached(tmp_path / "again" / "model.ifc")


@pytest.mark.parametrize(
    ("schema", "boundary", "phase"),
    [
        ("ifc4", "", "Wholelifecycle"),
        ("ifc4", '["A1-A3"]', "Production"),
        ("ifc4", '["A1-A3", "A4"]', "Cradletosite"),
        ("ifc4", '["A1-A3", "A4", "A5"]', "UserDefined"),
        ("ifc4x3", "", "WHOLELIFECYCLE"),
    ],
)
def test_the_phase_is_spelt_as_its_schema_lists_it(schema, boundary, phase, tmp_path):  # PSE001
    config = write(tmp_path / "a.toml", boundary and f"boundary = {boundary}")
    precarbon.assess(SAMPLES / f"small_frame_{schema}.ifc", tmp_path, config=config)
    model = ifcopenshell.open(tmp_path / "model.ifc")
    assert {each.EnumerationValues[0][0] for each in properties(model, "LifeCyclePhase")} == {phase}


def test_a_new_model_names_its_method_of_measurement(tmp_path):  # QTY001
    path = slab_model(tmp_path / "a.ifc")
    model = ifcopenshell.open(path)
    assert [each.MethodOfMeasurement for each in model.by_type("IfcElementQuantity")] == [
        "BaseQuantities"
    ]
    assert not unreached(path) and not predefined_twice(path)


def at_origin(model):
    origin = model.create_entity("IfcCartesianPoint", (0.0, 0.0))
    return model.create_entity("IfcAxis2Placement2D", origin)


def check_retyped(source, folder):
    """No new fault, and each element is still what it was."""
    result = optimised(source, folder, "accept_proposals = true", evaluations=120)
    changed = folder / "out" / "model.ifc"
    retyped = {row["global_id"] for row in result["changes"] if row["new_type"]}
    assert retyped
    assert predefined_twice(changed) <= predefined_twice(source) - retyped
    assert unreached(changed) <= unreached(source)
    assert unused_sets(changed) <= unused_sets(source)
    assert set(validation_errors(changed)) <= set(validation_errors(source))
    before, after = ifcopenshell.open(source), ifcopenshell.open(changed)
    for old in before.by_type("IfcElement"):
        new = after.by_guid(old.GlobalId)
        if (stated := get_predefined_type(old)) not in (None, "NOTDEFINED"):
            assert get_predefined_type(new) == stated
        layers = {each.Name for each in get_layers(before, old)}
        assert {each.Name for each in get_layers(after, new)} >= layers
    return after, retyped


@pytest.mark.parametrize("name", ["cases/formats/untyped", "models/co_station_frame"])
def test_retyping_a_real_file_breaks_no_rule(shared, name, tmp_path):
    check_retyped(shared / f"{name}.ifc", tmp_path)


@pytest.mark.parametrize(
    ("schema", "geometry"), [("IFC2X3", "mesh"), ("IFC4", "mapped"), ("IFC4X3", "extrusion")]
)
def test_retyping_keeps_what_each_element_says_it_is_and_its_layer(schema, geometry, tmp_path):
    recipe = Recipe((6.0, 6.0), (6.0,), (3.6,), secondary=None, schema=schema, geometry=geometry)
    model = VariedFrame(recipe).model().file
    if schema == "IFC2X3":
        profile = model.create_entity("IfcCircleProfileDef", "AREA", "Old", at_origin(model), 0.3)
        model.create_entity(
            "IfcRelAssociatesProfileProperties",
            ifcopenshell.guid.compress("1" * 32),
            model.by_type("IfcOwnerHistory")[0],
            RelatedObjects=model.by_type("IfcColumn"),
            RelatingProfileProperties=model.create_entity(
                "IfcGeneralProfileProperties", "Old", profile
            ),
        )
    else:
        for k, column in enumerate(model.by_type("IfcColumn")):
            column.PredefinedType = ("PILASTER", "USERDEFINED", "NOTDEFINED")[k % 3]
            column.ObjectType = "Pier"
    bodies = [each.Representation.Representations[0] for each in model.by_type("IfcColumn")]
    solids = list({solid.id(): solid for body in bodies for solid in body.Items}.values())
    model.create_entity("IfcPresentationLayerAssignment", "Columns", None, solids)
    model.write(str(tmp_path / "in.ifc"))
    after, retyped = check_retyped(tmp_path / "in.ifc", tmp_path)
    (layer,) = after.by_type("IfcPresentationLayerAssignment")
    bodies = [each.Representation.Representations[0] for each in after.by_type("IfcColumn")]
    assert set(layer.AssignedItems) == {solid for body in bodies for solid in body.Items}
    if schema != "IFC2X3":
        columns = [each for each in after.by_type("IfcColumn") if each.GlobalId in retyped]
        assert {get_predefined_type(get_type(c)) for c in columns} >= {"PILASTER", "Pier"}
