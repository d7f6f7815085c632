"""Time and peak memory of each data export, a backup and its restore, beside only opening the case.

python -m benchmarks.exports WORKSPACE [FORMAT|backup ...]

The restore goes to a new private server, so the workspace's own is stopped first.
"""

import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

from clew import Workspace
from clew.exports.formats import DATA
from clew.storage.stores import external_endpoint, open_store, stop_server


def measure(workspace: Path, work: str, file: Path) -> str:
    open_store(workspace)  # a server's start is not timed
    start, size = time.perf_counter(), 0
    with Workspace(workspace) as case:
        if work == "opening":
            case.entities()
        elif work == "backup":
            size = case.backup(file).size
        elif work == "restore":
            case.restore(file)
        else:
            size = case.export(file, format=work).bytes
    used = resource.getrusage(resource.RUSAGE_SELF)
    peak_mb = used.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    seconds = f"{time.perf_counter() - start:6.1f} s {used.ru_utime + used.ru_stime:6.1f} s CPU"
    return f"{work:8} {seconds} {peak_mb:6.0f} MB peak {size / 1e6:7.1f} MB written"


def report(workspace: Path, work: str, file: Path) -> None:
    with ProcessPoolExecutor(1) as process:  # a new one, since a peak never falls
        print(process.submit(measure, workspace, work, file).result(), flush=True)


def main(folder: str, *works: str) -> None:
    workspace = Path(folder).resolve()
    for work in ("opening", *(works or (*DATA, "backup"))):
        with TemporaryDirectory() as scratch:
            file, copy = Path(scratch) / "written", Path(scratch) / "restored"
            report(workspace, work, file)
            if work == "backup" and not external_endpoint():
                stop_server(workspace)
                try:
                    report(copy, "restore", file)
                finally:
                    stop_server(copy)


if __name__ == "__main__":
    main(*sys.argv[1:])
