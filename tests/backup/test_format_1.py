"""The first format stays readable, with every kind of people's work."""

from pathlib import Path

from clew import Workspace
from clew.analysis.findings.checking import load_findings
from clew.analysis.foraging.saved import open_inquiry
from clew.analysis.projection.files import read_kept
from clew.analysis.projection.saved import open_map
from clew.jobs.originals import hash_file, original
from clew.jobs.request import Request
from graph import findings, kept, queries, reading, sets, sources, substrates
from graph.addresses import read_address


def test_every_kind_of_work_opens(restored, folder):
    store, workspace = restored, Workspace(folder)
    entities = workspace.entities().set_index("name")
    counts = {"Ann Lee": 2, "Bo Chan": 2, "Acme Ltd": 2, "Zephyr Co": 3}
    assert entities["documents"].to_dict() == counts  # one was merged, and one hidden
    assert len(workspace.decisions()) == 2
    assert list(workspace.search("called")["title"]) == ["The call"]
    link = workspace.links().iloc[0]
    assert (link["left"], link["kind"], link["right"]) == ("Ann Lee", "owns", "Acme Ltd")
    meeting = link["document"]
    assert reading.read_ids(store) == {meeting}
    assert [note.text for note in reading.read_notes(store, meeting)] == ["Who is he?"]
    assert set(sets.read_set(store, "Suspects")) == set(entities["id"][["Ann Lee", "Bo Chan"]])
    assert queries.list_queries(store) == {"People": "MATCH (p:Person) RETURN p.name"}
    assert list(substrates.list_substrates(store)) == ["By kind"]
    assert read_address(store, "438a71711ed2932e5427") == '["a long selection"]'
    assert [(one.name, len(one.bundles)) for one in kept.list_kept(store)] == [
        ("Acme to Zephyr", 2)
    ]
    assert list(read_kept(folder, open_map(store, "Ships").source)["tons"]) == [1, 2, 4]
    assert open_inquiry(store, "Harbour").steps[0].ids == (meeting,)
    [finding] = load_findings(store)
    assert (finding.title, finding.status, finding.png[1:4]) == ("Ann met Bo", "confirmed", b"PNG")
    [quote] = finding.quotes
    assert (quote.text, quote.state) == ("Ann Lee met Bo Chan at Acme Ltd.", "same")
    assert [one.title for one in findings.read_findings(store, deleted=True)] == ["A dead end"]
    query = "MATCH (e:Person)-[r:SAILS]->(s:Ship) RETURN [e.name, r.since.year, s.name] AS found"
    assert store.read(query) == [{"found": ["Bo Chan", 2020, "Gull"]}]


def test_uploads_belong_to_their_new_folder(restored, folder):
    files = {one.path: one for one in sources.read_sources(restored).values()}
    assert len(files) == 3
    for path, source in files.items():
        assert Path(path).is_relative_to(folder)
        assert hash_file(Path(path)) == hash_file(original(folder, source.hash)) == source.hash
    [(path, _, request)] = sources.read_failures(restored)
    assert Request.from_json(request).paths == (path,)
    assert Path(path).is_file()
    assert findings.read_findings(restored)[0].quotes[0].path in files
