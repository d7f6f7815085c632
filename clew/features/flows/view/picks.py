"""What a click on a flow, a cluster or a gathered bar selects, and the evidence for it."""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from clew.app.views.quotes import Panel, build_panel
from clew.app.views.selection import Part, Pick
from clew.app.views.wording import count, some
from clew.core.corpus import Corpus
from clew.core.currencies import format_amount
from clew.core.domains import DOCUMENTS
from clew.core.evidence import quote_statements
from clew.core.tie_relations import read_tying
from clew.features.flows.analysis.details import evidence_sides, rows_of
from clew.features.flows.analysis.measures import COUNT
from clew.features.flows.analysis.picture import Picture
from clew.features.flows.analysis.table import SIDES, FlowTable, add_up

_NAMED = 3  # of a side


def quote_largest(
    corpus: Corpus, table: FlowTable, rows: np.ndarray, heading: str, pick: Pick, limit: int
) -> Panel:
    """The records behind some rows, largest first. The parts of `pick` are their two ends."""
    size = np.abs(table.weight[rows])
    rows = rows[np.argsort(-size, kind="stable")]
    if table.statement is not None:
        weighed = table.unit != COUNT
        found = quote_statements(corpus, table.statement[rows], limit=limit, in_order=weighed)
        return build_panel(corpus, heading, pick, limit=limit, evidence=found)
    documents = pd.unique(table.document[rows])
    place = {id: rank for rank, id in enumerate(corpus.documents["id"].iloc[documents[:limit]])}
    (left, right), largest = pick.parts, Part(DOCUMENTS, tuple(f"document:{id}" for id in place))
    exact = Pick(pick.id, (left, largest, right), table.window)
    panel = build_panel(corpus, heading, exact, limit=limit).ends_only()
    quoted = len({quote["document"] for quote in panel.quotes})
    shown = f"Showing {quoted:,} of " if quoted < len(documents) else ""
    return replace(
        panel,
        summary=f"{shown}{count(len(documents), 'record')}, largest first.",
        quotes=sorted(panel.quotes, key=lambda quote: place.get(quote["document"], limit)),
        more=panel.more or len(documents) > limit,
    )


class Marks(Mapping[str, Pick]):
    """A scene's `groups`. There are too many to list, so they can only be looked up."""

    def __init__(self, corpus: Corpus, picture: Picture) -> None:
        self._corpus, self.picture = corpus, picture
        table, level = picture.table, picture.level
        # A cluster's number means something else on every level.
        made = (table.left.domain, table.right.domain, table.unit, level.clustering, level.path)
        tying = table.window if read_tying(table.window) else ""
        self._prefix = f"flow:{hashlib.sha256(f'{made!r}{tying}'.encode()).hexdigest()[:6]}:"

    def name(self, *marks: str) -> str:
        """The id of a pick, from the analysis's ids of one mark or of a flow's two ends."""
        return self._prefix + json.dumps(marks, separators=(",", ":"))

    def __getitem__(self, id: str) -> Pick:
        marks = self._read(id)
        if not marks or not len(rows := rows_of(self.picture, marks)):
            raise KeyError(id)
        sides = [side for side in SIDES if any(mark.startswith(side) for mark in marks)]
        return Pick(id, tuple(self._part(side, rows) for side in sides), self._window)

    def __iter__(self) -> Iterator[str]:
        return iter(())

    def __len__(self) -> int:
        return 0

    def explain(self, pick: Pick, limit: int) -> Panel | None:
        """The evidence panel under the filter, or None where the usual one serves."""
        table, corpus = self.picture.table, self._corpus
        marks = self._read(pick.id) or self._entities(pick)
        if not marks or not len(rows := rows_of(self.picture, marks)):
            return None
        heading = "Behind this flow" if len(marks) == 2 else "Behind this bar"
        ends = tuple(self._part(side, rows) for side in SIDES)
        total = format_amount(table.total(rows), table.currency)
        unit = COUNT if table.unit == COUNT else table.name
        said = f"{unit[:1].upper()}{unit[1:]}: {total}."
        if table.statement is not None or (table.unit != COUNT and not corpus.result):
            panel = quote_largest(corpus, table, rows, heading, Pick(pick.id, ends), limit)
        else:
            between = evidence_sides(corpus, self.picture, marks)[1:-1]
            parts = (ends[0], *(Part(DOCUMENTS, tuple(side.ids)) for side in between), ends[1])
            exact = Pick(pick.id, parts, self._window)
            panel = build_panel(corpus, heading, exact, limit=limit).ends_only()
        left, right = (self._names(side, rows) for side in SIDES)
        result = f"From {left} to {right}. {said}"
        return replace(panel, summary=f"{said} {panel.summary}", result=result)

    def _names(self, side: str, rows: np.ndarray) -> str:
        end = self.picture.table.end(side)
        return some(end.names[pd.unique(end.entity[rows])].tolist(), _NAMED)

    @property
    def _window(self) -> str:
        return self.picture.table.window

    def _read(self, id: str) -> Sequence[str]:
        if not id.startswith(self._prefix):
            return ()
        try:
            marks = json.loads(id.removeprefix(self._prefix))
        except ValueError:
            return ()
        return marks if isinstance(marks, list) and all(isinstance(m, str) for m in marks) else ()

    def _entities(self, pick: Pick) -> Sequence[str]:
        """The marks of one selected entity, or of one on each side."""
        if pick.id.startswith("flow:") or any(len(part.ids) != 1 for part in pick.parts):
            return ()
        marks, free = [], list(SIDES)
        for domain, (id,) in pick.parts:
            side = next((s for s in free if self.picture.table.end(s).domain == domain), None)
            if side is None:
                return ()
            free.remove(side)
            marks.append(f"{side}:{id}")
        return marks

    def _part(self, side: str, rows: np.ndarray) -> Part:
        """Largest first."""
        table = self.picture.table
        end = table.end(side)
        entity = np.flatnonzero(np.bincount(end.entity[rows]))
        size = add_up(end.entity[rows], np.abs(table.weight[rows]), len(end))[entity]
        return Part(end.domain, tuple(end.ids[entity[np.argsort(-size, kind="stable")]].tolist()))
