"""A sheet that explains the columns of another is not read with that one's mapping."""

import openpyxl
import pytest

from ingest.options import read_options
from tests.support.reading import read_file


@pytest.mark.parametrize("column", ["Owner", "Buyer"])
def test_a_list_of_headings_does_not_pass_for_the_header(tmp_path, column):
    book = openpyxl.Workbook()
    for row in [("Owner", "Buyer", "Sold"), ("Ann Lee", "Ann Lee", "2021-03-15")]:
        book.active.append(row)
    legend = book.create_sheet("Index")
    for row in [("Owner", "who had it"), ("Buyer", "who took it"), ("Sold", "when"), ("x", "y")]:
        legend.append(row)
    book.save(tmp_path / "a.xlsx")
    options, warnings = read_options(entity=[f"{column}:Person"], date="Sold"), []
    rows = list(read_file(tmp_path / "a.xlsx", options, warn=warnings.append))
    assert [mention.name for row in rows for mention in row.mentions] == ["Ann Lee"]
    assert "who took it" in "".join(row.text for row in rows)
    assert "describes the columns of another sheet" in warnings[0]
