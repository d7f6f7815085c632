"""The list of findings, and which of them is open."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import streamlit as st

from clew.app.components import Event, mount
from clew.app.lines import Action, attempt, show_line
from clew.app.roles import editors_only
from clew.app.undo import UndoStack
from clew.app.url_state import Section
from clew.app.views.wording import count
from clew.features.findings.view import build_outline
from graph.db.store import Store
from graph.model.findings import Finding
from graph.saved import findings as kept

PLACE = "findings"  # where the outcome of an edit is shown
_DELETED = UndoStack("findings")  # each change is about a finding's id


@dataclass(frozen=True)
class Chosen:
    id: str = ""


CHOSEN = Section("findings", Chosen)


def show_outline(store: Store, findings: Sequence[Finding], chosen: Finding) -> None:
    def act(event: Event) -> None:
        CHOSEN.write(Chosen(event.get("open", chosen.id)))  # so that a move does not change it
        if "place" in event:
            kept.place_finding(store, event["place"], event["into"], before=event.get("before"))
        elif "finding" in event:
            kept.move_finding(store, event["finding"], event["steps"])
        elif "group" in event:
            kept.move_group(store, event["group"], event["steps"])
        elif "rename" in event:
            kept.rename_group(store, event["rename"], event["to"])

    mount(
        "features/findings/web/outline.js",
        build_outline(findings, chosen.id),
        key="clew.findings",
        on_event=lambda event: attempt(PLACE, partial(act, event))(),
    )


def delete(store: Store, finding: Finding, findings: Sequence[Finding]) -> None:
    """Its neighbour opens in its place."""
    kept.delete_finding(store, finding.id)
    _DELETED.push(partial(_restore, store, finding.id), about=finding.id)
    index = findings.index(finding)
    CHOSEN.write(Chosen(findings[index + 1 if findings[index + 1 :] else index - 1].id))


def _restore(store: Store, id: str) -> None:
    kept.restore_finding(store, id)
    CHOSEN.write(Chosen(id))


def show_deleted(store: Store) -> None:
    """Undo for this tab's last deletion, and a list of all that were deleted."""
    deleted = kept.read_findings(store, pictures=False, deleted=True)
    restoring = {one.id: attempt(PLACE, partial(_restore, store, one.id)) for one in deleted}
    _DELETED.forget(lambda change: change.about not in restoring)
    if not deleted:
        return
    if last := _DELETED.last:
        undo = attempt(PLACE, partial(_DELETED.undo, last))
        st.button("Undo delete", icon=":material/undo:", on_click=undo)
    with st.popover(f"Deleted ({len(deleted):,})"), st.container(width=380, gap="xsmall"):
        for one in deleted:
            action = Action("Restore", "restore_from_trash", restoring[one.id], writes=True)
            show_line(f"deleted-{one.id}", one.title, action)
        st.button(
            f"Erase {count(len(deleted), 'finding')} for good",
            icon=":material/delete_forever:",
            on_click=attempt(PLACE, partial(kept.erase_deleted, store, list(restoring))),
            **editors_only(
                help="This cannot be undone. Until then, deleted findings are also in backups."
            ),
        )
