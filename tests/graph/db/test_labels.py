"""On a server of the user's own, only nodes with Clew's labels are backed up and replaced."""

import re
from pathlib import Path

from graph.db.ownership import is_own
from graph.saved import library

ROOT = Path(__file__).parents[3]
_MADE = re.compile(r"\b(?:CREATE|MERGE)\s+\(\w*:(\w+)|\bsave_named\(\s*\w+,\s*\"(\w+)\"")


def test_every_node_that_the_source_makes_has_a_label_of_clews():
    sources = [path.read_text() for top in ("clew", "graph") for path in (ROOT / top).rglob("*.py")]
    labels = {"".join(found) for text in sources for found in _MADE.findall(text)}
    labels.update(one.label for one in vars(library).values() if isinstance(one, library.Kind))
    assert labels >= {"Source", "Entity", "NamedSet", "SavedQuery", "ClewFinding", "ClewMap"}
    assert [label for label in labels if not is_own(label)] == []
