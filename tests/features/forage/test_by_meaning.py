"""Meaning beside words: what it fetches, what it says of that, and when it is left out."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from clew.cli.main import run
from clew.core.corpus import load_corpus
from clew.core.meaning import readiness
from clew.core.terms.phrase_ids import WORD
from clew.features.forage.analysis.index import Index
from clew.features.forage.analysis.meanings import Space
from clew.features.forage.analysis.replay import forage, replay
from clew.features.forage.analysis.results import unread
from clew.features.forage.analysis.saved import open_inquiry
from clew.features.forage.analysis.steps import InquiryStep
from clew.features.forage.view import ForageSettings
from clew.features.forage.view.wording import tell_why
from graph.model.errors import ClewError, RefusedError
from ingest.recognisers.catalogue import ENGLISH_ENCODERS
from mining.forage import Meanings, Options
from mining.forage.evidence import rank_all
from tests.support.cases import write_tagged
from tests.support.models import real

# Each document's words, and the one direction in which it means something.
TEXTS = {
    "barge": ("barge sank", 0),
    "trawler": ("trawler wrecked", 0),
    "cake": ("cake sank", 1),
    "tart": ("tart baked", 1),
    "vote": ("vote counted Renn", 2),
    "poll": ("poll closed", 2),
    "blank": ("figures", None),
}
SAID = {"barge": 0, "shipwreck": 0, "Renn": 2, "Kovacs": 2, '"barge"': 0}
SEARCH, MEANT = InquiryStep.search, Options(meaning=True)


def direction(at):
    return np.eye(4, dtype=np.float32)[at] if at is not None else np.zeros(4, np.float32)


@pytest.fixture(scope="module")
def inquire():
    words = sorted({word for text, _ in TEXTS.values() for word in text.split()})
    counts = np.array([[text.split().count(w) for w in words] for text, _ in TEXTS.values()], "f4")
    ids, rows = list(TEXTS), range(len(TEXTS))
    documents = pd.DataFrame({"id": ids, "date": None, "row": rows, "original": rows})
    documents["title"] = "The " + documents["id"]
    stems = [WORD + {"barge": "barg"}.get(word, word.lower()) for word in words]
    terms = pd.DataFrame({"id": [*stems, "renn"], "name": [*words, "Bo Renn"]})
    terms["type"] = [""] * len(words) + ["Person"]
    counts = sparse.csr_array(np.column_stack([counts, counts[:, words.index("Renn")]]))
    index = Index("forage meaning", counts, documents, terms)
    vectors = np.array([direction(at) for _, at in TEXTS.values()])
    meanings = Meanings(len(vectors), vectors.__getitem__)
    space = Space(meanings, lambda text: direction(SAID.get(text, 3))[None])
    return lambda *steps, options=MEANT: replay(index, steps, options, space=space)


def reasons(foraged):
    index, state = foraged.index, foraged.state
    return {index.document_id(at): tell_why(index, state.why[at]) for at in state.reading_list}


def test_a_search_brings_its_words_first_and_then_its_meaning(inquire):
    found = reasons(inquire(SEARCH("barge")))
    assert list(found.items()) == [
        ("barge", "Has barge"),
        ("trawler", "Close in meaning to your search “barge”"),
    ]
    assert list(reasons(inquire(SEARCH("shipwreck")))) == ["barge", "trawler"]
    assert 'No document in this scope has "zebra"' in inquire(SEARCH("zebra")).skipped[0]


@pytest.mark.parametrize(
    ("query", "found"), [("Renn", ["vote"]), ("Kovacs", []), ('"barge"', ["barge"])]
)
def test_a_name_or_a_quoted_word_is_taken_literally(inquire, query, found):
    assert list(reasons(inquire(SEARCH(query)))) == found


def test_a_mark_brings_what_means_the_same_and_leaves_the_terms_their_weights(inquire):
    marks = InquiryStep.mark("barge", True), InquiryStep.mark("tart", False)
    meant, plain = inquire(*marks), inquire(*marks, options=Options())
    assert next(iter(reasons(meant).items())) == ("trawler", "Close in meaning to “The barge”")
    assert next(iter(reasons(plain).items())) == ("cake", "Shares sank with “The barge”")
    assert np.array_equal(rank_all(meant.state).terms, rank_all(plain.state).terms)
    table = unread(meant, 10).set_index("id")
    assert (table["like"]["trawler"], table["because"]["trawler"]) == ("The barge", [])
    assert "blank" not in table.index


def test_a_search_s_meaning_goes_with_its_word(inquire):
    assert "trawler" in set(unread(inquire(SEARCH("barge")), 10)["id"])
    removed = inquire(SEARCH("barge"), InquiryStep("ban", "terms", (WORD + "barg",)))
    assert "trawler" not in set(unread(removed, 10)["id"])


@pytest.mark.parametrize(
    "options", [Options(), Options(meaning=False), replace(MEANT, ranker="bm25")]
)
def test_without_the_option_or_the_default_ranker_words_alone_count(inquire, options):
    assert list(reasons(inquire(SEARCH("barge"), options=options))) == ["barge"]
    assert inquire(SEARCH("shipwreck"), options=options).skipped


def test_meaning_can_be_switched_on_midway(inquire):
    steps = SEARCH("barge"), InquiryStep.configure(meaning=True)
    assert list(reasons(inquire(*steps, options=Options()))) == ["barge"]
    assert "trawler" in reasons(inquire(*steps, InquiryStep.more(), options=Options()))


def test_a_new_inquiry_has_meaning_if_it_can_unless_that_was_switched_off():
    assert ForageSettings((SEARCH("old"),)).options.meaning is None
    assert ForageSettings().afresh(can_mean=True).meaning is True
    assert ForageSettings(meaning=True, by_words=True).afresh() == ForageSettings()
    off = ForageSettings((InquiryStep.configure(meaning=False),), meaning=True)
    assert off.afresh(can_mean=True).meaning is False


def test_the_command_builds_the_index_or_says_why_it_goes_by_words(
    workspace, store, tmp_path, monkeypatch, capsys
):
    real(ENGLISH_ENCODERS.embedder)
    texts = {
        "servers": {"text": "The officers rented servers and paid for them in bitcoin."},
        "cake": {"text": "She baked a sponge for her nephew's birthday."},
        "ship": {"text": "A freighter ran aground off the pier in a gale."},
    }
    workspace.ingest(write_tagged(tmp_path / "a.jsonl", texts), model=None)
    without = workspace.forage("cryptocurrency", save="By words")
    assert without.empty and "words and names alone" in without.attrs["notes"][0]

    monkeypatch.delenv("CLEW_NO_INDEX")
    assert (
        run(["forage", "cryptocurrency", "--save", "Coins", "-w", str(workspace.path), "--json"])
        == 0
    )
    (found,) = json.loads(capsys.readouterr().out)
    assert (found["title"], found["because"], found["like"]) == ("servers", [], "cryptocurrency")
    assert workspace.forage(inquiry="Coins").to_dict("records") == [found]
    assert workspace.forage(inquiry="By words").empty
    assert workspace.forage("cryptocurrency", meaning=False).empty
    with pytest.raises(RefusedError, match="goes with the ranker learning"):
        workspace.forage("cryptocurrency", meaning=True, ranker="bm25")

    # A load leaves the index incomplete, and no part of it is then used.
    more = {"mine": {"text": "The miners were paid in ether."}}
    workspace.ingest(write_tagged(tmp_path / "b.jsonl", more), model=None)
    saved = open_inquiry(store, "Coins")
    assert forage(load_corpus(store), saved.steps, saved.options).space is None

    def refuse(*given):
        raise ClewError("Could not fetch the model.")

    monkeypatch.setattr(readiness, "open_embedder", refuse)
    assert workspace.forage("freighter").attrs["notes"] == [
        "Ranked by words and names alone. Could not fetch the model."
    ]
    with pytest.raises(ClewError, match="Could not fetch"):
        workspace.forage("freighter", meaning=True)
