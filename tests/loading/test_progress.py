"""A table's progress is its share of rows, although it is read to its end before the first."""

import gzip
import json
import zipfile

import pytest

from clew.loading import tasks
from clew.loading.request import Progress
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
    assert Progress("Loading", 0, 1, 10**8, 4).describe() == "Loading: looking through a file, 4 s"
    assert Progress("Loading", 1, 0, 100, 1).describe() == "Loading: 1 document, 1.0 a second"
    assert Progress("Loading", 50, 25, 100, 5).describe().endswith("25%, about 15 s left")
