"""The model of topics: LDA on the documents shown, and from topic weights to term weights."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import digamma

from mining.arrays import Floats, Indices
from mining.forage.feedback import Steered
from mining.forage.interactions import SlideTopic
from mining.forage.state import State, Topics
from mining.pipeline import Finished, Outcome, Passed

VOCABULARY = 600
ROUNDS = 40
RESTARTS = 4
# The Dirichlet priors of a document's topics and of a topic's words.
ALPHA, ETA = 0.1, 0.05
# The terms that fetch, of those that gained and of those that lost.
FETCHING = 40
# Topics keep this much weight between them, as a weight of zero could never be learned again.
EVEN_SHARE = 0.01


@dataclass(frozen=True, eq=False)
class TopicWeights:
    """Weights for the topics that the map has learned from a drag."""

    weights: Floats


class TopicModel:
    """Fits topics when the documents shown change, starting from the topics that there were."""

    def forward(self, state: State) -> State:
        old, documents = state.topics, tuple(sorted(state.documents.shown))
        count = min(state.options.topics, len(documents))
        if not state.options.topic_mode or count < 2:
            return replace(state, topics=None)
        if old is not None and len(old.weights) != count:
            old = None
        if old is not None and old.documents == documents:
            return replace(state, topics=_following(state, old))
        terms = _vocabulary(state, documents)
        if len(terms) == 0:
            return replace(state, topics=None)
        counts = state.collection.counts[list(documents)][:, terms].toarray().astype(np.float64)
        if old is None or not old.steered:
            words, mixtures = _fitted(counts, count, old, terms)
            topics = Topics(documents, terms, words, mixtures, np.full(count, 1 / count))
        else:
            # A steered topic has to stay the same topic, so there is no fresh start.
            words, mixtures = lda(counts, _carried(old, terms))
            topics = replace(old, documents=documents, terms=terms, words=words, mixtures=mixtures)
        return replace(state, topics=_following(state, topics))

    def inverse(self, state: State, interaction: object) -> Outcome[State]:
        if not isinstance(interaction, SlideTopic | TopicWeights):
            return Passed(state, interaction)
        topics = state.topics
        if topics is None:
            raise ValueError("There are no topics. Switch on topic mode and fetch two documents.")
        if isinstance(interaction, TopicWeights):
            weights, cause = interaction.weights, "drag"
        else:
            weights, cause = _slid(topics.weights, interaction), "slidetopic"
        if np.allclose(weights, topics.weights):
            return Finished(state)
        lowered = isinstance(interaction, SlideTopic) and bool(
            weights[interaction.topic] < topics.weights[interaction.topic]
        )
        topics = replace(topics, weights=weights, steered=True)
        return Passed(replace(state, topics=topics), Steered(term_weights(topics), cause, lowered))


def _following(state: State, topics: Topics) -> Topics:
    """Until they are steered, topics weigh as much as the documents that hold them are relevant."""
    if topics.steered:
        return topics
    relevance = state.documents.relevance[np.argsort(state.documents.shown)]
    weights = (relevance + 1) @ topics.mixtures / topics.mixtures.sum(axis=0)
    return replace(topics, weights=weights / weights.sum())


def term_weights(topics: Topics) -> dict[int, float]:
    """Equation 6.5, less what even topic weights would give, so that common words cancel.

    The largest is 1 when one topic has all the weight.
    """
    even = 1 / len(topics.weights)
    shift = topics.weights - even
    gain = shift @ topics.words
    if np.abs(gain).max() < 1e-12:
        return {}
    gain *= np.abs(shift).max() / (1 - even) / np.abs(gain).max()
    order = np.argsort(-gain, kind="stable")
    kept = np.union1d(order[:FETCHING], order[-FETCHING:])
    return dict(zip(topics.terms[kept].tolist(), gain[kept].tolist(), strict=True))


def lda(counts: Floats, words: Floats) -> tuple[Floats, Floats]:
    """Variational LDA from the topics `words`: their words, and each document's mixture.

    scikit-learn's cannot start from given topics, and loops over documents in Python.
    """
    count = len(words)
    by_topic = ETA + words * counts.sum() / count
    by_document = np.ones((len(counts), count))
    for _ in range(ROUNDS):
        beta = _expected(by_topic)
        for _ in range(3):
            theta = _expected(by_document)
            ratio = counts / (theta @ beta + 1e-100)
            by_document = ALPHA + theta * (ratio @ beta.T)
        by_topic = ETA + beta * (theta.T @ ratio)
    return _shares(by_topic), _shares(by_document)


def _fitted(
    counts: Floats, count: int, old: Topics | None, terms: Indices
) -> tuple[Floats, Floats]:
    """The likeliest of a few fits. Topics keep their numbers where they can."""
    from scipy.optimize import linear_sum_assignment

    rng = np.random.default_rng(0)
    starts = [_scattered(counts, count, rng) for _ in range(RESTARTS - (old is not None))]
    if old is not None:
        starts.insert(0, _carried(old, terms))
    fits = [lda(counts, words) for words in starts]
    words, mixtures = max(fits, key=lambda fit: float((counts * np.log(fit[1] @ fit[0])).sum()))
    if old is None:
        return words, mixtures
    order = linear_sum_assignment(np.sqrt(starts[0]) @ np.sqrt(words).T, maximize=True)[1]
    return words[order], mixtures[:, order]


def _scattered(counts: Floats, count: int, rng: np.random.Generator) -> Floats:
    """Topics to start from: documents that are unlike each other, blurred."""
    unit = counts / np.maximum(np.linalg.norm(counts, axis=1, keepdims=True), 1e-12)
    alike = unit @ unit.T
    chosen = [int(rng.integers(len(counts)))]
    while len(chosen) < count:
        nearest = alike[chosen].max(axis=0) + ~counts.any(axis=1)
        nearest[chosen] = np.inf
        chosen.append(int(nearest.argmin()))
    return _shares(alike[chosen] ** 2 @ unit + rng.uniform(0.005, 0.01, (count, unit.shape[1])))


def _carried(old: Topics, terms: Indices) -> Floats:
    words = np.full((len(old.words), len(terms)), 0.1 / len(terms))
    _, here, there = np.intersect1d(terms, old.terms, return_indices=True)
    words[:, here] += old.words[:, there]
    return _shares(words)


def _vocabulary(state: State, documents: tuple[int, ...]) -> Indices:
    """The terms that weigh most in these documents. One that a single document has comes last."""
    rows = state.collection.vectors[list(documents)]
    terms, place, spread = np.unique(rows.indices, return_inverse=True, return_counts=True)
    mass = np.bincount(place, rows.data, len(terms)) * np.where(spread > 1, 1, 0.01)
    order = np.argsort(-mass, kind="stable")
    order = order[~np.isin(terms[order], list(state.terms.banned))]
    return np.sort(terms[order[:VOCABULARY]]).astype(np.intp)


def _slid(weights: Floats, slide: SlideTopic) -> Floats:
    count = len(weights)
    if not 0 <= slide.topic < count:
        raise ValueError(f"There are {count} topics, so none has the index {slide.topic}.")
    if not 0 <= slide.weight <= 1:
        raise ValueError(f"A topic's weight is a share from 0 to 1, not {slide.weight}.")
    weight = min(max(slide.weight, EVEN_SHARE / count), 1 - EVEN_SHARE)
    others = np.maximum(weights, 1e-12)
    others[slide.topic] = 0
    others *= (1 - weight) / others.sum()
    others[slide.topic] = weight
    return others


def _expected(dirichlet: Floats) -> Floats:
    return np.asarray(np.exp(digamma(dirichlet) - digamma(dirichlet.sum(axis=1, keepdims=True))))


def _shares(rows: Floats) -> Floats:
    return rows / rows.sum(axis=1, keepdims=True)
