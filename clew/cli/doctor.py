"""What `clew doctor` reports: the machine's parts, the workspace and its database."""

from pathlib import Path

from clew.provision.doctor import Check, run_checks
from clew.storage import pairing
from clew.storage.stores import SETTINGS, external_endpoint, prepare_folder
from graph import server
from graph.model.endpoint import Endpoint
from graph.model.errors import ClewError


def check_all(folder: Path) -> list[Check]:
    external = external_endpoint()
    database = _external(folder, external) if external else _private(folder)
    return [*run_checks(), _workspace(folder), database]


def _workspace(folder: Path) -> Check:
    if not (folder / SETTINGS).exists():
        return Check("Workspace", True, f"{folder} will be made on first use")
    try:
        prepare_folder(folder)
    except ClewError as error:
        return Check("Workspace", False, str(folder), str(error))
    return Check("Workspace", True, str(folder))


def _is_workspace(folder: Path) -> bool:
    return (folder / SETTINGS).exists() and _workspace(folder).present


def _private(folder: Path) -> Check:
    try:
        if _is_workspace(folder):
            pairing.check_before_start(folder, restoring=False)
    except ClewError as error:
        return Check("Database", False, "the workspace's own server", str(error))
    status = server.status(folder / "neo4j") if (folder / "neo4j").is_dir() else None
    state = f"running at {status.uri}" if status else "stopped; it starts when needed"
    return Check("Database", True, f"the workspace's own server, {state}")


def _external(folder: Path, endpoint: Endpoint) -> Check:
    from graph.db.schema import server_version
    from graph.db.store import Store

    store = Store(folder, lambda: endpoint, private=False)
    try:
        version = server_version(store)
        if _is_workspace(folder):
            pairing.check(store, pairing.name_database(endpoint))
        return Check("Database", True, f"Neo4j {version} at {endpoint.uri}")
    except ClewError as error:
        return Check("Database", False, "NEO4J_URI", str(error))
    finally:
        store.close()
