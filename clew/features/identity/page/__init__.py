"""The Who is who page."""

import streamlit as st

from clew.app.corrections.undo import current_steps
from clew.app.frame import page_frame, require_documents
from clew.app.navigation import brings_selection
from clew.app.state import current_corpus, whole_corpus
from clew.app.url_state import Section, control
from clew.app.views.contract import Heading
from clew.core.corpus import admit
from clew.core.suggestions import naming, suggest
from clew.features.identity.page.history import show_history
from clew.features.identity.page.review import choose_kind, show_review
from clew.features.identity.page.roster import (
    choose_entities,
    show_doubtful,
    show_roster,
    show_undecided,
)
from clew.features.identity.view.settings import IdentitySettings

SETTINGS = Section("identity", IdentitySettings)
# Each part's label, and how to read it.
PARTS = {
    "suggestions": ("Suggestions", "Names that may mean one person or thing. Decide with one key."),
    "leads": (
        "Shared surnames",
        "Different people with the same rare surname. They may be related; nothing says so.",
    ),
    "entities": (
        "Entities",
        "The most frequent names. Edit one in place, or tick several. Click a count to read.",
    ),
    "doubtful": (
        "Doubtful names",
        "The model was unsure of these, so rankings and leads leave them out. Decide with one key.",
    ),
    "undecided": (
        "Namesakes",
        "These mentions fit several people or firms of one name. Click the one that is meant.",
    ),
    "history": ("History", "Every correction in force, latest first. Each can be undone."),
}
HELP = (
    "A correction applies to the whole case at once, in every page and in Cypher, and to "
    "documents that you load later. The documents themselves never change."
)
METHOD = (
    "Clew suggests that two names are one entity, or are related, and gives its reason. Nothing "
    "is merged until someone decides. Counts are of the documents that mention an entity."
)


def turn_to(part: str) -> None:
    SETTINGS.change(show=part, find="")
    current_steps().say("")
    current_steps().lessons = ()


def show_search(label: str, text: str) -> None:
    bound = control(
        "identity.find", text, lambda new: SETTINGS.change(find=new.strip()), typed=True
    )
    icon = ":material/search:"
    st.text_input(
        label, placeholder=label, icon=icon, label_visibility="collapsed", width=230, **bound
    )


def show_page(settings: IdentitySettings) -> None:
    whole, corpus = whole_corpus(), current_corpus()
    if corpus.result:  # a query's rows are no entities to correct
        corpus = whole
    row = st.container(horizontal=True, vertical_alignment="center")
    row.segmented_control(
        "Show",
        PARTS,
        format_func=lambda part: PARTS[part][0],
        required=True,
        label_visibility="collapsed",
        **control("identity.show", settings.show, turn_to),
    )
    if settings.show == "history":
        with row:
            show_search("Find a decision", settings.find)
        show_history(whole, settings.find, row)
        return
    require_documents(corpus)
    if settings.show == "undecided":
        with row:
            show_search("Find a name", settings.find)
        show_undecided(corpus, SETTINGS)
    elif settings.show in ("entities", "doubtful"):
        with row:
            show_search("Find a name", settings.find)
            choose_entities(corpus, SETTINGS)
        (show_roster if settings.show == "entities" else show_doubtful)(corpus, SETTINGS)
    else:
        with st.spinner("Comparing names"):
            suggestions = suggest(corpus)
        found = [
            one
            for one in naming(suggestions, settings.find)
            if one.lead == (settings.show == "leads")
        ]
        with row:
            show_search("Find a name", settings.find)
            if settings.show == "suggestions":
                found = choose_kind(found, SETTINGS)
            if notes := (*corpus.notes, *suggestions.notes):
                st.popover("What is left out", type="tertiary").text("\n".join(notes))
        leads = settings.show == "leads"
        show_review(corpus if leads else admit(corpus), found, leads=leads, find=settings.find)


def show() -> None:
    if brings_selection("identity") and SETTINGS.read().find:
        SETTINGS.change(find="")  # it was about another name, and would hide this one
        st.rerun()
    reading = PARTS[SETTINGS.read().show][1]
    heading = Heading(
        name="identity", title="Who is who", reading=reading, help=HELP, method=METHOD
    )
    with page_frame(heading):
        show_page(SETTINGS.read())
