import json
import lzma
import shutil
from functools import cache
from pathlib import Path

import pytest

from support import run

DATA = Path(__file__).with_name("data")


@pytest.fixture(scope="session")
def released(tmp_path_factory):
    """An unpacked copy of the release's files, so that no test can change them."""
    folder = shutil.copytree(DATA / "0.1.0", tmp_path_factory.mktemp("released") / "files")
    for packed in folder.glob("*.xz"):
        packed.with_suffix("").write_bytes(lzma.decompress(packed.read_bytes()))
    return folder


@pytest.fixture(scope="session")
def revit_reply(released):
    """Sends a request of the released add-in, as that add-in does."""

    @cache
    def reply(action):
        request = shutil.copy(released / f"revit/{action}.json", released / "revit/request.json")
        done = run("revit", "answer", request)
        assert done.returncode in (0, 2), done.stderr
        content = json.loads(request.with_name("reply.json").read_bytes())
        assert (content.get("error"), done.returncode) == (None, 0)
        return content

    return reply
