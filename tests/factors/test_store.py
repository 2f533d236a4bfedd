import shutil
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from factors.earlier_revisions import stored_at
from precarbon.errors import InputError
from precarbon.factors import schema, store
from precarbon.factors.bundle import bundled_libraries
from precarbon.factors.database import connect
from precarbon.model.factors import Dataset, ValueKey
from precarbon.service.storage import schema as _  # noqa: F401
from support import library, write

MINE = Dataset("mine", "Robert'); DROP TABLE 砼", "kg", "An EPD", {ValueKey("GWP", "A1-A3"): 0.5})


@pytest.mark.parametrize("name", ["cn", "eu"])
def test_a_bundled_library_comes_back_as_shipped(url, name):
    assert replace(store.load_library(name, url), version="") == library(name)


def test_the_migrations_make_the_schema(url):
    with connect(url) as connection:
        context = MigrationContext.configure(
            connection, opts={"version_table": schema.REVISION_TABLE}
        )
        assert compare_metadata(context, schema.metadata) == []


def test_a_change_makes_a_version_and_the_old_one_stays(url):
    before = store.load_library("cn", url)
    after = store.save_datasets("cn", [MINE], url=url)
    assert after.version != before.version
    assert after.datasets["mine"] == MINE
    assert after.datasets["mine"].per_unit("GWP", "C3") is None
    assert store.load_library(f"cn@{before.version}", url) == before
    assert store.save_datasets("cn", [MINE], url=url).version == after.version


def test_a_failed_change_leaves_nothing(url):
    with pytest.raises(InputError, match="its source is empty"):
        store.save_datasets("new", [MINE, replace(MINE, id="bad", source="")], url=url)
    assert store.library_names(url) == ["cn", "eu"]


def test_a_users_edits_survive_an_upgrade(url, tmp_path, monkeypatch):
    store.save_datasets("cn", [replace(MINE, id="concrete-c30")], url=url)
    newer = shutil.copy(bundled_libraries()["cn"], tmp_path / "cn.csv")
    newer.write_text(
        newer.read_text("utf-8").replace(",295,", ",1,").replace(",385,", ",2,"), "utf-8"
    )
    monkeypatch.setattr(store, "bundled_libraries", lambda: {"cn": newer})
    datasets = store.load_library("cn", url).datasets
    assert [datasets[k].per_unit("GWP", "A1-A3") for k in ("concrete-c30", "concrete-c50")] == [
        0.5,
        2,
    ]


def test_writers_at_once_lose_nothing(url):
    store.load_library("cn", url)
    with ThreadPoolExecutor(4) as pool:
        list(
            pool.map(lambda k: store.save_datasets("team", [replace(MINE, id=k)], url=url), "abcd")
        )
    assert list(store.load_library("team", url).datasets) == list("abcd")


def test_a_damaged_database_gets_a_message(tmp_path):
    (tmp_path / "a.sqlite").write_text("not a database" * 100)
    with pytest.raises(InputError, match="Restore it from a backup"):
        store.load_library("cn", f"sqlite:///{(tmp_path / 'a.sqlite').as_posix()}")


def test_an_earlier_database_gets_the_new_bundle_and_keeps_its_own(url, tmp_path, monkeypatch):
    text = "id,name,unit,source,gwp,roles\nlorry,Lorry,tkm,A,0.1,road\nrail,Rail,tkm,A,0.01,rail\n"
    older = write(tmp_path / "eu.csv", text + "rebar-steel,Rebar,kg,A,0.7,rebar strand\n")

    def fill(at):
        with monkeypatch.context() as patch:
            patch.setattr(store, "bundled_libraries", lambda: {"eu": older})
            mine = replace(MINE, id="sand")
            return store.change_library("eu", lambda _: [mine], url=at, roles={"road": "rail"})

    before = stored_at("0003", url, tmp_path, fill)
    after = store.load_library("eu", url)
    assert store.load_library(f"eu@{before.version}", url) == before
    assert after.datasets == library("eu").datasets | {"sand": replace(MINE, id="sand")}
    assert after.defaults == library("eu").defaults | {"road": "rail"}
    assert (after.defaults["strand"], after.datasets["gravel"].valid_until) == (
        "rebar-wire",
        "2022",
    )


def test_a_role_given_to_a_bundled_dataset_survives_an_upgrade(url, tmp_path, monkeypatch):
    store.change_library("cn", lambda current: [], url=url, roles={"road": "lorry-diesel-8t"})
    newer = write(tmp_path / "cn.csv", bundled_libraries()["cn"].read_text("utf-8") + "\n")
    monkeypatch.setattr(store, "bundled_libraries", lambda: {"cn": newer})
    assert store.load_library("cn", url).defaults["road"] == "lorry-diesel-8t"


@pytest.mark.parametrize("text", ["a\0b", "a\ud800b"])
def test_text_that_no_database_stores_is_named(url, text):
    for dataset in (replace(MINE, name=text), replace(MINE, note=text)):
        with pytest.raises(InputError, match="holds a NUL or a broken character"):
            store.save_datasets("new", [dataset], url=url)
