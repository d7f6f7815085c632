from clew.core.corpus import load_corpus
from clew.core.redirects import current_ids
from tests.support.cases import write, write_csv


def test_retired_ids_lead_to_their_successors(workspace, store, tmp_path):
    memo = write(tmp_path / "memo.txt", "First draft.")
    table = write_csv(tmp_path / "t.csv", ("who", "n"), ("John Smith", 1))
    workspace.ingest(tmp_path, entity="who:Person", model=None)
    before = load_corpus(store)
    (smith,), old = before.entities["id"], before.documents.set_index("title")["id"]["memo.txt"]

    write(memo, "Second draft.")
    write_csv(table, ("who", "n"), ("John Smith", 1), ("John A. Smith", 2), ("John A. Smith", 3))
    workspace.ingest(tmp_path, entity="who:Person", model=None)
    after = load_corpus(store)
    (joined,), new = after.entities["id"], after.documents.set_index("title")["id"]["memo.txt"]

    assert joined != smith
    assert current_ids(after, [smith, joined, old, f"document:{old}", "lost"]) == {
        smith: joined,
        joined: joined,
        old: new,
        f"document:{old}": f"document:{new}",
        "lost": "lost",
    }
