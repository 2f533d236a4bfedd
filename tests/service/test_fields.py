"""A project's fields, and what they do to its settings and its total."""

import pytest

from precarbon.errors import InputError
from precarbon.jobs.optimise.frame_file import with_code
from precarbon.service.fields.defaults import defaults
from precarbon.service.fields.merging import merged, of_the_total, settings_of
from precarbon.service.fields.places import PLACES
from service.serving import BILL


def settings(text="", **fields):
    return settings_of(merged(text, fields), "The settings")


@pytest.mark.parametrize(
    ("place", "preset", "code", "annex"),
    [
        ("cn", "gbt51366", "gb", "recommended"),
        ("nl", "levels", "eurocode", "netherlands"),
        ("de", "levels", "eurocode", "germany"),
        ("uk", "rics", "eurocode", "uk"),
        ("dk", "br18", "eurocode", "recommended"),
        ("elsewhere", "rics", "eurocode", "recommended"),
    ],
)
def test_a_place_picks_the_preset_and_the_code(place, preset, code, annex):
    found = settings(place=place, building_use="flats")
    frame = with_code(found.frame, None, found.preset)
    assert (found.preset, frame.code.name, frame.eurocode.annex) == (preset, code, annex)
    assert frame.unused_keys() == []


def test_fields_and_text_win_over_the_place_and_a_text_alone_stays_as_it_is():
    typed = 'Our tower\nPreset = "RICS"\n[Loads]\nsnow_kn_m2 = 1,5  # from the survey\n'
    found = settings(typed, place="nl", code="gb", annex="uk", live_kn_m2=4)
    assert (found.preset, found.frame.code.name, found.frame.unused_keys()) == ("rics", "gb", [])
    assert (found.frame.loads.snow_kn_m2, found.frame.loads.live_kn_m2) == (1.5, 4)
    assert settings(place="nl", preset="none").preset is None
    assert merged(typed, None) == typed


def test_distances_keep_the_presets_empty_running_and_yield_to_a_rule_of_the_text():
    own = '[[rules]]\nfamily = "steel"\nhaulage = { km = 900 }'
    found = settings(own, place="uk", haulage_km=70, concrete_haulage_km=8, delivery_km=200)
    legs = [(rule.haulage or rule.delivery)[0] for rule in found.rules]
    assert [(leg.km, leg.load_factor) for leg in legs] == [
        (70, 1.43), (8, 1.43), (200, 1.43), (900, 1),
    ]  # fmt: skip
    assert [stretch.km for stretch in found.transport.route] == [200]


@pytest.mark.parametrize(
    ("text", "fields"),
    [
        ("FLOOR_AREA_M2 = 5", {"floor_area_m2": 6}),
        ("loads.live_kn_m2 = 5", {"live_kn_m2": 6}),
        ('[[operation]]\nuse = "light"\nper_year = 5', {"electricity_kwh": 6}),
    ],
)
def test_what_is_stated_twice_is_refused(text, fields):
    with pytest.raises(InputError, match="and so does a field"):
        merged(text, fields)


def test_an_empty_field_shows_what_holds():
    shown = defaults("study_period_years = 75", {"place": "uk", "code": "eurocode"})
    keys = ("preset", "study_period_years", "live_kn_m2", "haulage_km", "concrete_haulage_km")
    assert [shown[key] for key in keys] == ["rics", 75, 2.5, 120, 20]


def test_what_is_said_of_the_frame_reaches_its_settings_and_not_the_total():
    said = {"thin_walls": True, "storeys_missing": True, "braced": False}
    assert settings(**said).frame.optimise.model_dump(exclude_unset=True) == said
    assert [defaults("", {})[name] for name in said] == [False, False, None]
    assert of_the_total(said) == {}


def test_a_new_project_takes_its_places_library_unless_it_names_one(server):
    def library(**values):
        return server.ask("GET", server.project(**values))["library"]

    assert [each["name"] for each in server.ask("GET", "/places")] == list(PLACES)
    assert library(fields={"place": "nl"}) == "eu"
    assert library(fields={"place": "nl"}, library="cn") == library() == "cn"


def test_fields_reach_the_total_and_a_load_has_nothing_assessed_again(server):
    fields = {"floor_area_m2": 200, "electricity_kwh": 40, "gas_kwh": 10, "study_period_years": 30}
    path = server.project(("bill.csv", BILL % 10), fields=fields | {"boundary": ["A1-A3", "B6"]})
    (revision,) = server.revisions(path)
    yearly_kg_m2 = 40 * 0.5306 + 10 * 3.6 * 0.05554  # the grid of 2023, and GB/T 51366's gas
    summary = revision["assessment"]["summary"]
    assert summary["gwp_kg_per_m2"] == pytest.approx(2950 / 200 + 30 * yearly_kg_m2)

    changed = server.ask("PATCH", path, json={"fields": {"live_kn_m2": 4}})
    assert changed["revisions"][0]["assessment"]["id"] == revision["assessment"]["id"]
    assert changed["fields"].items() >= (fields | {"live_kn_m2": 4}).items()
    refused = server.api.patch(path, json={"fields": {"boundary": ["D"]}})
    assert "needs a module from A to C" in refused.json()["detail"]

    server.ask("PATCH", path, json={"fields": {"gas_kwh": None, "energy_per": "building"}})
    (revision,) = server.revisions(path)
    assert revision["assessment"]["summary"]["gwp_kg"] == pytest.approx(2950 + 30 * 40 * 0.5306)
    refused = server.api.post(f"/jobs/{revision['assessment']['id']}/apply", json={"ids": ["x"]})
    assert refused.status_code == 404
