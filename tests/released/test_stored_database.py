"""A release's database and its backup open whole. README.md describes the files."""

import hashlib
import json
import shutil
import sqlite3
from collections import defaultdict
from contextlib import closing

import pytest
from alembic import command
from alembic.config import Config
from pytest import approx
from sqlalchemy import MetaData, event, inspect, select
from sqlalchemy.engine import Engine

from databases import sqlite_url
from precarbon.factors.database import borrowed, connect, engine_for, stored_revision, writing
from released.stored import loaded, printed, sections
from service.serving import Server
from support import ROOT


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
