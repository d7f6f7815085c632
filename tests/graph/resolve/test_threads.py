"""Replies find the mail that they answer, whichever was loaded first."""

import io
import itertools

from graph.model.clues import unpack_clues
from graph.read.sources import Source
from graph.resolve.resolver import resolve
from graph.resolve.threads import find_parents, link_threads, name_threads
from graph.write.holdings import release
from graph.write.properties import pack
from graph.write.writer import Entry, Writer
from ingest.options import ReadOptions
from ingest.read import read_stream
from tests.support.database import dump, empty

SOURCE = Source("/case/a.mbox", "case", "hash", "a.mbox")
ASKED = "Shall we sign the harbour lease before the end of March,\nor wait for the survey?"
QUOTED = "\n\n-----Original Message-----\nFrom: ann@x.org\nSent: Monday\nSubject: Lease\n\n"


def mail(name, sender, to, day, subject, body="Hello.", references=""):
    ids = " ".join(f"<{one}@x.org>" for one in references)
    text = (
        f"Message-ID: <{name}@x.org>\nFrom: {sender}@x.org\nTo: {to}@x.org\nReferences: {ids}\n"
        f"Date: {day} Mar 2023 10:00:00 +0000\nSubject: {subject}\n\n{body}"
    )
    return next(read_stream("1.eml", io.BytesIO(text.encode()), ReadOptions(), warn=print))


def clues(*mails):
    return {one.attributes["message id"][0]: unpack_clues(one.thread) for one in mails}


A = mail("a", "ann", "bo", 1, "Lease", ASKED)
B = mail("b", "bo", "ann", 2, "Other words", references="a")
C = mail("c", "ann", "bo", 3, "Re: Lease", references="ab")


def test_references_lead_to_the_nearest_mail_that_is_there():
    assert find_parents(clues(A, B, C)) == {"b": "a", "c": "b"}
    assert find_parents(clues(A, C)) == {"c": "a"}


def test_replies_to_a_missing_mail_share_a_thread():
    mails = clues(B, mail("d", "eva", "ann", 4, "Re: Lease", references="a"))
    assert find_parents(mails) == {}
    assert name_threads(mails, {}) == {"b": "b", "d": "b"}


def test_a_quotation_beats_a_later_mail_with_the_subject():
    later = mail("l", "ann", "bo", 2, "Lease", "Another thought.")
    reply = mail("r", "bo", "eva", 25, "FW: Look", "Yes." + QUOTED + ASKED.replace("\n", " "))
    assert find_parents(clues(A, later, reply)) == {"r": "a"}


def test_a_subject_alone_needs_both_parties_and_a_short_wait():
    assert find_parents(clues(A, mail("r", "bo", "ann", 2, "AW: lease"))) == {"r": "a"}
    for other in (
        mail("r", "eva", "ann", 2, "Re: Lease"),
        mail("r", "bo", "eva", 2, "Re: Lease"),
        mail("r", "bo", "ann", 30, "Re: Lease"),
        mail("r", "bo", "ann", 2, "Lease"),
        mail("r", "bo", "ann", 2, "Re: Lease", "Yes." + QUOTED + "Words of a missing mail."),
    ):
        assert find_parents(clues(A, other)) == {}


def test_mails_that_name_each_other_make_one_thread():
    mails = clues(mail("a", "ann", "bo", 1, "Lease", references="ba"), B)
    assert name_threads(mails, find_parents(mails)) == {"a": "a", "b": "a"}


def add(store, *mails):
    Writer(store).write([Entry(SOURCE, pack(one, "print")) for one in mails], [SOURCE])
    resolve(store)


def links(store):
    rows = store.read(
        "MATCH (d:Document) RETURN d.id AS id, d.thread AS thread, "
        "[(d)-[:CITES]->(e) | e.id] AS cited"
    )
    return {row["id"]: (row["thread"], row["cited"]) for row in rows}


def test_load_order_does_not_matter(store):
    add(store, A, B, C)
    assert links(store) == {A.id: (A.id, []), B.id: (A.id, [A.id]), C.id: (A.id, [B.id])}
    at_once = dump(store)
    for order in itertools.islice(itertools.permutations([C, A, B]), 0, 6, 2):
        empty(store)
        for one in order:
            add(store, one)
        assert dump(store) == at_once


def test_removing_a_mail_leaves_the_graph_of_the_others(store):
    add(store, A, C)
    without = dump(store)
    add(store, B)
    release(store, SOURCE.key, [pack(B, "print").place])
    resolve(store)
    assert dump(store) == without


def test_nothing_is_written_when_nothing_changed(store, monkeypatch):
    add(store, A, B)
    writes = []
    monkeypatch.setattr(store, "write", lambda *query, **parameters: writes.append(query))
    link_threads(store)
    assert writes == []


def test_mail_is_not_read_again_until_some_of_it_changes(store, monkeypatch):
    add(store, A, B)
    counts = []
    monkeypatch.setattr(
        "graph.resolve.threads.find_parents",
        lambda mails: counts.append(len(mails)) or find_parents(mails),
    )
    link_threads(store)
    add(store, C)
    link_threads(store)
    release(store, SOURCE.key, [pack(C, "print").place])  # which no other mail answers
    resolve(store)
    assert counts == [3, 2]
