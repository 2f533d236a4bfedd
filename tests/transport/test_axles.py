"""Balance and axle loads. The vehicles are made up, for sums that can be done by hand."""

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from playwright.sync_api import expect

import precarbon
from precarbon.errors import InputError
from precarbon.model.pieces import Piece
from precarbon.settings.transport import Vehicle
from precarbon.transport.axles import allowed_centres_m, axle_loads_t, usable_payload_t
from support import write
from transport.checking import check_plan
from transport.planned import planned


def axle(name, position_m, tare_t, limit_t, **more):
    return {"name": name, "position_m": position_m, "tare_t": tare_t, "limit_t": limit_t, **more}


STEER, DRIVE = axle("steer", -1, 5, 7.5), axle("drive", 3, 4, 11.5)
BOGIE = axle("bogie", 10, 5, 24)
SEMI = {"name": "semi", "tare_t": 14, "payload_t": 26, "decks": [(13, 2.5, 2.6)]}
SEMI |= {"kingpin_m": 2, "axles": [STEER, DRIVE, BOGIE]}
RIGID = {"name": "rigid", "tare_t": 8, "payload_t": 10, "decks": [(8, 2.5, 2.5)]}
RIGID |= {"axles": [axle("front", -1, 5, 8), axle("rear", 5, 3, 11)]}


def beam(name, length_m, mass_t):
    return Piece(name, "beam", "", (length_m, 2.4, 2), mass_t)  # fills the deck's section


def loads_t(truck):
    return [each["load_t"] for each in truck["axle_loads"]]


def test_a_semi_trailers_axles_by_the_lever_rule():
    # 20 t at 7 m: the bogie takes 5/8, and of the kingpin's 7.5 t the driven axle takes 3/4.
    assert axle_loads_t(Vehicle(**SEMI), 20, 7) == pytest.approx([5 + 1.875, 4 + 5.625, 5 + 12.5])
    # The kingpin may take 10 t of it, and the bogie 19 t.
    assert allowed_centres_m(Vehicle(**SEMI), 20) == pytest.approx((2 + 8 * 10 / 20, 2 + 8 * 0.95))


def test_a_load_behind_the_rear_axle_lifts_the_front():
    assert axle_loads_t(Vehicle(**RIGID), 6, 7) == pytest.approx([5 - 2, 3 + 8])
    steered = RIGID | {"axles": [axle("front", -1, 5, 8, least_t=4), RIGID["axles"][1]]}
    assert allowed_centres_m(Vehicle(**steered), 6) == pytest.approx((2, 6))


def test_a_trailer_alone_and_a_kingpin_over_the_driven_axle():
    alone = SEMI | {"axles": [axle("kingpin", 2, 2, 12), BOGIE]}
    (truck,) = planned([beam("a", 13, 16)], vehicles=[alone])["trucks"]
    assert loads_t(truck) == pytest.approx([2 + 7, 5 + 9])
    over = Vehicle(**SEMI | {"kingpin_m": 3})
    assert axle_loads_t(over, 14, 8) == pytest.approx([5, 4 + 4, 5 + 10])
    assert allowed_centres_m(over, 14)[0] == pytest.approx(10 - 7 * 7.5 / 14)


def test_a_load_moves_to_the_middle_from_the_deck_that_it_fitted_best():
    (truck,) = planned([Piece("a", "slab", "", (3, 2.8, 0.2), 4)])["trucks"]
    assert truck["centre_of_gravity_m"] == pytest.approx([17.5 / 2, 0, 0.1])
    assert (truck["pieces"][0]["deck"], truck["axle_loads"]) == (1, [])


def test_on_a_full_deck_the_heavy_piece_goes_between_the_light_ones():
    flat = {"name": "flat", "tare_t": 14, "payload_t": 26, "decks": [(12, 2.5, 2.6)]}
    pieces = [beam("heavy", 5, 20), beam("a", 3.5, 2), beam("b", 3.5, 2)]
    (truck,) = planned(pieces, vehicles=[flat])["trucks"]
    assert truck["pieces"][1]["id"] == "heavy"
    assert truck["centre_of_gravity_m"][0] == pytest.approx(6)


def test_a_racks_two_sides_are_loaded_alike():
    walls = [Piece(name, "wall", "", (5, 3.5, 0.5), 8) for name in "ab"]
    (truck,) = planned(walls, fleet=["a-frame"])["trucks"]
    assert truck["centre_of_gravity_m"][:2] == pytest.approx([6, 0])


def test_a_load_goes_to_the_middle_of_what_the_axles_allow():
    # Of a full 26 t the bogie must take 16 to 19 t, so 17.5 t at best, and half that of 13 t.
    (truck,) = planned([beam("a", 4, 13)], vehicles=[SEMI])["trucks"]
    assert truck["centre_of_gravity_m"][0] == pytest.approx(2 + 8 * 17.5 / 26)
    assert loads_t(truck) == pytest.approx([5 + 4.25 / 4, 4 + 4.25 * 3 / 4, 5 + 8.75])


def test_the_axles_cap_a_payload_that_is_stated_too_high():
    generous = RIGID | {"payload_t": 20}
    assert usable_payload_t(Vehicle(**generous)) == pytest.approx(3 + 8)
    result = planned(
        [*(beam(f"p{k}", 2, 5) for k in range(4)), beam("x", 2, 12)], vehicles=[generous]
    )
    assert [truck["load_t"] for truck in result["trucks"]] == [10, 10]
    assert result["lower_bound_trucks"] == 2
    assert "carries only 11 t within its axle limits" in result["unshippable"][0]["reason"]


def test_a_load_that_no_order_mends_is_repacked():
    # Together they fill the deck, so the centre is at 6.5 m and the kingpin takes 11.4 t of 10.
    pieces = [beam("a", 6.5, 13), beam("b", 6.5, 13)]
    result = planned(pieces, vehicles=[SEMI])
    check_plan(result, pieces)
    assert (len(result["trucks"]), result["overloaded_trucks"]) == (2, [])
    assert not result["whole_delivery"]["is_least_possible"]


def test_a_piece_that_overloads_one_vehicle_goes_on_another():
    longer = SEMI | {"name": "longer", "decks": [(15, 2.5, 2.6)], "divisor_t": 10}
    result = planned([beam("a", 13, 26)], vehicles=[SEMI, longer])
    assert (result["trucks"][0]["vehicle"], result["overloaded_trucks"]) == ("longer", [])


@given(
    st.lists(
        st.tuples(
            st.sampled_from(["slab", "column", "beam"]),
            st.sampled_from("123"),
            st.tuples(st.integers(1, 13), st.sampled_from([0.5, 1.2, 2.4]), st.just(0.5)),
            st.integers(1, 26),
        ),
        min_size=1,
        max_size=20,
    ),
    st.sampled_from(
        [[SEMI], [RIGID], [SEMI, RIGID], [SEMI | {"decks": [(4, 2.5, 1), (9, 2.5, 2)]}]]
    ),
)
def test_random_loads_keep_the_rules_and_the_axle_limits(rows, vehicles):
    pieces = [Piece(str(k), *row) for k, row in enumerate(rows)]
    result = planned(pieces, vehicles=vehicles, share_loads=True, method="greedy")
    check_plan(result, pieces)
    assert result["lower_bound_trucks"] <= len(result["trucks"])
    assert result["lower_bound_kg"] - 1e-3 <= result["gwp_kg"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"axles": [STEER, DRIVE, BOGIE, axle("more", 11, 0, 8)]}, "two or three axle groups"),
        ({"axles": []}, "two or three axle groups"),
        ({"axles": [DRIVE, STEER, BOGIE]}, "List them from the front"),
        ({"kingpin_m": None}, "Give kingpin_m"),
        ({"axles": [DRIVE, BOGIE]}, "list the kingpin itself first"),
        ({"axles": [STEER, DRIVE, axle("bogie", 10, 5, 4)]}, "limits of 'bogie' when empty"),
        ({"tare_t": 17}, "add up to 14 t"),
    ],
)
def test_axles_that_cannot_be_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        planned([beam("a", 4, 5)], vehicles=[SEMI | change])


def test_an_overload_that_nothing_mends_is_shown_everywhere(tmp_path, page):
    settings = """
        [[transport.vehicles]]
        name = "semi"
        tare_t = 14
        payload_t = 26
        decks = [[13, 2.5, 2.6]]
        kingpin_m = 2
        axles = [
          { name = "steer", position_m = -1, tare_t = 5, limit_t = 8 },
          { name = "<b>drive</b>", position_m = 3, tare_t = 4, limit_t = 11.5 },
          { name = "bogie", position_m = 10, tare_t = 5, limit_t = 24 },
        ]
    """
    rows = "id,kind,length_m,width_m,height_m,mass_t\nG1,beam,13,0.6,1.3,24\n"
    config, out = write(tmp_path / "a.toml", settings), tmp_path / "out"
    result = precarbon.plan_transport(write(tmp_path / "a.csv", rows), out, config=config)
    # 24 t at 6.5 m put 10.5 t on the kingpin, and 3/4 of that on the driven axle.
    assert result["statement"].endswith("Axle limits are broken on 1 truck.")
    assert (
        "11.88 t on '<b>drive</b>', which may bear 11.5 t" in result["warnings"][0]["examples"][0]
    )
    _, *axles = openpyxl.load_workbook(out / "loads.xlsx")["Axles"].values
    assert [(row[4], row[-1]) for row in axles] == [(7.625, "yes"), (11.875, "no"), (18.5, "yes")]
    page.goto((out / "report.html").as_uri())
    expect(page.locator("#details")).to_contain_text("<b>drive</b> 11.88 t of 11.5 t (outside")
    expect(page.locator("#total")).not_to_contain_text("least possible")
    page.get_by_text("Open the loading sheets").click()
    expect(page.locator("section .banner")).to_contain_text("Do not load it as drawn")
    expect(page.locator(".axle.over")).to_have_text("11.88 t")
