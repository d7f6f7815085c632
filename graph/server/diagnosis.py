"""Reads the server's log to say why it did not start, and what to do."""

import re
from pathlib import Path

from graph.server.home import CONSOLE_LOG

PORT_TAKEN = "Address already in use"

_REMEDIES = (
    (PORT_TAKEN, "Another program took its port. Run the command again."),
    ("No space left on device", "Free some disk space and run the command again."),
    (
        "OutOfMemoryError",
        "Give it more memory with CLEW_NEO4J_HEAP, such as CLEW_NEO4J_HEAP=2g.",
    ),
    (
        "Could not reserve enough space|insufficient memory|Invalid memory configuration",
        "Lower CLEW_NEO4J_HEAP or CLEW_NEO4J_PAGECACHE.",
    ),
    (
        "UnsupportedClassVersionError|Unrecognized (VM )?option",
        "Neo4j needs Java 17 or 21. `clew doctor` shows which Java is used.",
    ),
    (
        "ClassNotFoundException|NoClassDefFoundError|ZipException",
        "Neo4j's jars are incomplete. `clew doctor` shows where they are and how to get them.",
    ),
    (
        "Lock file has been locked|FileLockException",
        "Another Neo4j is using this folder. Stop it and run the command again.",
    ),
    (
        "AccessDeniedException|Permission denied|Read-only file system",
        "Make the workspace folder writable for this user.",
    ),
)


def console(home: Path) -> str:
    try:
        return (home / CONSOLE_LOG).read_text(encoding="utf-8", errors="replace")
    except OSError:
        return ""


def ended_cleanly(home: Path) -> bool:
    return "INFO  Stopp" in console(home)  # "Stopping..." or "Stopped."


def explain(home: Path) -> str:
    lines = [line.strip() for line in console(home).splitlines()]
    lines = [line for line in lines if line and not line.startswith(("at ", "... "))]
    where = f"Its log is {home / CONSOLE_LOG}."
    for pattern, remedy in _REMEDIES:
        for line in reversed(lines):
            if re.search(pattern, line):
                return f"Neo4j did not start: {_cause(line)}. {remedy} {where}"
    # Java prints the deepest cause last.
    errors = [line for line in lines if re.search("^Caused by|ERROR|Error|Exception", line)]
    if errors:
        return f"Neo4j did not start: {_cause(errors[-1])}. {where}"
    return (
        "Neo4j ended while starting and gave no reason; the system may have run out of memory. "
        f"Run the command again, or lower CLEW_NEO4J_HEAP. {where}"
    )


def _cause(line: str) -> str:
    return re.sub(r"^Caused by: |^[\d\-: .+]+ [A-Z]+ +", "", line)[:300].rstrip(".")
