"""Lists the doubtful names of a scope, each with a sentence to judge it by."""

import pandas as pd

from clew.core.corpus import Corpus
from clew.core.quotations import Quote, quote_names, with_quotes
from clew.core.summary import of_type, rank_entities
from clew.core.tables import check_top, noted
from graph.model.notes import Cap, Remedy

_COLUMNS = ["id", "name", "type", "documents", "passages", "mentions", "confidence"]


def list_doubtful(corpus: Corpus) -> pd.DataFrame:
    """As `list_entities`, with each one's best `confidence` and its row as `entity`."""

    def make() -> pd.DataFrame:
        own = corpus.withheld
        counts = own.groupby("entity").agg(
            documents=("document", "nunique"),
            mentions=("document", "size"),
            confidence=("confidence", "max"),
        )
        counts["passages"] = (
            own.value_counts(["entity", "document", "passage"]).groupby("entity").size()
        )
        counts["confidence"] = counts["confidence"].astype(float).round(2)
        table = counts.join(corpus.entities).reset_index()
        return rank_entities(table[[*_COLUMNS, "entity"]])

    return corpus.remember("doubtful names", make)


def quote_doubtful(corpus: Corpus, table: pd.DataFrame) -> list[Quote | None]:
    """A sentence for each of these rows of `list_doubtful`."""
    return quote_names(corpus, corpus.withheld, table["entity"].tolist())


def doubtful_table(corpus: Corpus, *, type: str | None, top: int | None) -> pd.DataFrame:
    check_top(top)
    found = of_type(corpus, list_doubtful(corpus), type)
    shown = found.iloc[:top]
    cut = Cap(len(shown), len(found), "doubtful names", remedy=Remedy.TOP)
    return noted(with_quotes(shown[_COLUMNS], quote_doubtful(corpus, shown)), [*corpus.notes, cut])
