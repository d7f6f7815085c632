"""A spare server, since these tests kill theirs, and a load whose unbroken result is known."""

from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

import pytest

from clew.cli import main as cli
from clew.storage.stores import stop_server
from tests.support.database import dump, empty, start_server
from tests.support.faults import (
    MARKER,
    command,
    count_documents,
    holding,
    started,
    wait_for,
    write_payments,
)

ROWS = 9_000  # three batches


@dataclass(frozen=True)
class Load:
    arguments: list[str]
    rows: int
    unbroken: tuple  # the graph that it gives when nothing goes wrong
    backup: Path  # a file that holds that graph


@pytest.fixture(scope="package")
def spare_server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("spare")
    try:
        yield start_server(folder)
    finally:
        stop_server(folder)


@pytest.fixture(scope="package")
def load(spare_server, tmp_path_factory):
    folder = tmp_path_factory.mktemp("payments")
    arguments = list(map(str, write_payments(folder / "pay.csv", range(ROWS))))
    empty(spare_server)
    for words in (arguments, ["backup", str(folder / "pay.clew")]):
        assert cli.run(["-w", str(spare_server.folder), *words]) == 0
    assert count_documents(spare_server) == ROWS
    return Load(arguments, ROWS, dump(spare_server), folder / "pay.clew")


@pytest.fixture
def spare(spare_server, load):
    empty(spare_server)
    return spare_server


@pytest.fixture
def halfway(spare, load):
    """The load's process, held with one batch committed and another written but not committed.

    It comes with a function that lets it go on.
    """
    with holding(spare, MARKER) as is_wanted:  # so that the server has planned these queries
        assert not is_wanted()
    with started(command(spare.folder, *load.arguments)) as process, ExitStack() as hold:
        wait_for(lambda: count_documents(spare), process)
        wait_for(hold.enter_context(holding(spare, MARKER)), process)
        assert 0 < count_documents(spare) < load.rows
        yield process, hold.close
