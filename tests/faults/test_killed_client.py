"""SIGKILL for a command that is in the middle of its work, and two commands at once."""

import shutil
import signal
import sys

import psutil

from clew import Workspace
from clew.backup.files import list_kept
from clew.cli import main as cli
from graph import server
from graph.db.lock import WAITING
from graph.server.process import is_alive
from tests.support.cases import write
from tests.support.database import dump
from tests.support.faults import (
    command,
    count_documents,
    outcome,
    run,
    started,
    wait_for,
    write_payments,
)

KILL_AT_COMMIT = """
import os, sys
from clew.cli import main as cli
from graph.dump import writer
writer.commit = lambda *_: os.kill(os.getpid(), 9)
cli.run(sys.argv[1:])
"""
KILL_BEFORE_RENAME = """
import os, sys
from clew.cli import main as cli
from graph.model import files
files._flush = lambda path: path.name.startswith(".clew-backup-") and os.kill(os.getpid(), 9)
cli.run(sys.argv[1:])
"""


def clew(store, *arguments):
    return cli.run(["-w", str(store.folder), *map(str, arguments)])


def test_a_load_killed_in_a_transaction_keeps_its_earlier_batches(spare, load, halfway):
    process, release = halfway
    committed = count_documents(spare)
    process.kill()
    process.wait()
    release()
    assert count_documents(spare) == committed
    assert "interrupted" in Workspace(spare.folder).entities().attrs["notes"][0]
    assert clew(spare, *load.arguments) == 0
    assert dump(spare) == load.unbroken


def test_a_second_load_waits_for_the_first_and_both_are_whole(spare, load, halfway, tmp_path):
    first, release = halfway
    arguments = write_payments(tmp_path / "more.csv", range(-40, 0))
    with started(command(spare.folder, *arguments)) as second:
        assert second.stdout.readline().strip() == WAITING
        release()
        assert (outcome(first)[0], outcome(second)[0]) == (0, 0)
    found = spare.read(
        """
        MATCH (s:Source)-[:HOLDS]->(:Document)-[:MENTIONS]->(e:Entity)
        RETURN s.name AS file, count(*) AS rows, count(DISTINCT e) AS people ORDER BY file
        """
    )
    assert [tuple(row.values()) for row in found] == [
        ("more.csv", 40, 40),
        ("pay.csv", load.rows, 51),
    ]
    assert len(Workspace(spare.folder).entities()) == 51


def test_a_killed_backup_leaves_the_earlier_one_and_the_next_clears_up(spare, load, tmp_path):
    target = shutil.copy(load.backup, tmp_path / "case.clew")
    backup = ["-w", spare.folder, "backup", target]
    assert run([sys.executable, "-c", KILL_BEFORE_RENAME, *backup])[0] == -signal.SIGKILL
    assert len(list(tmp_path.glob(".*.part"))) == 1
    assert target.read_bytes() == load.backup.read_bytes()

    assert Workspace(spare.folder).backup(target).documents == 0
    assert list(tmp_path.iterdir()) == [target]
    assert not (spare.folder / "cache" / "clew-backup").exists()


def test_a_killed_restore_leaves_the_old_case(spare, load):
    """It is killed with the new graph written and the files exchanged, just before it commits."""
    spare.write("CREATE (:Old)-[:OLD]->(:Old)")
    upload = write(spare.folder / "uploads/old-0123456789/files/a.txt", "mine")
    before = dump(spare)
    restore = ["-w", spare.folder, "restore", load.backup, "--replace"]
    assert run([sys.executable, "-c", KILL_AT_COMMIT, *restore])[0] == -signal.SIGKILL
    assert not upload.exists()
    draft = psutil.Process(server.status(spare.folder / "neo4j/next").pid)

    assert clew(spare, "stats") == 0
    assert dump(spare) == before
    assert upload.read_text() == "mine"
    assert list_kept(spare.folder) == ["uploads/old-0123456789/files/a.txt"]
    assert not (spare.folder / "neo4j/next").exists()
    wait_for(lambda: not is_alive(draft))
    upload.unlink()
