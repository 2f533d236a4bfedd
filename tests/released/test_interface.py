"""A program written against a release keeps working. Anything may be added, and nothing lost."""

import json
from pathlib import Path

import pytest

import precarbon
from released.surface import arguments_of, keys_of, outputs_of, routes_of, usage_of
from service.serving import BILL, Server

RELEASED = json.loads((Path(__file__).parent / "data/0.1.0/interface.json").read_bytes())


def lost(old, new):
    return [name for name in old if name not in new]


def lost_keys(old, new):
    """A later release may have nothing to warn of, and then has no such rows."""
    return [
        f"{place}: {key}"
        for place, keys in old.items()
        if place in new or not place.endswith("warnings[]")
        for key in lost(keys, new.get(place, ()))
    ]


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server"), "--workers", 1) as running:
        yield running


@pytest.fixture(scope="module")
def routes(server):
    return routes_of(server.api.get(f"{server.address}/openapi.json").json())


def test_the_package_has_its_names(tmp_path):
    assert lost(RELEASED["names"], precarbon.__all__) == []
    assert lost(RELEASED["names"], dir(precarbon)) == []
    with pytest.raises(precarbon.InputError, match=r"absent\.ifc"):
        precarbon.assess(tmp_path / "absent.ifc", tmp_path / "out")


@pytest.mark.parametrize("name", RELEASED["functions"])
def test_a_function_takes_its_arguments(name):
    old, new = RELEASED["functions"][name], arguments_of(getattr(precarbon, name))
    assert new["positional"][: len(old["positional"])] == old["positional"]
    assert lost(old["keyword"], new["positional"] + new["keyword"]) == []
    assert set(new["required"]) <= set(old["required"])


@pytest.mark.parametrize("command", RELEASED["commands"])
def test_a_command_takes_its_flags(command):
    old, new = RELEASED["commands"][command], usage_of(command)
    assert lost(old["switches"], new["switches"]) == []
    assert lost(old["options"], new["options"]) == []
    assert set(new["required"]) <= set(old["required"])
    assert new["arguments"] <= old["arguments"]


@pytest.mark.parametrize("route", RELEASED["routes"])
def test_a_route_takes_and_gives_its_fields(routes, route):
    old, new = RELEASED["routes"][route], routes[route]
    assert new["status"] == old["status"]
    assert lost(old["takes"], new["takes"]) == []
    assert lost(old["gives"], new["gives"]) == []
    assert set(new["required"]) <= set(old["required"])


def test_the_routes_outside_the_schema_answer(server):
    job = server.ended(server.submit("assess", ("bill.csv", BILL % 2), boundary="A1-A3"))
    linked = server.api.get(f"{server.address}{job['link']}result.json")
    assert linked.json()["gwp_kg"] == job["summary"]["gwp_kg"] == pytest.approx(2 * 295)
    assert server.api.get(f"{server.address}/").headers["content-type"].startswith("text/html")
    refused = server.api.get("/jobs/absent")
    assert (refused.status_code, type(refused.json()["detail"])) == (404, str)


@pytest.mark.parametrize("job", RELEASED["jobs"])
def test_a_job_gives_its_keys_files_and_properties(released, tmp_path, job):
    old, (returned, new) = RELEASED["jobs"][job], outputs_of(job, released, tmp_path / "out")
    assert lost_keys(old["keys"], keys_of(returned)) == []
    assert lost_keys(old["keys"], new["keys"]) == []
    assert lost(old["files"], new["files"]) == []
    assert lost_keys(old["properties"], new["properties"]) == []


def test_a_change_list_has_its_keys(released, tmp_path):
    precarbon.optimise(released / "bay.ifc", tmp_path, apply=released / "changes.json")
    written = json.loads((tmp_path / "changes.json").read_bytes())
    assert lost_keys(RELEASED["changes.json"], keys_of(written)) == []


@pytest.mark.parametrize("action", RELEASED["revit"])
def test_a_reply_to_the_add_in_has_its_keys(revit_reply, action):
    reply = revit_reply(action)
    assert lost_keys(RELEASED["revit"][action], keys_of(reply)) == []
    # The released add-in refuses any other version.
    assert (reply["format"], reply["version"]) == ("precarbon-revit-reply", 1)
