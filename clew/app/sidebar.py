"""The sidebar: which case is open, which documents count, and what is selected."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import streamlit as st

from clew.app.attribute_filter import show_attribute_filter
from clew.app.cases import show_case
from clew.app.currency_choice import describe_currency, show_currency_choice
from clew.app.lines import Action, show_line
from clew.app.navigation import has_page, open_document, open_entity, open_page
from clew.app.sets import show_sets
from clew.app.state import SCOPE, SELECTION, current_corpus, whole_corpus
from clew.app.undo import UndoStack, case_state
from clew.app.url_state import control
from clew.app.views.picks import places_of
from clew.app.views.selection import Pick, Selection
from clew.app.views.wording import count, some
from clew.core.corpus import Corpus
from clew.core.domains import DOCUMENTS, name_members
from clew.core.places.areas import describe_within
from clew.core.redirects import current_ids
from clew.core.scope import Scope
from clew.core.succession import successions
from clew.core.summary import count_doubtful, summarise
from graph.model.errors import ClewError
from graph.saved.links import read_links

_BACK, _FORWARD = UndoStack("sidebar.back"), UndoStack("sidebar.forward")
_NAMES = 5
_LINES = 5  # of the selection
_LOST = "Something that is no longer in this case"


def show_history() -> None:
    """Record the present step, and show the two buttons."""
    now = SCOPE.read(), SELECTION.as_clicked()
    seen = case_state("sidebar.seen", [now])

    def move(to: tuple[Scope, Selection], source: UndoStack, target: UndoStack) -> None:
        target.push(partial(move, seen[0], target, source))
        SCOPE.write(to[0])
        SELECTION.write(to[1])
        seen[0] = to

    if seen[0] != now:
        _FORWARD.forget()
        _BACK.push(partial(move, seen[0], _BACK, _FORWARD))
        seen[0] = now
    for label, icon, stack in (("Step back", "undo", _BACK), ("Step forward", "redo", _FORWARD)):
        st.button(
            label,
            icon=f":material/{icon}:",
            key=f"icon-{icon}",
            help=f"{label}, in scope and selection",
            type="tertiary",
            disabled=not stack.last,
            on_click=partial(stack.undo, stack.last),
        )


def show_sidebar() -> None:
    with st.sidebar:
        show_case()
    whole = whole_corpus()
    SELECTION.follow_merges(whole)
    overview = summarise(whole)
    if not overview.documents:
        return
    scope = SCOPE.read()
    with st.sidebar, st.container(gap="xsmall"):
        st.subheader("Scope", anchor=False, help="Every page counts only the passages in scope.")
        _text_filter("Search", "matching", scope.matching, "With these words")
        st.multiselect(
            "Collections",
            list(dict.fromkeys([*overview.collections, *scope.collections])),
            placeholder="All collections",
            label_visibility="collapsed",
            **SCOPE.bind("collections"),
        )
        with st.container(horizontal=True, gap="xsmall", wrap=False):
            _text_filter("From", "since", scope.since, "From date")
            _text_filter("Until", "until", scope.until, "Until date")
        show_attribute_filter(whole)
        show_currency_choice(whole)
        if scope.follow_succession or successions(read_links(whole.store)):
            st.toggle(
                "Follow “succeeded by”",
                help="Count a renamed body as one entity, under its latest name, on every page.",
                **SCOPE.bind("follow_succession"),
            )
        uncounted = len(whole.snapshot.mentions) - len(whole.mentions) - len(whole.withheld)
        if scope.all_zones or uncounted:
            st.toggle(
                "Count all text",
                help="By default only what the author says counts, and only once. This also counts "
                "headings, notes, signatures, footers and repeated text.",
                **SCOPE.bind("all_zones"),
            )
        with st.container(gap="xxsmall"):
            for n, (text, without) in enumerate(_parts(whole, scope)):
                remove = Action("Remove this filter", "close", partial(SCOPE.write, without))
                show_line(f"scope-{n}", text, remove)
            _show_extent(scope, overview.documents)
            _show_doubtful(whole)
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False):
            st.subheader("Selection", anchor=False)
            show_history()
        show_sets(whole)
        with st.container(gap="xxsmall"):
            _show_selection(whole)


def describe_scope(whole: Corpus, scope: Scope) -> str:
    """In words; nothing for the whole case."""
    boxes = {
        "Search": scope.matching,
        "Collections": ", ".join(scope.collections),
        "From": scope.since,
        "Until": scope.until,
    }
    parts = [f"{label}: {value}" for label, value in boxes.items() if value]
    parts += [text for text, _ in _parts(whole, scope)]
    if scope.follow_succession:
        parts.append("A body counts as the one that succeeded it")
    if scope.all_zones:
        parts.append("Notes, signatures and repeated text count too")
    return " · ".join([*parts, *describe_currency(scope)])


def _text_filter(label: str, name: str, value: str | None, hint: str) -> None:
    def store(text: str) -> None:
        SCOPE.change(**{name: text.strip() or None})

    bound = control(f"scope.{name}", value or "", store, typed=True)
    st.text_input(label, placeholder=hint, label_visibility="collapsed", **bound)


def _parts(whole: Corpus, scope: Scope) -> Iterator[tuple[str, Scope]]:
    """Each filter that no box above shows, in words, and the scope without it."""
    for name in dict.fromkeys(name for name, _ in scope.where):
        values = [value for attribute, value in scope.where if attribute == name]
        rest = tuple(pair for pair in scope.where if pair[0] != name)
        yield f"{name} = {some(values, _NAMES)}", replace(scope, where=rest)
    for bound in scope.bounds:
        others = tuple(other for other in scope.bounds if other != bound)
        yield " ".join(bound), replace(scope, bounds=others)
    for name in scope.sets:
        yield f"Set: {name}", replace(scope, sets=tuple(one for one in scope.sets if one != name))
    if scope.entities or scope.documents:
        ids = (*scope.entities, *(f"document:{id}" for id in scope.documents))
        names = list(_names(whole, ids[:2]).values())
        more = f" and {len(ids) - 2:,} more" if len(ids) > 2 else ""
        text = f"Only with: {'; '.join(name[:30] for name in names)}{more}"
        yield text, replace(scope, entities=(), documents=())
    if scope.within:
        places = some(describe_within(scope.within), 2)
        yield f"Within {places}", replace(scope, within=())
    if scope.cypher:
        yield f"Query: {scope.cypher}", replace(scope, cypher=None)
    if scope.said:
        yield f"In senders' own words: {scope.said}", replace(scope, said=None)
    if scope.kinds:
        yield f"File type: {some(scope.kinds, _NAMES)}", replace(scope, kinds=())
    for id, name in _names(whole, scope.mentioning).items():
        named = tuple(one for one in scope.mentioning if one != id)
        yield f"Mentions {name}", replace(scope, mentioning=named)
    if scope.reading:
        yield f"Only {scope.reading} documents", replace(scope, reading=None)


def _show_extent(scope: Scope, total: int) -> None:
    unfiltered = Scope(follow_succession=scope.follow_succession, all_zones=scope.all_zones)
    unfiltered = replace(unfiltered, currency=scope.currency, rates=scope.rates)
    if scope == unfiltered:
        st.caption(f"All {count(total, 'document')}")
        return
    try:
        corpus = current_corpus()
        extent = f"{summarise(corpus).documents:,} of {count(total, 'document')}"
        if len(corpus.left_out):
            held = int(corpus.documents["passages"][corpus.included].sum()) - len(corpus.left_out)
            extent = f"{count(held, 'passage')} in {extent}"
        if corpus.result:
            rows = corpus.result.rows["row"].iloc[corpus.mentions["sentence"]].nunique()
            extent = f"{count(rows, 'row')} of the query"
    except ClewError:  # the page gives the cause; the filters must stay within reach
        extent = "This scope cannot be used."
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False):
        st.caption(extent)
        st.button("Clear scope", type="tertiary", on_click=SCOPE.write, args=[unfiltered])


def _show_doubtful(whole: Corpus) -> None:
    try:
        size = len(whole.doubtful) and count_doubtful(current_corpus())
    except ClewError:  # the page says why the scope cannot be used
        return
    if size and has_page("identity"):
        st.button(
            f"{count(size, 'doubtful name')} left out",
            icon=":material/help:",
            type="tertiary",
            help="The model was unsure of these, and nothing confirms them. Click to review them.",
            on_click=lambda: open_page("identity", show="doubtful"),
        )


def _show_selection(whole: Corpus) -> None:
    selection = SELECTION.read()
    members = selection.members
    if not members:
        st.caption("Click a name or a group. It stays selected on every page.")
        return
    for n, (id, name) in enumerate(_names(whole, members[:_LINES]).items()):
        drop = Action("Remove from the selection", "close", partial(_deselect, id))
        show_line(f"selected-{n}", name, *_openers(id), drop, most=60)
    if len(members) > _LINES:
        with st.popover(f"All {len(members):,} selected", type="tertiary"):
            _show_all(whole, members)
    with st.container(horizontal=True, gap="xsmall"):
        st.button(
            "Use as scope",
            help="Count only the passages that mention any of these.",
            on_click=_narrow,
            args=[selection],
        )
        st.button("Deselect", on_click=SELECTION.write, args=[Selection()])


def _show_all(whole: Corpus, members: tuple[str, ...]) -> None:
    names = name_members(whole, members)
    with st.container(width=300, gap="xsmall"):
        id = st.selectbox("Find a member", list(names), format_func=names.__getitem__)
        if id:
            drop = Action("Remove from the selection", "close", partial(_deselect, id))
            show_line("selected-found", names[id], *_openers(id), drop)


def _openers(id: str) -> list[Action]:
    if id.startswith("document:"):
        read = partial(open_document, id.removeprefix("document:"))
        return [Action("Read the document", "open_in_new", read)]
    if id.startswith(("attribute:", "value:", "phrase:")):
        return []
    return [Action("Open the entity's page", "open_in_new", partial(open_entity, id))]


def _deselect(id: str) -> None:
    """A group that loses a member becomes its other members."""
    picks: list[Pick] = []
    for pick in SELECTION.read().picks:
        each = (Pick.member(part.domain, one) for part in pick.parts for one in part.ids)
        picks += [one for one in each if one.id != id] if id in pick.members else [pick]
    SELECTION.write(Selection(tuple({pick.id: pick for pick in picks}.values())))


def _narrow(selection: Selection) -> None:
    scope = SCOPE.read()
    entities: list[str] = []
    documents, where = [], list(scope.where)
    for part in (part for pick in selection.picks if not places_of(pick) for part in pick.parts):
        if part.domain == DOCUMENTS:
            documents += [id.removeprefix("document:") for id in part.ids]
        elif part.domain.startswith("attribute:"):
            name = part.domain.removeprefix("attribute:")
            where += [(name, id.removeprefix(f"{part.domain}=")) for id in part.ids]
        else:
            entities += part.ids
    within = tuple(dict.fromkeys(id for pick in selection.picks for id in places_of(pick)))
    SCOPE.change(
        within=within or scope.within,
        entities=tuple(dict.fromkeys(entities)),
        documents=tuple(dict.fromkeys(documents)),
        where=tuple(dict.fromkeys(where)),
    )


def _names(whole: Corpus, ids: tuple[str, ...]) -> dict[str, str]:
    current = current_ids(whole, ids)
    names = name_members(whole, current.values())
    return {id: names.get(current[id], _LOST) for id in ids}
