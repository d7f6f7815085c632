import itertools
import shutil

from PIL import Image

from tests.support.cases import write, write_csv
from tests.support.database import dump, empty
from tests.support.needs import need

STORY = (
    "The harbour board met on Monday to hear why the survey of the north pier had cost twice its "
    "budget, and why the firm that did it could not be reached at the address that it gave. "
    "Members asked for the invoices and agreed to meet again once the auditor had seen them all."
)


def documents_of(workspace):
    table = workspace.entities()
    return dict(zip(table.name, table.documents, strict=True))


def test_a_tables_names_are_found_in_prose_whichever_comes_first(workspace, store, tmp_path):
    loads = [
        (write(tmp_path / "a.txt", "It was signed by Zuul Vexler for Qorvane."), {}),
        (
            write_csv(tmp_path / "b.csv", ("who", "n"), ("VEXLER, Zuul", 1)),
            {"entity": "who:Person"},
        ),
        (write(tmp_path / "watch.txt", "# firms\nQorvane Ltd\n"), {"watch": "organization"}),
    ]
    graphs = []
    for order in itertools.islice(itertools.permutations(loads), 0, None, 2):
        empty(store)
        for path, options in order:
            workspace.ingest(path, model=None, **options)
        graphs.append(dump(store))
    assert graphs[0] == graphs[1] == graphs[2]
    assert documents_of(workspace) == {"VEXLER, Zuul": 2, "Qorvane Ltd": 2}


def test_removing_a_collection_withdraws_its_names(workspace, store, tmp_path):
    workspace.ingest(write(tmp_path / "a.txt", "It was signed by Zuul Vexler."), model=None)
    before = dump(store)
    watched = write(tmp_path / "watch.txt", "Zuul Vexler\n")
    workspace.ingest(watched, watch="Person")
    assert documents_of(workspace) == {"Zuul Vexler": 2}
    removal = workspace.remove("WATCH")
    assert (removal.collection, removal.files, removal.documents) == ("watch", 1, 1)
    assert dump(store) == before
    assert len(list((workspace.path / "originals").glob("*/*"))) == 1
    assert watched.exists()


def test_near_copies_are_marked_until_their_original_goes(workspace, store, tmp_path):
    def copies():
        query = "MATCH (d:Document), (o:Document {id: d.near_copy_of}) RETURN d.title, o.title"
        return [tuple(row.values()) for row in store.read(query)]

    write(tmp_path / "first" / "a.txt", f"DATE: 2024-01-01\n\n{STORY}")
    write(tmp_path / "rest" / "b.txt", f"DATE: 2024-01-02\n\n{STORY} Thanks.")
    write(tmp_path / "rest" / "c.txt", " ".join(reversed(STORY.split())))
    workspace.ingest(tmp_path / "rest", tmp_path / "first", model=None)
    assert copies() == [("b.txt", "a.txt")]
    workspace.remove("first")
    assert store.read("MATCH (d:Document) RETURN count(d.near_copy_of) AS n") == [{"n": 0}]


def test_a_picture_with_no_text_may_be_the_first_document_matched(workspace, tmp_path):
    need(shutil.which("tesseract"), "Tesseract")
    Image.new("L", (200, 200), "white").save(tmp_path / "blank.png")
    workspace.ingest(write(tmp_path / "watch.txt", "Zuul Vexler\n"), watch="Person")
    assert workspace.ingest(tmp_path / "blank.png", model=None).added == 1
    assert documents_of(workspace) == {"Zuul Vexler": 1}
