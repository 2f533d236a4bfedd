from functools import cache

import pytest

from precarbon.factors.importers import Imported, files_in, read_factors
from precarbon.model.factors import Library
from support import library


@pytest.fixture(scope="session")
def published(shared):
    """A bundled library, or that of a publisher's file, read without a database."""

    @cache
    def of(name):
        if name in ("cn", "eu"):
            return library(name)
        path, found = shared / "factors" / name, Imported()
        for file in files_in(path) if path.is_dir() else [path]:
            read_factors(file, found)
        return Library(name, "", found.datasets, found.indicator_units, found.roles)

    return of
