"""What the Matrix opens on in mail and in a table of gifts, and what a set of phrases holds."""

import pytest

from clew import Workspace
from clew.app.views.codec import decode, encode
from clew.core.corpus import load_corpus
from clew.core.domains import PHRASES, members_of
from clew.core.evidence import Side, find_evidence
from clew.core.scope import Scope
from clew.core.sets import domains_of
from clew.features.matrix.analysis.strips import strip_values
from clew.features.matrix.view import VIEW, MatrixSettings, matrix_of
from tests.support.cases import write_csv
from tests.support.database import empty

MAIL = """From: {0} <{1}@example.org>
To: talk@example.org
Subject: {2}
Message-ID: <{3}@example.org>
{4}Date: Mon, 4 Mar 2024 10:0{5}:00 +0000

{6}
"""
THREADS = {
    "Pier": [("Ann Lee", "The harbour wall is low."), ("Bo Chan", "Our harbour walls are old.")],
    "Lunch": [("Ann Lee", "I left the harbour. Wall paint is dear."), ("Bo Chan", "Soup, then.")],
    "Keys": [("Bo Chan", "Who has them?"), ("Cy Young", "I do.")],
}
GIFTS = [("Ava", "Elm"), ("Ava", "Oak"), ("Ben", "Elm"), ("Ben", "Oak"), ("Cal", "Oak")]


@pytest.fixture(scope="module")
def corpora(served_store, tmp_path_factory):
    empty(served_store)
    case, folder = Workspace(served_store.folder), tmp_path_factory.mktemp("talk")
    for subject, messages in THREADS.items():
        for n, (who, text) in enumerate(messages):
            answers = f"In-Reply-To: <{subject}0@example.org>\n" * n
            fields = who, who.split()[0], "Re: " * n + subject, f"{subject}{n}", answers, n, text
            (folder / f"{subject}{n}.eml").write_text(MAIL.format(*fields))
    case.ingest(folder, collection="mail", model=None, workers=1)
    gifts = write_csv(tmp_path_factory.mktemp("gifts") / "gifts.csv", ("giver", "fund"), *GIFTS)
    mapping = {"entity": ["giver:Party", "fund:Party"], "tie": ["giver:paid:fund"]}
    case.ingest(gifts, collection="gifts", model=None, workers=1, **mapping)
    return lambda name, **more: load_corpus(served_store, Scope(collections=(name,), **more))


def cells(matrix):
    upper = matrix.values.todok().items()
    return {(matrix.names[a], matrix.names[b]): n for (a, b), n in upper if a < b}


def test_mail_opens_on_who_writes_in_the_same_threads(corpora, monkeypatch):
    mail = corpora("mail")
    assert matrix_of(mail, MatrixSettings()).measure == "together"  # too few threads
    monkeypatch.setattr("clew.features.matrix.analysis.threads._FEWEST", 3)
    matrix = matrix_of(mail, MatrixSettings())
    assert cells(matrix) == {("Bo Chan", "Ann Lee"): 2, ("Bo Chan", "Cy Young"): 1}
    scene = VIEW.build(mail, MatrixSettings())
    panel = scene.explain(scene.start[1], 9)
    assert panel.summary == "2 threads in common. They wrote 4 messages there."
    quoted = ["".join(text for text, _ in quote["pieces"]) for quote in panel.quotes]
    assert sorted((text[6:].partition(" <")[0], text.split()[-1]) for text in quoted) == [
        ("Ann Lee", "dear."),
        ("Ann Lee", "low."),
        ("Bo Chan", "old."),
        ("Bo Chan", "then."),
    ]
    assert scene.explain(scene.start[1], 3).more
    assert matrix_of(mail, MatrixSettings(measure="together")).measure == "together"
    assert matrix_of(mail, decode(MatrixSettings, {"v": ["1"]})).measure == "together"


def test_gifts_open_on_givers_by_the_takers_that_they_share(corpora):
    matrix = matrix_of(corpora("gifts"), MatrixSettings())
    assert (matrix.domain.key, matrix.through.key) == ("role:giver", "role:fund")
    assert cells(matrix) == {("Ava", "Ben"): 2, ("Ava", "Cal"): 1, ("Ben", "Cal"): 1}


def test_an_address_of_the_first_version_opens_on_what_it_showed(corpora):
    old = decode(MatrixSettings, {"v": ["1"], "max_distance": ["0.5"]})
    assert matrix_of(corpora("gifts"), old).domain.key == "Party"
    assert (old.counting.min_shared, old.max_distance) == (1, 0.5)
    assert decode(MatrixSettings, encode(old)) == old
    assert decode(MatrixSettings, {"v": ["2"]}) == decode(MatrixSettings, {}) == MatrixSettings()


def test_of_two_values_that_are_as_common_neither_is_usual(corpora):
    gifts = corpora("gifts")
    matrix = matrix_of(gifts, MatrixSettings())
    usual = dict(zip(matrix.names, strip_values(gifts, matrix, "fund"), strict=True))
    assert usual == {"Ava": "", "Ben": "", "Cal": "Oak"}


def test_a_set_of_phrases_holds_the_documents_that_its_cluster_counts(corpora):
    """Not those where a full stop parts the words, which a search would find."""
    mail, ids = corpora("mail"), ("phrase:harbour wall",)
    assert members_of(mail, PHRASES).ids.tolist() == list(ids)  # and nothing from the headers
    counted = find_evidence(mail, [Side(PHRASES, ids)]).documents
    narrowed = corpora("mail", entities=ids)
    held = narrowed.documents[narrowed.included]
    assert sorted(held["title"]) == ["Pier", "Re: Pier"]
    assert set(held["id"]) == set(counted)
    assert domains_of(mail, ids) == {"phrase:harbour wall": "phrases"}
