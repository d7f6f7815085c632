"""The table of the most frequent entities, for correcting many at once."""

from typing import Any

import numpy as np

from clew.app.views.wording import count, some
from clew.core.corpus import Corpus
from clew.core.entity_lookup import list_spellings, list_types, search_entities
from clew.core.meetings import QUANTITIES
from clew.core.summary import entity_passages, list_entities
from clew.core.units import unit_name
from clew.features.identity.view.settings import IdentitySettings

MOST_ROWS = 2000


def build_roster(corpus: Corpus, settings: IdentitySettings) -> dict[str, Any]:
    """Dates and sums of money are listed only when they are asked for, by type or by a search."""
    if settings.find:
        found = search_entities(corpus, settings.find)
        named = corpus.snapshot.mentions  # also where it does not count, as in notes
        found = found[np.isin(found, named["entity"][corpus.included[named["document"]]])]
        table = corpus.entities.iloc[found].assign(passages=entity_passages(corpus)[found])
    else:
        table = list_entities(corpus)
    left_out = not settings.type and not settings.find and table["type"].isin(QUANTITIES).any()
    if settings.type:
        table = table[table["type"] == settings.type]
    elif left_out:
        table = table[~table["type"].isin(QUANTITIES)]
    rows = table[["id", "name", "type", "passages"]].head(settings.top).to_dict("records")
    spellings = list_spellings(corpus, [row["id"] for row in rows])
    doubtful = set(corpus.entities["id"].iloc[corpus.doubtful])
    for row in rows:
        row["doubtful"] = row["id"] in doubtful
        row["spellings"] = some([one for one in spellings[row["id"]] if one != row["name"]], 12)
    note = f"Showing {len(rows):,} of {count(len(table), 'entity', 'entities')}"
    note += f"{', without dates and money' * bool(left_out)}. A merge keeps the name ticked first."
    return {
        "rows": rows,
        "counted": f"{unit_name(corpus).capitalize()}s",
        "types": list_types(corpus),
        "note": note if rows else "No entity in this scope matches.",
        "more": len(rows) < min(len(table), MOST_ROWS),
        "listing": f"{settings.type}:{settings.find}",
    }
