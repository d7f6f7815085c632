"""Time and peak memory of each data export, beside those of only opening the corpus.

python -m benchmarks.exports WORKSPACE [FORMAT...]
"""

import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

from clew import Workspace
from clew.exports.formats import DATA


def measure(workspace: str, format: str | None) -> str:
    start, size = time.perf_counter(), 0
    with Workspace(workspace) as case, TemporaryDirectory() as folder:
        if format:
            size = case.export(Path(folder) / "export", format=format).bytes
        else:
            case.entities()
    used = resource.getrusage(resource.RUSAGE_SELF)
    peak_mb = used.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    seconds = f"{time.perf_counter() - start:6.1f} s {used.ru_utime + used.ru_stime:6.1f} s CPU"
    return f"{format or 'opening':8} {seconds} {peak_mb:6.0f} MB peak {size / 1e6:7.1f} MB written"


def main(workspace: str, *formats: str) -> None:
    for format in (None, *(formats or DATA)):
        with ProcessPoolExecutor(1) as process:  # a new one, since a peak never falls
            print(process.submit(measure, workspace, format).result(), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
