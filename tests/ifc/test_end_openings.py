import pytest

from ifc_samples.builder import ModelBuilder
from support import measured


@pytest.mark.parametrize(
    ("start_m", "volume_m3", "codes"),
    [(3.5, 3.5 * 0.2 * 3, []), (4.0, 4 * 0.2 * 3, ["uncut-opening"])],
    ids=["it trims the end", "it only touches the end"],
)
def test_an_opening_at_the_end_is_warned_of_only_if_it_cuts_nothing(start_m, volume_m3, codes):
    model = ModelBuilder()
    wall = model.add_box("IfcWall", (4, 0.2, 3), material="Concrete C30")
    model.add_opening(wall, (1, 1, 4), (start_m, -0.4, -0.5))
    (element,) = measured(model).elements
    assert element.volume_m3 == pytest.approx(volume_m3, rel=1e-4)
    assert [notice.concern.code for notice in element.notices] == codes
