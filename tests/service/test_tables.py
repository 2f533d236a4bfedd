"""Previews of tables, the corrections that are kept with them, and uploads that are refused."""

import json
import zipfile
from io import BytesIO

import pytest

from precarbon.jobs.table_preview import preview_table
from precarbon.model.tables import TableChoice
from precarbon.service.storage import blobs
from precarbon.service.storage.store import Store
from service.bills import C30_KG, ONLY_MAKING, two_options, two_quantities
from service.serving import BILL, Server, job_processes

BUILT, TENDER = ({"columns": {"quantity": name}} for name in ("Built qty", "B"))


def sent(server, path, **fields):
    if "corrections" in fields:
        fields["corrections"] = json.dumps(fields["corrections"])
    answer = server.send(path, **fields)
    assert answer.is_success, answer.text
    return answer.json()


def volumes_m3(server, path):
    return [each["assessment"]["summary"]["gwp_kg"] / C30_KG for each in server.revisions(path)]


def test_a_preview_passes_the_queue_and_stores_nothing(tmp_path):
    with Server(tmp_path, "--workers", 0) as server:
        refused = sent(server, "/tables/preview", file=two_options())
        assert "two versions" in refused["error"] and str(tmp_path) not in refused["error"]
        said = {"sheets": ["Option 2"]}
        found = sent(server, "/tables/preview", file=two_options(), corrections=said)
        (sheet,) = (each for each in found["sheets"] if each["is_read"])
        assert (found["error"], found["choice"], sheet["name"]) == (None, said, "Option 2")
        assert [each["role"] for each in sheet["columns"]] == ["name", "quantity", "unit"]
        rows = [(r["number"], r["fate"], r["quantity"]) for r in sheet["above"] + sheet["rows"]]
        assert rows == [(1, "title", None), (3, "quantity", 20)]
        assert server.ask("GET", "/jobs") == server.ask("GET", "/projects") == []
        assert not list((tmp_path / "data" / "precarbon-scratch").iterdir())


def test_a_refused_table_is_shown_under_the_header_that_was_found(tmp_path):
    text = "Description,Qty,Unit,Remarks\nConcrete,works,to,the frame\nConcrete C30,1.250,m3,\n"
    (tmp_path / "b.csv").write_text(text.replace(",", ";"), "utf-8")
    found = preview_table(tmp_path / "b.csv", TableChoice())
    assert found["error"] and found["sheets"][0]["header_row"] == 1


def test_a_preview_is_limited_as_a_job_is(tmp_path):
    packed = BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(9_000_000))
    limits = ("--max-upload-mb", 7, "--max-unpacked-mb", 8, "--job-memory-mb", 5, "--workers", 0)
    with Server(tmp_path, *limits) as server:
        for file, status, words in (
            (("a.xlsx", packed.getvalue()), 413, "unpacks to 9 MB"),
            (("a.csv", bytes(7_200_000)), 413, "limit of 7 MB"),
            (("a.csv", BILL % 1 * 130_000), 422, "5 MB of memory"),  # more than a JSON body may be
        ):
            answer = server.send("/tables/preview", file=file)
            assert (answer.status_code, words in answer.text) == (status, True), answer.text
        assert not job_processes(server.process.pid)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"file": ("a.csv", b"")}, "a.csv is empty"),
        ({"file": ("a.xlsx", b"PK\x03\x04 cut")}, "a.xlsx is not a readable workbook"),
        ({"file": ("a.txt", b"Dear client\nThank you\n")}, "a.txt holds no table"),
        ({"kind": "bill"}, "Send file or revision"),
        ({"file": two_quantities(), "corrections": "[" * 5000}, "no JSON object"),
        ({"file": two_quantities(), "corrections": '{"file": "*"}'}, "without file"),
        ({"file": two_quantities(), "corrections": '{"header_row": -1}'}, "header_row"),
        ({"file": two_quantities(), "corrections": '{"ignore": "\\ud800"}'}, "corrections of"),
        ({"file": ("a.ifc", b"x"), "corrections": "{}"}, "a.ifc is no table"),
    ],
)
def test_a_wrong_preview_is_refused(server, fields, words):
    answer = server.send("/tables/preview", **fields)
    assert (answer.status_code, words in answer.text) == (422, True), answer.text


def test_corrections_stay_with_their_file_and_reach_no_other(server):
    settings = f'{ONLY_MAKING}\n[[tables]]\ncolumns.quantity = "B"\nignore = "C"\n'
    path = server.project(settings=settings)
    said = {"b[1].csv": BUILT}
    first = sent(server, f"{path}/revisions", file=two_quantities("b[1].csv"), corrections=said)
    # As a pattern, the first name would match the second.
    files = [two_quantities("B[1].csv", 20, 24), two_quantities("b1.csv", 100, 200)]
    second = sent(server, f"{path}/revisions", file=files)
    assert [each["corrections"] for each in second["models"]] == [{}, BUILT]
    store = Store(server.url)
    assert volumes_m3(server, path) == [12, 24 + 100]
    blobs.remove_unused(store, older_than_s=0)
    store.close()

    # They outlive the job that first used them, and a change of the settings.
    server.ask("DELETE", f"/jobs/{first['assessment']['id']}")
    assert server.ask("GET", path)["settings"] == settings
    server.ask("PATCH", path, json={"settings": settings + "# again"})
    assert volumes_m3(server, path) == [12, 24 + 100]
    preview = sent(server, "/tables/preview", revision=second["id"], model="b1.csv")
    assert (preview["is_corrected"], preview["choice"]["ignore"]) == (False, ["C"])


def test_a_correction_reaches_the_same_file_in_every_revision(server):
    path = server.project(settings=ONLY_MAKING)
    first = sent(
        server, f"{path}/revisions", file=two_quantities(), corrections={"bill.csv": TENDER}
    )
    sent(server, f"{path}/revisions", file=two_quantities())
    last = sent(server, f"{path}/revisions", file=two_quantities(tender=30, built=36))
    server.ask("PATCH", f"{path}/revisions/{first['id']}/corrections", json={"bill.csv": BUILT})
    job_id = server.submit("compare", revision=first["id"], other_revision=last["id"])
    assert volumes_m3(server, path) == [12, 12, 30]
    assert server.revisions(path)[-1]["assessment"]["id"] == last["assessment"]["id"]
    assert [server.result(job_id)[side]["gwp_kg"] / C30_KG for side in "ab"] == [12, 30]


def test_a_refused_upload_is_taken_back_only_where_that_is_asked(server):
    path, alone = server.project(("a.csv", BILL % 1)), server.project()
    broken = ("cut.ifc", b"ISO-10303-21;")
    revision = sent(server, f"{path}/revisions", file=broken, if_refused="remove-project")
    frame = ("f.toml", b"[grid")
    job_id = server.submit("optimise", frame, project=alone[10:], if_refused="remove-project")
    job = server.ended(revision["assessment"]["id"])
    assert (job["error"][:20], job["project_id"]) == ("cut.ifc is cut short", None)
    assert server.ended(job_id)["status"] == "failed"
    assert server.api.get(alone).status_code == 404

    sent(server, f"{path}/revisions", file=broken)
    states = [(each["number"], each["assessment"]["status"]) for each in server.revisions(path)]
    assert states == [(1, "done"), (2, "failed")]
