"""Links each mail to the one that it answers or forwards, and names its thread."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from datetime import datetime, timedelta
from operator import itemgetter

from graph.db.batches import write_documents
from graph.db.store import Store
from graph.model.clues import Clues, unpack_clues

_MAX_SILENCE = timedelta(days=14)  # before a reply that is known by its subject alone
_MAX_CANDIDATES = 200  # of the mails with one subject or opening, the latest are tried

Dated = list[tuple[str, str]]  # (time, id), sorted

# A new or rewritten mail has no thread, and a removed one shows in the count.
_STATE = """
MATCH (m:Clew {id: 'clew'})
OPTIONAL MATCH (d:Document {_mail: true})
RETURN m._threaded AS linked, count(d) AS mails,
       count(CASE WHEN d._waiting IS NULL THEN d.thread END) AS settled
"""
_NOTE = "MATCH (m:Clew {id: 'clew'}) SET m._threaded = $linked"
_READ = """
MATCH (d:Document {_mail: true})
RETURN d.id AS id, d._thread AS clues, d.thread AS thread, d._waiting AS waiting,
       [(d)-[:CITES]->(earlier:Document) | earlier.id] AS cited
"""
# Removing a document marks those that cite it as waiting for it, which a mail never is.
_WRITE = """
UNWIND $rows AS row MATCH (d:Document {id: row.id})
SET d.thread = row.thread REMOVE d._waiting
WITH d, row
CALL (d, row) { MATCH (d)-[c:CITES]->(old:Document) WHERE NOT old.id IN row.cited DELETE c }
UNWIND row.cited AS id MATCH (earlier:Document {id: id})
MERGE (d)-[:CITES]->(earlier)
"""


def link_threads(store: Store) -> None:
    """Bring CITES and `thread` into line with the mails that are in the graph now."""
    state = store.read(_STATE)[0]
    if state["mails"] == state["settled"] == (state["linked"] or 0):
        return
    store.write(_NOTE, linked=-1)  # so that the next run finishes an interrupted one
    stored = store.read(_READ)
    mails = {row["id"]: unpack_clues(row["clues"] or ()) for row in stored}
    parents = find_parents(mails)
    threads = name_threads(mails, parents)
    rows = []
    for row in stored:
        id = row["id"]
        cited = [parents[id]] if id in parents else []
        if row["waiting"] or (row["thread"], row["cited"]) != (threads[id], cited):
            rows.append({"id": id, "thread": threads[id], "cited": cited})
    write_documents(store, _WRITE, rows, itemgetter("id"))
    store.write(_NOTE, linked=len(stored))


def find_parents(mails: Mapping[str, Clues]) -> dict[str, str]:
    """For each mail that has one, the nearest mail before it in its thread.

    A mail that names its forerunners is believed. Any other needs its sender to have taken part
    in the earlier mail, and must quote that mail or, if it quotes none, answer its sender.
    """
    by_id = _index(mails, lambda mail: mail.message_id)
    by_opening = _index(mails, lambda mail: mail.time and mail.opening)
    by_subject = _index(mails, lambda mail: mail.time and mail.subject)

    def candidates(mail: Clues) -> Iterator[str]:
        if mail.references:
            for reference in mail.references:
                if reference != mail.message_id and reference in by_id:
                    yield by_id[reference][0][1]
        elif mail.quotes:
            for depth, quote in enumerate(mail.quotes):
                for id in _before(by_opening.get(quote, []), mail.time):
                    if _took_part(mail, mails[id]) or (depth and mail.subject == mails[id].subject):
                        yield id
        elif mail.prefix == "re":
            earlier = _before(by_subject.get(mail.subject, []), mail.time)
            yield from (id for id in earlier if _answers(mail, mails[id]))

    return {id: parent for id, mail in mails.items() if (parent := next(candidates(mail), None))}


def name_threads(mails: Mapping[str, Clues], parents: Mapping[str, str]) -> dict[str, str]:
    """The id of the first mail in each mail's thread. Replies to a missing mail share one."""
    from scipy.cluster.hierarchy import DisjointSet

    links = DisjointSet(mails)
    for id, mail in mails.items():
        links.merge(id, parents.get(id, id))
        for named in (("message", one) for one in (mail.message_id, *mail.references) if one):
            links.add(named)
            links.merge(id, named)
    first: dict[object, str] = {}
    for id in sorted(mails, key=lambda id: (id in parents, mails[id].time or "undated", id)):
        first.setdefault(links[id], id)
    return {id: first[links[id]] for id in mails}


def _index(mails: Mapping[str, Clues], key: Callable[[Clues], str]) -> dict[str, Dated]:
    index = defaultdict(list)
    for id, mail in mails.items():
        if value := key(mail):
            index[value].append((mail.time, id))
    return {value: sorted(dated) for value, dated in index.items()}


def _before(dated: Dated, time: str) -> list[str]:
    """Latest first."""
    end = bisect_left(dated, (time, ""))
    return [id for _, id in reversed(dated[max(end - _MAX_CANDIDATES, 0) : end])]


def _took_part(mail: Clues, earlier: Clues) -> bool:
    return any(one in earlier.recipients or one in earlier.sender for one in mail.sender)


def _answers(mail: Clues, earlier: Clues) -> bool:
    return (
        any(one in earlier.recipients for one in mail.sender)
        and any(one in mail.recipients for one in earlier.sender)
        and datetime.fromisoformat(mail.time) - datetime.fromisoformat(earlier.time) <= _MAX_SILENCE
    )
