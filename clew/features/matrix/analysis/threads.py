"""Compares the senders of mail by the threads in which they write."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from clew.core.conversations import are_messages, find_conversations, party_mentions
from clew.core.corpus import Corpus
from clew.core.domains import Domain, members_of
from clew.core.evidence import Evidence
from clew.core.quotations import Wanted, identified, marks_of, quote_each

_FEWEST = 10  # threads with several writers. A chat is one conversation, however long
_SENDER = ("sender", "sender name")


def list_sent(corpus: Corpus, domain: Domain) -> pd.DataFrame:
    """A row for each message in the scope and member that sent it: member, document, unit."""

    def make() -> pd.DataFrame:
        sent = party_mentions(corpus)
        sent = sent[sent["role"].isin(_SENDER) & corpus.included[sent["document"]]]
        senders = corpus.entities["id"].iloc[sent["entity"]]
        member = pd.Index(members_of(corpus, domain).ids).get_indexer(senders)
        own = sent[["document"]].assign(member=member)[member >= 0].drop_duplicates()
        return own.assign(unit=pd.factorize(find_conversations(corpus)[own["document"]])[0])

    return corpus.remember(("sent", domain.key), make)


def quote_threads(corpus: Corpus, sent: pd.DataFrame, ids: Sequence[str], limit: int) -> Evidence:
    """What these senders wrote in the threads where several of them write.

    Threads with more of them come first. Each sender is quoted in each thread before any is twice.
    """
    own = sent[sent["sender"].isin(ids)]
    own = own.assign(
        writers=own.groupby("unit")["sender"].transform("nunique"),
        date=corpus.documents["date"].iloc[own["document"]].to_numpy(),
    )
    own = own[own["writers"] >= min(len(set(ids)), 2)].drop_duplicates("document")
    own = own.sort_values(["writers", "unit", "date"], ascending=[False, True, True])
    turn = own.groupby(["unit", "sender"]).cumcount().to_numpy()
    rows = own["document"].to_numpy()[np.argsort(turn, kind="stable")[:limit]]
    named = party_mentions(corpus)
    named = identified(corpus, named[named["document"].isin(rows) & named["role"].isin(_SENDER)])
    marks = {row: marks_of(one) for row, one in named.groupby("document")}
    wanted = [Wanted(row, marks[row], own_words=True) for row in rows.tolist()]
    documents = tuple(corpus.documents["id"].iloc[own["document"]].tolist())
    return Evidence(tuple(filter(None, quote_each(corpus, wanted))), len(own), documents, len(rows))


def count_discussions(corpus: Corpus, domain: Domain) -> int:
    """The threads in which several of the domain's members write."""
    if corpus.result or domain.kind not in ("type", "role") or not are_messages(corpus).any():
        return 0
    return int((list_sent(corpus, domain).groupby("unit")["member"].nunique() > 1).sum())


def is_discussion(corpus: Corpus, domain: Domain) -> bool:
    """Whether who writes with whom says more than who is named with whom."""
    return (
        count_discussions(corpus, domain) >= _FEWEST
        and np.mean(are_messages(corpus)[corpus.included]) >= 0.5
    )
