"""Runs commands as processes, and stops them at a known point so that a fault lands there."""

import os
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import psutil

from graph import server
from tests.support.cases import write_csv

ROOT = Path(__file__).resolve().parents[2]
TIMEOUT_S = 180
MARKER = "MATCH (n:Clew {id: 'clew'})"  # every batch of a load ends by writing to this node


def command(folder, *arguments):
    return [sys.executable, "-m", "clew", "-w", str(folder), *map(str, arguments)]


@contextmanager
def started(words, **variables):
    """A process whose output and messages come through `stdout`. It does not outlive the block."""
    with subprocess.Popen(
        words,
        cwd=ROOT,
        env=os.environ | variables,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def outcome(process):
    """Its exit status and what it had left to say."""
    said = process.stdout.read()
    assert "Traceback" not in said, said
    assert "CLEW_DEBUG" not in said, said  # how the command line reports what it did not expect
    return process.wait(), said


def run(words, **variables):
    with started(words, **variables) as process:
        return outcome(process)


def wait_for(condition, process=None):
    """Fails at once if the process that should bring the condition about has ended."""
    deadline = time.monotonic() + TIMEOUT_S
    while not condition():
        assert not process or process.poll() is None, process.stdout.read()
        assert time.monotonic() < deadline
        time.sleep(0.02)


def kill_server(folder):
    """SIGKILL for the server of a workspace that the test made."""
    psutil.Process(server.status(folder / "neo4j").pid).kill()
    wait_for(lambda: not server.status(folder / "neo4j"))


@contextmanager
def holding(store, match):
    """Locks the node `n`. Yields a test of whether some other transaction is waiting for it."""

    def is_wanted():
        found = store.read("SHOW TRANSACTIONS YIELD status")
        return any(row["status"].startswith("Blocked") for row in found)

    with store.session() as session:
        tx = session.begin_transaction()
        tx.run(f"{match} SET n.held = true").consume()
        yield is_wanted


def count_documents(store):
    return store.read("RETURN COUNT { (:Document) } AS documents")[0]["documents"]


def write_payments(path, numbers):
    """Returns the arguments that load the table."""
    rows = [(f"Ann Lee{n % 51}", f"Firm {n % 7}", n) for n in numbers]
    write_csv(path, ("payer", "payee", "n"), *rows)
    return ["ingest", path, "--model=none", "--workers=1", "--entity=payer:Person"]
