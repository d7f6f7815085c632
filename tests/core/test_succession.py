import pytest

from clew.core.succession import trace
from tests.support.cases import write_csv


@pytest.mark.parametrize(
    ("pairs", "latest", "split"),
    [
        ("AB BC", {"A": "C", "B": "C"}, []),
        ("AC BC", {"A": "C", "B": "C"}, []),
        ("AB BA", {"B": "A"}, []),
        ("AB BA BC", {"A": "C", "B": "C"}, []),
        ("ZA AB AC", {"Z": "A"}, ["A"]),
        ("AB AC BD CD", {"A": "D", "B": "D", "C": "D"}, []),
        ("", {}, []),
    ],
)
def test_a_body_joins_its_successors_if_they_end_in_one(pairs, latest, split):
    last_seen = {"A": "2020", "B": "2015"}
    assert trace([tuple(pair) for pair in pairs.split()], last_seen.get) == (latest, split)


def test_a_renamed_body_is_one_entity_in_a_scope_that_follows(workspace, tmp_path):
    rows = [("Roads", "Post", 2012), ("Transport", "Post", 2016), ("Mobility", "Sun", 2020)]
    path = write_csv(tmp_path / "paid.csv", ("payer", "paper", "year"), *rows)
    workspace.ingest(path, entity=["payer:Organization", "paper:Medium"], date="year", model=None)

    def payers(**scope):
        table = workspace.entities(type="Organization", **scope)
        return dict(table[["name", "documents"]].to_numpy())

    workspace.links(add=("Roads", "succeeded by", "Transport"), since="2014")
    assert payers(follow_succession=True) == {"Transport": 2, "Mobility": 1}
    workspace.links(add=("Transport", "Succeeded by", "Mobility"))
    assert payers(follow_succession=True) == {"Mobility": 3}
    assert payers(follow_succession=True, until="2013") == {"Mobility": 1}
    assert payers() == {"Roads": 1, "Transport": 1, "Mobility": 1}
    query = (
        "MATCH (a:Organization)<-[:MENTIONS]-(d)-[:MENTIONS]->(b:Medium) "
        "RETURN a AS left, b AS right, d AS document"
    )
    assert payers(follow_succession=True, cypher=query) == {"Mobility": 3}
    paths = workspace.connect("Roads", "Sun", follow_succession=True)
    assert list(paths["entities"]) == [["Mobility", "Sun"]]
    workspace.links(add=("Post", "owns", "Sun"), until="2015")
    assert len(workspace.connect("Post", "Sun")["entities"][0]) == 2
    assert len(workspace.connect("Post", "Sun", since="2016")["entities"][0]) == 4
    best = workspace.connect("Roads", "Mobility").iloc[0]
    assert ([step["kind"] for step in best["steps"]], best["cost"]) == (["succeeded by"] * 2, 2)
