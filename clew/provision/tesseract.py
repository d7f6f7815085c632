"""Finds a Tesseract that has language data, or fetches one."""

import shlex
import shutil
import subprocess
from pathlib import Path

from clew.provision import conda, remedies
from clew.provision.cache import Report, locked
from graph.model.errors import ClewError
from graph.model.files import atomic_write
from graph.model.user_cache import cache_dir

_ENVIRONMENT = "tesseract-5"
_LAUNCHER = "clew-tesseract"


def ensure_tesseract(report: Report) -> Path:
    """A command that finds its language data with no further setting."""
    if found := find_tesseract():
        return found
    try:
        prefix = conda.install(_ENVIRONMENT, ["tesseract 5.*"], "Tesseract", report)
    except conda.FetchError as error:
        raise ClewError(f"Could not fetch Tesseract: {error}. {remedies.TESSERACT}") from error
    with locked(cache_dir() / _ENVIRONMENT, "Tesseract", report):
        _write_launcher(prefix)
    if found := find_tesseract():
        return found
    raise ClewError(
        f"The Tesseract in {prefix} does not run. Delete that folder to fetch it again, or "
        "install the system's package."
    )


def find_tesseract() -> Path | None:
    system = shutil.which("tesseract")
    prefix = conda.installed(_ENVIRONMENT)
    for found in (system, prefix and prefix / _LAUNCHER):
        if found and languages(Path(found)):
            return Path(found).absolute()
    return None


def languages(tesseract: Path) -> list[str]:
    try:
        done = subprocess.run(
            [tesseract, "--list-langs"],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=60,
            check=True,
        )
    except (OSError, subprocess.SubprocessError):
        return []
    names = done.stdout.decode(errors="replace").splitlines()[1:]
    return [name for name in names if name and name != "osd"]  # osd only detects orientation


def _write_launcher(prefix: Path) -> None:
    # conda-forge's build learns where its data is from activation, which Clew skips.
    data, program = (shlex.quote(str(prefix / end)) for end in ("share/tessdata", "bin/tesseract"))
    with atomic_write(prefix / _LAUNCHER) as draft:
        draft.write_text(f'#!/bin/sh\nTESSDATA_PREFIX={data} exec {program} "$@"\n')
        draft.chmod(0o755)
