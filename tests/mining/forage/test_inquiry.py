"""An inquiry on planted subjects: document d is about subject d % 4, which has 30 words."""

import numpy as np
import pytest
from scipy import sparse

from mining import forage as f
from mining.forage.ranking import RANKERS

SUBJECTS, WORDS, SIZE = 4, 30, 160
COMMON = SUBJECTS * WORDS  # a word of every subject
ANN, BOB = COMMON + 1, COMMON + 2  # Ann is in documents 0 and 1, and Bob in 1 and 2.


@pytest.fixture(scope="module")
def collection():
    rng = np.random.default_rng(0)
    counts = np.zeros((SIZE, BOB + 1))
    for document in range(SIZE):
        np.add.at(counts[document], document % SUBJECTS * WORDS + rng.integers(WORDS, size=20), 1)
    counts[8:, COMMON] = counts[[0, 1], ANN] = counts[[1, 2], BOB] = 1
    return f.Collection(sparse.csr_array(counts), entities=np.arange(BOB + 1) >= ANN)


@pytest.fixture
def run(collection):
    def run(*interactions, state=None, copies=None, **options):
        state = state or f.start(collection, f.Options(**options), copies=copies)
        for interaction in interactions:
            state = f.step(state, interaction)
        return state

    return run


def subjects(documents):
    return {document % SUBJECTS for document in documents}


def test_search_brings_documents_with_the_term_and_says_so(run, collection):
    state = run(f.Search({3: 1}))
    assert len(state.documents.shown) == 5
    assert len(state.terms.shown) == 3
    for document in state.documents.shown:
        assert collection.counts[document, 3] > 0
        assert state.why[document] == f.Reason("words", "search", 1, (3,))
        assert state.status(document) == "new"


def test_second_search_is_not_drowned_by_the_first(run):
    state = run(f.Search({3: 1}), f.Mark(4, True), f.Mark(8, True), f.Search({33: 1}))
    assert subjects(state.documents.new) == {1}


@pytest.mark.parametrize("ranker", sorted(set(RANKERS) - {"bm25"}))
def test_marking_finds_documents_without_the_query_word(run, collection, ranker):
    state = run(f.Search({3: 1}), ranker=ranker, through_graph=False)
    for _ in range(24):
        state = run(f.Mark(state.reading_list[0], state.reading_list[0] % 4 == 0), state=state)
    assert state.curve == tuple(range(1, 25))
    assert any(collection.counts[d, 3] == 0 for d in state.read)


@pytest.mark.parametrize(
    ("interaction", "documents", "terms"),
    [
        (f.Mark(4, True), 5, 2),
        (f.Slide("documents", 4, 1), 2, 5),
        (f.Slide("documents", 4, 0.1), 0, 0),
        (f.Highlight(4, {5: 1, 6: 1}), 3, 3),
        (f.Note(None, {35: 1}), 3, 3),
        (f.Pin("documents", 4), 2, 2),
        (f.Read(4), 0, 0),
        (f.FetchMore(7), 7, 2),
    ],
)
def test_amount_follows_sureness(run, interaction, documents, terms):
    before = run(f.Seed([4]))
    after = run(interaction, state=before)
    assert len(after.documents.shown) - len(before.documents.shown) == documents
    assert len(after.terms.shown) - len(before.terms.shown) == terms


def test_switches_stop_only_what_was_not_asked_for(run):
    state = run(f.Search({3: 1}), fetch_documents=False, fetch_terms=False)
    state = run(f.Mark(state.reading_list[0], True), state=state)
    assert (len(state.documents.shown), state.terms.shown) == (5, (3,))
    assert len(run(f.FetchMore(), state=state).documents.shown) == 10


def test_graph_brings_documents_that_share_no_word(run):
    state = run(f.Restore("documents", 0), f.Mark(0, True), amount=10)
    assert state.why[1] == f.Reason("entity", "mark", 2, (ANN,), (0,))
    assert state.why[2] == f.Reason("chain", "mark", 2, (ANN, BOB), (0, 1))
    assert 2 not in run(f.Mark(0, True), amount=10, through_graph=False).why


def test_full_map_keeps_pins_and_lists_what_fades(run):
    state = run(f.Pin("documents", 7), f.Search({3: 1}), *[f.FetchMore()] * 4, max_documents=8)
    items = state.documents
    assert len(items.shown) == 8
    assert 7 in items.shown
    assert sorted(items.shown + items.faded) == sorted(state.why)
    assert len(state.why) == 28
    back = run(f.Restore("documents", items.faded[-1]), state=state).documents
    assert items.faded[-1] in set(back.shown) - set(back.faded)


def test_removed_returns_on_new_evidence_and_banned_does_not(run):
    state = run(f.Seed([0, 1]), f.Remove("documents", 1), f.FetchMore(50), max_documents=100)
    assert 1 not in state.documents.shown
    assert run(f.Search({BOB: 1}), state=state).why[1].returned
    banned = run(f.Ban("documents", 1), f.Search({BOB: 1}), f.Seed([1]), state=state)
    assert 1 not in banned.documents.shown
    assert 1 in run(f.Ban("documents", 1, banned=False), state=banned).documents.shown


def test_removed_term_returns_when_marks_speak_for_it(run):
    state = run(f.Seed([4]), f.Remove("terms", ANN))
    assert ANN in state.terms.removed
    assert ANN not in run(f.Mark(0, True), state=state).terms.removed


def test_near_copies_fold(run):
    copies = np.full(SIZE, -1)
    copies[[0, 1]] = 7
    state = run(f.Search({ANN: 1}), copies=copies)
    (shown,) = state.documents.shown
    assert state.copies(shown) == (1 - shown,)
    state = run(f.Ban("documents", shown), f.Search({ANN: 1}), state=state)
    assert state.documents.shown == ()


def test_only_reading_moves_nothing_and_leads_to_an_offer(run):
    first = run(f.Search({3: 1}))
    a, b, c = first.reading_list[:3]
    assert not run(f.Read(a), f.Read(b), state=first).offer_more
    state = run(f.Read(a), f.Read(b), f.Read(c), state=first)
    assert state.offer_more
    assert state.documents is first.documents
    state = run(f.Mark(b, True), state=state)
    assert (state.offer_more, state.curve) == (False, (0, 1, 1))


def test_dragging_documents_together_fetches_their_like(run):
    state = run(f.Seed(range(8, 24)), through_graph=False)
    pile = dict.fromkeys([9, 13, 17], (3.0, 3.0))
    after = run(f.Drag("documents", pile, anchors=[8, 10]), state=state)
    assert subjects(after.documents.new) == {1}
    assert max(after.taught, key=after.taught.get) // WORDS == 1


def test_dragging_terms_together_favours_documents_with_both(run):
    state = run(f.Seed([0, 1, 2]), f.Search({ANN: 1, BOB: 1, 3: 1}))
    before = dict(state.documents.emphasis)
    after = run(f.Drag("terms", {ANN: (3, 3), BOB: (3, 3)}, anchors=[3]), state=state)
    assert not before
    assert after.documents.emphasis[1] > max(after.documents.emphasis[d] for d in (0, 2))


def topic_of(state, subject):
    topics = state.topics
    found = [{t // WORDS for t in topics.top_terms(k)} for k in range(len(topics.weights))]
    return found.index({subject})


def test_planted_topics_are_found_and_steer_the_fetch(run):
    state = run(f.Seed(range(8, 40)), topic_mode=True, topics=4)
    for subject in range(SUBJECTS):
        topic = topic_of(state, subject)
        after = run(f.SlideTopic(topic, 0.8), state=state)
        assert subjects(after.documents.new) == {subject}
        assert topic_of(after, subject) == topic
        assert after.topics.weights[topic] == pytest.approx(0.8)
    assert run(f.SlideTopic(0, 0.01), state=state).why == state.why
    assert run(f.Configure(f.Options()), state=after).topical == {}


def test_drag_in_topic_mode_learns_the_topic_set_apart(run):
    state = run(f.Seed(range(8, 40)), topic_mode=True, topics=4)
    moved = {d: (3.0, 0.0) if d % 4 == 2 else (0.0, 0.1 * (d % 4)) for d in range(8, 16)}
    after = run(f.Drag("documents", moved), state=state)
    assert after.topics.weights.argmax() == topic_of(after, 2)
    assert subjects(after.documents.new) == {2}


@pytest.mark.parametrize("topic_mode", [False, True])
def test_any_sequence_keeps_the_laws_and_replays(run, topic_mode):
    rng = np.random.default_rng(1)
    options = {"topic_mode": topic_mode, "max_documents": 9, "max_terms": 6, "amount": 3}
    state, done = run(**options), []
    for _ in range(36):
        side = ("documents", "terms")[rng.integers(2)]
        shown = state.side(side).shown
        choices = [f.Search({int(rng.integers(BOB)): 1}), f.FetchMore()]
        if len(shown) > 1:
            a, b = rng.choice(shown, 2, replace=False).tolist()
            choices += [f.Remove(side, a), f.Ban(side, a), f.Pin(side, a, bool(rng.integers(2)))]
            choices += [f.Slide(side, a, rng.random()), f.Drag(side, {a: (0, 1)}, [b])]
            choices += [f.Mark(a, bool(rng.integers(2)))] * (side == "documents")
        done.append(choices[rng.integers(len(choices))])
        state = run(done[-1], state=state)
        for items in (state.documents, state.terms):
            assert items.pinned <= set(items.shown)
            assert not set(items.shown) & {*items.banned, *items.removed, *items.faded}
            assert items.positions.shape == (len(items.shown), 2)
            assert np.isfinite(items.positions).all()
            assert ((items.relevance >= 0) & (items.relevance <= 1)).all()
    again = run(*done, **options)
    assert again.why == state.why
    assert np.array_equal(again.documents.positions, state.documents.positions)


@pytest.mark.parametrize(
    ("interaction", "message"),
    [
        (f.Mark(SIZE, True), "none has the index 160"),
        (f.Search({3: float("nan")}), "positive number"),
        (f.Slide("terms", 3, 2), "from 0 to 1"),
        (f.Drag("documents", {4: (0, 0)}), "One point alone"),
        (f.Drag("documents", {4: (0, 0), 5: (1, 1)}), "on the map"),
        (f.SlideTopic(0, 0.5), "no topics"),
        (f.FetchMore(0), "one document or more"),
    ],
)
def test_bad_interaction_names_its_fault(run, interaction, message):
    with pytest.raises(ValueError, match=message):
        run(f.Seed([4]), interaction)
