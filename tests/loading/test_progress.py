"""How far a load is, and how long the rest will take."""

import gzip
import json
import time
import zipfile

import pytest

from clew.loading import tasks
from clew.loading.meter import Meter
from clew.loading.request import Progress
from clew.loading.sampling import Expected, Sample
from clew.loading.tasks import Chunk, Effort
from ingest.options import read_options

ROWS = range(4_000)
CSV = ("payer,note\n" + "".join(f"Ann Lee,n{n}\n" for n in ROWS)).encode()
LINES = "".join(json.dumps({"payer": "Ann Lee", "note": f"n{n}"}) + "\n" for n in ROWS).encode()


@pytest.mark.parametrize("name", ["a.csv", "a.jsonl", "a.csv.gz", "a.zip"])
def test_a_table_reports_work_before_its_first_row_and_then_its_share(name, tmp_path, monkeypatch):
    path = tmp_path / name
    if name == "a.zip":
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr("a.csv", CSV)
    else:
        path.write_bytes({"a.csv": CSV, "a.jsonl": LINES, "a.csv.gz": gzip.compress(CSV)}[name])
    heartbeats = []
    monkeypatch.setattr(tasks, "interject", lambda chunk: heartbeats.append(chunk.position))
    monkeypatch.setattr(tasks, "_HEARTBEAT_S", -1)
    reading = tasks.Reading(read_options(entity=["payer:Person"]), "", None, None)
    positions = [chunk.position for chunk in tasks.read_chunks(path, reading, "") if chunk.position]
    shares = [position / path.stat().st_size for position in positions]
    assert shares == pytest.approx([0.25, 0.5, 0.75, 1], abs=0.01)
    assert heartbeats[:2] == [1, 1]
    assert heartbeats == sorted(heartbeats)


def test_no_time_left_is_reckoned_from_next_to_nothing():
    assert Progress("Loading", 0, 4).describe() == "Loading: looking through a file, 4 s"
    assert Progress("Loading", 1, 1).describe() == "Loading: 1 document, 1.0 a second"
    assert Progress("Loading", 50, 5, 0.25, 15).describe().endswith("25%, about 15 s left")


class Watched:
    """A meter on a clock that the test moves."""

    def __init__(self, workers=1):
        self.now, self.shown = 0, []
        self.meter = Meter(self.shown.append, clock=lambda: self.now)
        self.meter.begin(None, "auto", workers)

    def wait(self, seconds):
        self.now += seconds
        self.meter.tick()

    def first_total_s(self):
        return next(one.elapsed_s + one.left_s for one in self.shown if one.left_s is not None)


def test_a_slow_start_does_not_count_against_the_rest():
    load = Watched()
    load.wait(20)
    with load.meter.paused():
        load.now += 300
    for second in range(1, 481):
        load.meter.read(
            "a", 480_000, Chunk(position=1000 * second, effort=Effort(0, 60_000 * second))
        )
        with load.meter.naming(60_000):
            pass
        load.wait(1)
    assert load.first_total_s() == pytest.approx(800, rel=0.01)


def test_one_long_document_is_timed_while_the_model_reads_it():
    load = Watched()
    load.meter.read("a", 10**6, Chunk(effort=Effort(0.1, 10**6, 1)))
    load.meter.ended("a")
    with load.meter.naming(10**6) as advance:
        for second in range(1, 101):
            advance(10_000 * second)
            load.wait(1)
    assert load.first_total_s() == pytest.approx(100, rel=0.01)
    assert load.shown[49].fraction == pytest.approx(0.5, abs=0.01)


def test_the_names_in_a_pdf_count_before_its_pages_are_read():
    load = Watched(workers=2)
    for page in range(1, 21):  # of 100, each with a second to read and 2 s of names
        load.meter.read("a", 10_000, Chunk(position=100 * page, effort=Effort(page, 62_500 * page)))
        load.wait(1)
    assert load.first_total_s() == pytest.approx(200, rel=0.01)


def test_files_that_are_not_begun_are_sampled_by_size(tmp_path):
    (tmp_path / "a.txt").write_text("word " * 2000)
    (tmp_path / "b.html").write_text(f"<html><p>word</p><!--{'x' * 29_970}--></html>")
    files = [Expected(path.name, path, path.stat().st_size) for path in sorted(tmp_path.iterdir())]
    sample = Sample(
        files, tasks.Reading(read_options(), "", None, None), lambda one: one.characters
    )
    deadline = time.monotonic() + 60
    while sample.byte_s({}) is None and time.monotonic() < deadline:
        time.sleep(0.05)
    assert sample.byte_s({"a.txt"}) == pytest.approx(1, abs=0.01)
    assert sample.byte_s({"b.html"}) == pytest.approx(0, abs=0.01)
