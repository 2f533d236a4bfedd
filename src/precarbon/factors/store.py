"""Loads and changes libraries. Every change is one transaction and makes a new version."""

import re
from collections.abc import Callable, Iterable, Mapping

from sqlalchemy import Column, Connection, select

from precarbon.errors import InputError
from precarbon.factors import schema
from precarbon.factors.bundle import bundle_digest, bundled_libraries, read_bundle
from precarbon.factors.checks import check_dataset, check_text
from precarbon.factors.database import connect, writing
from precarbon.factors.versions import list_versions, read_version, save_version
from precarbon.model.factors import Dataset, Library

_NAME = re.compile(r"\w[\w.-]{0,63}")
_USERS_IDS, _USERS_ROLES = schema.user_dataset.c.dataset_id, schema.user_role.c.role


def load_library(name: str = "cn", url: str | None = None) -> Library:
    """The current version of a library, or with "NAME@VERSION" that version."""
    name, pinned, version = name.partition("@")
    with connect(url) as connection:
        current, built_on = _head(connection, name)
        if _is_stale(name, built_on):
            with writing(connection):
                current = _follow_bundle(connection, name)
        if current is None:
            raise InputError(
                f"There is no factor library {name!r}. Use one of "
                f"{', '.join(_names(connection))}, or start it with `precarbon factors add`."
            )
        if pinned and version not in (known := list_versions(connection, name)):
            raise InputError(
                f"This database has no version {version!r} of the library {name!r}. It has "
                f"{', '.join(known)}; {current} is the current one."
            )
        return read_version(connection, name, version or current)


def library_names(url: str | None = None) -> list[str]:
    with connect(url) as connection:
        return _names(connection)


def save_datasets(
    name: str,
    datasets: Iterable[Dataset],
    indicator_units: Mapping[str, str] | None = None,
    url: str | None = None,
) -> Library:
    """Adds the user's datasets, replacing any with the same ids. Starts the library if need be."""
    return change_library(name, lambda _: datasets, indicator_units, url)


def change_library(
    name: str,
    edit: Callable[[Library], Iterable[Dataset]],
    indicator_units: Mapping[str, str] | None = None,
    url: str | None = None,
    roles: Mapping[str, str] | None = None,
) -> Library:
    """Saves what `edit` makes from the current library, with no other writer in between."""
    if not _NAME.fullmatch(name):
        raise InputError(
            f"{name!r} cannot be changed: name the library with letters, digits, '-', '_' and "
            "'.' only, and without a version."
        )
    with connect(url) as connection, writing(connection):
        current = _follow_bundle(connection, name)
        if current:
            before = read_version(connection, name, current)
        else:
            before = Library(name, "", {}, {"GWP": "kg CO2e"}, {})
        units = _merged_units(before, indicator_units or {})
        for text in (*units, *units.values(), *(roles or ())):
            check_text(text)
        changed: dict[str, Dataset] = {}
        for dataset in edit(before):
            check_dataset(dataset, units)
            if changed.setdefault(dataset.id, dataset) != dataset:
                raise InputError(f"Two different datasets have the id {dataset.id!r}. Change one.")
        datasets = {**before.datasets, **changed}
        defaults = {**before.defaults, **(roles or {})}
        version = save_version(connection, name, datasets, units, defaults)
        _set_head(connection, name, version=version)
        _mark_as_users(connection, name, _USERS_IDS, changed)
        moved = (role for role, chosen in defaults.items() if before.defaults.get(role) != chosen)
        _mark_as_users(connection, name, _USERS_ROLES, moved)
        return read_version(connection, name, version)


def _merged_units(library: Library, added: Mapping[str, str]) -> dict[str, str]:
    units = dict(library.indicator_units)
    for indicator, unit in added.items():
        if units.setdefault(indicator, unit) != unit:
            raise InputError(
                f"The library {library.name!r} holds {indicator} in {units[indicator]}, not in "
                f"{unit}. Convert the values, or give the indicator another name."
            )
    return units


def _is_stale(name: str, built_on: str | None) -> bool:
    path = bundled_libraries().get(name)
    return path is not None and bundle_digest(path) != built_on


def _follow_bundle(connection: Connection, name: str) -> str | None:
    """Rebuilds a bundled library from its file and the user's datasets, if the file changed."""
    current, built_on = _head(connection, name)
    if not _is_stale(name, built_on):
        return current
    path = bundled_libraries()[name]
    shipped = read_bundle(path)
    datasets, units = dict(shipped.datasets), dict(shipped.indicator_units)
    defaults = dict(shipped.defaults)
    if current:
        before = read_version(connection, name, current)
        own = [before.datasets[dataset_id] for dataset_id in _users(connection, name, _USERS_IDS)]
        datasets |= {dataset.id: dataset for dataset in own}
        own_ids, own_roles = {dataset.id for dataset in own}, _users(connection, name, _USERS_ROLES)
        for role, chosen in before.defaults.items():
            if chosen in own_ids or (role in own_roles and chosen in datasets):
                defaults[role] = chosen
        used = {key.indicator for dataset in own for key in dataset.values}
        units = _merged_units(shipped, {key: before.indicator_units[key] for key in used})
    version = save_version(connection, name, datasets, units, defaults)
    _set_head(connection, name, version=version, bundle_digest=bundle_digest(path))
    return version


def _head(connection: Connection, name: str) -> tuple[str | None, str | None]:
    """The library's current version, and the digest of the bundled file behind it."""
    if not _NAME.fullmatch(name):
        return None, None
    row = connection.execute(select(schema.library).where(schema.library.c.library == name)).first()
    return (row.version, row.bundle_digest) if row else (None, None)


def _set_head(connection: Connection, name: str, **columns: str) -> None:
    update = schema.library.update().where(schema.library.c.library == name).values(**columns)
    if not connection.execute(update).rowcount:
        connection.execute(schema.library.insert().values(library=name, **columns))


def _users(connection: Connection, name: str, column: Column[str]) -> set[str]:
    """The dataset ids or the roles that are the user's own in this library."""
    return set(connection.scalars(select(column).where(column.table.c.library == name)))


def _mark_as_users(
    connection: Connection, name: str, column: Column[str], keys: Iterable[str]
) -> None:
    if new := set(keys) - _users(connection, name, column):
        rows = [{"library": name, column.name: key} for key in new]
        connection.execute(column.table.insert(), rows)


def _names(connection: Connection) -> list[str]:
    return sorted({*connection.scalars(select(schema.library.c.library)), *bundled_libraries()})
