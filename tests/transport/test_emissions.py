"""Against Xiang 2024, chapter 5, as recomputed from its own inputs."""

import pytest

from precarbon.errors import InputError
from precarbon.settings.transport import Stretch, TransportSettings
from precarbon.transport.drive_cycles import read_drive_cycle
from precarbon.transport.emissions import Trip, journey_over
from precarbon.transport.fleet import Fleet
from support import write

FLEET = Fleet(TransportSettings())
SHORT, LONG = FLEET.usual
LEVEL = journey_over(FLEET.route)


@pytest.mark.parametrize(
    ("vehicle", "empty_kg", "more_kg"), [(SHORT, 34.510, 20.019), (LONG, 33.266, 17.420)]
)
def test_the_default_trailers(vehicle, empty_kg, more_kg):
    assert Trip(LEVEL).gwp_kg(vehicle, 0) == pytest.approx(empty_kg, abs=0.001)
    full_kg = Trip(LEVEL, empty_return=True).gwp_kg(vehicle, vehicle.payload_t)
    assert full_kg == pytest.approx(2 * empty_kg + more_kg, abs=0.002)


def test_the_published_grades():
    share_of = {-0.5: 3.88, -0.4: 30.62, 0: 45.54, 0.6: 13.57, 0.7: 6.39}
    route = [
        Stretch(km=share / 2, speed_kmh=59.08, grade_percent=g) for g, share in share_of.items()
    ]
    empty_kg, full_kg = (Trip(journey_over(route)).gwp_kg(SHORT, load_t) for load_t in (0, 33.7))
    assert (empty_kg, full_kg - empty_kg) == pytest.approx((34.300, 19.556), abs=0.002)


def test_a_fixed_divisor_stops_rewarding_tare():
    heavy = SHORT.model_copy(update={"tare_t": 20.3, "divisor_t": 15.3})
    assert Trip(LEVEL).gwp_kg(heavy, 0) == pytest.approx(34.510 + 5 * 20.019 / 33.7, abs=0.001)


def test_downhill_the_engine_idles_and_the_way_back_is_uphill():
    down = journey_over([Stretch(km=36, speed_kmh=36, grade_percent=-5)])
    assert Trip(down).gwp_kg(SHORT, 30) == pytest.approx(13.57)
    power_kw = 15.3 * 10 * 9.8 * (0.0068 * 0.998752 + 0.049938) + 5.805
    assert Trip(down, True).gwp_kg(SHORT, 30) == pytest.approx(
        2 * 13.57 + 9.82 * power_kw / 15.3, abs=0.001
    )


def test_a_drive_cycle(tmp_path):
    steady = read_drive_cycle(write(tmp_path / "a.csv", "speed_kmh\n" + "59.08\n" * 3048))
    assert Trip(steady).gwp_kg(SHORT, 0) == pytest.approx(34.510, abs=0.01)
    start = read_drive_cycle(write(tmp_path / "b.csv", "time_s,speed_kmh\n0,0\n10,36\n"))
    power_kw = 15.3 * 5 * (9.8 * 0.0068 + 1) + 5.805 * 0.125
    assert Trip(start).gwp_kg(SHORT, 0) == pytest.approx((9.82 * power_kw / 15.3 + 13.57) / 360)
    with pytest.raises(InputError, match="row 3: time_s must be later"):
        read_drive_cycle(write(tmp_path / "c.csv", "time_s,speed_kmh\n5,0\n5,3\n"))
