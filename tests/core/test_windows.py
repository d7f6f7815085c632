"""Who meets whom in long mail, mass mail and long lists."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.leads_planted import corpus_of
from clew import Workspace
from clew.core.corpus import load_corpus
from clew.core.domains import find_domain
from clew.core.evidence import Side, find_evidence
from clew.core.hubs import find_hubs
from clew.core.relations import relate
from clew.core.scope import Scope
from clew.core.sets import grow
from clew.exports.connections import find_connections
from clew.features.entity import view as entity
from clew.features.matrix.analysis.builder import build_matrix
from tests.support.cases import write
from tests.support.database import empty
from tests.support.entities import id_of

CROWD = [f"reader{n}@example.org" for n in range(150)]


def mail(sender, to, subject, body, headers=""):
    return f"From: {sender}\nTo: {to}\nSubject: {subject}\n{headers}\n{body}\n"


def paragraphs(word, *phones):
    """A passage for each phone."""
    return "\n\n".join(f"Call {phone} now. " + f"The {word} goes on. " * 90 for phone in phones)


@pytest.fixture(scope="module")
def case(served_store, tmp_path_factory):
    empty(served_store)
    folder, workspace = tmp_path_factory.mktemp("mail"), Workspace(served_store.folder)
    long = paragraphs("memo", "202-555-0101", "202-555-0102", "202-555-0103")
    long += "\n\n-- \nAnn Lee\nPhone: 202-555-0199"
    mass = paragraphs("notice", "202-555-0104", "202-555-0105", "202-555-0106")
    write(folder / "long/a.eml", mail("ann@a.org", "bob@b.org, cyd@c.org", "Memo", long))
    write(folder / "mass/a.eml", mail("boss@a.org", ", ".join(CROWD), "Notice", mass))
    for n in range(6):
        own, topic = f"member{n}@example.org", "Re: " * (n % 2) + "abc"[n // 2]
        write(folder / f"lists/a{n}.eml", mail(own, "talk@club.org", topic, f"item {n}"))
        write(folder / f"lists/b{n}.eml", mail(own, "Dee Kim <dee@d.org>", topic, f"note {n}"))
    declared = "List-Id: Club news <news.club.org>\n"
    write(
        folder / "lists/c.eml", mail("ed@club.org", "fay@f.org, news@club.org", "d", "e", declared)
    )
    for name in ("long", "mass", "lists"):
        workspace.ingest(folder / name, collection=name, model=None, workers=1)
    return workspace


@pytest.fixture
def within(case, served_store):
    return lambda name: load_corpus(served_store, Scope(collections=(name,)))


def pairs(corpus, left, right, window=None):
    relation = relate(corpus, find_domain(corpus, left), find_domain(corpus, right), window=window)
    names = relation.left.names, relation.right.names
    return {(names[0][a], names[1][b]): n for (a, b), n in relation.matrix.todok().items()}


def test_a_mail_s_parties_meet_once_and_are_in_all_its_passages(within):
    corpus = within("long")
    assert pairs(corpus, "sender", "recipient") == {
        ("ann@a.org", "bob@b.org"): 1,
        ("ann@a.org", "cyd@c.org"): 1,
    }
    phones = pairs(corpus, "Email", "Phone")
    assert [phones["bob@b.org", f"202-555-010{n}"] for n in (1, 2, 3)] == [1, 1, 1]
    assert pairs(corpus, "Phone", "Phone") == {}
    assert build_matrix(corpus, "Email").values.toarray().tolist() == [[1] * 3] * 3
    sides = [Side(None, [id_of(corpus, name)]) for name in ("bob@b.org", "202-555-0102")]
    assert any("0102" in quote.text for quote in find_evidence(corpus, sides).quotes)


def test_a_signature_goes_with_the_sender_alone(within):
    phones = pairs(within("long"), "Email", "Phone")
    assert [who for who, phone in phones if phone == "202-555-0199"] == ["ann@a.org"]


def test_the_recipients_of_a_mass_mail_meet_only_its_sender(case, within):
    corpus = within("mass")
    assert pairs(corpus, "sender", "recipient") == {("boss@a.org", one): 1 for one in CROWD}
    assert pairs(corpus, "recipient", "recipient") == {}
    assert pairs(corpus, "recipient", "recipient", "document") == {}
    assert {who for who, _ in pairs(corpus, "Email", "Phone")} == {"boss@a.org"}
    assert len(pd.concat(find_connections(corpus))) == len(CROWD) + 3
    first, last = (id_of(corpus, CROWD[n]) for n in (0, -1))
    assert grow(corpus, [first]) == [first, id_of(corpus, "boss@a.org")]
    assert not find_evidence(corpus, [Side(None, [first]), Side(None, [last])]).total
    paths = case.connect(CROWD[0], CROWD[-1], collection="mass")
    assert paths.entities.tolist() == [[CROWD[0], "boss@a.org", CROWD[-1]]]
    assert paths.attrs["notes"] == [
        "1 mail went to over 100 recipients. "
        "They are linked to the sender, not to each other or to the text."
    ]


def test_the_names_of_a_long_list_meet_the_rest_of_its_passage_and_not_each_other():
    corpus = corpus_of([[("Organization", "Acme"), *(("Person", f"P{n}") for n in range(101))]])
    assert len(pairs(corpus, "Person", "Organization")) == 101
    people = find_domain(corpus, "Person")
    relation = relate(corpus, people, people)
    assert relation.matrix.nnz == 0 and "a list has over 100 names" in relation.notes[0]
    assert relate(corpus, people, people, window="document").matrix.nnz == 101 * 100


def test_a_list_is_known_by_its_header_or_by_how_people_write_to_it(within):
    corpus = within("lists")
    hubs = corpus.entities[find_hubs(corpus)]
    assert sorted(hubs["name"][hubs["type"] == "Email"]) == ["news@club.org", "talk@club.org"]


def test_countries_are_no_hubs_in_a_case_about_them():
    trade = corpus_of([[("Location", "Peru"), ("Location", "Chad"), ("Organization", "Acme")]])
    assert not np.any(find_hubs(trade))


def test_a_name_that_is_only_in_uncounted_text_has_a_page_that_says_so(workspace, store, tmp_path):
    text = "Ann Lee went home.\n\n-- \nBob Fox\nhttps://example.org/bob"
    workspace.ingest(write(tmp_path / "a.eml", mail("a@a.org", "b@b.org", "s", text)), model=None)
    corpus = load_corpus(store)
    (url,) = corpus.entities["id"][corpus.entities["type"] == "URL"]
    assert url not in set(workspace.entities()["id"])
    scene = entity.build(corpus, entity.EntitySettings(url))
    assert scene.data["about"] == "URL · 1 document"
    assert "is named only in signatures" in scene.notes[0]
