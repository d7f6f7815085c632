"""The list of doubtful names, each with the sentence to judge it by."""

from typing import Any

from clew.app.views.quotes import describe_quote
from clew.core.corpus import Corpus
from clew.core.doubtful import list_doubtful, quote_doubtful
from clew.core.entity_lookup import list_types, search_entities
from clew.core.units import say_extent
from clew.features.identity.view.roster import MOST_ROWS
from clew.features.identity.view.settings import IdentitySettings
from graph.model.wording import count


def build_doubtful(corpus: Corpus, settings: IdentitySettings) -> dict[str, Any]:
    every = table = list_doubtful(corpus)
    if settings.find:
        table = table[table["entity"].isin(search_entities(corpus, settings.find))]
    if settings.type:
        table = table[table["type"] == settings.type]
    shown = table.head(settings.top)
    rows = [
        {"id": row["id"], "name": row["name"], "type": row["type"]}
        | {"about": f"{row['type']} · {say_extent(row['passages'], row['documents'])}"}
        | {"quote": quote and describe_quote(quote)}
        for row, quote in zip(shown.to_dict("records"), quote_doubtful(corpus, shown), strict=True)
    ]
    note = f"Showing {len(rows):,} of {count(len(table), 'doubtful name')}, most frequent first."
    if not rows:
        note = "No doubtful name matches." if len(every) else "No name in this scope is doubtful."
    more = len(rows) < min(len(table), MOST_ROWS)
    return {"rows": rows, "types": list_types(corpus), "note": note, "more": more}
