"""Frame files and evaluators for the tests."""

from precarbon.settings.frame import FrameSpec
from precarbon.settings.reading import read_toml
from precarbon.structure.codes import get_code
from precarbon.structure.from_grid.evaluation import Evaluator, Rates
from precarbon.structure.from_grid.problem import GridProblem

RATES = Rates((295.0, 317.5, 348.0, 385.0, 385.0), 2.34, 2.34, 297.8, 2.67, 7.95, 2.0)
SMALL = {"spans_x": [6.0, 7.2], "spans_y": [6.6], "storey_heights": [3.9, 3.6]}
SMALL_FILE = "[grid]\nspans_x = [6.0, 7.2]\nspans_y = [6.6]\nstorey_heights = [3.9, 3.6]\n"


def space_of(on_line=False, **tables):
    spec = FrameSpec.model_validate({"grid": SMALL} | tables)
    return GridProblem(Evaluator(spec, get_code(spec), RATES, on_line))


def office(shared):
    return space_of(**read_toml(shared / "reference" / "office-frame.toml"))


def standard(space, column=0.6, beam=(0.3, 0.7), secondary=(0.25, 0.55)):
    return space.evaluate(space.design(space.standard(column, beam, secondary)))
