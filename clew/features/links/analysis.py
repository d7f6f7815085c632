"""What `clew links` does: lists asserted links as a table, after any one change."""

from collections.abc import Sequence

import pandas as pd

from clew.core.corpus import Corpus
from clew.core.documents import open_document
from clew.core.entity_lookup import resolve_entity
from clew.core.excerpts import Passage, locate, take_passage
from clew.core.links import name_ends, record_link, set_deleted
from clew.core.tables import noted
from graph.model.errors import RefusedError
from graph.saved.links import Link, Proof, read_links

_COLUMNS = ["id", "left", "kind", "right", "from", "to"]
_COLUMNS += ["quote", "source", "document", "left_id", "right_id", "made", "author"]


def link_table(
    corpus: Corpus,
    *,
    add: Sequence[str] | None,
    since: str,
    until: str,
    document: str | None,
    quote: str | None,
    delete: str | None,
    restore: str | None,
) -> pd.DataFrame:
    """All the links, or else the one that was changed."""
    if sum(change is not None for change in (add, delete, restore)) > 1:
        raise RefusedError("Choose one of --add, --delete and --restore.")
    if add is None and (since or until or document or quote):
        raise RefusedError("--since, --until, --document and --quote describe a link for --add.")
    notes = []
    if add is not None:
        if isinstance(add, str) or len(add) != 3:
            raise RefusedError("--add takes a name, a kind and a name.")
        left, right = (corpus.entities["id"].iloc[resolve_entity(corpus, one)] for one in add[::2])
        passage = _passage(corpus, document, quote)
        store = corpus.store
        links = [record_link(store, left, add[1], right, since=since, until=until, passage=passage)]
    elif delete is not None:
        links = [set_deleted(corpus.store, delete, True)]
        notes.append(f"Deleted. To undo that: clew links --restore {delete}")
    elif restore is not None:
        links = [set_deleted(corpus.store, restore, False)]
    else:
        links = list(read_links(corpus.store))
    if idle := [link for link in links if not (link.left.now and link.right.now)]:
        notes.append(f"Links that wait for an entity that is hidden or removed: {len(idle):,}.")
    return noted(pd.DataFrame([_row(corpus, link) for link in links], columns=_COLUMNS), notes)


def _passage(corpus: Corpus, id: str | None, quote: str | None) -> Passage | None:
    if id is None:
        if quote is not None:
            raise RefusedError("--quote needs --document. `clew search --json` gives the ids.")
        return None
    document = open_document(corpus, id)
    span = locate(document, Proof(quote=quote.strip())) if quote else (0, document.layout.length)
    if not span:
        raise RefusedError("That document does not have the words of --quote. Copy them exactly.")
    return take_passage(corpus, document, *span)


def _row(corpus: Corpus, link: Link) -> list[str | None]:
    left, right = name_ends(corpus, link)
    claim = link.id, left.name, link.kind, right.name, link.since, link.until
    evidence = link.proof.quote, link.proof.source, link.proof.document
    signed = link.made, link.author
    return [value or None for value in (*claim, *evidence, left.now, right.now, *signed)]
