"""A real server on loopback, in a process of its own."""

import os
import re
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import httpx
import psutil

from databases import sqlite_url

BILL = b"name,quantity,unit\nConcrete C30,%d,m3\n"  # 295 kg for each m3: GB/T 51366, Table D.0.1


def until(found, seconds=600):
    deadline = time.monotonic() + seconds
    while not (value := found()):
        assert time.monotonic() < deadline, "it did not happen in time"
        time.sleep(0.1)
    return value


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def job_processes(pid):
    found = []
    for child in psutil.Process(pid).children(recursive=True):
        with suppress(psutil.Error):
            found += [child] * ("precarbon.jobs.isolated.child" in child.cmdline())
    return found


class Server:
    def __init__(self, folder, *options, url=None, token=""):
        folder.mkdir(exist_ok=True)
        self.folder, self.url = folder, url or sqlite_url(folder / "team.sqlite")
        self.environment = os.environ | {"PRECARBON_DB": self.url, "PRECARBON_TOKEN": token}
        command = ["serve", "--port", 0, "--data", folder / "data", *options]
        with (folder / "log").open("ab") as log:
            self.process = subprocess.Popen(
                [sys.executable, "-m", "precarbon", *map(str, command)],
                env=self.environment, stdout=subprocess.PIPE, stderr=log, text=True,
            )  # fmt: skip
        found = re.search(r"http://\S+", self.process.stdout.readline())
        assert found, self.log()
        self.address, headers = found[0], {"Authorization": f"Bearer {token}"} if token else {}
        self.api = httpx.Client(
            base_url=f"{self.address}/api", headers=headers, timeout=60, trust_env=False
        )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.api.close()
        self.process.terminate()
        self.process.communicate()
        assert "Traceback" not in self.log(), self.log()

    def log(self):
        return (self.folder / "log").read_text("utf-8")

    def ask(self, method, path, **options):
        answer = self.api.request(method, path, **options)
        assert answer.is_success, answer.text
        return answer.json() if answer.content else None

    def send(self, path, **fields):
        """A file is a Path, or a name and its bytes. A list gives its field several times."""
        parts = [
            (key, (value.name, value.read_bytes()) if isinstance(value, Path) else value)
            if isinstance(value, Path | tuple)
            else (key, (None, str(value)))
            for key, values in fields.items()
            for value in (values if isinstance(values, list) else [values])
        ]
        return self.api.post(path, files=parts)

    def submit(self, kind, file=None, **fields):
        answer = self.send("/jobs", kind=kind, **({"file": file} if file else {}), **fields)
        assert answer.is_success, answer.text
        return answer.json()["id"]

    def job(self, job_id):
        return self.ask("GET", f"/jobs/{job_id}")

    def ended(self, job_id):
        until(lambda: self.job(job_id)["status"] not in ("queued", "running"))
        return self.job(job_id)

    def result(self, job_id, name="result.json"):
        job = self.ended(job_id)
        assert job["status"] == "done", (job["error"], self.log())
        return self.ask("GET", f"/jobs/{job_id}/files/{name}")

    def project(self, *models, **values):
        """The path of a new project with these revisions."""
        path = "/projects/" + self.ask("POST", "/projects", json={"name": "P"} | values)["id"]
        for model in models:
            assert self.send(f"{path}/revisions", file=model).is_success
        return path

    def revisions(self, path):
        """Once they are all assessed."""
        for each in self.ask("GET", path)["revisions"]:
            self.ended(each["assessment"]["id"])
        return self.ask("GET", path)["revisions"]
