"""The small process that ends a server once it is idle or its folder is gone."""

import time
from pathlib import Path

from graph.server import home as files
from graph.server import process

_INTERVAL_S = 0.5


def supervise(folder: str) -> None:
    home = Path(folder)
    # The working directory is the server's folder, and follows it if it has been moved already.
    record = files.read_record(Path())
    server = process.find(record) if record else None
    if record is None or server is None:
        return
    while process.is_alive(server):
        try:
            if _is_orphaned(home):
                # A clean shutdown would write to the old path, which may be someone else's now.
                process.end(server, gently=False)
            elif record.idle_s and _idle_s(home) > record.idle_s:
                with files.in_control(home):
                    if process.is_alive(server) and _idle_s(home) > record.idle_s:
                        process.end(server)
        except OSError:
            pass  # the folder is going or the disk is full: look again
        time.sleep(_INTERVAL_S)


def _is_orphaned(home: Path) -> bool:
    """Whether the path no longer leads to the folder that this server was started in."""
    try:
        return not home.samefile(".") or not files.is_held(home / files.SERVER_LOCK)
    except (FileNotFoundError, NotADirectoryError):
        return True


def _idle_s(home: Path) -> float:
    stamp = home / files.LAST_USED
    if files.is_held(home / files.AWAKE_LOCK, by_readers=True) or not stamp.exists():
        files.touch(home)
    return time.time() - stamp.stat().st_mtime
