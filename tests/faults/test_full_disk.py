"""A workspace on a small tmpfs that really fills. Only processes in its namespace see the mount."""

import shutil
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from graph.model.disk import MAKE_ROOM
from tests.support.faults import ROOT, command, outcome, run, started, write_payments
from tests.support.needs import need

MOUNT = 'mount -t tmpfs -o size=200m clew "$0" && echo mounted && exec sleep infinity'
# The disk fills after Clew has checked it for room, so it is Neo4j's own write that fails.
FILL_IN_A_WRITE = """
import sys
from contextlib import suppress
from pathlib import Path
from clew.storage.stores import open_store
from graph.model.errors import ClewError

folder, filler = map(Path, sys.argv[1:])
store = open_store(folder, report=print)
store.write("CREATE (:Probe {name: 'acknowledged'})")

def work(tx):
    tx.run("CREATE (:Probe {name: 'refused', text: $text})", text="long " * 400_000).consume()
    with suppress(OSError), filler.open("ab", buffering=0) as stream:
        while stream.write(bytes(2**20)):
            pass

try:
    store.transact(work)
except ClewError as error:
    sys.exit(f"Error: {error}")
"""
JOB = """
import sys, time
from pathlib import Path
from clew.loading import background
from clew.loading.api import make_request

folder, table = map(Path, sys.argv[1:])
request = make_request(table, model=None).to_json()
background.start(folder, background.Order("load", "pay", (request,)))
print("started", flush=True)
while (state := background.list_jobs(folder)[0].state).active:
    time.sleep(0.05)
print(state.status, state.error)
"""


class Disk:
    def __init__(self, path, pid):
        self.path, self._pid = path, pid
        self.seen = Path(f"/proc/{pid}/root{path}")  # the same folder, from outside

    def inside(self, words):
        enter = ["nsenter", f"--target={self._pid}", "--user", "--mount", "--preserve-credentials"]
        return [*enter, f"--wd={ROOT}", *map(str, words)]

    def run(self, words):
        return run(self.inside(words))

    def clew(self, *arguments):
        return self.run(command(self.path / "case", *arguments))

    def fill(self):
        with (self.seen / "filler").open("wb", buffering=0) as stream, suppress(OSError):
            while stream.write(bytes(2**20)):
                pass

    def make_room(self):
        (self.seen / "filler").unlink(missing_ok=True)


@pytest.fixture(scope="module")
def mounted(tmp_path_factory):
    if sys.platform != "linux":
        pytest.skip("only Linux lets a user mount a disk of their own")
    need(shutil.which("unshare") and shutil.which("nsenter"), "unshare and nsenter")
    path = tmp_path_factory.mktemp("disk")
    with started(["unshare", "--map-root-user", "--mount", "sh", "-c", MOUNT, path]) as holder:
        said = holder.stdout.readline().strip()
        need(said == "mounted", f"a user namespace ({said})")
        yield Disk(path, holder.pid)


@pytest.fixture(scope="module")
def loaded(mounted, tmp_path_factory):
    try:
        table = tmp_path_factory.mktemp("input") / "first.csv"
        status, said = mounted.clew(*write_payments(table, range(3)))
        assert status == 0, said
        yield mounted
    finally:
        mounted.clew("stop")


@pytest.fixture
def disk(loaded):
    yield loaded
    loaded.make_room()


def test_a_job_of_the_load_page_can_still_say_why_it_failed(mounted, tmp_path):
    write_payments(table := tmp_path / "pay.csv", [1])
    with started(mounted.inside([sys.executable, "-c", JOB, mounted.path / "new", table])) as app:
        assert app.stdout.readline() == "started\n"
        try:
            mounted.fill()
            status, said = outcome(app)
        finally:
            mounted.make_room()
            shutil.rmtree(mounted.seen / "new")
    assert (status, said.split()[0]) == (0, "failed"), said
    assert MAKE_ROOM in said


def test_a_load_is_refused_and_the_case_can_still_be_read(disk, tmp_path):
    arguments = write_payments(tmp_path / "second.csv", [7])
    shutil.rmtree(disk.seen / "case" / "cache")
    disk.fill()
    status, said = disk.clew(*arguments)
    assert status == 3
    assert MAKE_ROOM in said
    status, said = disk.clew("entities")
    assert (status, "Ann Lee2" in said, "Ann Lee7" in said) == (0, True, False)

    disk.make_room()
    assert disk.clew(*arguments)[0] == 0
    assert "Ann Lee7" in disk.clew("entities")[1]


def test_a_backup_fails_cleanly_there_and_succeeds_on_another_disk(disk, tmp_path):
    disk.fill()
    status, said = disk.clew("backup", disk.path / "case.clew")
    assert status == 3
    assert MAKE_ROOM in said
    assert sorted(path.name for path in disk.seen.iterdir()) == ["case", "filler"]
    status, said = disk.clew("backup", tmp_path / "case.clew")
    assert status == 0, said
    assert [path.name for path in tmp_path.iterdir()] == ["case.clew"]

    status, said = disk.clew("restore", tmp_path / "case.clew", "--replace")
    assert status == 2
    assert "has room for 0 MB. Nothing was changed." in said


def test_a_write_that_halts_neo4j_costs_only_itself(disk):
    folder, filler = disk.path / "case", disk.path / "filler"
    status, said = disk.run([sys.executable, "-c", FILL_IN_A_WRITE, folder, filler])
    assert status == 1
    assert "Neo4j halted its database" in said
    assert f"Error: The disk that holds {folder / 'neo4j'} is full" in said
    status, said = disk.clew("stats")
    assert status == 3
    assert f"needs 20 MB to start. {MAKE_ROOM}" in said

    disk.make_room()
    write = "from clew.storage.stores import *; import sys; s = open_store(Path(sys.argv[1])); "
    write += 'print(s.write(\'CREATE (:Probe {name: "later"}) WITH 1 AS one MATCH (p:Probe) '
    write += "WITH p ORDER BY p.name RETURN collect(p.name) AS names')[0]['names'])"
    assert disk.run([sys.executable, "-c", write, folder]) == (0, "['acknowledged', 'later']\n")
    assert "Ann Lee2" in disk.clew("entities")[1]
