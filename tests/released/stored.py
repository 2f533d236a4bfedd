"""Reads what a release stored, and what today's commands make of it."""

import json
import os

from support import run


def loaded(path):
    return json.loads(path.read_bytes())


def printed(url, *arguments):
    done = run(*arguments, env=os.environ | {"PRECARBON_DB": url})
    assert done.returncode == 0, done.stderr
    return done.stdout


def sections(result):
    return {row["id"]: row["new_section_mm"] for row in result["changes"] if row["new_section_mm"]}
