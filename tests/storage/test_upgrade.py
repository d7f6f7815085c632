"""A case that format 1 stored gains zones and passages when it is next used."""

import errno
import threading
from itertools import count

import pytest

from clew.storage import recovery, upgrade
from clew.storage.stores import open_store
from graph.db import batches
from graph.db.lock import writing
from graph.db.schema import read_marker
from graph.model.structure import Zone
from graph.read.documents import read_layouts
from graph.read.stored import list_prose
from graph.saved.annotations import set_title
from tests.storage.test_recovery import dying_after
from tests.support.cases import write, write_csv, write_tagged
from tests.support.database import dump
from tests.support.people import visiting_as

LONG = "\n\n".join(f"Ann Lee signed order {n}. " + "The tide came in. " * 30 for n in range(12))
MAIL = """From: Ann Lee <ann@example.org>
To: bo@example.org
Subject: The pier
Date: Mon, 4 Mar 2024 10:00:00 +0000

It is sold.

On 3 March 2024, Bo Chan wrote:
> Who owns the pier?
"""


def make_old(store):
    store.write(
        """
        MATCH (d:Document) REMOVE d._passages, d._zones, d._resumed, d._fingerprints
        WITH d WHERE d.kind = 'mail' SET d._quoted = [0, 5], d._said = 'stale'
        """
    )
    store.write(
        """
        MATCH (m:Clew {id: 'clew'}), (p:ClewPart)
        SET m._edition = randomUUID(), p.stamp = left(randomUUID(), 8) REMOVE m._structure
        """
    )


@pytest.fixture
def loaded(workspace, store, tmp_path):
    """The graph as today's load leaves it. The case itself is then made old."""
    write(tmp_path / "report.txt", LONG)
    write(tmp_path / "pier.eml", MAIL)
    write_tagged(tmp_path / "tagged.jsonl", {"Orders": f"{LONG} End."}, Person=["Ann Lee"])
    write_csv(tmp_path / "pay.csv", ("payer", "n"), ("Ann Lee", 1), ("Bo Chan", 2))
    workspace.ingest(tmp_path, model=None, workers=1)
    set_title(store, store.read("MATCH (d:Document {kind: 'mail'}) RETURN d.id")[0]["d.id"], "Sale")
    today = dump(store)
    make_old(store)
    yield today
    recovery._turns.pop(store, None)


def test_a_viewers_first_use_gives_what_a_load_gives(loaded, workspace, store):
    said = []
    with visiting_as("Noor", may_edit=False):
        open_store(store.folder, report=said.append)
    assert said == ["Dividing 3 stored documents into passages. This is done once."]
    assert dump(store) == loaded
    layouts = read_layouts(store, list_prose(store)).values()
    assert sorted(bool(one.passages) for one in layouts) == [False, True, True]
    assert Zone.QUOTED in {stretch.zone for one in layouts for stretch in one.zones}
    assert sorted(workspace._corpus({}).documents["passages"] > 1) == [False] * 3 + [True] * 2
    open_store(store.folder, report=said.append)
    assert len(said) == 1


def test_a_killed_upgrade_goes_on_where_it_was(loaded, store, monkeypatch):
    monkeypatch.setattr(batches, "_READ_DOCUMENTS", 1)
    said = []
    for writes in count(1):
        with dying_after(writes, store):
            open_store(store.folder, report=said.append)
        if not read_marker(store).undivided:
            break
    assert [one.split()[1] for one in said] == ["3", "3", "2", "1"]
    assert dump(store) == loaded


def test_a_later_version_divides_again(loaded, store, monkeypatch):
    open_store(store.folder)
    monkeypatch.setattr("graph.model.structure.VERSION", 1_000)
    assert read_marker(store).undivided


def test_a_case_that_cannot_be_written_is_still_read(loaded, workspace, store, monkeypatch):
    def refuse(*_):
        raise OSError(errno.EROFS, "Read-only file system")

    monkeypatch.setattr(upgrade, "write_structure", refuse)
    said = []
    open_store(store.folder, report=said.append)
    assert said[-1] == f"{recovery.UNDIVIDED} Read-only file system."
    assert len(workspace.search("pier")) == 1


def test_a_second_user_waits_for_the_upgrade(loaded, store):
    waiting, said = threading.Event(), []

    def hear(message):
        said.append(message)
        waiting.set()

    with writing(store, print):
        second = threading.Thread(target=open_store, args=[store.folder], kwargs={"report": hear})
        second.start()
        waiting.wait(30)
        upgrade.divide_stored(store, print)
    second.join()
    assert len(said) == 1 and "Waiting" in said[0]
    assert dump(store) == loaded
