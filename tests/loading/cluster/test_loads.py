"""Loads on a real scheduler and workers give what one machine gives."""

import json
from dataclasses import replace

import pytest
from PIL import Image, ImageDraw, ImageFont

from clew.cli import main as cli
from clew.loading import api, cluster_worker, pools
from clew.loading.cluster.connection import Cluster
from clew.provision.tesseract import find_tesseract
from graph.model.errors import RefusedError
from tests.support import cluster as support
from tests.support.cases import write, write_csv
from tests.support.database import dump, empty


def write_scan(path):
    page = Image.new("L", (900, 120), 255)
    font = ImageFont.load_default(40)
    ImageDraw.Draw(page).text((20, 30), "The money was sent to London.", font=font)
    page.save(path)
    return path


def write_payments(path, count):
    rows = [(f"Ann Lee{n % 23}", f"Firm {n * n % 17}", n) for n in range(count)]
    return write_csv(path, ("payer", "payee", "n"), *rows)


def read(path, host, **options):
    failed = []
    request = api.make_request(path, model=None, **options)
    return list(api.dry_run(request, host, failed)), failed


@pytest.fixture
def tasks(monkeypatch):
    """The name and arguments of each function that is sent to a worker."""
    sent, run = [], Cluster.run

    def spy(self, worker, function, *arguments, **options):
        sent.append((function.__name__, arguments))
        return run(self, worker, function, *arguments, **options)

    monkeypatch.setattr(Cluster, "run", spy)
    return sent


def test_the_graph_and_its_groups_are_the_same(cluster, workspace, store, tmp_path, capsys, tasks):
    write_payments(tmp_path / "pay.csv", 300)
    write(tmp_path / "empty.txt", "")
    for n in range(6):
        write(tmp_path / f"{n}.txt", f"Maria Lopez paid Acme Corporation ${n}00 in Paris.")
    if find_tesseract():
        write_scan(tmp_path / "scan.png")
    entities = ["payer:Person", "payee:Organization"]
    here = workspace.ingest(tmp_path, entity=entities)
    graph, groups = dump(store), workspace.biclusters("payer", "payee")
    assert "Maria Lopez" in set(workspace.entities().name)
    assert (len(here.failed), groups.empty) == (1, False)
    assert tasks == []
    empty(store)

    there = ["-w", str(workspace.path), "--json", "--scheduler", cluster.address]
    assert cli.run(["ingest", str(tmp_path), *(f"--entity={e}" for e in entities), *there]) == 1
    assert json.loads(capsys.readouterr().out)["added"] == here.added
    assert dump(store) == graph
    assert cli.run(["biclusters", "payer", "payee", *there]) == 0
    assert [g["left"] for g in json.loads(capsys.readouterr().out)] == list(map(list, groups.left))
    assert {name for name, _ in tasks} >= {"begin", "find_names", "_run"}

    assert len(workspace.failures(retry=True, scheduler=cluster.address)) == 1
    assert cluster.held_files() == []


def test_workers_get_bytes_in_blocks_and_never_a_path(cluster, tmp_path, monkeypatch, tasks):
    table = write_payments(tmp_path / "pay.csv", 50)
    size = table.stat().st_size
    monkeypatch.setattr(pools, "BLOCK_BYTES", 256)
    there = read(table, api.make_host(print, scheduler=cluster.address))
    assert there == read(table, api.make_host(print))
    sent = [argument for _, arguments in tasks for argument in arguments]
    sizes = [len(block.data) for block in sent if isinstance(block, cluster_worker.Block)]
    assert sizes == [256] * (size // 256) + [size % 256]
    assert str(tmp_path) not in repr(sent)


def test_a_worker_killed_halfway_through_a_file_changes_nothing(cluster, tmp_path):
    table = write_payments(tmp_path / "pay.csv", 24_000)
    request = api.make_request(table, model=None, workers=1, entity="payer:Person")
    documents, failed = [], []
    host = api.make_host(print, scheduler=cluster.address)
    for document in api.dry_run(request, host, failed):
        documents.append(document)
        if len(documents) == 2_000:
            # The copy is still there, so reading has not run ahead to the end.
            (copy,) = cluster.folder.glob("*/*/worker-*/clew-*/*/pay.csv")
            cluster.workers[int(copy.relative_to(cluster.folder).parts[0])].kill()
    assert len(cluster.alive()) == 1
    assert (documents, failed) == read(table, api.make_host(print), entity="payer:Person")


def test_a_file_that_kills_workers_costs_only_itself(cluster, tmp_path):
    cluster.keep(4)
    scan = write_scan(tmp_path / "3.png")
    for n in range(6):
        write(tmp_path / f"{n}.txt", f"Plain words, number {n}.")
    host = api.make_host(print, scheduler=cluster.address)
    documents, failed = read(
        tmp_path, replace(host, find_tesseract=support.kill_dask_worker), workers=2
    )
    assert [d["text"] for d in documents] == [f"Plain words, number {n}." for n in range(6)]
    assert [(f.source, f.reason) for f in failed] == [
        (str(scan), "3 workers of the cluster died while they had it")
    ]
    assert len(cluster.alive()) == 1


@pytest.mark.parametrize(
    ("variable", "cause"),
    [("CLEW_FILE_SECONDS", "no progress for 1 seconds"), ("CLEW_FILE_MEMORY_MB", "over 1 MB")],
)
def test_the_limits_set_here_hold_there(cluster, tmp_path, monkeypatch, variable, cause):
    monkeypatch.setenv(variable, "1")
    monkeypatch.setenv("CLEW_SCHEDULER", cluster.address)
    host = replace(api.make_host(print), find_tesseract=support.never_answer)
    assert host.scheduler == cluster.address
    _, (failure,) = read(write_scan(tmp_path / "a.png"), host)
    assert cause in failure.reason
    assert len(cluster.alive()) == 2


def test_a_worker_without_tesseract_fails_only_the_scans(cluster, tmp_path):
    write_scan(tmp_path / "a.png")
    write(tmp_path / "b.txt", "Plain words.")
    host = api.make_host(print, scheduler=cluster.address)
    documents, (failure,) = read(tmp_path, replace(host, find_tesseract=support.lack_tesseract))
    assert [document["text"] for document in documents] == ["Plain words."]
    assert "needs Tesseract. Could not fetch" in failure.reason


def test_a_model_that_the_workers_lack_is_refused(cluster, tmp_path):
    request = api.make_request(write(tmp_path / "a.txt", "Words."), model="No Such Model")
    with pytest.raises(RefusedError, match=r"On the worker at tcp://.*There is no model"):
        api.dry_run(request, api.make_host(print, scheduler=cluster.address), [])
