"""A page's library of saved work, such as its maps: the form that saves, and the list."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Protocol

import streamlit as st

from clew.app.lines import Action, attempt, show_line, show_outcome
from clew.app.roles import editors_only, may_edit
from clew.app.versions import bylines, note_version, seen_version
from clew.core.saved_work import SavedWork
from graph.db.store import Store
from graph.model.documents import make_id
from graph.saved import library


class Save(Protocol):
    """Saves what is on the page under `name`, and makes it the open one."""

    def __call__(self, name: str, *, replace: bool, was: str) -> None: ...


@dataclass(frozen=True)
class Library:
    label: library.Label
    noun: str  # what the page calls one
    page: str  # begins the keys of its widgets
    verb: str = "Open"

    def attempt(self, work: Callable[[], str | None]) -> Callable[[], None]:
        """A callback whose outcome is shown above the list."""
        return attempt(self.noun, work)

    def save_progress(
        self, store: Store, shelf: SavedWork, opened: str, before: Sequence[object], save: Save
    ) -> str | None:
        """Save the page, which had the steps `before`, if it shows saved work. Returns what to
        tell the user."""
        if not opened or not may_edit():
            return None
        name, was = shelf.place_for(store, opened, before)
        save(name, replace=was is not None, was=was or "")
        note_version(store, self.label, name)
        if was is None:
            return f"Saved as {name}, since {opened} is someone else's or has other steps."
        return None

    def show_form(
        self, store: Store, opened: str, save: Save, *, rename: Callable[[str], str] | None = None
    ) -> None:
        """`opened` names the saved one that is on the page, which alone may be replaced."""
        key = f"{self.page}.name"

        def submit(work: Callable[[str], str]) -> str:
            outcome = work(" ".join(st.session_state[key].split()))
            st.session_state[key] = ""
            return outcome

        def keep(typed: str) -> str:
            name = typed or opened
            own = library.name_key(name) == library.name_key(opened)
            if typed and not library.read_text(store, self.label, name):
                own = False  # it was deleted, and typing its name asks for it anew
            save(name, replace=own, was=seen_version(store, self.label, name))
            note_version(store, self.label, name)
            return f"Saved as {name}."

        with st.form(f"{self.page}.save", border=False), st.container(gap="xsmall"):
            label = f"Name of this {self.noun}"
            st.text_input(label, max_chars=library.MAX_NAME, placeholder=opened, key=key)
            with st.container(horizontal=True, gap="xsmall"):
                st.form_submit_button(
                    f"Save {self.noun}",
                    on_click=self.attempt(partial(submit, keep)),
                    **editors_only(help="Under a new name, this saves a copy." if opened else None),
                )
                if rename:
                    st.form_submit_button(
                        "Rename",
                        on_click=self.attempt(partial(submit, rename)),
                        **editors_only(disabled=not opened),
                    )

    def show_list(
        self,
        store: Store,
        opened: str,
        *,
        open: Callable[[str], None],
        unsave: Callable[[str], None],
        state: str = "open",
        first: tuple[str, str, Action] | None = None,
    ) -> None:
        """`unsave` gets the text of the open one when that is deleted, for it stays on the page.

        `first` is the key, text and action of a line above the saved ones.
        """
        key = f"{self.page}.deleted {store.folder}"
        deleted: dict[str, str] = st.session_state.setdefault(key, {})  # each one's text, by name

        def delete(name: str) -> None:
            if found := library.read_text(store, self.label, name):
                library.delete_text(store, self.label, name)
                deleted[found[0]] = found[1]
                if name == opened:
                    unsave(found[1])

        def restore(name: str) -> None:
            if name in deleted:
                library.save_text(store, self.label, name, deleted[name])
                del deleted[name]

        show_outcome(self.noun)
        names, by = library.list_names(store, self.label), bylines(store, self.label)
        with st.container(gap="xsmall"):
            if first:
                show_line(*first)
            elif not names:
                st.caption(f"No {self.noun} is saved in this case.")
            for name in names:  # keyed by name, so that a late click cannot reach its neighbour
                opening, deleting = (self.attempt(partial(do, name)) for do in (open, delete))
                show_line(
                    f"{self.noun}-{make_id(name)}",
                    name + f" ({state})" * (name == opened) + by.get(name, ""),
                    Action(f"{self.verb} this {self.noun}", "folder_open", opening),
                    Action(f"Delete this {self.noun}", "delete", deleting, writes=True),
                )
            for name in deleted:
                undo = Action("Restore it", "undo", self.attempt(partial(restore, name)))
                show_line(f"{self.noun}-deleted-{make_id(name)}", f"Deleted: {name}", undo)
