"""A list of a domain's members, in the form that web/kit/rows.js draws."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from clew.core.domains import Members


def make_listing(members: Members, shown: Iterable[int], unit: str) -> dict[str, Any]:
    """The members with these indices, in this order, as columns. `unit` names passages."""
    rows = list(shown)
    return {
        "domain": members.domain.key,
        "label": members.domain.label,
        "total": len(members.ids),
        "most": int(np.max(members.passages, initial=1)),
        "ids": [str(members.ids[i]) for i in rows],
        "names": [str(members.names[i]) for i in rows],
        "types": [str(members.types[i]) for i in rows],
        "documents": [int(members.documents[i]) for i in rows],
        "passages": [int(members.passages[i]) for i in rows],
        "unit": unit,
    }
