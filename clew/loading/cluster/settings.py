"""Which cluster to use, if any, and how long to wait for it. Dask is not imported here."""

import os
import re

from graph.model.errors import RefusedError

_ADDRESS = re.compile(r"(?:(tcp|tls)://)?([\w.-]+|\[[0-9a-fA-F:.]+\]):([0-9]{1,5})/?")


def scheduler_address(given: str | None = None) -> str | None:
    """The one given, else CLEW_SCHEDULER. "none" keeps the work on this machine."""
    text = os.environ.get("CLEW_SCHEDULER") or "none" if given is None else given
    if str(text).strip().lower() == "none":
        return None
    found = _ADDRESS.fullmatch(str(text).strip())
    if not found or not 0 < int(found[3]) < 2**16:
        name = "CLEW_SCHEDULER" if given is None else "--scheduler"
        raise RefusedError(
            f"{name} takes a Dask scheduler's address, such as tcp://HOST:8786, or none, "
            f'but got "{text}".'
        )
    return f"{found[1] or 'tcp'}://{found[2]}:{found[3]}"


def limit_from(variable: str, default: float) -> float:
    try:
        value = float(os.environ.get(variable) or default)
    except ValueError:
        value = 0
    if not value > 0:
        raise RefusedError(f"{variable} must be a number above 0, such as {default:g}.")
    return value
