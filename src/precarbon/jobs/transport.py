"""The transport job: a model or a piece list in, a loading plan out."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from precarbon.errors import InputError
from precarbon.jobs.interruption import interruption
from precarbon.jobs.output_folder import files_named_in, staged
from precarbon.jobs.outputs import is_table, new_result, refuse_to_overwrite, write_result
from precarbon.model.annotations import TRANSPORT_SET, Annotation
from precarbon.model.building import Progress, PropertyValue
from precarbon.model.notices import Concern, Notice, group_warnings
from precarbon.model.pieces import LeftOut, Piece
from precarbon.report.loads import write_load_files
from precarbon.settings import Settings
from precarbon.settings.tables import choice_for
from precarbon.transport.drive_cycles import read_drive_cycle
from precarbon.transport.emissions import Trip, journey_over
from precarbon.transport.fleet import Fleet
from precarbon.transport.piece_lists import read_pieces
from precarbon.transport.statement import axle_warnings

if TYPE_CHECKING:
    from precarbon.accounting.assessment import Quantities

Result = dict[str, Any]


def default_folder(path: Path) -> Path:
    return Path(f"{path.stem}-loads")


def run_transport(
    path: Path, out: Path, settings: Settings, progress: Progress = lambda *_: None
) -> Result:
    planner = DeliveryPlanner(settings, progress)
    refuse_to_overwrite((out / name for name in ("model.ifc", "loads.xlsx")), [path])
    with staged(out, [path, *files_named_in(settings)]) as staging:
        folder = staging.folder
        if is_table(path):
            listed = read_pieces(path, planner.fleet.handling, choice_for(path, settings.tables))
            planner.plan(path.name, listed.pieces, listed.notices)
            planner.result["tables"] = [table.as_row() for table in listed.tables]
        else:
            _plan_model(path, settings, planner, folder, progress)
        progress("Writing the plan", 0.9)
        planner.write(folder)
        return staging.publish(planner.result)


def _plan_model(
    path: Path, settings: Settings, planner: "DeliveryPlanner", folder: Path, progress: Progress
) -> None:
    from precarbon.jobs.inputs import Factors, read_model
    from precarbon.jobs.write_back import write_back

    factors = Factors(settings)
    building, target = read_model(path, settings, progress)
    planner(factors.quantities_of(building, settings))
    if not planner.result:
        raise InputError(
            f"Nothing in {path} is marked as prefabricated. Name or flag its precast pieces, or "
            "pick them with a [[zones]] rule: see `precarbon init`."
        )
    notices = write_back(target, folder, None, planner.annotations())
    planner.result["warnings"] += group_warnings(notices)


class DeliveryPlanner:
    """Plans a model's deliveries when the assessment calls it, and keeps the plan."""

    def __init__(self, settings: Settings, progress: Progress) -> None:
        self._settings, self._progress = settings, progress
        options = settings.transport
        self.fleet = Fleet(options)
        if options.drive_cycle and options.route:
            raise InputError("There is both a route and a drive cycle. Keep one of them.")
        cycle = options.drive_cycle and read_drive_cycle(options.drive_cycle)
        self.trip = Trip(cycle or journey_over(self.fleet.route), options.empty_return)
        self._values: dict[int, dict[str, PropertyValue]] = {}
        self.result: Result = {}
        self.overloads: list[Notice] = []

    def __call__(self, quantities: "Quantities") -> dict[int, float]:
        """Each piece's share, by mass, of its truck's emissions."""
        from precarbon.transport.cargo import cargo_of

        building, cargo = quantities.prepared.building, cargo_of(quantities, self.fleet)
        if not (cargo.pieces or cargo.left_out.unmeasured or cargo.left_out.loose_parts_t):
            building.notices.append(Notice(Concern.LOAD_PLAN, "There are no pieces to load."))
            return {}
        storeys = [storey.name for storey in building.storeys]
        self.plan(building.file_name, cargo.pieces, cargo.notices, cargo.left_out, True, storeys)
        shares_kg, by_piece = {}, {}
        for truck in self.result["trucks"]:
            for piece in truck["pieces"]:
                piece_id = cargo.piece_ids[piece["id"]]
                shares_kg[piece_id] = truck["gwp_kg"] * piece["mass_t"] / truck["load_t"]
                by_piece[piece_id] = {
                    "Truck": truck["number"],
                    "Vehicle": truck["vehicle"],
                    "Deck": piece["deck"],
                    "LoadingOrder": piece["order"],
                }
        self._values = {
            k: by_piece[z.piece_id] for k, z in quantities.zones.items() if z.piece_id in by_piece
        }
        building.notices += cargo.notices + self.overloads
        if left := len(self.result["unshippable"]):
            message = f"{left:,} pieces are not in the load plan, and keep the flat rate."
            building.notices.append(Notice(Concern.UNSHIPPABLE, message))
        if any("delivery" in rule.parameters for rule in self._settings.rules):
            message = f"The plan's {self.trip.journey.km:.4g} km replace your rules for delivery."
            building.notices.append(Notice(Concern.LOAD_PLAN, message))
        return shares_kg

    def plan(
        self,
        name: str,
        pieces: Sequence[Piece],
        notices: list[Notice],
        left_out: LeftOut | None = None,
        any_vehicle: bool = False,
        storeys: Sequence[str] = (),
    ) -> None:
        """A building's pieces may use `any_vehicle`, and its `storeys` come lowest first."""
        with interruption() as interrupted:
            from precarbon.transport.planning import Planner
            from precarbon.transport.result import summarise

            planner = Planner(self._settings.transport, self.trip, any_vehicle)
            plan = planner.plan(pieces, self._progress, interrupted.is_set, storeys)
        content = summarise(plan, planner, left_out)
        self.overloads = [Notice(Concern.UNSHIPPABLE, each) for each in axle_warnings(content)]
        used = {truck["vehicle"] for truck in content["trucks"]}
        notices = [*notices, *self.overloads] + [
            Notice(Concern.LOAD_PLAN, f"{vehicle['name']}: {vehicle['source']}.")
            for vehicle in content["vehicles"]
            if vehicle["name"] in used and vehicle["source"].startswith("Assumed")
        ]
        about = {"name": name, "tables": [], "warnings": group_warnings(notices)}
        self.result = new_result("transport", about | content)

    def annotations(self) -> dict[int, Annotation]:
        """The truck of every piece and of its parts."""
        return {k: Annotation({TRANSPORT_SET: values}) for k, values in self._values.items()}

    def write(self, folder: Path) -> None:
        folder.mkdir(exist_ok=True)
        write_load_files(folder, self.result)
        write_result(folder, self.result)
