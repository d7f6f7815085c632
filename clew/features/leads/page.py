"""The Leads page."""

import numpy as np
import streamlit as st

from clew.app.components import Event
from clew.app.frame import show_view
from clew.app.keeping import announce_kept, keep_picks, note_kept
from clew.app.messages import reporting_errors
from clew.app.navigation import open_forage, open_page
from clew.app.state import SELECTION, current_corpus
from clew.app.url_state import Section
from clew.app.views.contract import Scene
from clew.app.views.selection import Selection
from clew.app.views.wording import window_choices
from clew.core.corpus import Corpus
from clew.core.domains import list_domains
from clew.core.units import name_passages, unit_name
from clew.features.leads.analysis.lead import Lead
from clew.features.leads.view import (
    SHOWN,
    VIEW,
    LeadSettings,
    as_bundles,
    as_kept,
    as_set,
    choose_leads,
)
from graph.saved.sets import save_set


def controls(corpus: Corpus, settings: Section[LeadSettings]) -> None:
    is_mined = settings.read().kind not in ("shared", "money", "conflict")
    windows = window_choices(unit_name(corpus))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.segmented_control(
            "Show", SHOWN, format_func=SHOWN.__getitem__, required=True, **settings.bind("kind")
        )
        st.selectbox(
            "Linked by sharing a",
            windows,
            format_func=windows.__getitem__,
            width=150,
            disabled=not is_mined,
            **settings.bind("window"),
        )
        st.number_input("Leads to show", step=10, width=140, **settings.bind_number("top"))
        st.toggle(
            "Include hubs",
            help="Countries, URLs and mailing lists connect everything, so they are passed over.",
            disabled=not is_mined,
            **settings.bind("hubs"),
        )
        if settings.read().kind != "chain":
            return
        labels = {domain.key: domain.label for domain in list_domains(corpus)}
        with st.popover("Choose the lists", icon=":material/tune:"):
            st.multiselect(
                "Three lists or more, in order",
                labels,
                format_func=labels.__getitem__,
                select_all=False,
                placeholder="Any",
                **settings.bind(
                    "through", shown=[k for k in settings.read().through if k in labels]
                ),
            )
            st.slider(
                "Members that neighbouring groups share, at least (%)",
                disabled=len(settings.read().through) < 3,
                **settings.bind_number("overlap"),
            )


def passages_of(lead: Lead) -> list[str]:
    if not lead.links or not any(len(link.bundle.passages) for link in lead.links):
        return list(lead.documents)
    numbers = np.unique(np.concatenate([link.bundle.passages for link in lead.links]))
    return name_passages(current_corpus(), numbers)


@reporting_errors()
def keep_lead(corpus: Corpus, lead: Lead) -> None:
    if picks := as_kept(lead):
        keep_picks(corpus, picks)
        note_kept(lead.kind)
    else:
        name, members = as_set(corpus, lead)
        save_set(corpus.store, name, members, replace=True)
        note_kept("lead", f"Sets, as “{name}”")


def open_lead(event: Event, scene: Scene) -> None:
    leads = choose_leads(current_corpus(), Section(VIEW.name, LeadSettings).read())
    for lead in (lead for lead in leads.items if lead.id == event.get("id")):
        if event["action"] == "forage":
            open_forage(passages_of(lead), source="the lead")
            return
        if event["action"] == "keep":
            keep_lead(current_corpus(), lead)
            return
        lists, picks = as_bundles(lead)
        SELECTION.write(Selection(picks))
        open_page("bundles", lists=lists, window=picks[0].window, focus=picks)


def show() -> None:
    show_view(VIEW, controls, on_action=open_lead)
    announce_kept()
