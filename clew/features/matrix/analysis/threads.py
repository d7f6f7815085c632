"""Compares the senders of mail by the threads in which they write."""

import numpy as np
import pandas as pd

from clew.core.conversations import are_messages, find_conversations, party_mentions
from clew.core.corpus import Corpus
from clew.core.domains import Domain, members_of

_FEWEST = 10  # threads with several writers. A chat is one conversation, however long


def list_sent(corpus: Corpus, domain: Domain) -> pd.DataFrame:
    """A row for each message in the scope and member that sent it: member, document, unit."""

    def make() -> pd.DataFrame:
        sent = party_mentions(corpus)
        sent = sent[
            sent["role"].isin(("sender", "sender name")) & corpus.included[sent["document"]]
        ]
        senders = corpus.entities["id"].iloc[sent["entity"]]
        member = pd.Index(members_of(corpus, domain).ids).get_indexer(senders)
        own = sent[["document"]].assign(member=member)[member >= 0].drop_duplicates()
        return own.assign(unit=pd.factorize(find_conversations(corpus)[own["document"]])[0])

    return corpus.remember(("sent", domain.key), make)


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
