"""The private server's configuration, and the environment variables that change it."""

import math
import os
import re
import shutil
from dataclasses import dataclass
from pathlib import Path

from graph.model.errors import RefusedError
from graph.model.files import make_folder, write_text
from graph.server.home import HALTED

_MB = 1 << 20
_UNITS = {"k": 1 << 10, "m": _MB, "g": 1 << 30}

_FIXED = {
    "server.http.enabled": "false",
    "server.https.enabled": "false",
    "dbms.usage_report.enabled": "false",
    "server.bolt.telemetry.enabled": "false",
    # With preallocation an empty store takes 500 MB.
    "db.tx_log.preallocate": "false",
    "db.store.files.preallocate": "false",
    "db.tx_log.rotation.size": "16M",
    "db.tx_log.rotation.retention_policy": "keep_none",
    "db.checkpoint.interval.time": "1m",
    # No query reads a file or the network, and a workspace from someone else brings no plugin.
    "dbms.security.allow_csv_import_from_file_urls": "false",
    "server.directories.import": "conf/empty",
    "server.directories.plugins": "conf/empty",
    "internal.dbms.cypher_ip_blocklist": "0.0.0.0/0,::/0",
    # Otherwise every stop takes ten seconds.
    "internal.dbms.bolt.netty_server_shutdown_quiet_period": "0",
}


@dataclass(frozen=True)
class Settings:
    heap_bytes: int
    pagecache_bytes: int
    idle_s: float  # 0 means never


def from_environment() -> Settings:
    settings = Settings(
        heap_bytes=_size("CLEW_NEO4J_HEAP", "1g", least_mb=128),
        pagecache_bytes=_size("CLEW_NEO4J_PAGECACHE", "256m", least_mb=8),
        idle_s=_idle_minutes() * 60,
    )
    wanted = settings.heap_bytes + settings.pagecache_bytes
    physical = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    if wanted > physical:
        raise RefusedError(
            f"Neo4j's heap and page cache come to {wanted // _MB:,} MB, but this machine has "
            f"{physical // _MB:,} MB. Lower CLEW_NEO4J_HEAP or CLEW_NEO4J_PAGECACHE."
        )
    return settings


def _size(variable: str, default: str, *, least_mb: int) -> int:
    text = os.environ.get(variable, "").strip() or default
    match = re.fullmatch(r"(\d{1,12}(?:\.\d+)?) ?([kmg])(?:i?b)?", text.lower())
    size = int(float(match[1]) * _UNITS[match[2]]) if match else 0
    if size < least_mb * _MB:
        raise RefusedError(
            f'{variable} is "{text}". Give a size of at least {least_mb}m, such as 512m or 2g.'
        )
    return size


def _idle_minutes() -> float:
    text = os.environ.get("CLEW_IDLE_MINUTES", "").strip() or "30"
    try:
        minutes = float(text)
    except ValueError:
        minutes = math.nan
    if not 0 <= minutes < math.inf:
        raise RefusedError(
            f'CLEW_IDLE_MINUTES is "{text}". Give minutes, such as 30 or 0.5, or 0 for never.'
        )
    return minutes


def write_configuration(home: Path, settings: Settings, port: int) -> None:
    """Write `conf/` afresh. It names no absolute path, so the folder may be called anything."""
    values = _FIXED | {
        "server.bolt.listen_address": f"127.0.0.1:{port}",
        "server.bolt.advertised_address": f"127.0.0.1:{port}",
        "server.memory.pagecache.size": f"{settings.pagecache_bytes // _MB}m",
        "db.memory.transaction.max": f"{settings.heap_bytes // 2 // _MB}m",
    }
    if (home / HALTED).exists():
        # A failed write can leave garbage at the end of the log, and Neo4j would then never open.
        # It acknowledged nothing after that write, so the end may go. Neo4j keeps a copy of it.
        values["internal.dbms.tx_log.fail_on_corrupted_log_files"] = "false"
    folder = home / "conf"
    if folder.exists():
        shutil.rmtree(folder)
    make_folder(folder / "empty")
    lines = ["# Clew writes this folder anew at every start."]
    lines += [f"{name}={value}" for name, value in values.items()]
    write_text(folder / "neo4j.conf", "\n".join(lines) + "\n")
