"""Databases whose tables are those of an earlier revision."""

from alembic import command
from alembic.config import Config
from sqlalchemy import MetaData, select

from databases import sqlite_url
from precarbon.factors.database import borrowed, connect, engine_for, stored_revision, writing
from support import ROOT


def stored_at(revision, url, folder, fill):
    """Runs `fill` on a scratch database, and copies its factors to `url` in the older tables."""
    scratch = sqlite_url(folder / "scratch.sqlite")
    filled, engine = fill(scratch), engine_for(url)
    with connect(scratch) as source, borrowed(engine) as target, writing(target):
        config = Config(attributes={"connection": target})
        config.set_main_option("script_location", str(ROOT / "migrations"))
        command.upgrade(config, revision)
        (metadata := MetaData()).reflect(target)
        for table in (each for each in metadata.sorted_tables if each.name.startswith("factor_")):
            if rows := source.execute(select(table)).mappings().all():
                target.execute(table.insert(), list(map(dict, rows)))
        assert stored_revision(target) == revision
    engine.dispose()
    return filled
