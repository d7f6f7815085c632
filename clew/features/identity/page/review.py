"""The review of suggestions, and of the leads that are kept apart from them."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
import streamlit as st

from clew.app.components import Event, mount
from clew.app.corrections.undo import current_steps
from clew.app.navigation import open_entity, open_network
from clew.app.page_context import showing
from clew.app.state import READING, Reading
from clew.app.url_state import Section
from clew.core import corrections
from clew.core.corpus import Corpus
from clew.core.suggestions import KINDS, Suggestion, accept, is_about
from clew.features.identity.view.review import QUEUE, build_review, line_up, pair_id
from clew.features.identity.view.settings import IdentitySettings
from graph.model.documents import make_id


def choose_kind(
    suggestions: Sequence[Suggestion], section: Section[IdentitySettings]
) -> list[Suggestion]:
    counts = Counter(one.kind for one in suggestions)
    kind = section.read().kind
    kind = kind if kind in KINDS else ""
    labels = {"": "Every kind of reason"}
    labels |= {
        k: f"{label} ({counts[k]:,})" for k, label in KINDS.items() if counts[k] or k == kind
    }
    st.selectbox(
        "Kind of reason",
        labels,
        format_func=lambda key: labels.get(key, key),
        label_visibility="collapsed",
        filter_mode=None,
        width=240,
        **section.bind("kind", shown=kind),
    )
    return [one for one in suggestions if kind in ("", one.kind)]


def show_review(
    corpus: Corpus, suggestions: Sequence[Suggestion], *, leads: bool, find: str
) -> None:
    steps, store = current_steps(), corpus.store
    queue = line_up(suggestions, steps.skipped)
    # What a search finds is ticked pair by pair. Otherwise the sure ones go together.
    ticking = bool(find) and not leads
    many = [
        one
        for one in (queue[:QUEUE] if ticking else queue)
        if (one.sure or (ticking and is_about(one, find))) and pair_id(one) not in steps.skipped
    ]
    stamp = make_id(*map(pair_id, many))

    def decide(action: str, id: str) -> None:
        place = next((n for n, one in enumerate(queue) if pair_id(one) == id), None)
        if place is None:
            steps.say("That pair has changed meanwhile. Nothing was decided.", failed=True)
            return
        one = queue[place]
        if action == "follow":
            steps.say("")
            open_network(between=(one.left, one.right))
            return
        if action == "skip":
            steps.skip(id)
        elif action == "same" and not one.lead:
            ids, name = [one.left, one.right], one.left_name
            steps.take(
                store, lambda: [corrections.merge(store, ids, name=name, reason=one.reason)], id
            )
        elif action == "different":
            steps.take(store, lambda: [corrections.differ(store, one.left, one.right)], id)
        if not steps.failed:  # go on from here, if the user has jumped down the queue
            steps.showing = pair_id(queue[place + 1]) if 0 < place < len(queue) - 1 else ""

    def on_event(event: Event) -> None:
        action, id = str(event.get("action")), str(event.get("id"))
        if action == "read":
            READING.write(Reading(event["document"], event["start"], event["end"]))
        elif action == "open":
            open_entity(id)
        elif action == "show":
            steps.showing = id
        elif action == "ticked":
            ticked = [one for one in queue if pair_id(one) in event["ids"]]
            steps.take(store, lambda: accept(corpus, ticked))
        elif action == "sure" and id == stamp:
            steps.take(store, lambda: accept(corpus, many))
        elif action == "undo":
            steps.undo()
        else:
            decide(action, id)

    data = build_review(corpus, queue, steps.showing, steps.skipped)
    data |= {"steps": steps.describe(), "leads": leads}
    ticked = [pair_id(one) for one in many] if ticking else None
    data["many"] = {"id": stamp, "size": len(many), "ticked": ticked}
    mount("features/identity/web/review.js", data, key="clew.review", on_event=on_event)
    if data["pair"]:
        _note(data["pair"], queue)


def _note(pair: Mapping[str, Any], queue: Sequence[Suggestion]) -> None:
    shown, (left, right) = showing(), pair["sides"]
    shown.picture, shown.members = "clew.review", (left["id"], right["id"])
    shown.title = (
        f"{left['name']} and {right['name']} may be {'related' if pair['lead'] else 'one'}"
    )
    shown.details.append(f"Reason: {pair['reason']}")
    shown.quotes = lambda: [*pair["quotes"], *left["quotes"], *right["quotes"]]
    columns = ("left_name", "right_name", "reason", "left", "right")
    shown.tables["Pairs"] = lambda: pd.DataFrame(
        [[getattr(one, name) for name in columns] for one in queue], columns=columns
    )
