import math

import numpy as np
import pytest
from scipy import sparse
from sklearn.feature_extraction.text import TfidfTransformer
from sklearn.linear_model import LogisticRegression

from mining.forage.ranking import RANKERS, Collection, Evidence, links, rank
from mining.forage.ranking.classifier import FIT, _fit

LEARNERS = [name for name in RANKERS if name != "bm25"]


def collection_of(*texts):
    """A term in capitals is an entity. Also gives each term's column."""
    names = sorted({name for text in texts for name in text.split()})
    counts = [[text.split().count(name) for name in names] for text in texts]
    made = Collection(sparse.csr_array(counts), entities=[name.isupper() for name in names])
    return made, {name: column for column, name in enumerate(names)}


@pytest.fixture
def banks():
    return collection_of(
        "bank loan interest",
        "bank river water",
        "loan interest rate",
        "river water fish",
        "goal match team",
        "",
    )


def test_vectors_are_sublinear_tf_idf():
    counts = sparse.csr_array(np.random.default_rng(0).poisson(0.7, (30, 12)))
    expected = TfidfTransformer(sublinear_tf=True).fit_transform(counts).toarray()
    assert Collection(counts).vectors.toarray() == pytest.approx(expected, abs=1e-6)


def test_bm25_follows_its_formula():
    collection, at = collection_of("a a b", "a c c c c c", "b c c")
    once = 2.2 / (1 + 1.2 * (0.25 + 0.75 * 6 / 4))
    twice = 4.4 / (2 + 1.2 * (0.25 + 0.75 * 3 / 4))
    scores = rank(collection, Evidence({at["a"]: 1}), ranker="bm25").documents
    assert scores == pytest.approx([1, once / twice, 0])


def test_the_fit_agrees_with_scikit_learn():
    rng = np.random.default_rng(1)
    examples, signs = rng.random((40, 6)), np.where(np.arange(40) < 10, 1.0, -1.0)
    peer = LogisticRegression(C=FIT, class_weight="balanced", solver="liblinear", tol=1e-8)
    expected = peer.fit(examples, signs).coef_[0]
    assert _fit(sparse.csr_array(examples), signs) == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize("ranker", LEARNERS)
def test_marks_bring_a_document_without_the_word(banks, ranker):
    collection, at = banks
    ranking = rank(collection, Evidence({at["bank"]: 1}, {0: 1, 1: -1}), ranker=ranker)
    assert ranking.documents[2] > 0 >= ranking.documents[3]
    assert set(ranking.because(2)) == {at["loan"], at["interest"]}
    assert ranking.because(3) == ranking.because(5) == ()


@pytest.mark.parametrize("ranker", RANKERS)
def test_a_term_marked_down_lowers_its_documents(banks, ranker):
    collection, at = banks
    query = {at["bank"]: 1, at["river"]: 0.5}
    before = rank(collection, Evidence(query), ranker=ranker).documents
    after = rank(collection, Evidence(query, terms={at["river"]: -1}), ranker=ranker).documents
    assert before[1] > before[0]
    assert after[1] <= after[0]  # Centaurus has no negative weights, so there they tie


@pytest.mark.parametrize("ranker", RANKERS)
def test_nothing_comes_of_no_evidence_or_only_of_dislikes(banks, ranker):
    assert not rank(banks[0], Evidence(), ranker=ranker).documents.any()
    assert (rank(banks[0], Evidence(marks={0: -1}), ranker=ranker).documents <= 0).all()
    for shape in (0, 0), (3, 0), (0, 3):
        empty = Collection(sparse.csr_array(shape))
        assert rank(empty, Evidence(), ranker=ranker).documents.shape == shape[:1]


def test_a_search_alone_reaches_past_its_matches(banks):
    collection, at = banks
    scores = rank(collection, Evidence({at["fish"]: 1})).documents
    assert scores[3] > scores[1] > 0 == scores[4]


def test_a_higher_grade_counts_for_more(banks):
    scores = rank(banks[0], Evidence(marks={2: 1, 3: 0.2})).documents
    assert scores[0] > scores[1] > 0


def test_the_default_finds_a_planted_subject_whatever_the_order_of_marks():
    counts = np.random.default_rng(2).poisson(0.05, (600, 200))
    counts[:30, :10] += np.random.default_rng(3).poisson(1, (30, 10))
    collection = Collection(sparse.csr_array(counts))
    marks = {0: 1, 1: 1, 2: 1, 3: 1, 100: -1, 101: -1}
    scores = rank(collection, Evidence({0: 1}, marks)).documents
    searched = rank(collection, Evidence({0: 1}), ranker="bm25").documents
    found, found_by_search = ((np.argsort(-s)[:30] < 30).sum() for s in (scores, searched))
    assert found > 1.3 * found_by_search
    again = rank(collection, Evidence({0: 1}, dict(reversed(marks.items())))).documents
    assert (scores == again).all()


def test_cosmos_gives_a_document_the_relevance_asked_for(banks):
    collection, at = banks
    scores, _ = RANKERS["cosmos"](collection, Evidence({at["bank"]: 1}, {0: 0.9}))
    assert scores[0] == pytest.approx(0.9)


@pytest.mark.parametrize(
    ("evidence", "message"),
    [
        (Evidence(marks={6: 1}), "no document 6"),
        (Evidence({-1: 1}), "no term -1"),
        (Evidence(terms={0: math.nan}), "not a number"),
    ],
)
def test_bad_evidence_is_named(banks, evidence, message):
    with pytest.raises(ValueError, match=message):
        rank(banks[0], evidence)


def test_bad_counts_and_names_are_refused(banks):
    with pytest.raises(ValueError, match="not negative"):
        Collection(sparse.csr_array([[-1]]))
    with pytest.raises(ValueError, match="one flag"):
        Collection(sparse.csr_array([[1]]), entities=[True, False])
    with pytest.raises(ValueError, match="Choose from learning"):
        rank(banks[0], Evidence(), ranker="best")


@pytest.fixture
def chain():
    return collection_of("ANN USA w", "ANN BOB", "BOB CY", "CY", *["USA w"] * 20)


def test_links_follow_rare_entities_for_two_steps(chain):
    collection, at = chain
    near, far = links(collection, Evidence(marks={0: 1}))
    assert (near.document, near.entity, near.source, near.through) == (1, at["ANN"], 0, None)
    assert (far.document, far.entity, far.source) == (2, at["BOB"], 0)
    assert far.through == (at["ANN"], 1)
    assert near.strength > far.strength > 0


def test_a_chain_passes_what_is_skipped_but_not_what_is_marked_down(chain):
    collection, at = chain
    assert [x.document for x in links(collection, Evidence(marks={0: 1}), skip={1})] == [2]
    assert links(collection, Evidence(marks={0: 1, 1: -1})) == []
    assert links(collection, Evidence(marks={0: 1}, terms={at["ANN"]: -1})) == []


def test_a_chain_starts_at_an_entity_asked_for(chain):
    collection, at = chain
    (link,) = links(collection, Evidence({at["ANN"]: 1}))
    assert (link.document, link.source, link.through) == (2, None, (at["ANN"], 1))


def test_two_shared_entities_beat_one():
    collection, _ = collection_of("A B C", "A", "B C")
    assert [x.document for x in links(collection, Evidence(marks={0: 1}))] == [2, 1]
