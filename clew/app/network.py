"""The ways into the Network page, and the route that serves its drawing library."""

from dataclasses import replace

from clew.app.url_state import Section


def restart_network(
    *, start: tuple[str, ...] = (), between: tuple[str, ...] = (), group: str = ""
) -> None:
    from clew.features.network.view import VIEW, NetworkSettings

    section = Section(VIEW.name, NetworkSettings)
    fresh = replace(section.read(), expanded=(), hidden=(), held=True)
    section.write(replace(fresh, start=start, between=between, group=group))
