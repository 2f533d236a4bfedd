"""A revision is a set of models."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

from pytest import approx

from databases import sqlite_url
from precarbon.service.storage import blobs, schema
from precarbon.service.storage.backup import back_up, restore
from precarbon.service.storage.revisions import models_of
from precarbon.service.storage.store import Store
from service.disciplines import C30_KG, C50_KG, SETTINGS, slabs
from service.serving import Server


def test_what_each_upload_makes_of_the_set(url, tmp_path):
    def send(*names, **fields):
        files = [(name, f"The text of {name}".encode()) for name in names]
        answer = server.send(f"{path}/revisions", file=files, **fields).json()
        return answer.get("detail") or [each["name"] for each in answer["models"]]

    with Server(tmp_path, "--workers", 0, url=url) as server:
        path = server.project()
        assert [send("a.ifc"), send("b.ifc")] == [["a.ifc"], ["b.ifc"]]
        assert send("É?.ifc", "a.ifc", mode="add") == ["a.ifc", "b.ifc", "É?.ifc"]
        assert send("é?.IFC") == ["a.ifc", "b.ifc", "é?.IFC"]
        assert send("c.ifc", remove="B.ifc") == ["a.ifc", "c.ifc", "é?.IFC"]
        assert send(remove="a.ifc") == ["c.ifc", "é?.IFC"]
        assert "count as one name" in send("d.ifc", "D.ifc")
        assert "Name one of these: c.ifc, é?.IFC." in send(remove="a.ifc")
        assert "would leave no model" in send(remove=["c.ifc", "é?.IFC"])
        assert len(server.ask("GET", path)["revisions"]) == 6
        assert send("x.ifc", "y.ifc", mode="replace") == ["x.ifc", "y.ifc"]
        with ThreadPoolExecutor(3) as senders:
            list(senders.map(send, ("p.ifc", "q.ifc", "r.ifc")))
        *earlier, last = server.ask("GET", path)["revisions"]
        assert last["name"] == "p.ifc + q.ifc + r.ifc + x.ifc + y.ifc"
        assert earlier[3]["models"][2]["assessed_as"] == "é_.IFC"
        sent = f"{path}/revisions/{last['id']}/file"
        assert server.api.get(sent, params={"model": "Y.ifc"}).text == "The text of y.ifc"
        assert "several models" in server.api.get(sent).json()["detail"]
        refused = server.send("/jobs", kind="uncertainty", revision=last["id"])
        assert (refused.status_code, "works on one model" in refused.text) == (422, True)
        for each in earlier:
            server.ask("DELETE", f"{path}/revisions/{each['id']}")
        server.ask("DELETE", f"/jobs/{last['assessment']['id']}")

    with closing(Store(url)) as store:
        blobs.remove_unused(store, older_than_s=0)
    counts = back_up(tmp_path / "backup", url=url)
    assert counts[schema.blob.name] == 5
    for target in (url, sqlite_url(tmp_path / "other.sqlite")):
        restore(tmp_path / "backup", replace=True, url=target)
        with closing(Store(target)) as store, store.plain() as connection:
            models = models_of(connection, last["id"])
            texts = [b"".join(blobs.read(store, each.blob_id, 17)).decode() for each in models]
        assert texts == [f"The text of {letter}.ifc" for letter in "pqrxy"]


def test_the_jobs_of_a_set(tmp_path):
    lower, upper = slabs("Lower #1.ifc", "C30", 0, 3), slabs("upper.ifc", "C30", 3, 6)
    with Server(tmp_path) as server:
        path = server.project([lower, upper], settings=SETTINGS)
        (first,) = server.revisions(path)
        assert first["assessment"]["summary"]["gwp_kg"] == approx(18 * C30_KG)
        written = server.api.get(f"/jobs/{first['assessment']['id']}/files/Lower %231/model.ifc")
        assert b"Precarbon_Impacts" in written.content
        assert written.headers["content-disposition"].endswith("Lower%20%231-result.ifc")
        assert len(list(tmp_path.glob("data/*take-offs/*"))) == 2

        # The settings name a model that the first revision lacks, which must not fail for it.
        second = server.send(f"{path}/revisions", file=slabs("works.ifc", "C50", 6)).json()
        server.ask("PATCH", path, json={"settings": f'{SETTINGS}[combine]\nprefer = "works.ifc"'})
        compared = server.submit("compare", revision=first["id"], other_revision=second["id"])
        alone = server.submit("assess", revision=second["id"], model="UPPER.ifc")
        summaries = [each["assessment"]["summary"] for each in server.revisions(path)]
        assert [each["not_applied"] for each in summaries] == [["works.ifc"], []]
        assert summaries[1]["gwp_kg"] == approx(12 * C30_KG + 6 * C50_KG)
        assert server.result(compared)["difference_kg"] == approx(6 * (385 - 295))
        assert server.result(alone)["gwp_kg"] == approx(12 * C30_KG)
        assert server.job(alone)["name"] == "Revision 2, upper.ifc alone"
        assert len(list(tmp_path.glob("data/*take-offs/*"))) == 3

        kept = server.send(f"{path}/revisions", job=alone).json()
        assert kept["name"] == "Lower #1.ifc + upper.ifc + works.ifc"
        sent = server.api.get(f"{path}/revisions/{kept['id']}/file?model=upper.ifc")
        assert b"Precarbon_Impacts" in sent.content
        assert server.send(f"{path}/revisions", remove="upper.ifc").is_success
        unclear = server.send(f"{path}/revisions", job=alone)
        assert (unclear.status_code, "mode=add" in unclear.text) == (409, True)

        mistyped = ("c.toml", b'[combine]\nprefer = "work.ifc"')
        job = server.ended(server.submit("assess", revision=first["id"], config=mistyped))
        assert "'work.ifc', which is none of the models" in job["error"]
