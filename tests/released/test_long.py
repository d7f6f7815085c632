"""A long document that commit f5f6ea4 stored gains passages and zones (see make_long.py)."""

from pathlib import Path

import pytest

from clew.core.corpus import load_corpus
from clew.storage.stores import open_store
from graph.model.structure import Zone
from graph.read.documents import read_layouts

ROWS = """
MATCH (d:Document {kind: 'row'})-[:MENTIONS]->(e)
RETURN [e.type, e.name, d.date, d.weight] AS row ORDER BY e.name
"""


@pytest.fixture
def restored(workspace):
    workspace.restore(Path(__file__).with_name("long.clew"))
    return workspace


def test_the_first_use_divides_it_and_leaves_its_names(restored):
    people = restored.entities(type="Person").set_index("name")
    assert people.loc["Captain Brown", ["documents", "passages"]].tolist() == [1, 5]
    store = open_store(restored.path)
    ids = load_corpus(store).documents.set_index("kind")["id"]
    mail, report = read_layouts(store, [ids["mail"], ids["markdown"]]).values()
    assert [one.zone for one in mail.zones] == [Zone.HEADER, Zone.QUOTED]
    assert [report.zone_at(start) for start in report.passages] == [Zone.HEADING] * 4


def test_a_reread_works_out_the_options_that_mapped_its_table(restored, store):
    result = restored.reread(workers=1)
    assert (result.updated, result.failed, result.warnings) == (4, (), ())
    assert [one["row"] for one in store.read(ROWS)] == [
        ["Donor", "Ann Lee", "2024-03-04", 10],
        ["Donor", "Bo Chan", "2024-05-04", 20],
    ]
    assert "Captain Brown" in set(restored.entities()["name"])
