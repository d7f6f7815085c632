"""The workspace is moved while a load writes to it."""

from contextlib import suppress

import psutil
import pytest
from neo4j.exceptions import DriverError

from clew.cli import main as cli
from clew.storage.cases import find_case
from clew.storage.stores import stop_server
from graph import server
from graph.model.errors import ClewError
from tests.support.database import dump
from tests.support.faults import count_documents, outcome, wait_for


def test_a_load_says_that_its_workspace_moved_and_goes_on_later(spare, load, halfway):
    process, release = halfway
    committed, moved = count_documents(spare), spare.folder.with_name("moved")
    java = psutil.Process(server.status(spare.folder / "neo4j").pid)
    spare.folder.rename(moved)
    try:
        status, said = outcome(process)
        assert status == 3 and f"{spare.folder} was moved" in said
        wait_for(lambda: not server.process.is_alive(java))
        with pytest.raises(ClewError, match="was moved"):  # as a page that is still open asks
            find_case(spare.folder, None)
        assert not spare.folder.exists()
    finally:
        with suppress(DriverError):
            release()
        stop_server(spare.folder)
        moved.replace(spare.folder)
    assert count_documents(spare) == committed
    assert cli.run(["-w", str(spare.folder), *load.arguments]) == 0
    assert dump(spare) == load.unbroken
