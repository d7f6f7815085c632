"""The ways into the Network page, and the route that serves its drawing library."""

from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

from starlette.routing import Mount
from starlette.staticfiles import StaticFiles

from clew.app.navigation import go
from clew.app.url_state import Section


def vis_route() -> Mount:
    """vis-network, from inside the installed pyvis, which is slow to import and so is not."""
    package = find_spec("pyvis")
    assert package and package.origin
    return Mount(
        "/clew-vis", StaticFiles(directory=max(Path(package.origin).parent.glob("lib/vis-*")))
    )


def open_network(
    *, start: tuple[str, ...] = (), between: tuple[str, ...] = (), group: str = ""
) -> None:
    """Draw these entities with their neighbours, or the paths between two, or from one to a
    group. For callbacks."""
    restart_network(start=start, between=between, group=group)
    go("network")


def restart_network(
    *, start: tuple[str, ...] = (), between: tuple[str, ...] = (), group: str = ""
) -> None:
    from clew.features.network.view import VIEW, NetworkSettings

    section = Section(VIEW.name, NetworkSettings)
    fresh = replace(section.read(), expanded=(), hidden=(), held=True)
    section.write(replace(fresh, start=start, between=between, group=group))
