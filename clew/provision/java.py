"""Finds a Java that Neo4j supports, or fetches one."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from clew.provision import conda, remedies
from clew.provision.cache import Report
from graph.model.errors import ClewError

SUPPORTED = (17, 21)
_ENVIRONMENT = "java-21"
_MAC_LIBRARIES = ("/Library", "~/Library")


@dataclass(frozen=True)
class Java:
    executable: Path
    home: Path
    version: int


def ensure_java(report: Report) -> Java:
    if java := find_java():
        return java
    try:
        prefix = conda.install(_ENVIRONMENT, ["openjdk 21.*"], "Java 21", report)
    except conda.FetchError as error:
        raise ClewError(
            f"Neo4j needs Java 17 or 21, and fetching it failed: {error}. {remedies.JAVA}"
        ) from error
    if java := _inspect(prefix / "lib/jvm/bin/java"):
        return java
    raise ClewError(
        f"The Java in {prefix} does not run. Delete that folder to fetch it again, or install "
        "Java 17 or 21 and put it on PATH."
    )


def find_java() -> Java | None:
    return next((java for java in installed_javas() if java.version in SUPPORTED), None)


def installed_javas() -> Iterator[Java]:
    """Every Java that runs, of any version, in order of preference."""
    return (java for path in _candidates() if (java := _inspect(path)))


def _candidates() -> Iterator[Path]:
    if home := os.environ.get("JAVA_HOME"):
        yield Path(home, "bin", "java")
    for folder in os.get_exec_path():
        found = shutil.which("java", path=folder) if folder else None
        # macOS always has this file. With no Java installed, running it opens a dialog.
        if found and not (sys.platform == "darwin" and found == "/usr/bin/java"):
            yield Path(found)
    if sys.platform == "darwin":
        for library in _MAC_LIBRARIES:
            machines = Path(library, "Java/JavaVirtualMachines").expanduser()
            yield from sorted(machines.glob("*/Contents/Home/bin/java"))
    if prefix := conda.installed(_ENVIRONMENT):
        yield prefix / "lib/jvm/bin/java"


def probe(command: list[str | Path], env: dict[str, str]) -> str:
    """All that a program prints, or nothing if it fails."""
    try:
        done = subprocess.run(
            command, env=env, stdin=subprocess.DEVNULL, capture_output=True, timeout=60, check=True
        )
    except (OSError, subprocess.SubprocessError):
        return ""
    return os.fsdecode(done.stdout + done.stderr)


def _inspect(executable: Path) -> Java | None:
    from graph.server import java_environment

    text = probe([executable, "-XshowSettings:properties", "-version"], java_environment())
    version = re.search(r"java\.specification\.version = (?:1\.)?(\d+)", text)
    home = re.search(r"java\.home = (.+)", text)
    return Java(executable.absolute(), Path(home[1]), int(version[1])) if version and home else None
