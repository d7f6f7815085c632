"""Runs code beside the FollowTheMoney library, which is kept apart from Clew's own packages."""

import os
import subprocess
import sys
from pathlib import Path

from tests.support.needs import need

LIBRARY = Path(sys.prefix) / "ftm"


def run_with_ftm(code, *arguments):
    """What `code` prints, in a Python that can import followthemoney."""
    need(LIBRARY.exists(), "FollowTheMoney, which scripts/install.py --dev installs")
    done = subprocess.run(
        [sys.executable, "-c", code, *map(str, arguments)],
        env=os.environ | {"PYTHONPATH": str(LIBRARY)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout
