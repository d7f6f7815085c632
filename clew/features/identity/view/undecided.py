"""The list of mentions that fit several namesakes, each with its sentence and its choices."""

from typing import Any

from clew.app.views.quotes import describe_quote
from clew.core.corpus import Corpus
from clew.features.identity.analysis.undecided import list_undecided, quote_undecided
from clew.features.identity.view.roster import MOST_ROWS
from clew.features.identity.view.settings import IdentitySettings
from graph.model.wording import count

_MOST_CHOICES = 200


def build_undecided(corpus: Corpus, settings: IdentitySettings) -> dict[str, Any]:
    table = list_undecided(corpus, settings.find)
    shown = table.head(settings.top)
    documents = corpus.documents["id"].iloc[shown["document"]].tolist()
    rows = [
        {"id": row["id"], "name": row["name"], "document": document}
        | {
            "choices": list(
                zip(row["candidate_ids"], row["candidates"][:_MOST_CHOICES], strict=False)
            )
        }
        | {"quote": quote and describe_quote(quote)}
        for row, document, quote in zip(
            shown.to_dict("records"), documents, quote_undecided(corpus, shown), strict=True
        )
    ]
    note = f"Showing {len(rows):,} of {count(len(table), 'undecided mention')}."
    if not rows:
        note = "No undecided name matches." if settings.find else "No mention here is undecided."
    return {"rows": rows, "note": note, "more": len(rows) < min(len(table), MOST_ROWS)}
