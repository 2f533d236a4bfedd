import io
import socket
import zipfile
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import precarbon
from precarbon.jobs.kept_take_offs.readers import as_bytes, from_bytes
from precarbon.service.file_names import on_disk
from service.serving import BILL, Server, has_ended, job_processes, until
from structure.frames import SMALL_FILE
from support import SAMPLES, run, write

FRAME = SAMPLES / "small_frame_ifc4.ifc"
LONG = {"kind": "optimise", "file": ("long.toml", SMALL_FILE.encode()), "evaluations": 1_000_000}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server"), token="a secret") as started:
        yield started


def test_the_csv_ledger_is_made_when_it_is_asked_for(server, tmp_path):
    job = server.ended(server.submit("assess", file=FRAME))
    assert {"name": "ledger.csv", "size_bytes": 0, "is_made_on_request": True} in job["files"]
    precarbon.assess(FRAME, tmp_path, only="ledger.csv")
    for address in (f"/jobs/{job['id']}/files/", server.address + job["link"]):
        assert (
            server.api.get(f"{address}ledger.csv").content == (tmp_path / "ledger.csv").read_bytes()
        )


def test_every_kind_gives_what_its_command_gives(server, tmp_path):
    pieces = write(tmp_path / "p.csv", "id,kind,length_m,width_m,height_m\na,slab,4,2,0.2\n")
    frame, older = write(tmp_path / "f.toml", SMALL_FILE), SAMPLES / "small_frame_ifc2x3.ifc"
    cases = [
        ("assess", precarbon.assess, [FRAME], {"library": "eu"}, "elements"),
        ("transport", precarbon.plan_transport, [pieces], {"seed": 3}, "trucks"),
        ("optimize", precarbon.optimise, [frame], {"seed": 3, "evaluations": 120}, "best"),
        ("uncertainty", precarbon.uncertainty, [FRAME], {"seed": 3, "runs": 500}, "sd_kg"),
        ("compare", precarbon.compare, [FRAME, older], {"seed": 3}, "probability_a_lower"),
        ("scenarios", precarbon.scenarios, [FRAME], {}, "circular"),
    ]
    jobs = [
        server.submit(kind, **dict(zip(("file", "other"), paths, strict=False)), **options)
        for kind, _, paths, options, _ in cases
    ]
    for job_id, (kind, function, paths, options, key) in zip(jobs, cases, strict=True):
        assert server.result(job_id)[key] == function(*paths, tmp_path / kind, **options)[key]
        files = server.job(job_id)["files"]
        listed = {tmp_path / kind / each["name"] for each in files}
        assert listed == set((tmp_path / kind).rglob("*.*"))
    assert server.api.get(f"/jobs/{jobs[1]}/files/ledger.csv").status_code == 404
    written = server.api.get(f"/jobs/{jobs[0]}/files/model.ifc")
    assert written.content.startswith(FRAME.read_bytes()[:200])
    assert b"Precarbon_Impacts" in written.content


def test_bad_input_fails_with_its_message_and_no_path_of_the_server(server):
    job = server.ended(server.submit("assess", ("cut.ifc", FRAME.read_bytes()[:900])))
    assert (job["status"], job["files"]) == ("failed", [])
    assert job["error"].startswith("cut.ifc is cut short")
    assert server.api.get(f"/jobs/{job['id']}/files/result.json").status_code == 404


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"kind": "sing", "file": FRAME}, "kind: "),
        ({"kind": "assess"}, "Send file or revision"),
        ({"kind": "compare", "file": FRAME}, "Send other or"),
        ({"kind": "assess", "file": ("a.ifc", b"")}, "a.ifc is empty"),
        ({"kind": "assess", "file": FRAME, "evaluations": 9}, "is for optimise"),
        ({"kind": "assess", "file": FRAME, "libary": "eu"}, "libary: "),
        ({"kind": "assess", "file": FRAME, "boundary": "Z9"}, "boundary is"),
        ({"kind": "assess", "file": ("a.csv", b"1"), "mapping": ("A.csv", b"2")}, "Two of the"),
    ],
)
def test_a_wrong_request_is_refused_at_once(server, fields, words):
    answer = server.send("/jobs", **fields)
    assert (answer.status_code, words in answer.json()["detail"]) == (422, True), answer.text


def test_cancel_ends_the_process(server):
    job_id = server.submit(**LONG)
    processes = until(lambda: job_processes(server.process.pid))
    assert server.api.get(f"/jobs/{job_id}/files/result.json").status_code == 409
    assert server.ask("POST", f"/jobs/{job_id}/cancel")["status"] == "cancelled"
    until(lambda: all(map(has_ended, processes)), 15)
    assert (server.job(job_id)["status"], server.job(job_id)["files"]) == ("cancelled", [])
    server.ask("DELETE", f"/jobs/{job_id}")
    assert server.api.get(f"/jobs/{job_id}").status_code == 404


def test_a_choice_changes_every_revision_without_a_new_take_off(server):
    odd = "=Qx; 1,5 <b>"
    model = FRAME.read_bytes().replace(b"'Concrete C30/37'", f"'{odd}'".encode())
    bill = f'name,quantity,unit\nConcrete C30,1,m3\n"{odd}",2,m3\n'.encode()
    path = server.project(("a.ifc", model), ("b.csv", bill), settings='boundary = "A1-A3"')
    server.ask("PATCH", path, json={"budget_kg": 2130})
    first, second = server.revisions(path)
    assert server.result(first["assessment"]["id"], "view.json")["matches"][0]["name"] == odd
    assert (second["assessment"]["summary"]["gwp_kg"], second["budget_share"]) == (295, None)

    (kept,) = (server.folder / "data").glob("*take-offs/*")
    building, target = from_bytes(kept.read_bytes(), FRAME)
    building.name = "From the kept take-off"
    kept.write_bytes(as_bytes((building, target)))
    assert server.api.patch(f"{path}/mapping", json={odd: {"factor": "no"}}).status_code == 422
    server.ask("PATCH", f"{path}/mapping", json={odd: {"factor": "concrete-c50"}})
    first, second = server.revisions(path)
    assert server.result(first["assessment"]["id"])["name"] == building.name
    totals = [second[key]["summary"]["gwp_kg"] for key in ("earlier", "assessment")]
    assert (totals, second["budget_share"]) == ([295, 295 + 2 * 385], 0.5)

    job_id = server.submit("compare", revision=second["id"], other_revision=second["id"])
    assert server.result(job_id)["b"]["gwp_kg"] == 295 + 2 * 385
    assert server.api.get(f"{path}/revisions/{first['id']}/file").content == model
    assert server.ask("PATCH", f"{path}/mapping", json={odd: None}) == {}
    server.ask("DELETE", path)
    assert server.api.get(f"/jobs/{job_id}").status_code == 404


def test_imported_factors_are_the_whole_teams(server):
    table = b"id;name;unit;source;gwp;density_kg_m3\ngreen;Concrete C30;m3;An EPD;100,5;2400\n"
    job = server.ended(
        server.send("/factors/import", file=("f.csv", table), library="own").json()["id"]
    )
    assert (job["summary"]["added"], "own" in server.ask("GET", "/factors/libraries")) == (1, True)
    (found,) = server.ask("GET", "/factors", params={"library": "own", "text": "Beton"})
    assert found["impacts"] == {"GWP": {"A1-A3": 100.5}}
    job_id = server.submit("assess", ("b.csv", BILL % 2), library="own", boundary="A1-A3")
    assert server.result(job_id)["gwp_kg"] == 201


def test_settings_can_name_only_the_files_sent_with_them(server, tmp_path):
    mapping = write(tmp_path / "m.csv", "name,factor\nConcrete C30,concrete-c50\n")
    bill, outside = ("b.csv", BILL % 1), mapping.as_posix()
    texts = (
        f"mapping = '{outside}'",
        "[transport]\ndrive_cycle = '../task.json'",
        f"[[sweeps]]\nsetting = 'mapping'\nvalues = ['{outside}']",
    )
    jobs = [server.submit("uncertainty", bill, config=("c.toml", t.encode())) for t in texts]
    assert all("sent with the job" in server.ended(each)["error"] for each in jobs)
    refused = server.api.post("/projects", json={"name": "P", "settings": texts[0]})
    assert "sent with the job" in refused.text
    config = ("c.toml", b"mapping = 'm.csv'\nboundary = 'A1-A3'")
    project = server.project(library="eu")
    server.ask("PATCH", f"{project}/mapping", json={"Concrete C30": {"factor": "exclude"}})
    config = (config[0], config[1] + b"\nlibrary = 'cn'")  # what is sent wins over the project
    job_id = server.submit("assess", bill, config=config, attachments=mapping, project=project[10:])
    assert server.result(job_id)["gwp_kg"] == 385


def test_no_name_leaves_its_folder_or_runs(server):
    module = ("polars.py", b"raise SystemExit(7)")
    job_id = server.submit("assess", ("../../../out.csv", BILL % 1), attachments=module)
    assert server.result(job_id)["input"]["name"] == "out.csv"
    assert not list(server.folder.parent.rglob("out.csv"))
    for name in ("..%2Ftask.json", "..%2F..%2F..%2Fteam.sqlite", "%2Fout.csv", "out.csv", "%00"):
        assert server.api.get(f"/jobs/{job_id}/files/{name}").status_code == 404
    assert server.api.get(f"{server.address}/page/..%2Fapp.py").status_code == 404


@given(
    st.lists(st.text() | st.sampled_from(["/", "\\", "..", "C:", "nul", ".ifc", ".py", "\ud800"]))
)
def test_any_name_becomes_a_plain_one(parts):
    name = on_disk("".join(parts))
    assert Path(name).name == name and 0 < len(name.encode()) < 140
    assert not (set(name) & set('\\/:*?"<>|\0') or name.startswith(".") or name.endswith(".py"))
    assert name.split(".")[0].lower() != "nul"


def test_uploads_and_the_queue_are_limited(tmp_path):
    limits = ("--max-upload-mb", 1, "--max-unpacked-mb", 2, "--max-queue", 2, "--workers", 0)
    bomb = io.BytesIO()
    with zipfile.ZipFile(bomb, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.ifc", bytes(3_000_000))
    with Server(tmp_path, *limits) as server:
        answer = server.send("/jobs", kind="assess", file=("a.ifczip", bomb.getvalue()))
        assert (answer.status_code, "unpacks to 3 MB" in answer.text) == (413, True)
        with socket.create_connection(("127.0.0.1", server.api.base_url.port), 10) as early:
            early.sendall(b"POST /api/jobs HTTP/1.1\r\nHost: localhost\r\n")
            early.sendall(b"Content-Length: 9000000\r\n\r\n")
            assert b" 413 " in early.recv(100)  # with none of the body sent
        start = b'--b\r\nContent-Disposition: form-data; name="file"; filename="a"\r\n\r\n'
        headers = {"Content-Type": "multipart/form-data; boundary=b"}
        unstated = server.api.post(
            "/jobs", content=iter([start, bytes(2 * 10**6)]), headers=headers
        )
        assert (unstated.status_code, "limit of 1 MB" in unstated.text) == (413, True)
        answers = [server.send("/jobs", kind="assess", file=FRAME) for _ in range(3)]
        assert [each.status_code for each in answers] == [200, 200, 429]
        taken = run("serve", "--port", server.api.base_url.port, env=server.environment)
        assert (taken.returncode, "another --port" in taken.stderr) == (2, True)


@pytest.mark.parametrize("limit", [("--job-minutes", 0.01), ("--job-memory-mb", 50)])
def test_a_job_past_its_limit_is_ended(tmp_path, limit):
    with Server(tmp_path, *limit) as server:
        job = server.ended(server.submit(**LONG))
        assert (job["status"], limit[0] in job["error"]) == ("failed", True)
        assert not job_processes(server.process.pid)
