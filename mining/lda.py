"""Latent Dirichlet allocation (Blei, Ng and Jordan 2003), by variational Bayes.

Not scikit-learn's, since a page waits for the topics: that one loops over the documents in Python,
and takes about ten times as long.
"""

import numpy as np
from scipy import sparse
from scipy.special import digamma

_ROUNDS = 60
_FITTED = 3_000  # documents; the others are only placed
_CHUNK = 20_000  # cells, so that the gathered rows stay in the processor's cache


def fit_lda(counts: sparse.csr_array, topics: int) -> tuple[np.ndarray, np.ndarray]:
    """Documents by topics, and topics by words, the largest topic first. Each row sums to 1.

    The same counts give the same result. All documents are updated at once, as sparse products.
    """
    random = np.random.default_rng(0)
    counts, prior = sparse.csr_array(counts, dtype=np.float32), 1 / topics
    sample = counts[np.sort(random.permutation(counts.shape[0])[:_FITTED])]
    usage = random.gamma(100, 0.01, (counts.shape[1], topics))  # words by topics
    shares = np.ones((sample.shape[0], topics))
    for round in range(_ROUNDS):
        words = _expected(usage, axis=0)
        if round < 6:  # while topics are vague, a document must not settle on its first choice
            shares = _place(sample, words, prior, 10)
        documents = _expected(shares, axis=1)
        ratios = _ratios(sample, documents, words)
        shares = prior + documents * (ratios @ words)
        usage = prior + words * (ratios.T @ documents)
    shares = _place(counts, _expected(usage, axis=0), prior, 20)
    order = np.argsort(-shares.sum(axis=0), kind="stable")
    shares, usage = shares[:, order].astype(float), usage.T[order].astype(float)
    return shares / shares.sum(axis=1, keepdims=True), usage / usage.sum(axis=1, keepdims=True)


def _place(counts: sparse.csr_array, words: np.ndarray, prior: float, rounds: int) -> np.ndarray:
    shares = np.ones((counts.shape[0], words.shape[1]))
    for _ in range(rounds):
        documents = _expected(shares, axis=1)
        shares = prior + documents * (_ratios(counts, documents, words) @ words)
    return shares


def _expected(dirichlet: np.ndarray, *, axis: int) -> np.ndarray:
    """exp E[log x], with a floor that keeps products of two within float32."""
    logs = digamma(dirichlet) - digamma(dirichlet.sum(axis=axis, keepdims=True))
    return np.exp(np.maximum(logs, -35)).astype(np.float32)


def _ratios(counts: sparse.csr_array, documents: np.ndarray, words: np.ndarray) -> sparse.csr_array:
    """Each count over what the model expects there."""
    rows = np.repeat(np.arange(counts.shape[0]), np.diff(counts.indptr))
    ratios = counts.copy()
    for start in range(0, counts.nnz, _CHUNK):
        part = slice(start, start + _CHUNK)
        pairs = documents.take(rows[part], axis=0), words.take(counts.indices[part], axis=0)
        ratios.data[part] /= np.einsum("ij,ij->i", *pairs)
    return ratios
