"""The Forage view's actions and scenes."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from clew.app.views import codec
from clew.core.terms.phrase_ids import WORD
from clew.features.forage.analysis.index import Index
from clew.features.forage.analysis.replay import replay
from clew.features.forage.analysis.results import unread
from clew.features.forage.analysis.steps import InquiryStep
from clew.features.forage.view import ForageSettings, apply, choose_document, draw_scene
from clew.features.forage.view.wording import advise, tell_why
from mining.forage.state import Reason

TEXTS = {
    "a": "gold mine ore",
    "b": "gold mine shaft",
    "c": "gold medal race",
    "copy": "gold mine ore",
    "d": "mine shaft ore",
    "e": "medal race track",
    "f": "tea cup",
    "g": "tea leaf",
}
GOLD = {"action": "search", "query": "gold"}


@pytest.fixture(scope="module")
def index():
    words = sorted({word for text in TEXTS.values() for word in text.split()})
    counts = np.array([[text.split().count(w) for w in words] for text in TEXTS.values()], "f4")
    documents = pd.DataFrame({"id": list(TEXTS), "title": [f"Title {id}" for id in TEXTS]})
    documents = documents.assign(date=None, row=range(8), original=[0, 1, 2, 0, 4, 5, 6, 7])
    terms = pd.DataFrame({"id": [WORD + word for word in words], "name": words, "type": ""})
    return Index("forage view", sparse.csr_array(counts), documents, terms)


def after(*actions, **options):
    settings = ForageSettings(**options)
    for action in actions:
        settings = apply(settings, action)
    return settings


def drawn(index, settings, read=()):
    scene = draw_scene(replay(index, settings.steps, settings.options), settings, read)
    return json.loads(json.dumps(scene.data, allow_nan=False))


def rows(data):
    return {row["id"]: row for row in data["sides"][0]["rows"]}


def on(action, id, side="documents", **more):
    return {"action": action, "side": side, "id": id, **more}


def test_every_action_is_one_step_that_the_address_holds():
    actions = [
        GOLD,
        on("open", "a"),
        on("mark", "a", relevant=True),
        on("highlight", "a", quote="gold mine"),
        on("note", "a", text="Who owns it?"),
        on("slide", "word:ore", "terms", value=1),
        {"action": "drag", "side": "documents", "moved": [["a", 0, 1]], "anchors": ["b"]},
        {"action": "topic", "topic": 1, "value": 0.5},
        {"action": "more"},
        *(on(name, "b") for name in ("pin", "unpin", "remove", "restore", "ban", "allow")),
    ]
    settings = after(*actions, ranker="bm25")
    names = [action["action"].replace("open", "read") for action in actions]
    assert [step.kind for step in settings.steps] == names
    assert codec.decode(ForageSettings, codec.encode(settings)) == settings


def test_empty_unknown_and_repeated_actions_add_no_step():
    settings = after(GOLD, on("open", "a"))
    for action in (GOLD | {"query": " "}, {"action": "fly"}, on("open", "a"), on("pin", "a", "up")):
        assert apply(settings, action) == settings


def test_a_verdict_opens_the_best_unread_document(index):
    def shown(settings):
        return choose_document(replay(index, settings.steps), settings)

    first = shown(after(GOLD))
    judged = after(GOLD, on("open", first), on("mark", first, relevant=False))
    data = drawn(index, judged)
    assert shown(judged) == data["sides"][0]["ids"][0] != first
    assert (data["sides"][0]["ids"][-1], rows(data)[first]["mark"]) == (first, -1)
    assert shown(apply(judged, {"action": "close"})) is None


def test_what_is_erased_or_rewritten_no_longer_teaches():
    marked = (GOLD, on("highlight", "a", quote=" gold mine"))
    noted = (*marked, on("note", "a", text="Who? ", was=""))
    assert after(*noted, on("erase", "a", quote="gold mine", was="Who?")) == after(GOLD)
    why = on("note", "a", text="Why?", was="Who?")
    assert after(*noted, why).steps == (*after(*marked).steps, InquiryStep.note("a", "Why?"))


def test_another_inquiry_has_the_options_as_they_were_last():
    steps = (
        InquiryStep.search("gold"),
        InquiryStep.configure(amount=3),
        InquiryStep("configure", text="{"),
    )
    now = ForageSettings(steps, opened="a", ranker="bm25")
    assert now.afresh(steps[:1]) == ForageSettings(steps[:1], ranker="bm25", amount=3)


def test_a_highlight_keeps_the_offered_document_open():
    assert after(GOLD, on("highlight", "b", quote="shaft", offered="b")).opened == "b"


def test_the_list_says_why_folds_copies_and_knows_what_was_read_elsewhere(index):
    listed = rows(drawn(index, after(GOLD), read={"b"}))
    assert "copy" not in listed
    assert listed["a"]["copies"] == [["copy", "Title copy"]]
    assert [listed[id]["status"] for id in "abc"] == ["new", "read", "new"]
    assert listed["c"]["why"].startswith("Has gold")


def test_links_join_each_document_to_its_own_terms(index):
    data = drawn(index, after(GOLD, on("mark", "a", relevant=True)))
    documents, terms = data["sides"]
    assert len(terms["names"]) > 1
    for id, links in zip(documents["ids"], data["links"], strict=True):
        assert {terms["names"][at] for at, _ in links} == {*TEXTS[id].split()} & {*terms["names"]}


def test_what_is_banned_is_listed_with_its_way_back(index):
    banned = after(GOLD, on("ban", "c"))
    (tray,) = drawn(index, banned)["trays"]
    assert (tray["heading"], tray["items"][0][2]) == ("Banned documents", "Title c")
    back = drawn(index, apply(banned, on(tray["action"], "c")))
    assert "Banned documents" not in [tray["heading"] for tray in back["trays"]]


def test_topics_come_with_their_words(index):
    settings = after(GOLD, on("mark", "a", relevant=True), topic_mode=True, topics=2)
    topics = drawn(index, settings)["topics"]
    assert sum(topic["weight"] for topic in topics) == pytest.approx(1, abs=0.001)
    assert all(topic["words"] for topic in topics)


def test_a_search_without_hits_says_so(index):
    settings = replace(ForageSettings(), steps=(InquiryStep.search("zebra"),))
    assert "zebra" in draw_scene(replay(index, settings.steps), settings).empty


def test_a_chain_is_told_from_the_document_back_to_its_start(index):
    terms = tuple(index.place("terms", WORD + word) for word in ("gold", "medal"))
    assert tell_why(index, Reason("chain", "mark", 2, terms, (0, 2))) == (
        "Shares medal with “Title c”, which shares gold with “Title a”"
    )


def test_a_flat_curve_advises_to_stop():
    assert advise([1] * 10) == "1 relevant in 10 read. 1 in the last 10."
    assert "stop" in advise([1] * 11)


def test_a_preview_lists_what_the_next_fetch_brings_and_is_no_step(index):
    marked = after(GOLD, on("mark", "a", relevant=True), amount=1)
    looking = apply(marked, {"action": "preview", "on": True})
    assert looking.steps == marked.steps
    fetched = apply(looking, {"action": "more"})
    now, ahead = (replay(index, one.steps, one.options) for one in (looking, fetched))
    (offer,) = draw_scene(now, looking, ahead=ahead).data["preview"]
    assert {offer["id"]} == rows(drawn(index, fetched)).keys() - rows(drawn(index, marked)).keys()
    assert offer["why"].startswith("Shares ") and offer["why"].endswith("with “Title a”")
    assert not fetched.preview


def test_a_pin_stays_where_it_was_put_while_more_comes(index):
    pinned = after(GOLD, on("pin", "b", place=[0.25, -0.5]))
    later = apply(apply(pinned, GOLD | {"query": "tea"}), on("mark", "f", relevant=True))
    first, last = (drawn(index, one)["sides"][0] for one in (pinned, later))
    assert len(last["ids"]) > len(first["ids"]) and last["frame"] == first["frame"]
    at = last["ids"].index("b")
    assert (last["x"][at], last["y"][at]) == (0.25, -0.5)


def test_a_slip_is_answered_with_the_word_that_was_meant(index):
    foraged = replay(index, (InquiryStep.search("shaftt"),))
    assert foraged.skipped == ('No document in this scope has "shaftt". Did you mean "shaft"?',)


def test_a_reason_names_people_and_things_before_verbs():
    names = ["said", "added", "license", "Ann Lee", "2024"]
    terms = pd.DataFrame({"id": names, "name": names, "type": ["", "", "", "Person", "Date"]})
    documents = pd.DataFrame({"id": [*"abc"], "title": [*"ABC"], "row": range(3)})
    counts = sparse.csr_array(np.array([[9, 9, 2, 1, 5], [9, 9, 2, 1, 5], [0, 0, 0, 0, 1]], "f4"))
    index = Index("reasons", counts, documents.assign(date=None, original=range(3)), terms)
    data = drawn(index, after(on("mark", "a", relevant=True)))
    assert rows(data)["b"]["why"] == "Shares Ann Lee with “A”"
    assert unread(replay(index, [InquiryStep.mark("a", True)]), 1)["because"][0] == [
        "Ann Lee",
        "license",
    ]
