import json
import os
import signal
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

import pytest

from clew.cli import main as cli
from clew.loading.interrupts import hearing_interrupts
from clew.loading.workers import Workers
from graph.model.errors import UnreadableError
from tests.support import chores
from tests.support.cases import write, write_csv
from tests.support.database import dump, empty

ROOT = Path(__file__).resolve().parents[2]


@pytest.mark.parametrize(
    ("chore", "timeout_s", "cause"),
    [
        (chores.hang, 3, "no progress for 3 seconds"),
        (chores.swell, 120, "over 100 MB of memory"),
        (chores.crash, 120, r"crashed \(status 7\)"),
        (chores.stumble, 120, "ZeroDivisionError"),
    ],
)
def test_a_task_that_misbehaves_costs_only_itself(chore, timeout_s, cause):
    with closing(Workers(memory_mb=100)) as workers:
        with pytest.raises(UnreadableError, match=cause):
            list(workers.call(chore, timeout_s=timeout_s))
        (pid,) = workers.call(chores.answer, timeout_s=120)
        assert pid != os.getpid()


def test_an_interrupt_that_lands_in_a_destructor_is_not_lost():
    class Session:
        def __del__(self):
            raise KeyboardInterrupt

    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt), hearing_interrupts():
            Session()
            time.sleep(60)
    finally:
        signal.signal(signal.SIGINT, usual)


def listen_for_interrupts():
    """A shell starts background jobs, as CI may this one, with SIGINT ignored."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def test_the_same_command_finishes_a_killed_load(workspace, store, tmp_path):
    rows = [(f"Ann {'A. ' * (n % 2)}Lee{n % 51}", f"Firm {n % 7}", n) for n in range(12_000)]
    write_csv(tmp_path / "pay.csv", ("payer", "payee", "n"), *rows)
    write(tmp_path / "a.txt", "It was paid by Ann Lee3 in cash.")
    entities = ["payer:Person", "payee:Organization"]
    workspace.ingest(tmp_path, entity=entities, model=None)
    unbroken = dump(store)
    empty(store)

    command = [sys.executable, "-m", "clew", "-w", workspace.path, "ingest", tmp_path]
    command += ["--model", "none", *(f"--entity={entity}" for entity in entities)]
    for how, status in ((signal.SIGINT, 130), (signal.SIGKILL, -signal.SIGKILL)):
        before = workspace.stats().documents
        with subprocess.Popen(command, cwd=ROOT, preexec_fn=listen_for_interrupts) as load:
            while workspace.stats().documents == before and load.poll() is None:
                time.sleep(0.02)
            load.send_signal(how)
            assert load.wait() == status
    assert "interrupted" in workspace.entities().attrs["notes"][0]
    assert not workspace.ingest(tmp_path, entity=entities, model=None).failed
    assert dump(store) == unbroken


def test_failures_are_kept_and_retried_with_their_own_options(workspace, store, tmp_path):
    table = write_csv(tmp_path / "bank" / "pay.csv", ("from", "n"), ("Ann Lee", 1))
    gone = write(tmp_path / "bank" / "gone.txt", "")
    workspace.ingest(table.parent, entity="payer:Person", password="open-sesame")
    assert list(workspace.failures().source) == [str(gone), str(table)]
    assert "payer" in workspace.failures().reason[1]
    assert "open-sesame" not in repr(store.read("MATCH (n) RETURN properties(n) AS n"))

    write_csv(table, ("payer", "n"), ("Ann Lee", 1))
    gone.unlink()
    assert list(workspace.failures(retry=True).source) == [str(gone)]
    assert workspace.failures().empty
    assert list(workspace.entities(collection="bank").name) == ["Ann Lee"]


def test_a_file_that_goes_bad_keeps_what_it_held(workspace, tmp_path):
    path = write(tmp_path / "a.txt", "Plain words.")
    workspace.ingest(path, model=None)
    result = workspace.ingest(write(path, ""), model=None)
    assert (len(result.failed), result.removed, workspace.stats().documents) == (1, 0, 1)
    assert workspace.ingest(write(path, "Plain words."), model=None).unchanged == 1
    assert workspace.failures().empty


@pytest.mark.skipif(sys.platform == "darwin", reason="macOS has no such names")
def test_a_file_name_that_is_not_utf8_is_loaded(workspace, store, tmp_path):
    write(tmp_path / os.fsdecode(b"caf\xe9.txt"), "Plain words.")
    assert workspace.ingest(tmp_path, model=None).added == 1
    assert workspace.ingest(tmp_path, model=None).unchanged == 1


def test_a_dry_run_prints_a_line_per_document_and_keeps_nothing(tmp_path, capsys):
    table = write_csv(
        tmp_path / "pay.csv", ("who", "day"), ("Ann Lee", "2024-01-05"), ("Bo Chan", "")
    )
    arguments = ["ingest", str(table), "--dry-run", "--json", "--entity=who:Person", "--date=day"]
    assert cli.run(["-w", str(tmp_path / "case"), *arguments]) == 0
    first, second = map(json.loads, capsys.readouterr().out.splitlines())
    (mention,) = first["entities"]
    assert first["text"][mention["start"] : mention["end"]] == mention["name"] == "Ann Lee"
    assert (first["source"], first["date"], second["date"]) == (str(table), "2024-01-05", None)
    assert not (tmp_path / "case").exists()
