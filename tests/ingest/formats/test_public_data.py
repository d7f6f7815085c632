import json
import shutil

import pytest

from graph.model.errors import UnreadableError
from ingest.options import read_options
from tests.support.needs import need
from tests.support.reading import read_file


def documents(path, **options):
    return list(read_file(path, read_options(**options), warn=lambda message: None))


@pytest.mark.parametrize("folder", ["inputs", "data/formats"])
def test_every_awkward_file_gives_what_is_expected(shared, folder):
    cases = json.loads((shared / folder / "expected.json").read_text(encoding="utf-8"))
    assert cases
    need(shutil.which("tesseract") or not any("needs" in case for case in cases), "Tesseract")
    for case in cases:
        path = shared / folder / case["file"]
        if case.get("refuse"):
            with pytest.raises(UnreadableError, match="password"):
                documents(path)
            continue
        found = documents(path)
        text = "\n".join(one.text for one in found)
        assert case["documents"] in (None, len(found)), path
        assert [piece for piece in case["contains"] if piece not in text] == [], path
        assert [piece for piece in case["lacks"] if piece in text] == [], path


def test_gastech_articles_carry_their_dates(shared):
    paths = list((shared / "data/vast-gastech/News Articles").rglob("*.txt"))
    assert len(paths) == 845
    assert sum(documents(path)[0].date is not None for path in paths) >= 0.95 * 845


def test_crescent_and_atlantic_storm_are_cut_into_their_reports(shared):
    assert len({one.id for one in documents(shared / "data/crescent/crescent.jig")}) == 41
    reports = documents(shared / "data/atlantic-storm/report.txt", records="^REPORT$")
    assert len({one.id for one in reports}) == 111


def test_repeated_payments_all_count(shared):
    rows = documents(shared / "data/medientransparenz/data_20123-20172.csv.gz")
    assert len({row.id for row in rows}) == 47_881
    assert (rows[2].date, rows[2].weight) == (("2012-07", "quarter"), 8447.82)
