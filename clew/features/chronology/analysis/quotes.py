"""Reads the words of a chronology's events: for a page of the list, or as the command's table."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from clew.core.corpus import Corpus
from clew.core.cypher.corpus import row_text
from clew.core.entity_lookup import resolve_entity
from clew.core.tables import noted
from clew.features.chronology.analysis.events import Chronology, find_chronology
from graph.model.errors import RefusedError
from graph.model.notes import Cap, Remedy
from graph.read.documents import read_spans

_BATCH = 5_000
_COLUMNS = ["time", "title", "quote", "document", "precision", "inferred", "words", "kind"]
_COLUMNS += ["copies", "start", "end", "entities", "entity_ids"]


def read_events(
    chronology: Chronology, events: pd.DataFrame
) -> Iterator[tuple[Any, str, int, str]]:
    """Each event, its document's id, where its quotation starts, and the quotation."""
    corpus = chronology.corpus
    for first in range(0, len(events), _BATCH):
        batch = events[first : first + _BATCH]
        ids = corpus.documents["id"].iloc[batch["document"]].tolist()
        spans: dict[str, list[tuple[int, int]]] = {}
        for id, start, end in zip(ids, batch["start"].tolist(), batch["end"].tolist(), strict=True):
            spans.setdefault(id, []).append((start, end))
        texts = {id: iter(pieces) for id, pieces in read_spans(corpus.store, spans).items()}
        for id, event in zip(ids, batch.itertuples(), strict=True):
            if corpus.result and event.document >= corpus.result.real:  # a query's row
                rows = corpus.result.mentions
                window = rows["sentence"].iloc[np.searchsorted(rows["document"], event.document)]
                yield event, "", 0, row_text(corpus.result, window, corpus.entities)[0]
                continue
            text = next(texts[id]) if id in texts else ""  # else a load has just removed it
            yield event, id, event.start + len(text) - len(text.lstrip()), text.strip()


def timeline_table(
    corpus: Corpus, names: Iterable[str], *, kind: str, timed: bool, top: int | None
) -> pd.DataFrame:
    if top is not None and top < 1:
        raise RefusedError(f"--top takes a number from 1 up, not {top}.")
    members = [corpus.entities["id"].iloc[resolve_entity(corpus, name)] for name in names]
    chronology = find_chronology(corpus, members, kind=kind, timed=timed)
    table = event_table(chronology, top)
    cut = Cap(len(table), len(chronology.events), "events", "earliest first", remedy=Remedy.TOP)
    return noted(table, [*corpus.notes, *chronology.notes, cut])


def event_table(chronology: Chronology, top: int | None = None) -> pd.DataFrame:
    events, entities = chronology.events[:top], chronology.corpus.entities
    titles = chronology.corpus.documents["title"].tolist()
    named = chronology.names.sort_values("event", kind="stable")
    bounds = np.searchsorted(named["event"], np.arange(len(events) + 1)).tolist()
    called, ids = (entities[name].iloc[named["entity"]].tolist() for name in ("name", "id"))
    rows = []
    for event, id, start, text in read_events(chronology, events):
        own = slice(bounds[event.Index], bounds[event.Index + 1])
        words = text[max(0, event.words_start - start) : max(0, event.words_end - start)]
        rows.append(
            (
                *(event.time, titles[event.document], " ".join(text.split()), id),
                *(event.precision, event.inferred, " ".join(words.split()), event.kind),
                *(event.copies, start, start + len(text), called[own], ids[own]),
            )
        )
    return pd.DataFrame(rows, columns=_COLUMNS)
