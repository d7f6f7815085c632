"""Replays steps on a table. Every prefix is cached, so a new step costs one, and undo nothing."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from clew.core.cache import remember
from clew.core.corpus import Corpus
from clew.core.redirects import current_ids
from clew.features.projection.analysis.builder import make_table
from clew.features.projection.analysis.source import TableSource
from clew.features.projection.analysis.steps import VERSION, MapStep
from clew.features.projection.analysis.table import Side, Table
from graph.model.errors import RefusedError
from graph.model.versions import check_format
from mining import steering
from mining.steering import Drag, Interaction, Mode, Recluster, Regroup, Slide, State

MAX_STEPS = 500


@dataclass(frozen=True, eq=False)
class Steered:
    """The maps after some steps. `skipped` has a sentence for each step that could not be taken."""

    table: Table
    state: State
    skipped: tuple[str, ...] = ()
    side: Side = "items"  # of the last step's points
    taught: tuple[int, ...] = ()  # those that the last step moved, or held as anchors
    gathered: bool = False  # whether it made one group of them

    @property
    def notes(self) -> tuple[str, ...]:
        """All that a user should know: what was done to the table, landmarks, skipped steps."""
        landmarks = [
            f"Of the {len(layout.positions):,} {side}, {layout.landmarks:,} landmarks were laid "
            "out exactly, and the others placed among them."
            for side in steering.mapped_sides(self.state.mode)
            if (layout := self.state.layout(side)).landmarks
        ]
        return (*self.table.notes, *landmarks, *self.skipped)

    @property
    def nbytes(self) -> int:
        """For the cache. The table belongs to another entry."""
        return 48 * sum(self.table.values.shape)


def steer(
    corpus: Corpus, source: TableSource, mode: Mode, steps: Sequence[MapStep] = ()
) -> Steered:
    """Ids follow merges and redirects. Points that have left the table drop out of their steps."""
    table = make_table(corpus, source)
    lost = {id for one in steps for id in one.ids if id not in table.side(one.side).index}
    if lost and source.kind != "file":
        now = {old: corpus.followed.get(id, id) for old, id in current_ids(corpus, lost).items()}
        if table.cells == "counts":  # a query's partners were once the values of a column
            named = dict(zip(table.attributes.names, table.attributes.ids, strict=True))
            values = (id for id in lost if id.startswith("category:"))
            now |= {id: named.get(id.partition("=")[2], id) for id in values}
        steps = [one._replace(ids=tuple(now.get(id, id) for id in one.ids)) for one in steps]
    return replay(table, mode, steps)


def replay(table: Table, mode: Mode, steps: Sequence[MapStep] = ()) -> Steered:
    """The same for a table that is at hand."""
    if mode not in steering.MODES:
        raise RefusedError(f'There is no mode "{mode}". Choose from: {", ".join(steering.MODES)}.')
    if len(steps) > MAX_STEPS:
        raise RefusedError(f"A map can have {MAX_STEPS} steps. Undo some, or reset it.")
    check_format("This map", max((one.version for one in steps), default=0), VERSION)
    first = remember(
        (table.key, "first maps", mode),
        lambda: steering.start(steering.Table(table.values, table.one_unit), mode),
    )
    steered = Steered(table, first)
    for count, one in enumerate(steps, 1):
        key = (table.key, "steered", mode, tuple(steps[:count]))
        steered = remember(key, partial(_take, steered, one, count))
    return steered


def _take(before: Steered, step: MapStep, number: int) -> Steered:
    try:
        interaction = _interaction(step, before.table.side(step.side).index, before.state)
        if isinstance(interaction, Drag):  # a saved step teaches what it taught when it was made
            interaction = replace(interaction, by_contrast=step.version > 1)
        state = steering.step(before.state, interaction)
    except ValueError as error:
        skipped = (*before.skipped, f"Step {number} was skipped. {error}")
        return Steered(before.table, replace(before.state, changes={}), skipped)
    taught: tuple[int, ...] = ()
    gathered = False
    if isinstance(interaction, Drag):
        taught = tuple(dict.fromkeys([*interaction.moved, *interaction.anchors]))
        gathered = steering.gathers(before.state, interaction)
    elif isinstance(interaction, Regroup):
        taught = (interaction.index,)
    return Steered(before.table, state, before.skipped, step.side, taught, gathered)


def _interaction(step: MapStep, index: Mapping[str, int], state: State) -> Interaction:
    points, numbers = [index.get(id) for id in step.ids], step.numbers
    if step.kind == "recluster":
        return Recluster(int(numbers[0]) if numbers else None)
    present = [point for point in points if point is not None]
    if not present or (step.kind in ("slide", "regroup") and None in points):
        raise ValueError(f"Its {step.side} are not in this table.")
    if step.kind == "slide":
        return Slide(step.side, present[0], numbers[0] if numbers else None)
    if step.kind == "regroup":
        if state.clusters is None:
            raise ValueError("This mode has no clusters.")
        if len(present) == 1:
            return Regroup(present[0], None)
        if (label := int(state.clusters.labels[present[1]])) < 0:
            raise ValueError("Its cluster is no longer there.")
        return Regroup(present[0], label)
    if step.kind == "together":
        groups = defaultdict(list)
        for point, group in zip(points, numbers, strict=False):
            if point is not None:
                groups[group].append(point)
        return steering.together(list(groups.values()), side=step.side)
    places = zip(points, numbers[::2], numbers[1::2], strict=False)
    moved = {point: (x, y) for point, x, y in places if point is not None}
    return Drag(step.side, moved, [point for point in dict.fromkeys(present) if point not in moved])
