"""Ties a workspace's folder to its database: the originals in one are those of the other's graph.

Both hold the same random identity, from the first load, correction, backup or restore on. It
travels with a folder that is moved or copied. Each also notes where it last saw the other, but
only to say so in a refusal.
"""

import secrets
import tomllib
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from graph.model.disk import cause, is_full
from graph.model.endpoint import Endpoint
from graph.model.errors import ClewError, RefusedError
from graph.model.files import write_text
from graph.model.layout import list_own
from graph.model.notes import Remedy
from graph.server.disk_space import NoRoomError

if TYPE_CHECKING:
    from graph.db.store import Store
    from graph.db.tenancy import Tenancy

FORMAT = 2  # a Clew of format 1 would delete the originals of replaced files
SETTINGS = "clew.toml"
HEADING = "# This folder is a Clew workspace.\n"
PRIVATE = "private"


@dataclass(frozen=True)
class Record:
    """What a folder says of its database."""

    identity: str | None
    database: str | None
    format: int = FORMAT


def name_database(external: Endpoint | None) -> str:
    if external is None:
        return PRIVATE
    scheme, slashes, rest = external.uri.rpartition("://")
    address = f"{scheme}{slashes}{rest.rpartition('@')[2]}"  # without a password
    return f"{address}, database {external.database}" if external.database else address


def read_record(folder: Path) -> Record:
    settings = tomllib.loads((folder / SETTINGS).read_text("utf-8-sig"))
    return Record(settings.get("identity"), settings.get("database"), settings["format"])


def write_record(folder: Path, record: Record) -> None:
    import tomli_w

    settings = tomllib.loads((folder / SETTINGS).read_text("utf-8-sig")) | vars(record)
    kept = {key: value for key, value in settings.items() if value is not None}
    write_text(folder / SETTINGS, HEADING + tomli_w.dumps(kept))


def check_before_start(folder: Path, *, restoring: bool) -> None:
    """Refuse to make a private database for a folder whose case is in another."""
    if not (folder / "neo4j" / "data").exists():
        record = read_record(folder)
        if record.identity or _list_originals(folder):
            _allow_only_restore(folder, record, PRIVATE, restoring)


def check(store: "Store", database: str, *, restoring: bool = False) -> "Tenancy":
    """Refuse a database that is not the folder's. Writes nothing, unless to adopt an older case.

    If `restoring`, a folder may also fill its own database again after that was emptied.
    """
    from graph.db.tenancy import Tenancy

    tenancy = Tenancy(store)
    folder, record = store.folder, read_record(store.folder)
    if record.identity and record.identity == tenancy.identity:
        return tenancy
    if record.identity:
        if record.identity == tenancy.key:
            _adopt(store, database)
        elif tenancy.identity or tenancy.used:
            raise _mismatch(folder, record, database, _holdings(tenancy))
        else:
            _allow_only_restore(folder, record, database, restoring)
    elif tenancy.half_restored and not tenancy.identity:
        pass  # its files and graph cannot agree, and only a restore is let in
    elif originals := _list_originals(folder):
        if _was_first_load_killed(store, tenancy, originals):
            pass  # the next writer pairs them
        elif not tenancy.used:
            _allow_only_restore(folder, record, database, restoring)
        elif _knows(tenancy, originals, inside=store.private):
            _adopt(store, database)
        else:
            raise _mismatch(folder, record, database, _holdings(tenancy))
    elif not store.private and tenancy.used and (tenancy.identity or tenancy.loaded):
        raise _taken(folder, database, tenancy)
    return tenancy


def pair(store: "Store", database: str) -> None:
    """Have the two record each other, and shut older Clews out. Call it after `check`."""
    from graph.db.tenancy import Tenancy

    record, tenancy = read_record(store.folder), Tenancy(store)
    # An unused database gets a new identity, which shuts out the folder that had it before.
    identity = record.identity or (tenancy.used and tenancy.identity) or secrets.token_hex(16)
    try:
        if tenancy.outdated or (tenancy.identity, tenancy.folder) != (identity, str(store.folder)):
            identity = tenancy.assign(identity)
        if record != Record(identity, database):
            write_record(store.folder, Record(identity, database))
    except NoRoomError:
        pass  # nothing can be loaded either, and a backup must still work
    except OSError as error:
        if not is_full(error):
            raise ClewError(f"Cannot write {store.folder / SETTINGS}: {cause(error)}") from error


def _adopt(store: "Store", database: str) -> None:
    with suppress(ClewError):  # someone who may only read gets in, and the next writer pairs them
        pair(store, database)


def _list_originals(folder: Path) -> set[str]:
    return {path.name for path in list_own(folder, "originals") if not path.suffix}


def _was_first_load_killed(store: "Store", tenancy: "Tenancy", originals: set[str]) -> bool:
    """Whether an earlier release copied these originals for this database, and never wrote to it.

    They may instead belong to a database that is forgotten. Then a load that ended has cached its
    documents, or the folder has a private database too, or that was made after they were copied.
    """
    folder, server = store.folder, store.folder / "neo4j"
    if tenancy.identity or not tenancy.claimed or tenancy.loaded:
        return False
    if any("-documents-" in path.name for path in list_own(folder, "cache")):
        return False
    if not store.private:
        return not (server / "data").exists()
    copied = min((folder / "originals" / one[:2] / one).stat().st_mtime for one in originals)
    return (server / "password").stat().st_mtime <= copied


def _knows(tenancy: "Tenancy", originals: set[str], *, inside: bool) -> bool:
    """One shared file proves little, but a killed load may leave many that the graph never got.

    So one is enough if a load was under way, or if the database lies inside the folder.
    """
    known = tenancy.count_known(originals)
    return 2 * known > len(originals) or (known > 0 and (inside or tenancy.unresolved))


def _allow_only_restore(folder: Path, record: Record, database: str, restoring: bool) -> None:
    """The folder has a case, and the database has none."""
    if record.database != database:
        raise _mismatch(folder, record, database, "holds no case")
    if not restoring:
        raise RefusedError(
            f"The workspace {folder} belongs to a case that is missing from {_describe(database)}: "
            f"it was emptied or made anew. {Remedy.LOST_CASE} Nothing was changed."
        )


def _mismatch(folder: Path, record: Record, database: str, holds: str) -> RefusedError:
    if record.database == PRIVATE != database:
        remedy = "Unset NEO4J_URI to use the workspace's own server"
    elif record.database not in (None, database):
        remedy = f"Set NEO4J_URI to reach {_describe(record.database or '')}"
    else:
        remedy = "Set or unset NEO4J_URI and NEO4J_DATABASE as they were when it was loaded"
    stray = (
        f"If the database is the right one, and never got the files in {folder / 'originals'}, "
        "move that folder elsewhere. "
    )
    return RefusedError(
        f"The workspace {folder} belongs to another database than {_describe(database)}, which "
        f"{holds}. {remedy}, or {Remedy.OTHER_WORKSPACE} {'' if record.identity else stray}"
        "To move a case to another database, back it up and restore it into a new folder. "
        "Nothing was changed."
    )


def _holdings(tenancy: "Tenancy") -> str:
    seen = f", last used from {tenancy.folder}" if tenancy.folder else ""
    return f"holds another case (identity {tenancy.key}{seen})"


def _taken(folder: Path, database: str, tenancy: "Tenancy") -> RefusedError:
    seen = f"last seen at {tenancy.folder}" if tenancy.folder else "that it was loaded from"
    return RefusedError(
        f"The case in {_describe(database)} belongs to the workspace {seen}, which has its "
        f"originals, and not to {folder}. {Remedy.THAT_WORKSPACE}, or point NEO4J_URI at an "
        "unused database. If that folder is lost or out of reach, add the line "
        f'identity = "{tenancy.key}" to {folder / SETTINGS}. Nothing was changed.'
    )


def _describe(database: str) -> str:
    return "its private server" if database == PRIVATE else f"Neo4j at {database}"
