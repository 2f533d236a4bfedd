"""What users stored with a release opens whole. README.md describes the files."""

import hashlib
import json
import os
import shutil
import sqlite3
import tomllib
from collections import defaultdict
from contextlib import closing

import ifcopenshell
import pytest
from alembic import command
from alembic.config import Config
from pytest import approx
from sqlalchemy import MetaData, event, inspect, select
from sqlalchemy.engine import Engine

import precarbon
from databases import sqlite_url
from precarbon.factors.database import borrowed, connect, engine_for, stored_revision, writing
from released.surface import own_sets
from service.serving import Server
from support import ROOT, by_process, named, run, write

SECTIONS_MM = {"column": "750 x 750", "beam": "450 x 750", "slab": "250"}


def loaded(path):
    return json.loads(path.read_bytes())


def printed(url, *arguments):
    done = run(*arguments, env=os.environ | {"PRECARBON_DB": url})
    assert done.returncode == 0, done.stderr
    return done.stdout


def bars_kg(element):
    return sum(row["mass_kg"] for row in element["materials"] if row["family"] == "rebar")


def sections(result):
    return {row["id"]: row["new_section_mm"] for row in result["changes"] if row["new_section_mm"]}


# The database and its backup


@pytest.fixture(scope="module")
def rows_of(released):
    """Reads the released tables without precarbon."""

    def rows(query, *values):
        address = f"{(released / 'database.sqlite').as_uri()}?immutable=1"
        with closing(sqlite3.connect(address, uri=True)) as connection:
            connection.row_factory = sqlite3.Row
            return [dict(row) for row in connection.execute(query, values)]

    return rows


def serving(released, folder, url, workers):
    server = Server(folder, "--workers", workers, url=url)
    server.api.headers["Authorization"] = f"Bearer {loaded(released / 'tokens.json')['ana']}"
    return server


@pytest.fixture(scope="module", params=["database", "backup"])
def team(request, released, tmp_path_factory):
    """A server with no workers, so that all stays as it was stored."""
    folder = tmp_path_factory.mktemp(request.param)
    url = sqlite_url(folder / "team.sqlite")
    if request.param == "database":
        shutil.copy(released / "database.sqlite", folder / "team.sqlite")
    else:
        printed(url, "restore", released / "backup.sqlite")
    with serving(released, folder, url, 0) as server:
        yield server


def test_every_version_of_every_library_keeps_its_datasets(team, rows_of):
    versions = rows_of("SELECT * FROM factor_version")
    assert sorted(row["library"] for row in versions) == ["cn", "cn", "yard", "yard"]
    query = """
        SELECT id, name, unit, source, indicator, module, value / declared_quantity AS value
        FROM factor_member JOIN factor_dataset USING (digest) JOIN factor_impact USING (digest)
        WHERE library = ? AND version = ? AND scenario IN ('', default_scenario)
    """
    for version in versions:
        library = "{library}@{version}".format(**version)
        found = {
            (each["id"], each["name"], each["unit"], each["source"], indicator, module): value
            for each in team.ask("GET", "/factors", params={"library": library, "limit": 500})
            for indicator, modules in each["impacts"].items()
            for module, value in modules.items()
        }
        stored = (tuple(row.values()) for row in rows_of(query, *version.values()))
        assert found == approx({row[:-1]: row[-1] for row in stored})


def test_the_users_datasets_are_in_the_current_libraries(team):
    block = json.loads(printed(team.url, "factors", "show", "our-block", "--json"))
    assert (block["unit"], block["density_kg_m3"], block["family"]) == ("t", 1700, "masonry")
    assert (block["impacts"], block["source"]) == ({"GWP": {"A1-A3": 200}}, "EPD 123")
    (edited,) = team.ask("GET", "/factors", params={"library": "yard"})
    assert (edited["name"], edited["impacts"]["GWP"]["A1-A3"]) == ("Béton C40/50", 290)


def test_the_project_keeps_its_settings_mapping_and_revisions(team, rows_of):
    (heading,) = team.ask("GET", "/projects")
    path = f"/projects/{heading['id']}"
    project = team.ask("GET", path)
    assert (project["name"], project["library"]) == ("Gatehouse 门房", "cn")
    assert (project["budget_kg"], project["budget_kg_per_m2"]) == (10_000, 400)
    assert project["settings"] == 'boundary = "A1-A3"\nfloor_area_m2 = 20\n'
    choice = team.ask("GET", f"{path}/mapping")["Mystery block"]
    assert (choice["factor"], choice["density_kg_m3"]) == ("our-block", 1500)
    stored = rows_of("SELECT * FROM service_model ORDER BY number")
    # 10 and 8 m3 of concrete at 295 kg, and 2 m3 of blocks at 1.5 t and 200 kg a tonne.
    for revision, row, gwp_kg in zip(project["revisions"], stored, (3550, 2960), strict=True):
        for key in ("id", "number", "name", "note", "author"):
            assert revision[key] == row[key]
        assert [each["name"] for each in revision["models"]] == [row["name"]]
        assert revision["assessment"]["summary"]["gwp_kg"] == gwp_kg
        assert revision["budget_share"] == approx(gwp_kg / 20 / 400)
        sent = team.api.get(f"{path}/revisions/{row['id']}/file").content
        assert hashlib.sha256(sent).hexdigest() == row["blob_id"]


def test_every_job_keeps_its_state_and_its_files(team, rows_of):
    jobs = {job["id"]: job for job in team.ask("GET", "/jobs")}
    stored = rows_of("SELECT * FROM service_job")
    assert len(jobs) == len(stored) == 6
    outputs = defaultdict(dict)
    for row in rows_of("SELECT * FROM service_file WHERE is_output"):
        outputs[row["job_id"]][row["name"]] = row["blob_id"]
    assert sum("result.json" in files for files in outputs.values()) == 2
    for row in stored:
        job = jobs[row["id"]]
        for key in ("kind", "name", "status", "error", "author", "project_id", "attempts"):
            assert job[key] == row[key]
        assert (job["summary"] or {}).items() >= json.loads(row["summary"] or "{}").items()
        files = (each["name"] for each in job["files"])
        got = {name: team.api.get(f"/jobs/{row['id']}/files/{name}").content for name in files}
        digests = {name: hashlib.sha256(data).hexdigest() for name, data in got.items()}
        assert digests == outputs[row["id"]]


def test_the_tokens_keep_their_roles(team, released):
    answers = {
        name: team.api.get("/about", headers={"Authorization": f"Bearer {secret}"})
        for name, secret in loaded(released / "tokens.json").items()
    }
    assert answers.pop("cai").status_code == 401  # revoked
    callers = [(each.json()["caller"], each.json()["role"]) for each in answers.values()]
    assert callers == [("ana", "factor-admin"), ("ben", "read")]


def every_row(connection, tables):
    return {t.name: sorted(map(repr, connection.execute(select(t)))) for t in tables}


def test_the_released_tables_are_migrated_whole_or_not_at_all(released, url):
    def fail(connection, cursor, statement, *_):
        if statement.startswith("UPDATE precarbon_revision"):  # the migration's last step
            raise InterruptedError

    source, target = engine_for(sqlite_url(released / "backup.sqlite")), engine_for(url)
    with borrowed(source) as old, borrowed(target) as new, writing(new):
        config = Config(attributes={"connection": new})
        config.set_main_option("script_location", str(ROOT / "migrations"))
        command.upgrade(config, "0002")
        (metadata := MetaData()).reflect(new)
        tables = [each for each in metadata.sorted_tables if each.name != "precarbon_revision"]
        for table in tables:
            if rows := old.execute(select(table)).mappings().all():
                new.execute(table.insert(), list(map(dict, rows)))
        before = every_row(old, tables)
    assert (len(before["service_model"]), len(before["service_job"])) == (2, 6)
    event.listen(Engine, "before_cursor_execute", fail)
    try:
        with pytest.raises(InterruptedError), connect(url):
            pass
    finally:
        event.remove(Engine, "before_cursor_execute", fail)
    with borrowed(target) as connection:
        assert stored_revision(connection) == "0002"
        assert set(inspect(connection).get_table_names()) == set(metadata.tables)
    with connect(url) as connection:
        assert inspect(connection).has_table("service_further_model")
        assert every_row(connection, tables) == before
    source.dispose()
    target.dispose()


def test_the_backup_is_restored_to_postgresql_and_takes_a_further_model(
    released, postgres, tmp_path
):
    printed(postgres, "restore", released / "backup.sqlite")
    with serving(released, tmp_path, postgres, 0) as server:
        (project,) = server.ask("GET", "/projects")
        (last,), path = project["revisions"], f"/projects/{project['id']}/revisions"
        added = server.send(path, file=released / "bay.ifc", mode="add").json()
    assert last["assessment"]["summary"]["gwp_kg"] == 2960
    assert {each["name"] for each in added["models"]} == {"bay.ifc", last["name"]}


def test_stored_work_goes_on(released, tmp_path):
    url = sqlite_url(shutil.copy(released / "database.sqlite", tmp_path / "team.sqlite"))
    with serving(released, tmp_path, url, 1) as server:
        (queued,) = server.ask("GET", "/jobs", params={"kind": "optimise"})
        assert sections(server.result(queued["id"])) == sections(loaded(released / "changes.json"))
        (project,) = server.ask("GET", "/projects")
        job_id = server.submit("assess", revision=project["revisions"][0]["id"])
        result = server.result(job_id)
    assert (result["gwp_kg"], result["floor_area_m2"]) == approx((8 * 295 + 2 * 1.5 * 200, 20))


# Results and change lists


def test_a_result_is_compared_as_it_was_stored(released, tmp_path):
    stored = loaded(released / "result.json")
    result = precarbon.compare(released / "result.json", released / "assessed.ifc", tmp_path)
    assert result["a"]["library"] == stored["library"]
    modules = {row["name"]: row["a_kg"] for row in result["modules"] if row["a_kg"]}
    assert modules == approx({key: kg for key, kg in stored["totals"]["GWP"].items() if kg})
    counts = result["element_counts"]
    assert (counts["added"], counts["removed"]) == (0, 0)
    assert counts["changed"] + counts["unchanged"] == 16


def test_a_piece_of_a_result_becomes_a_factor(released, tmp_path):
    piece = named(loaded(released / "result.json")["pieces"], "Panel")
    options = ("--from-result", released / "result.json", "--piece", "Panel", "--json")
    url = sqlite_url(tmp_path / "factors.sqlite")
    saved = json.loads(printed(url, "factors", "add", "our-panel", *options))
    made_kg = piece["impacts"]["GWP"]["A1-A3"]
    assert saved["impacts"]["GWP"]["A1-A3"] == approx(made_kg / (3 * 0.2 * 2))
    assert saved["kg_per_piece"] == approx(piece["mass_kg"])


@pytest.mark.parametrize("name", ["changes.json", "changes.xlsx"])
def test_a_change_list_is_applied_with_its_sections(released, tmp_path, name):
    rows = loaded(released / "changes.json")["changes"]
    result = precarbon.optimise(released / "bay.ifc", tmp_path / "out", apply=released / name)
    assert sections(result) == {row["id"]: SECTIONS_MM[row["kind"]] for row in rows}
    elements = precarbon.assess(tmp_path / "out/model.ifc", tmp_path / "again")["elements"]
    # Beams end at the columns' faces, and the slab lies between the beams.
    beams = [0.45 * 0.75 * (span - 0.75) for span in (6, 6, 5.4, 5.4)]
    volumes = [*beams, *[0.75 * 0.75 * 4.2] * 4, 0.25 * (6 - 0.45) * (5.4 - 0.45)]
    assert sorted(row["volume_m3"] for row in elements) == approx(sorted(volumes), rel=1e-4)


# The property sets


@pytest.mark.parametrize(
    ("name", "key"),
    [("optimised.ifc", "CountedReinforcement_kg"), ("designed.ifc", "Reinforcement_kg")],
)
def test_a_model_is_assessed_with_the_bars_that_it_states(released, tmp_path, name, key):
    def designs(path):
        found = own_sets(path).items()
        return {guid: own["Precarbon_Design"] for guid, own in found if "Precarbon_Design" in own}

    stated = designs(released / name)
    elements = precarbon.assess(released / name, tmp_path)["elements"]
    counted = {row["global_id"]: bars_kg(row) for row in elements if row["global_id"] in stated}
    assert len(stated) >= 9
    assert counted == approx({guid: values[key] for guid, values in stated.items()})
    assert designs(tmp_path / "model.ifc") == stated


def set_ids(path):
    """Lists, so that a set written beside an old one shows."""
    model, found = ifcopenshell.open(str(path)), defaultdict(list)
    for relation in model.by_type("IfcRelDefinesByProperties"):
        own = relation.RelatingPropertyDefinition
        for product in relation.RelatedObjects if own.Name.startswith("Precarbon_") else ():
            found[product.GlobalId, own.Name].append(own.GlobalId)
    return found


def only(sets, name):
    return {guid: own[name] for guid, own in sets.items() if name in own}


def test_assessing_again_replaces_the_impacts_and_keeps_the_trucks(released, tmp_path):
    old, new = released / "assessed.ifc", tmp_path / "model.ifc"
    config = write(tmp_path / "bars.toml", '[[rules]]\nkind = "slab"\nrebar_kg_m3 = 100\n')
    result = precarbon.assess(old, tmp_path, config=config, mapping=released / "mapping.csv")
    assert set_ids(new).items() >= set_ids(old).items()
    before, after = own_sets(old), own_sets(new)
    assert len(trucks := only(before, "Precarbon_Transport")) >= 9
    assert only(after, "Precarbon_Transport") == trucks
    # The stored sets have a precast slab of C30, by rules that are not given this time.
    slab = named(result["elements"], "Slab")["global_id"]
    assert before[slab]["Precarbon_Zone"]["Construction"] == "prefabricated"
    assert after[slab]["Precarbon_Zone"]["Construction"] == "in-situ"
    # 4.8 m3 of C50, and its bars at 2.34 kg CO2e a kilogram.
    assert after[slab]["Precarbon_Impacts"]["GWP_A1-A3"] == approx(4.8 * (385 + 100 * 2.34))


def test_planning_again_replaces_the_trucks_and_keeps_the_rest(released, tmp_path):
    precarbon.plan_transport(released / "assessed.ifc", tmp_path, method="greedy")
    before, after = own_sets(released / "assessed.ifc"), own_sets(tmp_path / "model.ifc")
    for name in ("Precarbon_Impacts", "Precarbon_Zone"):
        assert len(only(before, name)) >= 16
        assert only(after, name) == only(before, name)
    old, new = (only(sets, "Precarbon_Transport") for sets in (before, after))
    assert {values["Vehicle"] for values in old.values()} == {"our-truck"}
    assert new.keys() >= old.keys()
    assert "our-truck" not in {values["Vehicle"] for values in new.values()}


# Settings, mappings and frame files


def test_the_template_works_with_its_lines_in_use(released, tmp_path):
    model, config = released / "assessed.ifc", released / "precarbon.toml"
    result = precarbon.assess(model, tmp_path / "a", config=config)
    assert result["totals"]["GWP"]["B6"] == approx(40 * 24 * 50 * 0.432)
    assert by_process(result)["site huts"] == approx(80 * 0.018 * 2776 * 0.432)
    assert named(result["materials"], "Clay brick")["factor"] == "brick-hollow"  # by its mapping
    plan = precarbon.plan_transport(model, tmp_path / "t", config=config)
    assert (plan["distance_km"], plan["empty_return"]) == (approx(42 + 8), True)
    spread = precarbon.uncertainty(model, tmp_path / "u", config=config)
    (sweep,) = spread["sweeps"]
    assert (spread["runs"], sweep["values"]) == (15_000, [25, 100, 400])


def test_the_other_settings_take_effect(released, tmp_path):
    model, config = released / "assessed.ifc", released / "rules.toml"
    result = precarbon.assess(model, tmp_path / "a", config=config)
    diesel_kg, per_kg = 100 / 20 * 8 * 2 * 1.25, (18_000 * 44 / 12 + 3 * 28 + 0.5 * 256) * 40e-6
    assert by_process(result)["site plant"] == approx(diesel_kg * per_kg)
    assert (result["floor_area_m2"], "B6" in result["boundary"]) == (30, False)
    assert (result["uncertainty"]["runs"], result["uncertainty"]["seed"]) == (500, 3)
    flat = named(result["flats"], "Flat 1")
    assert (flat["type"], flat["area_m2"]) == ("Studio", 24)
    slab = named(result["elements"], "Slab")
    assert (slab["construction"], bars_kg(slab)) == ("prefabricated", approx(4.8 * 50))
    plan = precarbon.plan_transport(model, tmp_path / "t", config=config)
    truck = named(plan["vehicles"], "our-truck")
    assert (truck["tare_t"], truck["payload_t"], truck["divisor_t"]) == (14, 30, 15)
    assert (plan["method"], plan["seed"]) == ("greedy", 5)
    assert plan["distance_km"] == approx((5 + 10 + 10 + 5) / 3600)  # cycle.csv, by the second


def test_a_mapping_keeps_each_kind_of_choice(released, tmp_path):
    result = precarbon.assess(released / "assessed.ifc", tmp_path, mapping=released / "mapping.csv")
    materials = {row["name"]: row for row in result["materials"]}
    assert materials["Concrete C30/37"]["factor"] == "concrete-c50"
    assert materials["Clay brick"]["factor"] == "brick-hollow"
    assert materials["Clay brick"]["mass_kg"] == approx(1.15 * 0.5 * 1200)
    assert materials["Concrete C30"]["family"] == "mortar"
    assert not materials.get("Mineral wool insulation", {}).get("gwp_kg")  # excluded


def as_far_as(found, stated):
    """`found` without the keys that `stated` does not have."""
    if isinstance(stated, dict):
        return {key: as_far_as(found[key], value) for key, value in stated.items()}
    if isinstance(stated, list) and len(found) == len(stated):
        return list(map(as_far_as, found, stated))
    return found


@pytest.mark.parametrize("name", ["frame.toml", "parameters.xlsx"])
def test_every_key_of_a_frame_file_is_read(released, tmp_path, name):
    stated = tomllib.loads((released / "frame.toml").read_text("utf-8"))
    if name == "parameters.xlsx":
        del stated["optimise"]  # the workbook does not hold it
    result = precarbon.optimise(released / name, tmp_path, evaluations=60)
    assert as_far_as(result["parameters"], stated) == stated


# The Revit exchange


def test_an_export_is_assessed_with_its_choices(released, tmp_path):
    result = precarbon.assess(released / "revit/model.json", tmp_path)
    beams = [0.5 * 0.8 * (span - 0.8) for span in (6, 6, 5.4, 5.4)]
    volumes = [*beams, *[0.8 * 0.8 * 4.2] * 4, 0.3 * 5.5 * 4.9, 4 * 0.2 * 2.5]
    assert sorted(row["volume_m3"] for row in result["elements"]) == approx(sorted(volumes))
    precast = [row["kind"] for row in result["elements"] if row["construction"] == "prefabricated"]
    assert precast == ["column"] * 4
    assert named(result["materials"], "Mystery board")["factor"] == "brick-solid"


def test_an_export_combined_with_its_copy_counts_once(released, tmp_path):
    export, copy = released / "revit/model.json", tmp_path / "copy.json"
    copy.write_bytes(export.read_bytes())
    alone_kg = precarbon.assess(export, tmp_path / "one")["gwp_kg"]
    assert precarbon.assess([export, copy], tmp_path / "both")["gwp_kg"] == approx(alone_kg)
    assert (tmp_path / "both" / "copy" / "revit.json").exists()


def revit_keys(released, category):
    elements = loaded(released / "revit/model.json")["elements"]
    return [row["key"] for row in elements if category in row["category"]]


def test_a_request_is_assessed_with_its_settings(released, revit_reply):
    values = {row["key"]: row["values"] for row in revit_reply("assess")["elements"]}
    (wall,) = (values[key] for key in revit_keys(released, "Walls"))
    assert (len(values), wall["gwp_a1_a3"], wall["gwp_c"]) == (10, approx(2 * 292), None)
    result = loaded(released / "revit/assess/result.json")
    assert (result["study_period_years"], result["floor_area_m2"]) == (60, 32)
    assert named(revit_reply("materials")["matches"], "Mystery board")["choice"] == "brick-solid"


def test_a_request_loads_the_precast_columns(released, revit_reply):
    on_trucks = [r["key"] for r in revit_reply("transport")["elements"] if r["values"]["truck"]]
    assert sorted(on_trucks) == sorted(revit_keys(released, "StructuralColumns"))
    assert loaded(released / "revit/transport/result.json")["distance_km"] == approx(80)


def test_a_request_applies_its_ticked_rows(released, revit_reply):
    reply = revit_reply("apply")
    types = {
        row["key"]: reply["types"][row["type"]]
        for row in reply["changes"]
        if row["type"] is not None
    }
    columns, beams, floors = (
        [types[key] for key in revit_keys(released, category)]
        for category in ("StructuralColumns", "StructuralFraming", "Floors")
    )
    assert [each["sizes_m"] for each in columns] == [{"b": 0.75, "h": 0.75}] * 4
    assert [each["sizes_m"] for each in beams] == [{"b": 0.45, "h": 0.75}] * 4
    assert [each["layer"]["width_m"] for each in floors] == [0.25]
