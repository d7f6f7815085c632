"""Corrections show in Cypher and in the snapshot, last, and can each be undone."""

import itertools
import random
import shutil
from collections import Counter
from contextlib import suppress
from dataclasses import replace

import pytest

from clew.core import corrections as fix
from clew.core.corpus import load_corpus
from clew.core.redirects import current_ids
from graph.db.schema import mark_changed
from graph.model.documents import Document, Fact, RawMention, make_id
from graph.model.errors import RefusedError
from graph.read.sources import Source
from graph.resolve.resolver import resolve
from graph.saved.bundles import KeptBundle, KeptSide, keep, list_kept
from graph.write.holdings import release
from graph.write.properties import Place, pack
from graph.write.writer import Entry, Writer
from tests.support.database import dump, empty

SOURCE = Source("/case/a.jsonl", "case", "hash", "a.jsonl")
NAMES = ["John Smith", "JOHN SMITH", "John A. Smith", "John B. Smith", "Eva Roth", "Kronos"]


def doc(number):
    return make_id(str(number))


def load(store, documents, **fields):
    """Each document is a list of people, or of (type, name) pairs. Odd ones count as tagged."""
    entries = []
    for number, names in documents.items():
        spellings = [("Person", name) if isinstance(name, str) else name for name in names]
        text = f"Note {number} on the Osprey: " + " and ".join(name for _, name in spellings)
        mentions = tuple(
            RawMention(type, name, text.index(name), text.index(name) + len(name), None, "model")
            for type, name in spellings
        )
        document = Document(doc(number), text, mentions=mentions, tagged=bool(number % 2), **fields)
        entries.append(Entry(SOURCE, pack(document, "print")))
    Writer(store).write(entries, [SOURCE])
    resolve(store)


def shown(store):
    """How many documents name each "Type name", on which Cypher and the snapshot must agree."""
    rows = store.read(
        """
        MATCH (e:Entity) OPTIONAL MATCH (e)<-[m:MENTIONS]-(d)
        RETURN e.id AS id, [l IN labels(e) WHERE l <> 'Entity'] AS types, e.name AS name,
               d.id AS document, m.count AS count
        """
    )
    corpus = load_corpus(store)
    entities = corpus.entities.iloc[corpus.mentions["entity"]]
    documents = corpus.documents["id"].iloc[corpus.mentions["document"]]
    columns = entities["id"], entities["type"], entities["name"], documents
    assert Counter(zip(*columns, strict=True)) == {
        (row["id"], *row["types"], row["name"], row["document"]): row["count"] for row in rows
    }
    assert set(corpus.entities["id"]) == {row["id"] for row in rows}
    return Counter(f"{row['types'][0]} {row['name']}" for row in rows)


def ids(store):
    entities = load_corpus(store).entities
    return dict(zip(entities["name"], entities["id"], strict=True))


def test_a_merge_keeps_the_larger_node_and_what_pointed_at_the_other_follows(store):
    load(store, {1: ["Hani al Hallak"], 2: ["Hani al Hallak", "Eva Roth"], 3: ["Joe Pakes"]})
    hani, pakes, eva = map(ids(store).get, ["Hani al Hallak", "Joe Pakes", "Eva Roth"])
    keep(store, [KeptBundle(*(KeptSide("Person", (id,), ("",), ("",)) for id in (pakes, eva)))])
    first = fix.merge(store, [pakes, hani])
    assert first.describe() == 'Merged "Joe Pakes" and "Hani al Hallak".'
    load(store, {4: ["JOE PAKES"], 5: ["Hani al Hallak"]})
    assert shown(store) == {"Person Hani al Hallak": 5, "Person Eva Roth": 1}
    assert current_ids(load_corpus(store), [pakes, hani]) == {pakes: hani, hani: hani}
    assert list_kept(store)[0].bundles[0].left.ids == (hani,)

    fix.merge(store, [hani, eva], name="Hani")
    fix.undo(store, first.id)
    assert shown(store) == {"Person Hani": 3, "Person Joe Pakes": 2}
    assert list_kept(store)[0].bundles[0].left.ids == (pakes,)


def test_namesakes_split_by_document_keep_their_own_facts_when_a_file_changes(store):
    for number, party in ((1, "Green"), (2, "Green"), (3, "Red")):
        load(store, {number: ["John Smith"]}, facts=(Fact("Person", "John Smith", "party", party),))
    john = ids(store)["John Smith"]
    split = fix.split(store, john, documents=[doc(3)])
    (other,) = set(load_corpus(store).entities["id"]) - {john}
    fix.rename(store, other, "John Smith of Leeds")
    rows = store.read("MATCH (e:Person) RETURN e.id AS id, e.attr_party AS party")
    assert {row["id"]: row["party"] for row in rows} == {john: "Green", other: "Red"}
    assert fix.different_pairs(load_corpus(store)) == {frozenset({john, other})}

    release(store, SOURCE.key, [Place(doc(3), None, None)], {doc(3): doc(4)})
    load(store, {4: ["JOHN SMITH"], 5: ["John Smith"]})
    assert shown(store) == {"Person John Smith": 3, "Person John Smith of Leeds": 1}
    fix.undo(store, split.id)
    assert shown(store) == {"Person John Smith": 4}
    assert current_ids(load_corpus(store), [other]) == {other: john}


def test_split_and_different_override_automatic_joins_until_a_later_merge(store):
    load(store, {1: ["John Smith"], 2: ["John A. Smith"], 3: ["John B. Smith"]})
    fix.differ(store, ids(store)["John Smith"], ids(store)["John A. Smith"])
    release(store, SOURCE.key, [Place(doc(3), None, None)])
    load(store, {4: ["Eva Roth"], 5: ["Eva M. Roth"]})
    (eva,) = (id for name, id in ids(store).items() if "Eva" in name)
    fix.split(store, eva, spellings=["Eva M. Roth"])
    assert list(shown(store).values()) == [1, 1, 1, 1]
    assert len(fix.different_pairs(load_corpus(store))) == 2
    fix.merge(store, [ids(store)["John Smith"], ids(store)["John A. Smith"]], name="John")
    assert shown(store) == {"Person John": 2, "Person Eva Roth": 1, "Person Eva M. Roth": 1}
    assert len(fix.different_pairs(load_corpus(store))) == 1


def test_a_spelling_leaves_whole_after_a_split_by_documents_was_merged_back(store):
    load(store, {1: ["John Smith"], 2: ["John Smith"], 3: ["John A. Smith"]})
    (john,) = ids(store).values()
    fix.split(store, john, documents=[doc(1)])
    fix.merge(store, load_corpus(store).entities["id"], name="John Smith")
    fix.split(store, john, spellings=["John Smith"])
    assert shown(store) == {"Person John Smith": 2, "Person John A. Smith": 1}


def test_a_batch_is_one_revision_and_holds_for_later_loads(store):
    load(store, {1: ["Kronos", "Reuter"], 2: [("Location", "Kronos"), "Reuter"]})
    query = (
        "MATCH (e:Person {name: $name}), (m:Clew {id: 'clew'}) RETURN e.id AS id, m.revision AS n"
    )
    kronos, reuter = (store.read(query, name=name)[0] for name in ("Kronos", "Reuter"))
    with fix.batch(store):
        fix.retype(store, kronos["id"], "location")
        fix.hide(store, reuter["id"])
        fix.add(store, "Osprey", "Ship")
    assert (
        store.read("MATCH (m:Clew {id: 'clew'}) RETURN m.revision AS n")[0]["n"] == reuter["n"] + 1
    )
    load(store, {3: ["REUTER"], 4: ["Reuter"]})
    assert shown(store) == {"Location Kronos": 2, "Ship Osprey": 4}


def test_what_cannot_be_applied_is_refused_and_changes_nothing(store):
    load(store, {1: ["Eva Roth"], 2: ["Joe Pakes"]})
    eva, before = ids(store)["Eva Roth"], dump(store)
    good = fix.Decision("", "hide", (("Person", "Eva Roth"),))

    def half_good():
        with fix.batch(store):
            fix.hide(store, eva)
            fix.hide(store, "gone")

    for attempt, cause in [
        (half_good, "no entity"),
        (lambda: fix.merge(store, [eva, eva]), "two different"),
        (lambda: fix.split(store, eva, spellings=["Eva Roth"]), "all of"),
        (lambda: fix.split(store, eva, spellings=["Eve"]), "never spelt"),
        (lambda: fix.split(store, eva, documents=[doc(2)]), "does not mention"),
        (lambda: fix.rename(store, eva, " "), "1 to 500"),
        (lambda: fix.retype(store, eva, "document"), "itself"),
        (lambda: fix.add(store, "Ospre", "Ship"), "No document"),
        (lambda: fix.undo(store, "gone"), "no correction"),
        (lambda: fix.import_decisions(store, [good, replace(good, made="May")]), "Correction 2"),
    ]:
        with pytest.raises(RefusedError, match=cause):
            attempt()
    assert (dump(store), fix.list_decisions(store)) == (before, [])


def correct_at_random(store, chance, kind):
    corpus = load_corpus(store)
    one, other = chance.choices(corpus.entities["id"].tolist(), k=2)
    row = corpus.entities["id"].tolist().index(one)
    holding = corpus.mentions["document"][corpus.mentions["entity"] == row]
    document = corpus.documents["id"][chance.choice(holding.tolist())]
    return {
        "merge": lambda: fix.merge(store, [one, other]),
        "spelling": lambda: fix.split(store, one, spellings=[chance.choice(NAMES)]),
        "document": lambda: fix.split(store, one, documents=[document]),
        "rename": lambda: fix.rename(store, one, "Someone"),
        "retype": lambda: fix.retype(store, one, "Location"),
        "hide": lambda: fix.hide(store, one),
        "add": lambda: fix.add(store, chance.choice(["Osprey", "Kronos"]), "Location"),
        "different": lambda: fix.differ(store, one, other),
    }[kind]()


@pytest.mark.parametrize("seed", range(2))
def test_the_graph_depends_only_on_the_documents_and_the_decisions_in_force(store, seed):
    chance = random.Random(seed)
    documents = {number: chance.sample(NAMES, 3) for number in range(6)}
    load(store, documents)
    graphs, made = [dump(store)], []
    kinds = ["merge", "spelling", "document", "rename", "retype", "hide", "add", "different"]
    for kind in chance.sample(kinds, len(kinds)):
        for _ in range(10):
            with suppress(RefusedError):
                made.append(correct_at_random(store, chance, kind))
                graphs.append(dump(store))
                break
    assert len(made) >= 6
    shown(store)

    fix.undo(store, made.pop().id)
    assert dump(store) == graphs[-2]
    fix.undo(store, made.pop(chance.randrange(len(made))).id)
    quick = dump(store)
    shutil.rmtree(store.folder / "cache")
    store.transact(lambda tx: mark_changed(tx, set()))
    resolve(store)
    assert dump(store) == quick

    empty(store)
    order = chance.sample(list(documents.items()), len(documents))
    load(store, dict(order[:2]))
    assert fix.import_decisions(store, made[::-1]) == made[::-1]
    load(store, dict(order[2:4]))
    load(store, dict(order[4:]))
    assert dump(store) == quick
    shown(store)
    with fix.batch(store):
        for decision in made:
            fix.undo(store, decision.id)
    assert dump(store) == graphs[0]


def test_a_correction_that_breaks_at_any_write_is_finished_by_the_next_resolve(store, monkeypatch):
    load(store, {1: ["John Smith", "Eva Roth"], 2: ["John Smith"], 3: ["Joe Pakes", "Reuter"]})
    known, before, transact = ids(store), dump(store), store.transact
    with fix.batch(store):
        fix.split(store, known["John Smith"], documents=[doc(2)])
        fix.merge(store, [known["Eva Roth"], known["Joe Pakes"]])
        fix.hide(store, known["Reuter"])
    made, after = fix.list_decisions(store), dump(store)

    def undo_all():
        with fix.batch(store):
            for decision in made:
                fix.undo(store, decision.id)

    for fatal in itertools.count(1):  # the first write stores the decisions
        broke = False
        for step, expected in (
            (undo_all, before),
            (lambda: fix.import_decisions(store, made), after),
        ):

            def failing(work, *, read_only=False, writes=itertools.count(), fatal=fatal):  # noqa: B008
                if not read_only and next(writes) == fatal:
                    raise KeyboardInterrupt
                return transact(work, read_only=read_only)

            with monkeypatch.context() as patch:
                patch.setattr(store, "transact", failing)
                try:
                    step()
                except KeyboardInterrupt:
                    broke = True
            resolve(store)
            assert dump(store) == expected
        if not broke:
            break
    assert fatal >= 6
