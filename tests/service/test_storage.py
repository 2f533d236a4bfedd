"""The queue, files, migrations and backups, on both databases."""

import io
import random
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from sqlalchemy import select

from databases import sqlite_url
from factors.earlier_revisions import stored_at
from precarbon.errors import InputError
from precarbon.factors import schema as factors
from precarbon.factors import store as libraries
from precarbon.factors.database import connect
from precarbon.jobs.isolated.task import Note, Outcome, Task
from precarbon.model.factors import Dataset, ValueKey
from precarbon.service.storage import blobs, queue, schema, tokens
from precarbon.service.storage.backup import back_up, restore
from precarbon.service.storage.store import Store
from service.serving import BILL, Server
from support import run, write

OWN = Dataset("own", "Béton", "kg", "An EPD", {ValueKey("GWP", "A1-A3"): 0.5})


@pytest.fixture
def store(url):
    with closing(Store(url)) as opened:
        yield opened


def submit(store, inputs=None):
    with store.changing() as connection:
        return queue.submit(connection, Task("assess", []), inputs or {}, name="", author="")


def lapse(store):
    with store.changing() as connection:
        connection.execute(schema.job.update().values(heard_at=0))


def contents(url):
    with connect(url) as connection:
        tables = factors.metadata.sorted_tables
        return {t.name: sorted(map(repr, connection.execute(select(t)))) for t in tables}


def test_jobs_are_claimed_in_order_and_once(store):
    submitted = [submit(store) for _ in range(30)]
    assert [queue.claim(store).id for _ in range(5)] == submitted[:5]
    with ThreadPoolExecutor(8) as servers:
        claimed = list(servers.map(queue.claim, [store] * 40))
    assert sorted(each.id for each in claimed if each) == sorted(submitted[5:])


def test_a_holder_whose_lease_ran_out_can_change_nothing(store):
    job_id, late = submit(store), queue.claim(store)
    assert queue.renew(store, late, Note(checkpoint="so far")) and not queue.claim(store)
    lapse(store)
    held = queue.claim(store)
    assert (held.id, held.checkpoint, queue.renew(store, late, Note())) == (job_id, "so far", False)
    queue.finish(store, late, Outcome("done"), {"a": blobs.save(store, io.BytesIO(b"late"))})
    with store.plain() as connection:
        assert queue.files_of(connection, job_id, is_output=True) == []
    assert queue.renew(store, held, Note())


def test_a_job_that_always_dies_fails_in_the_end(store):
    submit(store)
    for _ in range(5):
        queue.finish(store, queue.claim(store), Outcome("lost"), {})
    assert queue.claim(store) is None
    with store.plain() as connection:
        assert "started 5 times" in connection.scalar(select(schema.job.c.error))


def test_files_come_back_whole_and_unused_ones_go(store):
    data = [random.Random(size).randbytes(size) for size in (0, 2**20, 2**21 + 1)]
    with ThreadPoolExecutor(6) as senders:
        ids = list(senders.map(lambda each: blobs.save(store, io.BytesIO(each)), data * 2))
    submit(store, {"kept": ids[2]})
    blobs.remove_unused(store)
    assert [b"".join(blobs.read(store, k, len(d))) for k, d in zip(ids, data, strict=False)] == data
    blobs.remove_unused(store, older_than_s=0)
    with store.plain() as connection:
        assert connection.scalars(select(schema.chunk.c.blob_id)).all() == [ids[2]] * 3


def as_first_revision(url, folder):
    return stored_at("0001", url, folder, lambda at: libraries.save_datasets("own", [OWN], url=at))


def test_a_database_with_data_is_migrated(url, tmp_path):
    saved = as_first_revision(url, tmp_path)
    with closing(Store(url)) as store:
        assert submit(store) == queue.claim(store).id
    assert libraries.load_library("own", url) == saved


def test_an_older_backup_is_restored_and_left_as_it_was(url, tmp_path):
    path = tmp_path / "old #1.backup"
    saved = as_first_revision(sqlite_url(tmp_path / "old"), tmp_path)
    before = (tmp_path / "old").rename(path).read_bytes()
    restore(path, url=url)
    assert (libraries.load_library("own", url), path.read_bytes()) == (saved, before)


def test_a_backup_goes_from_sqlite_to_postgresql_and_back(tmp_path, postgres):
    with Server(tmp_path, token="main") as server:
        project = server.project(("b.csv", BILL % 2), settings="boundary = 'A1-A3'")
        (revision,) = server.revisions(project)
        with closing(Store(server.url)) as store:
            secret = tokens.add(store, "reader", "read")
        assert "1 projects" in run("backup", tmp_path / "one", env=server.environment).stdout
    to_postgres = server.environment | {"PRECARBON_DB": postgres}
    assert [run("restore", tmp_path / "one", env=to_postgres).returncode for _ in "12"] == [0, 2]
    with Server(tmp_path / "other", url=postgres) as other:
        other.api.headers["Authorization"] = f"Bearer {secret}"
        assert other.result(revision["assessment"]["id"])["gwp_kg"] == 590
        back_up(tmp_path / "two", url=postgres)
    restore(tmp_path / "two", url=(again := sqlite_url(tmp_path / "again")))
    assert contents(server.url) == contents(postgres) == contents(again)


def test_a_bad_backup_changes_nothing(url, tmp_path):
    libraries.save_datasets("cn", [OWN], url=url)
    back_up(tmp_path / "whole", url=url)
    with pytest.raises(InputError, match="exists already"):
        back_up(tmp_path / "whole", url=url)
    data, before = (tmp_path / "whole").read_bytes(), contents(url)
    (tmp_path / "cut").write_bytes(data[: len(data) // 2])
    for path in (tmp_path / "cut", tmp_path / "absent", write(tmp_path / "empty", ""), tmp_path):
        with pytest.raises(InputError, match="not a whole backup"):
            restore(path, replace=True, url=url)
    assert contents(url) == before
    libraries.save_datasets("later", [OWN], url=url)
    restore(tmp_path / "whole", replace=True, url=url)
    assert contents(url) == before
