"""Offers the like cases of what this tab has just retyped or hidden."""

import streamlit as st

from clew.app.components import Event, mount
from clew.app.corrections.undo import current_steps
from clew.app.state import READING, Reading, whole_corpus
from clew.app.views.quotes import describe_quote
from clew.app.views.wording import count
from clew.core import corrections
from clew.core.suggestions.alike import LikeCase, accept_alike, find_alike


def show_alike(*, compact: bool = False) -> bool:
    """False, with nothing drawn, if there are none. `compact` keeps the list low."""
    steps = current_steps()
    if not steps.lessons:
        return False
    whole = whole_corpus()
    standing = {one.id for one in corrections.list_decisions(whole.store)}
    lessons = [one for one in steps.lessons if one.id in standing]
    with st.spinner("Looking for like cases"):
        found = find_alike(whole, lessons)
    cases = [one for one in found.items if one.id not in steps.declined]
    if not cases:
        return False

    def on_event(event: Event) -> None:
        action = event["action"]
        if action == "read":
            READING.write(Reading(event["document"], event["start"], event["end"]))
        elif action == "decline":
            steps.declined |= set(event["ids"])
        elif chosen := [one for one in cases if one.id in event["ids"]]:
            steps.take(whole.store, lambda: accept_alike(whole, chosen), teaching=False)
        else:
            steps.say("That has changed meanwhile. Nothing was decided.", failed=True)

    verbs = {_verb(one) for one in cases}
    data = {
        "heading": count(len(cases), "like case"),
        "all": f"Accept all {len(cases)}" if verbs != {"Hide"} else f"Hide all {len(cases)}",
        "note": str(found.cut) if found.cut else "",
        "compact": compact,
        "turn": steps.turn,
        "cases": [
            {"id": one.id, "name": one.name, "type": one.type, "reason": one.reason}
            | {"verb": _verb(one), "about": f"{one.type} · {count(one.mentions, 'mention')}"}
            | {"quote": one.quote and describe_quote(one.quote)}
            for one in cases
        ],
    }
    mount("app/web/corrections/alike.js", data, key="clew.alike", on_event=on_event)
    return True


def _verb(case: LikeCase) -> str:
    return f"Change to {case.new_type}" if case.new_type else "Hide"
