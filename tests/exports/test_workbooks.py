"""Workbooks, read back by Calamine and openpyxl."""

import csv
import io

import numpy as np
import openpyxl
import pandas as pd
from python_calamine import CalamineWorkbook

from clew.exports import workbooks
from clew.exports.frames import csv_bytes, xlsx_bytes


def written(*sheets):
    stream = io.BytesIO()
    notes = workbooks.write_xlsx(stream, sheets)
    book = CalamineWorkbook.from_filelike(io.BytesIO(stream.getvalue()))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}, notes


def test_text_stays_text():
    texts = ["=1+1", "{=A1}", "007", "@x", "http://example.org", "a\x01b", "_x0041_", " a "]
    texts += ["<r>a & b</r>"]
    sheets, _ = written(("t", ["=name"], [[text] for text in texts]))
    assert sheets["t"] == [["=name"], *([text] for text in texts)]
    book = openpyxl.load_workbook(io.BytesIO(xlsx_bytes(pd.DataFrame({"=name": texts}))))
    assert {cell.data_type for (cell,) in book.active.rows} == {"s"}


def test_a_number_that_excel_would_round_is_text():
    row = [np.int64(3), 2.5, 1234567890123456789, float("nan"), float("inf"), True, "\ud800"]
    sheets, _ = written(("t", list("abcdefg"), [row]))
    assert sheets["t"][1] == [3, 2.5, "1234567890123456789", "", "inf", True, "\ufffd"]


def test_a_sheet_past_the_limits_continues(monkeypatch):
    monkeypatch.setattr(workbooks, "MAX_ROWS", 3)
    monkeypatch.setattr(workbooks, "MAX_COLUMNS", 2)
    sheets, notes = written(("t", ["a", "b", "c"], [[1, 2, 3], [4, 5, 6], [7, 8, 9]]))
    assert sheets == {
        "t": [["a", "b"], [1, 2], [4, 5]],
        "t 2": [["c"], [3], [6]],
        "t 3": [["a", "b"], [7, 8]],
        "t 4": [["c"], [9]],
    }
    assert "continues" in notes[0]


def test_a_long_cell_loses_nothing():
    text = "a" * 32_766 + "\U0001f600" * 20_000 + "end"
    sheets, _ = written(("t", ["id", "text"], [["x", text]]))
    rest = sheets["long text"][1:]
    assert [row[:3] for row in rest] == [["t", "B2", 2], ["t", "B2", 3]]
    pieces = [sheets["t"][1][1], *(row[3] for row in rest)]
    assert "".join(pieces) == text
    assert max(len(piece.encode("utf-16-le")) for piece in pieces) <= 2 * 32_767


def test_any_title_can_name_a_sheet():
    sheets, _ = written(*((name, ["a"], []) for name in ("a/b", "A:b", "", "x" * 40, "History")))
    assert list(sheets) == ["a b", "A b 2", "Sheet", "x" * 31, "History 2"]


def test_a_frame_as_csv():
    frame = pd.DataFrame({"name": ["=x", None], "zip": ["007", "é"], "of": [np.array([1, 2]), []]})
    rows = list(csv.reader(io.StringIO(csv_bytes(frame).decode("utf-8-sig"))))
    assert rows == [["name", "zip", "of"], ["'=x", "007", "1; 2"], ["", "é", ""]]
