"""A quick design of a grid as a Building, so that the ledger can count it like any model."""

from dataclasses import replace

from precarbon.errors import NoDesignError
from precarbon.model.annotations import BARS_KG
from precarbon.model.building import (
    Building,
    Element,
    Kind,
    MaterialPart,
    PropertySet,
    PropertyValue,
    QuantitySource,
    Storey,
)  # fmt: skip
from precarbon.model.shape import measure
from precarbon.model.solids import Part
from precarbon.settings.frame import FrameSpec
from precarbon.structure.codes import get_code
from precarbon.structure.from_grid.baseline import no_design_message, proportioned
from precarbon.structure.from_grid.evaluation import Evaluation, Evaluator, Rates
from precarbon.structure.from_grid.problem import GridProblem
from precarbon.structure.from_grid.solids import Parts
from precarbon.structure.outputs.schedules import member_rows
from precarbon.structure.search.genetic import State, generations

_LAST_RESORT_EVALUATIONS = 1200


def designed_building(
    spec: FrameSpec, rates: Rates, in_situ: tuple[str, ...] = (), lattice_kg_m2: float = 0.0
) -> Building:
    """`lattice_kg_m2` goes into the planks that are too short for the code to ask for one."""
    code = get_code(spec)
    found = _quick_design(Evaluator(spec, code, rates, in_situ=in_situ))
    members = member_rows(found.frame, found.detailing, code)
    slabs = zip(members["slab"], found.frame.panels, found.detailing.bars["slab"], strict=True)
    for row, panel, bars in slabs:
        if panel["is_precast"] and not bars["lattice_kg"]:
            row["rebar_kg"] += lattice_kg_m2 * float(panel["area"])
    parts: list[Part] = []
    for part in Parts(spec, found, members).parts:
        is_pour = part.kind in in_situ and not part.is_precast
        parts.append(_cast_as_one(parts.pop(), part) if is_pour else part)
    shapes = measure([part.prism.mesh() for part in parts])
    elements = [
        Element(
            number, "", "", f"{part.mark} {part.type_name}", part.kind, part.type_name,
            storey_id=part.storey + 1, shape=shape, volume_m3=shape.volume_m3,
            quantity_source=QuantitySource.FAST_MESH, materials=(MaterialPart(part.material, 1.0),),
            property_sets=(PropertySet("the design", _properties(part)),),
        )
        for number, (part, shape) in enumerate(zip(parts, shapes, strict=True), 1)
    ]  # fmt: skip
    levels = enumerate(found.elevations_m[:-1], 1)
    storeys = [Storey(number, f"Storey {number}", level_m) for number, level_m in levels]
    return Building(spec.name, spec.name, "", "frame", elements, storeys)


def _quick_design(evaluate: Evaluator) -> Evaluation:
    """The lightest of the search's starting points. It searches only if none of them passes."""
    space, state = GridProblem(evaluate), State()
    starts = (each for _, each in proportioned(space, evaluate))
    found = min(starts, key=lambda each: (each.overrun, each.gwp_kg["total"]))
    if found.overrun:
        for _ in generations(
            space, lambda genes: list(map(space.score, genes)), 0, state, _LAST_RESORT_EVALUATIONS
        ):
            pass
        found = evaluate(space.design(state.best()))
    if found.overrun:
        raise NoDesignError(no_design_message(found.detailing))
    return found


def _cast_as_one(piece: Part, pour: Part) -> Part:
    bars_kg = float(piece.properties[BARS_KG]) + float(pour.properties[BARS_KG])
    prism = replace(piece.prism, top_m=pour.prism.top_m)
    name = f"In-situ {piece.kind}"
    return replace(pour, prism=prism, type_name=name, properties={BARS_KG: bars_kg})


def _properties(part: Part) -> dict[str, PropertyValue]:
    if part.kind is Kind.WALL:
        return {}
    return {"isprecast": part.is_precast, BARS_KG.lower(): part.properties[BARS_KG]}
